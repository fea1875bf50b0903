package diff

import (
	"slices"
	"strings"
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

func TestAWholeFileIsRuledOnIfItsLinesCannotBe(t *testing.T) {
	whole := func(oldPath, path, old, now string) Change {
		change := Change{Path: path, OldPath: oldPath, Whole: true}
		change.Old = slices.Collect(strings.Lines(old))
		change.New = slices.Collect(strings.Lines(now))
		change.Hunks = []Hunk{{OldStart: 1, NewStart: 1, Removed: change.Old, Added: change.New}}
		return change
	}
	const excluded, unknown, host = "configs/x-old", "configs/u", "hosts/h.json"
	for name, c := range map[string]struct {
		change Change
		want   string
	}{
		"new and excluded":        {whole("", excluded, "", "a"), "harmless f its file is excluded"},
		"deleted and excluded":    {whole(excluded, "", "a", ""), "harmless f its file is excluded"},
		"renamed to be excluded":  {whole(unknown, excluded, "a", "a"), "unjudged f the report does not have it"},
		"unseen and excluded":     {Change{Path: "configs/x", Unseen: "hidden"}, "harmless f its file is excluded"},
		"unseen":                  {Change{Path: unknown, Unseen: "hidden"}, "unjudged f hidden"},
		"emptied":                 {whole(unknown, unknown, "a", "!"), "unjudged f the report does not have it"},
		"comments, with no file":  {Change{Path: unknown}, "unjudged f the report does not have it"},
		"a renamed host":          {whole("hosts/g.json", host, "{}", "{}"), "unjudged f bfcov judges only devices"},
		"a host that is not JSON": {whole(host, host, "{", "["), "unjudged f bfcov judges only devices"},
		"a device in JSON":        {whole(unknown, unknown, "{}", "{ }"), "unjudged f the report does not have it"},
		"a hint in a new file":    {whole("", unknown, "", "!BATFISH_FORMAT: x"), "harmless f:1 it is a comment"},
		"a hint in a deleted one": {whole(unknown, "", "!BATFISH_FORMAT: x", ""), "harmless f:1 (removed) it is a"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := &report.Document{
				Files: []report.File{{Path: "configs/x"}},
				Gaps:  []report.Gap{{Kind: "question", Subject: unknown, Reason: "not about the file"}},
			}
			d := New(&report.Report{Document: doc}, pipeline.FileGlob([]string{"configs/x*"}))
			c.change.Shown = "f"
			scenario.Must(t, d.AddChanges(&Changes{Files: []Change{c.change}}))
			wantRulings(t, d, c.want)
		})
	}
}
