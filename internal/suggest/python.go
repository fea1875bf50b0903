package suggest

import (
	"crypto/sha256"
	_ "embed"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"bfcov/internal/report"
)

//go:embed tests.py.tmpl
var fileTemplate string

// quote writes a Python string. Go's escapes are Python's too.
func quote(text string) string {
	quoted := strconv.Quote(text)
	plainerInSingleQuotes := strings.Contains(text, `"`) && !strings.ContainsAny(text, `'\`)
	if !plainerInSingleQuotes {
		return quoted
	}
	return "'" + strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`) + "'"
}

func list(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = quote(item)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// setOf writes a set of Python expressions.
func setOf(items []string) string {
	if len(items) == 0 {
		return "set()"
	}
	return "{" + strings.Join(slices.Compact(slices.Sorted(slices.Values(items))), ", ") + "}"
}

// literal writes a value of JSON in Python.
func literal(value any) string {
	var items []string
	switch value := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			items = append(items, quote(key)+": "+literal(value[key]))
		}
		return "{" + strings.Join(items, ", ") + "}"
	case []any:
		for _, item := range value {
			items = append(items, literal(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case string:
		return quote(value)
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case bool:
		return map[bool]string{true: "True", false: "False"}[value]
	}
	return "None"
}

const seal = "# Until this file is edited, bfcov suggest may replace it. "

// Python returns the pytest file.
func (p *Plan) Python() (string, error) {
	params := map[string]string{"aim": p.Aim}
	for _, test := range p.Tests {
		params[test.function] += test.python()
	}
	var text strings.Builder
	err := template.Must(template.New("").Parse(fileTemplate)).Execute(&text, params)
	return sealed(text.String()), err
}

func sealed(text string) string {
	return fmt.Sprintf("%s%s%.6x\n", text, seal, sha256.Sum256([]byte(text)))
}

// Replaceable reports whether a file is empty, or is as Python wrote it.
func Replaceable(text string) bool {
	body, _, _ := strings.Cut(text, seal)
	return text == "" || text == sealed(body)
}

func (t *Test) comment() string {
	const mostFiles = 10
	if t.notices != "" {
		return "    # Asserts " + report.Printable(t.claim) + ".\n"
	}
	text := "    # Adds " + report.Plural(t.gain, "line") + ":\n"
	for i, file := range slices.Sorted(maps.Keys(t.gained)) {
		if i == mostFiles {
			text += fmt.Sprintf("    #   and lines of %d more files\n", len(t.gained)-i)
			break
		}
		lines := slices.Sorted(slices.Values(t.gained[file]))
		text += "    #   " + report.Printable(file) + ":" + report.Ranges(lines) + "\n"
	}
	return text
}

func (t *Test) python() string {
	const width = 116
	text := t.comment()
	arguments := append(slices.Clone(t.arguments), "id="+quote(t.id))
	short := "pytest.param(" + strings.Join(arguments, ", ") + "),"
	if len(short) <= width && !strings.Contains(short, "\n") {
		return text + "    " + short + "\n"
	}
	indented := strings.ReplaceAll(strings.Join(arguments, ",\n"), "\n", "\n        ")
	return text + "    pytest.param(\n        " + indented + ",\n    ),\n"
}
