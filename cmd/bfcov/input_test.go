package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

func demo(t *testing.T, more ...string) []string {
	t.Helper()
	recording := scenario.Root("cmd", "bfcov", "demo.bfcov")
	return append([]string{"report", "--replay", recording, "--out", t.TempDir()}, more...)
}

func TestInputThatDoesNothingIsAWarningAndFailsAStrictRun(t *testing.T) {
	settings := func(text string) string { return "--config=" + writeText(t, "bfcov.yaml", text) }
	tested := func(text string) string { return "--tested=" + writeText(t, "tested.csv", text) }
	for _, c := range []struct {
		input []string
		want  string
	}{
		{[]string{settings("fail-under:\n")}, "bfcov.yaml:1: fail-under has no value"},
		{[]string{settings("fail-under-type:\n")}, "bfcov.yaml:1: fail-under-type has no value"},
		{[]string{settings("\nnetwork:\n")}, "bfcov.yaml:2: network has no value"},
		{[]string{"--fail-under=0.8"}, "fail-under is 0.8, which means 0.8%; for 80% write 80"},
		{[]string{"--fail-under-type=interface=0.5"}, "fail-under-type interface is 0.5"},
		{[]string{"--fail-under-type=interface=99,interface=5"}, "fail-under-type has interface more than once"},
		{
			[]string{"--fail-under-type=acl-entry=99", "--exclude-types=acl-entry"},
			"fail-under-type acl-entry gates nothing",
		},
		{[]string{"--exclude-files=dc.cfg,lab-*"}, `exclude-files has "lab-*", which matches nothing`},
		{[]string{"--exclude-names=FROM-ISP,nope"}, `exclude-names has "nope", which matches nothing`},
		{[]string{"--exclude-types=zone"}, `exclude-types has "zone", which matches nothing`},
		{[]string{tested("node,network,VRF_ID,Metric\ndc,0.0.0.0/0,7,1\n")}, `column "VRF_ID" was not used`},
		{[]string{tested("node,network,Protcol\ndc,0.0.0.0/0,bgp\n")}, `column "Protcol" was not used`},
		{[]string{tested("node,network\n")}, "tested.csv has no rows"},
		{[]string{"--replay=demo.bfcov"}, "--replay is given more than once"},
		{[]string{"BFCOV_FORMATS=json"}, "BFCOV_FORMATS is no setting, and does nothing; did you mean BFCOV_FORMAT?"},
		{[]string{"BFCOV_DATAPLANE=1"}, "BFCOV_DATAPLANE is no setting"},
		{[]string{"BFCOV_FAIL_UNDER="}, "BFCOV_FAIL_UNDER is empty"},
		{[]string{"BFCOV_STRICT="}, "BFCOV_STRICT is empty"},
		{[]string{"BFCOV_FAILUNDER=50"}, "BFCOV_FAILUNDER is taken for BFCOV_FAIL_UNDER"},
	} {
		t.Run(c.want, func(t *testing.T) {
			input := c.input
			if name, value, _ := strings.Cut(input[0], "="); strings.HasPrefix(name, "BFCOV_") {
				t.Setenv(name, value)
				input = nil
			}
			_, stderr := bfcov(t, 0, demo(t, input...)...)
			contains(t, stderr, "bfcov: warning: ", c.want)
			_, stderr = bfcov(t, 2, demo(t, append(input, "--strict")...)...)
			contains(t, stderr, "bfcov: 1 warning with --strict")
		})
	}
}

func TestRightInputGivesNoWarning(t *testing.T) {
	t.Setenv("BFCOV_SNAPSHOT_DIR", "snapshot")
	t.Setenv("BFCOV_PORT", "tcp://10.0.0.1:9990")
	t.Setenv("BFCOV_NETWORK", "")
	frame := "Node,VRF,Network,Next_Hop,Next_Hop_IP,Next_Hop_Interface,Protocol," +
		"Origin_Protocol,Tunnel_Encapsulation_Attribute,Weight\n" +
		"dc,default,10.255.0.4/32,interface Loopback0,AUTO/NONE(-1l),Loopback0,connected,bgp,x,0\n"
	// The gate is that of another command.
	settings := "---\nexclude-files:\nexclude-names: [FROM-*]\n---\nfail-under-changed: 0.5\n---\n"
	bfcov(t, 0, demo(t,
		"--strict", "--fail-under=1", "--fail-under-type=interface=5,interface=5", "--snapshot=a", "--snapshot=a",
		"--tested", writeText(t, "routes.csv", frame), "--config", writeText(t, "bfcov.yaml", settings),
	)...)
}

