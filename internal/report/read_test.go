package report

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Whatever is accepted as a report must merge and be written in every format.
func FuzzParse(f *testing.F) {
	f.Add(`{"schema":1,"summary":{"considered":1,"strong":1},"files":[{"path":"a"}],
		"tests":[{"name":"t","outcome":"failed"}],"questions":[{"name":"q","tests":[0]}],
		"elements":[{"file":"a","lines":[1],"label":"strong","tests":[0]}]}`)
	f.Add(`{"schema":1,"elements":[{"file":"a","lines":[1],"label":"strong","tests":[7]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := parse([]byte(text))
		if err != nil {
			return
		}
		twin, _ := parse([]byte(text))
		r := &Report{Document: doc}
		if err := r.Merge(&Report{Document: twin}); err == nil && r.Summary != twin.Summary {
			t.Errorf("merging %+v with itself gave %+v", twin.Summary, r.Summary)
		}
		for _, format := range formats {
			if err := format.Write(io.Discard, r); err != nil {
				t.Error(err)
			}
		}
	})
}

// saved writes a report into a new folder, as JSON and HTML.
func saved(t *testing.T, r *Report) (dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "report")
	_, err := r.Write(dir, []Format{formats[0], formats[2]})
	must(t, err)
	return dir
}

func TestAReportIsReadBackFromItsFolderOrItsFile(t *testing.T) {
	want := sample()
	want.PathPrefix = ""
	dir := saved(t, want)
	for _, path := range []string{dir, filepath.Join(dir, jsonFile)} {
		got, err := Read(path)
		must(t, err)
		equal(t, path, got, want)
	}
}

func TestAReportThatAnEditorSavedIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "edited.json")
	must(t, os.WriteFile(path, []byte("\ufeff"+written(t, formats[0].Write, sample())), 0o644))
	got, err := Read(path)
	must(t, err)
	equal(t, "summary", got.Summary, sample().Summary)
	equal(t, "details", got.Details, nil)
}

func TestThePageOfAnotherRunGivesNoDetails(t *testing.T) {
	otherFigures, otherFiles := sample(), sample()
	otherFigures.Summary.Strong++
	otherFiles.Files[0].SHA256 = "new"
	for _, page := range []string{
		written(t, writeHTML, otherFigures),
		written(t, writeHTML, otherFiles),
		dataOpening + `{"details":{}}</script>`,
		"some other page",
	} {
		equal(t, "details", detailsOf([]byte(page), sample().Document), nil)
	}
}

func TestAStoredReportHasItsRulesInItsDetails(t *testing.T) {
	stored := sample()
	stored.GapRules = nil
	equal(t, "markdown", written(t, writeMarkdown, stored), written(t, writeMarkdown, sample()))
}

func TestAMissingReportPointsToThoseInSubfolders(t *testing.T) {
	dir := saved(t, sample())
	_, err := Read(filepath.Dir(dir))
	failsWith(t, err, "; name one of "+filepath.Join(dir, jsonFile))

	_, err = Read(t.TempDir())
	if !errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), "name one of") {
		t.Errorf("got %v, want only that the file is missing", err)
	}
}

func TestADamagedReportIsRefused(t *testing.T) {
	const atElement = "it is damaged at element b of configs/r&d <lab>.cfg"
	for _, c := range []struct {
		damage func(*Document)
		want   string
	}{
		{func(d *Document) { d.Schema = 2 }, "it has schema 2 and this bfcov reads up to 1; upgrade bfcov"},
		{func(d *Document) { d.Schema = 0 }, "it is not a coverage.json of bfcov"},
		{func(d *Document) { d.Elements = nil }, "it is not a coverage.json of bfcov"},
		{func(d *Document) { d.Elements[0].Label = "green" }, atElement},
		{func(d *Document) { d.Elements[0].Lines = nil }, atElement},
		{func(d *Document) { d.Elements[0].Tests = []int{2} }, atElement},
		{func(d *Document) { d.Elements[0].NearMisses = []int{-1} }, atElement},
		{func(d *Document) { d.Questions[0].Tests = []int{2} }, "it is damaged at question bgpRib()"},
		{func(d *Document) { d.Summary.Weak++ }, "it is damaged: its summary does not fit its elements"},
	} {
		r := sample()
		c.damage(r.Document)
		_, err := Read(saved(t, r))
		failsWith(t, err, jsonFile+": "+c.want)
	}
	_, err := parse([]byte("{"))
	failsWith(t, err, "it is damaged or is not a coverage.json: unexpected end")
	_, err = parse([]byte(`{"schema":2,"files":"of a later shape"}`))
	failsWith(t, err, "upgrade bfcov")
}

func TestOnlyAReportOfAnotherRunIsRemovedAsStale(t *testing.T) {
	earlier := sample()
	earlier.Warnings = nil
	for text, stale := range map[string]bool{
		written(t, formats[0].Write, earlier):  true,
		written(t, formats[0].Write, sample()): false,
		`{"of": "another tool"}`:               false,
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, jsonFile)
		must(t, os.WriteFile(path, []byte(text), 0o644))
		removed, err := sample().RemoveStaleJSON(dir)
		must(t, err)
		_, err = os.Stat(path)
		equal(t, "gone", err != nil, stale)
		equal(t, "named", removed == path, stale)
	}
}

func TestAMissingReportIsNotStaleButAnUnreadableOneIsAnError(t *testing.T) {
	dir := t.TempDir()
	removed, err := sample().RemoveStaleJSON(dir)
	must(t, err)
	equal(t, "removed", removed, "")

	must(t, os.Mkdir(filepath.Join(dir, jsonFile), 0o755))
	_, err = sample().RemoveStaleJSON(dir)
	failsWith(t, err, jsonFile)
}
