package diff

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

// These are files and lines of the scenario change-gate, which the tests lay out in the folder net.
const (
	r1     = "net/configs/r1.cfg"
	juno   = "net/configs/juno.conf"
	wall   = "net/configs/wall.cfg"
	server = "net/hosts/server.json"

	testedRoute   = "ip route 10.1.0.0 255.255.0.0 Null0\n"
	untestedRoute = "ip route 10.2.0.0 255.255.0.0 Null0\n"
)

// These are the rulings on adding those lines.
const (
	addsTestedRoute   = "tested r1.cfg:13 strong static-route 10.1.0.0/16 Null0"
	addsUntestedRoute = "untested r1.cfg:14 uncovered static-route 10.2.0.0/16 Null0"
)

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func failsWith(t *testing.T, err error, want string) {
	t.Helper()
	contains(t, fmt.Sprint(err), want)
}

func same(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

var verdictNames = map[verdict]string{
	tested: "tested", untested: "untested", harmless: "harmless", unjudged: "unjudged",
}

// rulings writes each finding as "VERDICT PLACE REASON ELEMENT", and then what is newly excluded.
func rulings(d *Diff) (all []string) {
	for _, f := range d.findings {
		text := verdictNames[f.verdict] + " " + f.place() + " " + f.reason
		if f.element != nil {
			text += " " + f.element.Type + " " + f.element.Name
		}
		all = append(all, text)
	}
	for _, file := range slices.Sorted(maps.Keys(d.newlyExcluded)) {
		all = append(all, "excluded "+file+":"+report.Ranges(slices.Sorted(slices.Values(d.newlyExcluded[file])))+".")
	}
	for i := range all {
		all[i] = strings.Replace(all[i], " net/configs/", " ", 1)
	}
	return all
}

// wantRulings takes the start of every ruling, one a line.
func wantRulings(t *testing.T, d *Diff, want ...string) {
	t.Helper()
	var starts []string
	for line := range strings.Lines(strings.Join(want, "\n")) {
		if start := strings.TrimSpace(line); start != "" {
			starts = append(starts, start)
		}
	}
	if got := rulings(d); !slices.EqualFunc(got, starts, strings.HasPrefix) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(starts, "\n"))
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	scenario.Must(t, err)
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	scenario.Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	scenario.Must(t, os.WriteFile(path, []byte(text), 0o644))
}

// A step changes the files in the current folder.
type step func(*testing.T)

func was(path, is, before string) step {
	return func(t *testing.T) {
		text := readText(t, path)
		contains(t, text, is)
		write(t, path, strings.Replace(text, is, before, 1))
	}
}

func lacked(path string) step { return func(t *testing.T) { scenario.Must(t, os.RemoveAll(path)) } }

func had(path, text string) step { return func(t *testing.T) { write(t, path, text) } }

func wasAt(path, before string) step {
	return func(t *testing.T) {
		scenario.Must(t, os.MkdirAll(filepath.Dir(before), 0o755))
		scenario.Must(t, os.Rename(path, before))
	}
}

func laidOut(name string) step {
	return func(t *testing.T) {
		lacked("net")(t)
		for path, data := range scenario.Load(t, name).Files {
			write(t, filepath.Join("net", path), string(data))
		}
	}
}

func runGit(t *testing.T, args ...string) string {
	t.Helper()
	author := []string{"-c", "user.name=test", "-c", "user.email=test@example.com"}
	output, err := git(t.Context(), ".", append(author, args...)...)
	scenario.Must(t, err)
	return string(output)
}

func commitAll(t *testing.T) {
	t.Helper()
	runGit(t, "add", "-A")
	runGit(t, "commit", "-qm", "a commit", "--allow-empty")
}

func reportOn(t *testing.T, name string, options pipeline.Options) *report.Report {
	t.Helper()
	result, err := pipeline.Run(t.Context(), scenario.Replay(t, scenario.Load(t, name).Recording()), options)
	scenario.Must(t, err)
	return result.Report()
}

// A pullRequest is the branch change of a repository in the current folder, with what the command would be given.
type pullRequest struct {
	t             *testing.T
	now, baseline *report.Report
	settings      string
	excludeFiles  []string
}

// changed makes a pull request that leads to the scenario change-gate. Branch main has the files as
// the steps leave them.
func changed(t *testing.T, before ...step) *pullRequest {
	t.Helper()
	return changedTo(t, "change-gate", before...)
}

func changedTo(t *testing.T, name string, before ...step) *pullRequest {
	t.Helper()
	t.Chdir(t.TempDir())
	runGit(t, "init", "-q", "--initial-branch=main")
	laidOut(name)(t)
	for _, do := range before {
		do(t)
	}
	commitAll(t)
	runGit(t, "checkout", "-qb", "change")
	laidOut(name)(t)
	return &pullRequest{t: t, now: reportOn(t, name, pipeline.Options{})}
}

func (p *pullRequest) checkout() *Checkout {
	p.t.Helper()
	c, err := Find(p.now)
	scenario.Must(p.t, err)
	return c
}

func (p *pullRequest) gitChanges() (*Changes, error) {
	return p.checkout().FromGit(p.t.Context(), "main", p.settings)
}

func (p *pullRequest) patchChanges(text string) (*Changes, error) {
	p.t.Helper()
	patch, err := ReadPatch([]byte(text))
	scenario.Must(p.t, err)
	return p.checkout().FromPatch(p.t.Context(), patch, p.settings)
}

func (p *pullRequest) judged(changes *Changes, err error) *Diff {
	p.t.Helper()
	scenario.Must(p.t, err)
	scenario.Must(p.t, p.checkout().Stale())
	d := New(p.now, pipeline.FileGlob(p.excludeFiles))
	if p.baseline != nil {
		scenario.Must(p.t, Unrelated(p.now, p.baseline, changes.Files))
		d.AddBaseline(p.baseline)
	}
	scenario.Must(p.t, d.AddChanges(changes))
	return d
}

func (p *pullRequest) byGit() *Diff {
	p.t.Helper()
	return p.judged(p.gitChanges())
}

func (p *pullRequest) byPatch(text string) *Diff {
	p.t.Helper()
	return p.judged(p.patchChanges(text))
}

// byBoth also commits the change, and checks that git and its patch then give the same.
func (p *pullRequest) byBoth() *Diff {
	p.t.Helper()
	d := p.byGit()
	commitAll(p.t)
	for way, other := range map[string]*Diff{"git": p.byGit(), "the patch": p.byPatch(runGit(p.t, "diff", "main"))} {
		if other.Markdown() != d.Markdown() {
			p.t.Errorf("%s gives\n%s\nand before the commit\n%s", way, other.Markdown(), d.Markdown())
		}
	}
	return d
}
