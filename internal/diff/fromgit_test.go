package diff

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

// moves writes each change as "OLD PATH>PATH".
func moves(changes *Changes) (all []string) {
	for _, change := range changes.Files {
		all = append(all, change.OldPath+">"+change.Path)
	}
	return all
}

func (p *pullRequest) wantMoves(want ...string) {
	p.t.Helper()
	changes, err := p.gitChanges()
	scenario.Must(p.t, err)
	same(p.t, moves(changes), want...)
}

func TestGitSaysWhyItCannotCompare(t *testing.T) {
	p := changed(t)
	unrelated := strings.TrimSpace(runGit(t, "commit-tree", "-m", "unrelated", "HEAD^{tree}"))
	for ref, want := range map[string]string{
		"no-such-branch": "git cannot compare with no-such-branch: fatal: ",
		"--help":         `"--help" is not a git ref`,
		unrelated:        "they have no common history; is the clone shallow?",
	} {
		_, err := p.checkout().FromGit(t.Context(), ref, "")
		failsWith(t, err, want)
	}
	lacked("net")(t)
	_, err := p.gitChanges()
	failsWith(t, err, "none of the report's files is in this repository")
}

func TestWhatMainDidSinceIsNoChange(t *testing.T) {
	p := changed(t, was(r1, testedRoute, ""))
	commitAll(t)
	runGit(t, "checkout", "-q", "main")
	lacked(wall)(t)
	commitAll(t)
	runGit(t, "checkout", "-q", "change")
	p.wantMoves("configs/r1.cfg>configs/r1.cfg")
}

func TestChangeBehindASymbolicLink(t *testing.T) {
	for name, c := range map[string]struct{ link, target, file string }{
		"a file":   {r1, "devices/r1.txt", "devices/r1.txt"},
		"a folder": {"net/configs", "devices", "devices/r1.cfg"},
	} {
		t.Run(name, func(t *testing.T) {
			p := changed(t)
			wasAt(c.link, c.target)(t)
			scenario.Must(t, os.Symlink(strings.Repeat("../", strings.Count(c.link, "/"))+c.target, c.link))
			wantRulings(t, p.byGit())

			now := readText(t, c.file)
			was(c.file, untestedRoute, "")(t)
			commitAll(t)
			runGit(t, "branch", "-f", "main")
			write(t, c.file, now)
			wantRulings(t, p.byBoth(), addsUntestedRoute)
		})
	}
}

func TestAFileThatGitDoesNotSeeIsJudgedOnlyByABaseline(t *testing.T) {
	p := changed(t, had(".gitignore", "r1.cfg\n"))
	wantRulings(t, p.byGit(), "unjudged r1.cfg git does not track it")
	p.baseline = p.now
	wantRulings(t, p.byGit())
}

func TestACopyOfTheSnapshotThatGitDoesNotSeeIsLeftOut(t *testing.T) {
	p := changed(t, was(r1, testedRoute, ""), had(".gitignore", "build\n"))
	scenario.Must(t, os.CopyFS("build", os.DirFS("net")))
	wantRulings(t, p.byGit(), addsTestedRoute)

	lacked("net")(t)
	changes, err := p.gitChanges()
	scenario.Must(t, err)
	contains(t, fmt.Sprint(changes.Files), untracked)
}

func TestAnOldCopyDoesNotStandInForTheSnapshot(t *testing.T) {
	p := changed(t, func(t *testing.T) { scenario.Must(t, os.CopyFS("backup", os.DirFS("net"))) })
	was(r1, untestedRoute, "")(t)
	_, err := p.gitChanges()
	failsWith(t, err, "another version of net/configs/r1.cfg")
}

func TestAMovedSnapshotIsNotNew(t *testing.T) {
	p := changed(t, was(r1, testedRoute, ""), wasAt("net", "old"))
	lacked("old")(t)
	commitAll(t)
	d := p.byGit()
	wantRulings(t, d, addsTestedRoute)
	same(t, d.others)
}

func TestAFileFromAnotherSnapshotIsNew(t *testing.T) {
	p := changed(t, wasAt(juno, "lab/configs/juno.conf"))
	lacked("lab")(t)
	commitAll(t)
	p.wantMoves(">configs/juno.conf")
}

func TestARenamedFileIsFoundByGitOrByItsText(t *testing.T) {
	p := changed(t, wasAt(juno, "net/configs/a.conf"), was(r1, testedRoute, ""), wasAt(r1, "net/configs/b.cfg"))
	write(t, "net/configs/twin.conf", readText(t, juno))
	p.wantMoves("configs/a.conf>configs/juno.conf", ">configs/r1.cfg", ">configs/twin.conf", "configs/b.cfg>")

	lacked("net/configs/twin.conf")(t)
	commitAll(t)
	p.wantMoves("configs/a.conf>configs/juno.conf", "configs/b.cfg>configs/r1.cfg")
	wantRulings(t, p.byBoth(), addsTestedRoute)
}

func TestOldTextIsReadAsACheckoutWouldGiveIt(t *testing.T) {
	const rot13 = "tr a-zA-Z n-za-mN-ZA-M"
	encrypted := func(t *testing.T) {
		write(t, ".gitattributes", "net/configs/r* filter=crypt\n")
		runGit(t, "config", "filter.crypt.clean", rot13)
		runGit(t, "config", "filter.crypt.smudge", rot13)
	}
	p := changed(t, encrypted, was(r1, testedRoute, ""), had("net/configs/r2.cfg", "hostname r2\n"))
	wantRulings(t, p.byGit(), addsTestedRoute, "harmless r2.cfg:1 (removed) it is a management setting")
}

func TestACommitGivesNoLinesForWhatIsNoFile(t *testing.T) {
	changed(t, func(t *testing.T) { scenario.Must(t, os.Symlink("nowhere", "dangling")) })
	base, err := openMergeBase(t.Context(), ".", "main")
	scenario.Must(t, err)
	for _, file := range []string{"net", "missing", "dangling", "../outside", "two\nlines"} {
		lines, err := base.read(t.Context(), file, false)
		scenario.Must(t, err)
		same(t, lines)
	}
	lines, err := base.read(t.Context(), "net/configs/notes.cfg", false)
	scenario.Must(t, err)
	same(t, lines, "Nothing that any vendor would accept.")

	base.close()
	_, err = base.inputs("net")
	failsWith(t, err, "reading from git")
}