func TestAMisspeltGateStillHolds(t *testing.T) {
	t.Setenv("BFCOV_FAILUNDER", "99")
	bfcov(t, 2, demo(t)...)
}

func TestAnOffWithNoOnIsNamed(t *testing.T) {
	args, out := replay(t, "change-gate-later", allFormats)
	const want = `configs/r1.cfg:22: "bfcov: off" has no "bfcov: on"`
	_, stderr := bfcov(t, 0, args...)
	contains(t, stderr, want)
	contains(t, readText(t, out, "summary.md"), want)
	validate(t, out)
	bfcov(t, 2, "merge", out, "--out", t.TempDir(), "--strict")
}

func TestEachTestsFileCounts(t *testing.T) {
	questions, err := scenario.Replay(t, "demo.bfcov").Questions(t.Context(), nil)
	scenario.Must(t, err)
	out := t.TempDir()
	args := demo(t, "--out", out)
	for i, name := range []string{"first", "second"} {
		test := map[string]any{"name": name, "questions": []string{questions[i].Name}}
		suite, _ := json.Marshal(map[string]any{"only": true, "tests": []any{test}})
		args = append(args, "--tests", writeText(t, "tests.json", string(suite)))
	}
	bfcov(t, 0, args...)
	if tests := readDocument(t, out).Tests; len(tests) != 2 || tests[0].Covered == 0 || tests[1].Covered == 0 {
		t.Errorf("got %+v", tests)
	}
	_, stderr := bfcov(t, 1, demo(t, "--tests", writeText(t, "tests.json", `{"only": true} {"only": false}`))...)
	contains(t, stderr, "more after its first JSON value")
}

func TestNoSecretShowsInNamesOrErrors(t *testing.T) {
	suite := `{"tests": [{"name": "test_login[s3cr-session]", "questions": ["unheard of"]}]}`
	args, out := replay(t, "lists", allFormats, "--tests", writeText(t, "tests.json", suite))
	shown, _ := bfcov(t, 0, args...)
	shown += outputs(t, out)
	for _, args := range [][]string{
		{"report", "--batfish", "ftp://ops:s3cr@127.0.0.1"},
		demo(t, "--tested", writeText(t, "config_db.json", `{"SNMP": ["s3cr"]}`)),
		{"diff", out, "--patch", writeText(t, "cut.patch", "--- a\n+++ a\n@@ s3cr -1 +1 @@\n@@ -s3cr +1 @@\n")},
	} {
		_, stderr := bfcov(t, 1, args...)
		shown += stderr
	}
	if i := strings.Index(shown, "s3cr"); i >= 0 {
		t.Errorf("a secret shows: %s", shown[max(0, i-60):i+4])
	}
}

func TestMergeMasksWhatTheFirstReleaseLeftShown(t *testing.T) {
	old, out := shard(t, 0), t.TempDir()
	unvetted := strings.NewReplacer(`"vetted":true,`, "", `"hostname edge"`, `" sap pmk s3cr"`)
	page := unvetted.Replace(readText(t, old, "index.html"))
	write(t, filepath.Join(old, "index.html"), page)
	bfcov(t, 0, "merge", old, "--out", out)
	merged := readText(t, out, "index.html")
	if !strings.Contains(page, "s3cr") || strings.Contains(merged, "s3cr") || !strings.Contains(merged, "hostname dc") {
		t.Error("the merged page shows the secret, or has lost its text")
	}
}

func FuzzSettings(f *testing.F) {
	f.Add("fail-under: 80\nexclude-names: [a, b]\n---\nfail-under-type: {interface: 1}\n")
	f.Add("out: &a x\ntests: *a\ntimeout: 1m\nstrict:\n")
	f.Fuzz(func(t *testing.T, text string) {
		file := &settingsFile{path: "bfcov.yaml", values: map[string]any{}}
		if err := file.parse([]byte(text)); err != nil && !strings.HasPrefix(err.Error(), "bfcov.yaml") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
