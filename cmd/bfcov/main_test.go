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

func TestMistakesAreNamed(t *testing.T) {
	for name, c := range map[string]struct{ flag, text, want string }{
		"unknown setting": {
			"--config", "out: x\nfail-undre: 3\n", `:2: there is no setting "fail-undre"; did you mean "fail-under"?`,
		},
		"no number":    {"--config", "\nfail-under: most\n", ":2: fail-under must be a number such as 80 or 92.5\n"},
		"empty number": {"--config", "fail-under: ''\n", ":1: fail-under must be a number"},
		"no truth":     {"--config", "strict: 7\n", ":1: strict must be true or false\n"},
		"no duration":  {"--config", "timeout: soon\n", ":1: timeout must be a duration such as 90s or 10m\n"},
		"no integer":   {"--config", "limit: few\n", ":1: limit must be a whole number\n"},
		"no list":      {"--config", "format: {a: b}\n", ":1: format must be a list\n"},
		"no one value": {"--config", "out: [a, b]\n", ":1: out must be one value\n"},
		"set twice":    {"--config", "strict: true\nSTRICT: false\n", ":2: strict is set twice"},
		"not settings": {"--config", "- a\n", ":1: expected settings"},
		"out of range": {"--config", "fail-under: 101\n", "must be from 0 to 100"},
		"too large":    {"--config", strings.Repeat("#", maxSettings+1), "larger than the limit of 1 MiB"},
		"deep YAML":    {"--config", "out: " + strings.Repeat("[", 20_000), "exceeded max depth"},
		"bad prefix": {
			"--tested", "node,network\nup,10.0.0.0/8\nup,10.0.0.0/33\n", `line 3: "10.0.0.0/33" is not an IPv4 prefix`,
		},
		"bad JSON":        {"--tested", "[\n{\"node\": up}]", "line 2: invalid character"},
		"no known fields": {"--tested", `[{"colour": "red"}]`, "entry 1: it has colour; a route needs"},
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
	encoder := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	utf16, err := encoder.String(strings.ReplaceAll(clean, "\n", "\r\n"))
	scenario.Must(t, err)
	const sloppy = "\nFail_Under:\u00a0'99'\r\n\nEXCLUDE-TYPES: Interface\n"
	for _, text := range []string{clean, "\ufeff" + clean, utf16, sloppy} {
		_, stderr := bfcov(t, 2, demo(t, "--config", writeText(t, "bfcov.yaml", text))...)
		contains(t, stderr, "(46 of 73), below --fail-under 99")
	}
}
