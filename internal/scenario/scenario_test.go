package scenario

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/report"
)

// A spy collects the failures that the harness would give a test.
type spy struct {
	testing.TB
	failures []string
}

func (s *spy) Errorf(format string, args ...any) {
	s.failures = append(s.failures, fmt.Sprintf(format, args...))
}

func (s *spy) Fatalf(format string, args ...any) { s.Errorf(format, args...) }

// edited returns a text with the first of some part replaced.
func edited(t *testing.T, text, old, replacement string) []byte {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("there is no %q to replace", old)
	}
	return []byte(strings.Replace(text, old, replacement, 1))
}

const (
	smallHeaders = "ask: routes()\ngap: r2: lost\ndisplaced: 2\nsaved-as: crlf configs/r 1\n"
	smallFile    = "-- configs/r 1 --\n  hostname r1\nS a\nW  b\n\nU c\nD d\n"
	small        = "Some prose, with a colon: here.\n\n" + smallHeaders + "\n" + smallFile
)

func TestParse(t *testing.T) {
	got, err := parse("small", []byte(small))
	Must(t, err)
	want := &Scenario{
		Name: "small", Asks: []string{"routes()"}, Gaps: []string{"r2: lost"}, Displaced: 2,
		Files: map[string][]byte{"configs/r 1": []byte("hostname r1\r\na\r\n b\r\n\r\nc\r\nd\r\n")},
		Lines: map[string][]string{"configs/r 1": {"hostname r1", "a", " b", "", "c", "d"}},
		Labels: map[string]map[int]report.Label{
			"configs/r 1": {2: report.Strong, 3: report.Weak, 5: report.Uncovered, 6: report.Dead},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestParseRefuses(t *testing.T) {
	for name, c := range map[string]struct{ old, replacement, want string }{
		"no files":               {"saved-as: crlf configs/r 1\n\n" + smallFile, "", "has no files"},
		"no marks":               {"S a\nW  b\n\nU c\nD d\n", "", "no line is marked"},
		"no ask":                 {"ask: routes()\n", "", "nothing is tested"},
		"untested in name only":  {"gap:", "untested: so\ngap:", "something is tested"},
		"untested for no reason": {"ask: routes()", "untested:", "unknown header"},
		"an empty ask":           {"ask: routes()", "ask:", "unknown header"},
		"an ask of no call":      {"routes()", "routes", "expected a call"},
		"an unnamed argument":    {"routes()", `routes("r1")`, "expected a call"},
		"a misspelt header":      {"ask:", "Ask :", "unknown header"},
		"a header of no colon":   {"gap: r2:", "gap r2", "unknown header"},
		"displaced by a word":    {"displaced: 2", "displaced: 2 or 3", "one positive number"},
		"displaced by nothing":   {"displaced: 2", "displaced: 0", "one positive number"},
		"displaced twice":        {"displaced: 2", "displaced: 2\ndisplaced: 1", "one positive number"},
		"an unknown encoding":    {"crlf", "utf-32", `unknown encoding "utf-32"`},
		"an encoding of none":    {"crlf configs/r 1", "crlf configs/r2", "not among the files"},
		"two encodings":          {"saved-as:", "saved-as: bom configs/r 1\nsaved-as:", "already has an encoding"},
		"an unknown mark":        {"U c", "u c", `line 5 has the unknown margin "u "`},
		"no margin":              {"S a", "Sa", `line 2 has the unknown margin "Sa"`},
		"a mark out of place":    {"S a", " Sa", `line 2 has the unknown margin " S"`},
		"a file twice":           {smallFile, smallFile + smallFile, "two files of this name"},
		"a tested file of none":  {smallFile, smallFile + "-- tested.json --\n  []\n", "tested.json: it has no rows"},
	} {
		_, err := parse("small", edited(t, small, c.old, c.replacement))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestCheck(t *testing.T) {
	const unexpected = "unexpected gap: r2: lost"
	for name, c := range map[string]struct {
		old, replacement string
		want             []string
	}{
		"all as marked":  {},
		"another label":  {"W  b", "S  b", []string{"configs/r 1:3 `b` is \"weak\", want \"strong\""}},
		"a missing mark": {"U c", "  c", []string{"configs/r 1:5 `c` is \"uncovered\", want \"\""}},
		"a lost file":    {"D d\n", "D d\n-- r2 --\nU e\n", []string{"r2:1 `e` is \"\", want \"uncovered\""}},
		"a missing line": {"D d\n", "", []string{"configs/r 1:6 has a label, and is not in the scenario"}},
		"a missing gap":  {"gap: r2: lost\n", "", []string{unexpected}},
		"part of a gap":  {"r2: lost", "lost", []string{unexpected, `no gap has the whole text "lost"`}},
		"a gap twice":    {"gap:", "gap: r2: lost\ngap:", []string{`no gap has the whole text "r2: lost"`}},
	} {
		s, err := parse("small", edited(t, small, c.old, c.replacement))
		Must(t, err)
		file := report.File{Path: "configs/r 1", Strong: []int{2}, Weak: []int{3}, Uncovered: []int{5}, Dead: []int{6}}
		test := &spy{TB: t}
		s.Check(test, &report.Document{Files: []report.File{file}, Gaps: []report.Gap{{Subject: "r2", Reason: "lost"}}})
		if !slices.Equal(test.failures, c.want) {
			t.Errorf("%s: got %q, want %q", name, test.failures, c.want)
		}
	}
}

func TestReplayRefusesTheRecordingOfSomethingElse(t *testing.T) {
	const notes = "-- configs/notes.cfg --\n  Nothing that any vendor would accept.\n"
	for _, c := range []struct{ scenario, old, replacement, want string }{
		{"change-gate", "A comment.", "A remark.", "configs/r1.cfg has other text in the recording"},
		{"change-gate", "utf-16", "crlf", "configs/wide.cfg has other text in the recording"},
		{"change-gate", notes, "", "configs/notes.cfg is only in the recording"},
		{"change-gate", notes, notes + "-- configs/new.cfg --\n", "configs/new.cfg is not in the recording"},
		{"change-gate", "ask:", "ask: routes()\nask:", "there are 3 asks, and 2 in the recording"},
		{"change-gate", "ask: routes(", "gap: routes(", "there are 1 asks, and 2 in the recording"},
		{"change-gate", "ask: routes(", "ask: bgpRib(", "ask 1: the recording has __routes_"},
		{"change-gate", "0.0/16\")", "0.0/24\")", `ask 1: network is "10.1.0.0/16" in the recording`},
		{"change-gate", "routes(", `routes(nodes="r1", `, `ask 1: nodes is "" in the recording`},
		{"change-gate", `nodes="r1", `, "", `ask 2: the recording has nodes="r1", and that is no default`},
		{"change-gate", `"telnet"`, `"ssh"`, `ask 2: headers.applications is "telnet" in the recording`},
		{"change-gate", "ask: routes", "ask: !routes", "ask 1: it must start with !"},
		{"dead-code", "ask: !", "ask: ", "ask 2: it must start with !"},
		{"empty-answers", `, "telnet"]`, `, "dns"]`, `headers.applications[1] is "telnet" in the recording`},
		{"empty-answers", "duplicatesOnly=True", "", `the recording has duplicatesOnly="true"`},
		{"xr", "localPreference=7", "localPreference=8", `inputRoutes.localPreference is "7" in the recording`},
	} {
		text, err := os.ReadFile(path(c.scenario + ".txtar"))
		Must(t, err)
		s, err := parse(c.scenario, edited(t, string(text), c.old, c.replacement))
		Must(t, err)
		for _, recording := range []string{s.Recording(), s.RecordingOf(Oldest)} {
			test := &spy{TB: t}
			s.Replay(test, recording)
			if len(test.failures) != 1 || !strings.Contains(test.failures[0], c.want) {
				t.Errorf("%s with %q: got %q, want %q", recording, c.replacement, test.failures, c.want)
			}
		}
	}
}

func TestEveryRecordingIsOfAScenario(t *testing.T) {
	fatTree := FatTree(t)
	owners := map[string]*Scenario{FatTreeRecording(false): fatTree, FatTreeRecording(true): fatTree}
	for _, s := range All(t) {
		owners[s.Recording()] = s
		owners[s.RecordingOf(Oldest)] = s
	}
	for recording, s := range owners {
		s.Replay(t, recording)
	}
	Must(t, filepath.WalkDir(path(""), func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		isScenario := file == path(entry.Name()) && filepath.Ext(file) == ".txtar"
		if !isScenario && owners[file] == nil {
			t.Errorf("%s is neither a scenario nor the recording of one", file)
		}
		return nil
	}))
}
