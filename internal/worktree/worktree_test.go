//go:build unix

package worktree

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

func sh(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return strings.TrimSpace(string(output))
}

// copyOf makes a folder with repo and outside in it, and copies repo with one file given.
func copyOf(t *testing.T, script string) (home string, c *Copy) {
	t.Helper()
	home, err := filepath.EvalSymlinks(t.TempDir())
	scenario.Must(t, err)
	sh(t, home, "mkdir repo outside; cd repo; "+script)
	tree, err := Scan(filepath.Join(home, "repo"), []string{"net/configs/r"}, []string{filepath.Join(home, "repo/out")})
	scenario.Must(t, err)
	c, err = tree.Copy(t.Context())
	scenario.Must(t, err)
	t.Cleanup(c.Remove)
	scenario.Must(t, c.Reset(map[string][]byte{"net/configs/r": []byte("mutant")}))
	return home, c
}

const listing = `find . -type f -exec cksum {} + | sort`

func TestNoLinkLeadsBackToTheUsersFiles(t *testing.T) {
	home, c := copyOf(t, `mkdir net ../outside/configs; echo a > a; echo b > ../outside/b; echo r > ../outside/configs/r
		ln -s "$PWD/a" absolute; ln -s ../repo/a roundabout; ln -s ../outside/b file; ln -s ../outside folder
		ln -s ../../outside/configs net/configs; ln -s ../outside/new dangling; ln -s .. ../outside/loop`)
	before := sh(t, home, listing)
	if got := sh(t, c.Dir, "cat absolute file folder/b net/configs/r"); got != "a\nb\nb\nmutant" {
		t.Errorf("the copy has %q", got)
	}
	sh(t, c.Dir, "for f in absolute roundabout file folder/b net/configs/r dangling; do echo x >> $f; done")
	if after := sh(t, home, listing); after != before {
		t.Errorf("the user's files went from\n%s\nto\n%s", before, after)
	}
	if got := sh(t, c.Dir, "cat a"); got != "a\nx\nx" {
		t.Errorf("links within the copy gave %q", got)
	}
}

func TestResetUndoesWhatACommandDid(t *testing.T) {
	_, c := copyOf(t, "mkdir -p net/configs d out __pycache__; echo a > a; echo b > d/b; echo r > net/configs/r; "+
		"echo true > run; chmod +x run; touch out/o __pycache__/p; mkfifo pipe")
	before := sh(t, c.Dir, listing)
	if names := sh(t, c.Dir, "./run; find . ! -type d | sort | xargs"); names != "./a ./d/b ./net/configs/r ./run" {
		t.Errorf("the copy has %s", names)
	}
	sh(t, c.Dir, "echo z > a; rm -r d; ln -s /nowhere d; mkdir left; touch left/over; echo own > net/configs/r")
	if !c.Rewritten("net/configs/r") {
		t.Error("the rewriting went unseen")
	}
	scenario.Must(t, c.Reset(map[string][]byte{"net/configs/r": []byte("mutant")}))
	if after := sh(t, c.Dir, listing); after != before || c.Rewritten("net/configs/r") {
		t.Errorf("got\n%s\nwant\n%s", after, before)
	}
	scenario.Must(t, c.Reset(nil))
	if left := sh(t, c.Dir, "ls net/configs"); left != "" {
		t.Errorf("%s is left", left)
	}
}

func TestTheCopyHasAHistoryOfItsOwn(t *testing.T) {
	const commit = "git -c user.name=t -c user.email=t@example.com commit -q"
	home, c := copyOf(t, "git init -q -b main; echo old > a; git add a; "+commit+" -m one; echo new > a")
	before := sh(t, home, listing)
	if got := sh(t, c.Dir, "git show main:a; git diff --name-only; git remote; "+commit+" -am two"); got != "old\na" {
		t.Errorf("got %q", got)
	}
	if sh(t, home, listing) != before {
		t.Error("the user's repository has changed")
	}
}

func TestVariablesLeadIntoTheCopy(t *testing.T) {
	home, c := copyOf(t, "mkdir .venv; touch .venv/pyvenv.cfg")
	t.Setenv("PYTHONPATH", home+"/repo/lib:"+home+"/repository")
	t.Setenv("VIRTUAL_ENV", home+"/repo/.venv")
	t.Setenv("GIT_DIR", home+"/repo/.git")
	got := c.Environ()
	for _, want := range []string{
		"PYTHONPATH=" + c.Dir + "/lib:" + home + "/repository",
		"VIRTUAL_ENV=" + home + "/repo/.venv",
	} {
		if !slices.Contains(got, want) {
			t.Errorf("there is no %s", want)
		}
	}
	if slices.ContainsFunc(got, ofRepository.MatchString) {
		t.Error("git is still led to the user's repository")
	}
	if target, _ := os.Readlink(filepath.Join(c.Dir, ".venv")); target != home+"/repo/.venv" {
		t.Errorf("the environment is at %q", target)
	}
}

func TestATreeThatIsTooLargeIsRefused(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	scenario.Must(t, err)
	sh(t, dir, "touch sparse")
	scenario.Must(t, os.Truncate(filepath.Join(dir, "sparse"), mostBytes+1))
	if _, err := Scan(dir, nil, nil); err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}
