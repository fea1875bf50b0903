package report

import (
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEachFormat(t *testing.T) {
	for _, f := range formats {
		if f.Name != "html" {
			golden(t, f.File, written(t, f.Write, sample()))
		}
	}
	golden(t, "terminal", written(t, summaryFormat, sample()))
}

func TestEachFormatOfAnEmptyReport(t *testing.T) {
	r := &Report{Document: &Document{}}
	r.Tally()
	all := written(t, summaryFormat, r)
	for _, f := range formats {
		if f.Name != "html" {
			all += "-- " + f.File + " " + f.MediaType + " --\n" + written(t, f.Write, r)
		}
	}
	golden(t, "empty", all)
}

// A hiccup fails its first write only.
type hiccup struct{ writes int }

func (h *hiccup) Write(data []byte) (int, error) {
	h.writes++
	if h.writes == 1 {
		return 0, io.ErrShortWrite
	}
	return len(data), nil
}

func TestEachFormatStopsAtTheFirstError(t *testing.T) {
	for _, f := range append([]Format{{Name: "terminal", Write: summaryFormat}}, formats...) {
		var w hiccup
		if err := f.Write(&w, sample()); !errors.Is(err, io.ErrShortWrite) || w.writes != 1 {
			t.Errorf("%s gave %v after %d writes", f.Name, err, w.writes)
		}
	}
}

func TestFormatsAreFoundByName(t *testing.T) {
	for name, file := range map[string]string{"json": "coverage.json", " HTML ": "index.html"} {
		f, err := FormatCalled(name)
		must(t, err)
		equal(t, name, f.File, file)
	}
	_, err := FormatCalled("pdf")
	failsWith(t, err, `there is no format "pdf"; the formats are json, lcov, html, cobertura, markdown`)
}

func TestWriteLeavesAllFilesOrNone(t *testing.T) {
	dir := t.TempDir()
	broken := Format{File: "broken", Write: func(io.Writer, *Report) error { return io.ErrShortWrite }}
	_, err := sample().Write(dir, []Format{formats[0], broken})
	failsWith(t, err, "short write")
	left, err := os.ReadDir(dir)
	must(t, err)
	equal(t, "files left", len(left), 0)

	paths, err := sample().Write(dir, formats[:2])
	must(t, err)
	equal(t, "paths", paths, []string{filepath.Join(dir, "coverage.json"), filepath.Join(dir, "lcov.info")})
	lcov, err := os.ReadFile(paths[1])
	must(t, err)
	equal(t, "lcov.info", string(lcov), written(t, measure(byCoverage).writeLCOV, sample()))
}

func TestThePageAllowsOnlyItsOwnScriptAndStyle(t *testing.T) {
	page := written(t, writeHTML, sample())
	for _, tag := range []string{"script", "style"} {
		_, rest, _ := strings.Cut(page, "<"+tag+">")
		text, _, _ := strings.Cut(rest, "</"+tag+">")
		sum := sha256.Sum256([]byte(text))
		allowed := tag + "-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
		if !strings.Contains(page, allowed) {
			t.Errorf("the policy lacks %s", allowed)
		}
	}
	if !strings.Contains(page, "default-src 'none'") {
		t.Error("the policy allows more")
	}
	equal(t, "ends of scripts", strings.Count(page, "</script>"), 2)
}

func TestNoNameCanDriveATerminal(t *testing.T) {
	const escape = "\x1b[2J"
	r := sample()
	r.Files[2].Path += escape
	r.Elements[0].File += escape
	r.Elements[0].Name += escape
	r.Questions[0].Name = escape
	r.Gaps[0] = Gap{Subject: escape, Reason: escape}
	r.GapRules[r.Gaps[0].Key()] = Rule{escape, escape}
	covered := measure(byCoverage)
	writers := []func(io.Writer, *Report) error{summaryFormat, covered.writeLCOV, writeMarkdown, covered.writeCobertura}
	for _, write := range writers {
		if text := written(t, write, r); strings.Contains(text, escape) {
			t.Errorf("an escape got into %q", text)
		}
	}
}
