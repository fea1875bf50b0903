package assertion

import (
	"encoding/json"
	"strings"
	"testing"
)

func validated(t *testing.T, text string) error {
	t.Helper()
	var set Set
	if err := json.Unmarshal([]byte(text), &set); err != nil {
		t.Fatal(err)
	}
	return set.Validate()
}

func TestEachKindOfCheckIsValid(t *testing.T) {
	err := validated(t, `{"status": "sampled", "checks": [
		{"question": "q", "rows": [{}, {}]},
		{"question": "q", "rows": [{}], "column": "MTU"},
		{"question": "q", "absent": {"network": "10.0.0.0/8"}},
		{"question": "q", "empty": true}]}`)
	if err != nil {
		t.Error(err)
	}
}

func TestAFaultyCheckIsNamed(t *testing.T) {
	for check, want := range map[string]string{
		`{"empty": true}`:   "check 2 names no question",
		`{"question": "q"}`: "just one of",
		`{"question": "q", "empty": true, "rows": [{}]}`:       "just one of",
		`{"question": "q", "rows": [{}, {}], "column": "MTU"}`: "must have one row",
		`{"question": "q", "absent": {"network": "::/0"}}`:     "IPv4",
		`{"question": "q", "absent": {}}`:                      "IPv4",
	} {
		err := validated(t, `{"status": "complete", "checks": [{"question": "q", "empty": true}, `+check+`]}`)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", check, err, want)
		}
	}
}

func TestAnUnknownStatusIsRefused(t *testing.T) {
	if err := validated(t, `{"status": "done"}`); err == nil || !strings.Contains(err.Error(), `"done"`) {
		t.Errorf("got %v", err)
	}
}
