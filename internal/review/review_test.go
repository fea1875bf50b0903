package review

import (
	"strings"
	"testing"

	"bfcov/internal/mutate"
	"bfcov/internal/trial"
)

func survivor(text string) *mutate.Mutant {
	return &mutate.Mutant{
		File: text, Path: "net/" + text, Line: 3, EndLine: 3, Change: "undo", Verdict: trial.Unnoticed,
		Element: text, Diff: []string{"+" + text}, Asserts: text,
	}
}

func TestUsersTextStaysText(t *testing.T) {
	r := &mutate.Result{Mutants: []*mutate.Mutant{survivor("a,b: 5%\n::error::```\n##[error]<img>")}}
	markdown := Markdown(r)
	hasCommand := strings.Contains(markdown, "\n::") || strings.Contains(markdown, "##[")
	if strings.Count(markdown, "\n```") != 2 || hasCommand {
		t.Errorf("got\n%s", markdown)
	}
	annotations := Annotations(r)
	if strings.Count(annotations, "\n") != 1 || !strings.HasPrefix(annotations, "::warning file=net/a%2Cb%3A 5%25") {
		t.Errorf("got %s", annotations)
	}
}

func TestALargeReviewFitsAComment(t *testing.T) {
	r := &mutate.Result{}
	for range 500 {
		long := strings.Repeat("x", 300)
		noticed := survivor(long)
		noticed.NoticedBy, noticed.Reason = long, long
		r.Mutants = append(r.Mutants, survivor(long), noticed)
		r.Unjudged = append(r.Unjudged, noticed)
		r.LeftOut = append(r.LeftOut, noticed)
	}
	if markdown := Markdown(r); len(markdown) > 65536 || !strings.Contains(markdown, "more, in mutants.json") {
		t.Errorf("it has %d bytes", len(markdown))
	}
}

func TestAFingerprintIsUniqueAndOutlivesAMove(t *testing.T) {
	twins := []*mutate.Mutant{survivor("a"), survivor("a")}
	before := CodeQuality(&mutate.Result{Mutants: twins})
	twins[0].Line = 9
	after := CodeQuality(&mutate.Result{Mutants: twins})
	if before[0].Fingerprint == before[1].Fingerprint || before[0].Fingerprint != after[0].Fingerprint {
		t.Errorf("got %v, then %v", before, after)
	}
}
