package ifg

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the table of rules in doc.go anew")

func TestThePackageCommentListsTheRules(t *testing.T) {
	const lead = "[RuleFor] names it.\n"
	source, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	prose, _, found := strings.Cut(string(source), lead)
	if !found {
		t.Fatalf("doc.go lacks %q, after which the table starts", lead)
	}
	want := prose + lead + "//\n"
	for _, r := range rules {
		name, formula, doc := r.describe()
		heading := strings.TrimSpace(fmt.Sprintf("%-24s%s", name, formula))
		want += fmt.Sprintf("//\t%s\n//\t    %s\n", heading, doc)
	}
	want += "package ifg\n"

	if *update {
		if err := os.WriteFile("doc.go", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(source) != want {
		t.Error("the table in doc.go differs from the rules; run go test ./ifg -update")
	}
}

func TestEachRuleHasItsOwnNameAndOneSentence(t *testing.T) {
	seen := map[string]bool{}
	for _, r := range rules {
		name, _, doc := r.describe()
		if name == "" || seen[name] {
			t.Errorf("the name %q is empty or taken", name)
		}
		seen[name] = true
		if !strings.HasSuffix(doc, ".") || strings.Contains(doc, ". ") {
			t.Errorf("the doc of %s is not one sentence: %q", name, doc)
		}
	}
}
