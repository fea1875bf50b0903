package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"bfcov/internal/scenario"
)

// bfcov runs a command in this process and checks its exit status.
func bfcov(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := run(t.Context(), args, &out, &errs); got != status {
		t.Fatalf("bfcov %s exited with %d, want %d\n%s%s", strings.Join(args, " "), got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func readText(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	scenario.Must(t, err)
	return string(data)
}

func writeText(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	scenario.Must(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

// replay returns the arguments that report on a scenario's recording into a new folder.
func replay(t *testing.T, name string, more ...string) (args []string, out string) {
	out = t.TempDir()
	return append([]string{"report", "--replay", scenario.Load(t, name).Recording(), "--out", out}, more...), out
}

func TestVersion(t *testing.T) {
	stdout, _ := bfcov(t, 0, "version")
	contains(t, stdout, "bfcov "+version)
}

func TestGapsFailOnlyWithStrict(t *testing.T) {
	args, _ := replay(t, "dead-code")
	stdout, _ := bfcov(t, 0, args...)
	contains(t, stdout, "3 gaps", "Found no active locations matching nowhere")
	if strings.Contains(stdout, "at org.batfish") {
		t.Errorf("a stack trace reached the user:\n%s", stdout)
	}
	_, stderr := bfcov(t, 2, append(args, "--strict")...)
	contains(t, stderr, "3 gaps with --strict")
}

func TestFailUnderStillWritesTheReport(t *testing.T) {
	args, out := replay(t, "sonic", "--fail-under", "87")
	_, stderr := bfcov(t, 2, args...)
	contains(t, stderr, "coverage is 84.2% (16 of 19), below --fail-under 87")
	contains(t, readText(t, out, "lcov.info"), "SF:configs/up.cfg\nDA:3,1\n")
	args, _ = replay(t, "sonic", "--fail-under", "84.2")
	bfcov(t, 0, args...)
}

func TestNoQuestionsIsSaid(t *testing.T) {
	args, _ := replay(t, "reflector-add-path")
	stdout, _ := bfcov(t, 0, args...)
	contains(t, stdout, "No test questions have been answered")
}

func TestSettingsTakeFlagsThenVariablesThenTheFile(t *testing.T) {
	file := writeText(t, "bfcov.yaml", "\ufeffFail_Under: 99\r\n")
	args, _ := replay(t, "sonic", "--config", file)
	bfcov(t, 2, args...)
	t.Setenv("BFCOV_FAIL_UNDER", "10")
	bfcov(t, 0, args...)
	bfcov(t, 2, append(args, "--fail-under", "98")...)
}

func TestSettingsFileIsFoundInTheWorkingFolder(t *testing.T) {
	args, _ := replay(t, "sonic")
	t.Chdir(filepath.Dir(writeText(t, "bfcov.yaml", "fail-under: '99'\n")))
	bfcov(t, 2, args...)
}

func TestMistakesAreNamed(t *testing.T) {
	for name, c := range map[string]struct{ flag, text, want string }{
		"unknown setting": {"--config", "out: x\nfail-undre: 3\n", `:2: there is no setting "fail-undre"; did you mean "fail-under"?`},
		"wrong type":      {"--config", "\nfail-under: most\n", ":2: fail-under must be a number"},
		"set twice":       {"--config", "strict: true\nSTRICT: false\n", ":2: strict is set twice"},
		"not settings":    {"--config", "- a\n", ":1: expected settings"},
		"out of range":    {"--config", "fail-under: 101\n", "must be from 0 to 100"},
		"bad prefix":      {"--tested", "node,network\nup,10.0.0.0/8\nup,10.0.0.0/33\n", `line 3: "10.0.0.0/33" is not an IPv4 prefix`},
		"bad JSON":        {"--tested", "[\n{\"node\": up}]", "line 2: invalid character"},
		"no known fields": {"--tested", `[{"colour": "red"}]`, "entry 1: it has colour; a route needs"},
		"too large":       {"--config", strings.Repeat("#", maxSettings+1), "larger than the limit of 1 MiB"},
		"deep YAML":       {"--config", "out: " + strings.Repeat("[", 20_000), "exceeded max depth"},
		"deep JSON":       {"--tested", strings.Repeat("[", 1e6), "exceeded max depth"},
		"no recording":    {"--replay", "hello", "not a bfcov recording"},
	} {
		t.Run(name, func(t *testing.T) {
			args, _ := replay(t, "sonic", c.flag, writeText(t, "input", c.text))
			_, stderr := bfcov(t, 1, args...)
			contains(t, stderr, "bfcov: ", c.want)
		})
	}
}

func TestSettingsAsPeopleSaveThem(t *testing.T) {
	const clean = "fail-under: 99\nexclude-types: [interface]\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
	scenario.Must(t, err)
	for _, text := range []string{clean, "\ufeff" + clean, utf16, "\nFail_Under:\u00a0'99'\n\nEXCLUDE-TYPES: Interface\n"} {
		_, stderr := bfcov(t, 2, "report", "--replay", "demo.bfcov", "--out", t.TempDir(), "--config", writeText(t, "bfcov.yaml", text))
		contains(t, stderr, "(46 of 73), below --fail-under 99")
	}
}
