package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

func demo(t *testing.T, more ...string) []string {
	t.Helper()
	return append([]string{"report", "--replay", scenario.Root("cmd", "bfcov", "demo.bfcov"), "--out", t.TempDir()}, more...)
}

func TestInputThatDoesNothingIsAWarningAndFailsAStrictRun(t *testing.T) {
	settings := func(text string) string { return "--config=" + writeText(t, "bfcov.yaml", text) }
	tested := func(text string) string { return "--tested=" + writeText(t, "tested.csv", text) }
	for want, input := range map[string][]string{
		"bfcov.yaml:1: fail-under has no value":                                     {settings("fail-under:\n")},
		"fail-under is 0.8, which means 0.8%; for 80% write 80":                     {"--fail-under=0.8"},
		"fail-under-type interface is 0.5":                                          {"--fail-under-type=interface=0.5"},
		"fail-under-type has interface more than once":                              {"--fail-under-type=interface=99,interface=5"},
		"fail-under-type acl-entry gates nothing":                                   {"--fail-under-type=acl-entry=99", "--exclude-types=acl-entry"},
		`exclude-files has "lab-*", which matches nothing`:                          {"--exclude-files=dc.cfg,lab-*"},
		`exclude-names has "nope", which matches nothing`:                           {"--exclude-names=FROM-ISP,nope"},
		`exclude-types has "zone", which matches nothing`:                           {"--exclude-types=zone"},
		`column "VRF_ID" was not used`:                                              {tested("node,network,VRF_ID,Metric\ndc,0.0.0.0/0,7,1\n")},
		`column "Protcol" was not used`:                                             {tested("node,network,Protcol\ndc,0.0.0.0/0,bgp\n")},
		"tested.csv has no rows":                                                    {tested("node,network\n")},
		"--replay is given more than once":                                          {"--replay=demo.bfcov"},
		"BFCOV_FORMATS is no setting, and does nothing; did you mean BFCOV_FORMAT?": {"BFCOV_FORMATS=json"},
		"BFCOV_FAIL_UNDER is empty":                                                 {"BFCOV_FAIL_UNDER="},
		"BFCOV_FAILUNDER is taken for BFCOV_FAIL_UNDER":                             {"BFCOV_FAILUNDER=50"},
	} {
		t.Run(want, func(t *testing.T) {
			if name, value, _ := strings.Cut(input[0], "="); strings.HasPrefix(name, "BFCOV_") {
				t.Setenv(name, value)
				input = nil
			}
			_, stderr := bfcov(t, 0, demo(t, input...)...)
			contains(t, stderr, "bfcov: warning: ", want)
			_, stderr = bfcov(t, 2, demo(t, append(input, "--strict")...)...)
			contains(t, stderr, "bfcov: 1 warning with --strict")
		})
	}
}

func TestRightInputGivesNoWarning(t *testing.T) {
	t.Setenv("BFCOV_SNAPSHOT_DIR", "snapshot")
	t.Setenv("BFCOV_PORT", "tcp://10.0.0.1:9990")
	frame := "Node,VRF,Network,Next_Hop,Next_Hop_IP,Next_Hop_Interface,Protocol,Origin_Protocol,Tunnel_Encapsulation_Attribute,Weight\n" +
		"dc,default,10.255.0.4/32,interface Loopback0,AUTO/NONE(-1l),Loopback0,connected,bgp,x,0\n"
	settings := "---\nexclude-files:\nexclude-names: [FROM-*]\n---\n"
	bfcov(t, 0, demo(t, "--strict", "--fail-under=1", "--tested", writeText(t, "routes.csv", frame), "--config", writeText(t, "bfcov.yaml", settings))...)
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

func TestSettingsAreFoundAboveAndReadWhole(t *testing.T) {
	top := t.TempDir()
	write(t, filepath.Join(top, "bfcov.yml"), "out: reports\n---\nfail-under: 99\n")
	write(t, filepath.Join(top, "tests/unit/test_it.py"), "")
	t.Chdir(filepath.Join(top, "tests/unit"))
	report := demo(t)[:3]
	bfcov(t, 2, report...)
	contains(t, readText(t, top, "reports", "coverage.json"), `"schema": 1`)

	write(t, "../.git", "")
	bfcov(t, 0, report...)

	write(t, "bfcov.yaml", "fail-under: 1\n")
	write(t, "bfcov.yml", "fail-under: 99\n")
	_, stderr := bfcov(t, 0, report...)
	contains(t, stderr, "warning: bfcov.yml is not read")
}

func TestEachTestsFileCounts(t *testing.T) {
	questions, err := scenario.Replay(t, "demo.bfcov").Questions(t.Context(), nil)
	scenario.Must(t, err)
	out := t.TempDir()
	args := demo(t, "--out", out)
	for i, name := range []string{"first", "second"} {
		suite, _ := json.Marshal(map[string]any{"only": true, "tests": []any{map[string]any{"name": name, "questions": []string{questions[i].Name}}}})
		args = append(args, "--tests", writeText(t, "tests.json", string(suite)))
	}
	bfcov(t, 0, args...)
	if tests := readDocument(t, out).Tests; len(tests) != 2 || tests[0].Covered == 0 || tests[1].Covered == 0 {
		t.Errorf("got %+v", tests)
	}
	_, stderr := bfcov(t, 1, demo(t, "--tests", writeText(t, "tests.json", `{"only": true} {"only": false}`))...)
	contains(t, stderr, "more after its first JSON value")
}

func TestARunThatWritesNoJSONLeavesNoOtherRunsJSON(t *testing.T) {
	out := t.TempDir()
	kept := func(args ...string) bool {
		bfcov(t, 0, append(args, "--out", out, "--format=html")...)
		_, err := os.Stat(filepath.Join(out, "coverage.json"))
		return err == nil
	}
	bfcov(t, 0, demo(t, "--out", out)...)
	if !kept(demo(t)...) || !kept("merge", out, shard(t, 0)) {
		t.Error("the same run's JSON, or an input, was removed")
	}
	if kept(demo(t, "--exclude-types=interface")...) {
		t.Error("another run's JSON was kept")
	}
	write(t, filepath.Join(out, "coverage.json"), `{"meta": "another tool's"}`)
	if !kept(demo(t)...) {
		t.Error("another tool's JSON was removed")
	}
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
	page := strings.NewReplacer(`"vetted":true,`, "", `"hostname edge"`, `" sap pmk s3cr"`).Replace(readText(t, old, "index.html"))
	write(t, filepath.Join(old, "index.html"), page)
	bfcov(t, 0, "merge", old, "--out", out)
	if merged := readText(t, out, "index.html"); !strings.Contains(page, "s3cr") || strings.Contains(merged, "s3cr") || !strings.Contains(merged, "hostname dc") {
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
