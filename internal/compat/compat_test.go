package compat

import (
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// edit replaces the first of each pair of texts with the second.
func edit(t *testing.T, text string, pairs ...string) string {
	t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("there is no %q to replace", pair[0])
		}
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// A change is an edit, and the first promise that it breaks, if any.
type change struct{ old, replacement, want string }

func tryChanges(t *testing.T, original string, describe func(string) promises, changes []change) {
	t.Helper()
	for _, c := range changes {
		changed := edit(t, original, c.old, c.replacement)
		broken := brokenPromises(t, describe(original).String(), describe(changed).String())
		if first := append(broken, "")[0]; first != c.want {
			t.Errorf("with %q for %q: got %q, want %q", c.replacement, c.old, broken, c.want)
		}
	}
}

func TestChangesToFlags(t *testing.T) {
	const help = `Flags:
      --network string   network to cover (default: the newest)
  -o, --out string       folder (default "report")
      --plain            take no shortcuts
      --tested stringArray   facts
`
	describe := func(help string) promises { return flagPromises([]command{parseHelp("report", help)}) }
	const lost = "no longer true: bfcov report "
	tryChanges(t, help, describe, []change{
		{"Flags:\n", "Flags:\n      --more int   a new flag\n", ""},
		{"    --plain", "-p, --plain", ""},
		{"default: the newest", "default the latest one", ""},
		{"network string", "network stringArray", ""},
		{"stringArray", "string", lost + "--tested is repeatable"},
		{"--plain", "--simple", lost + "--plain is bool, by default zero"},
		{"shortcuts", "shortcuts (default true)", lost + "--plain is bool, by default zero"},
		{"network string", "network strings", lost + "--network is string, by default zero"},
		{`"report"`, `"out"`, lost + `--out is string, by default "report"`},
		{"-o,", "   ", lost + "-o is --out"},
	})
}

func TestChangesToTheSchema(t *testing.T) {
	const schema = `{
		"required": ["files"],
		"properties": {
			"files": {"items": {"$ref": "#/$defs/file"}, "description": "All."},
			"reasons": {"additionalProperties": {"type": "integer"}}
		},
		"$defs": {"file": {"properties": {"label": {"enum": ["weak", "dead"]}, "part": {"$ref": "#/$defs/file"}}}}
	}`
	const lost = "no longer true: coverage"
	tryChanges(t, schema, schemaPromises, []change{
		{"All.", "Every one.", ""},
		{`"dead"`, `"dead", "checked"`, ""},
		{`"reasons":`, `"more": {"required": ["a"]}, "reasons":`, ""},
		{`"label"`, `"mark"`, lost + ".files[].label"},
		{`, "dead"`, "", lost + `.files[].label may be "dead"`},
		{"integer", "string", lost + `.reasons.* has type "integer"`},
		{`["files"]`, "[]", lost + " always has the field files"},
		{`["files"]`, `["files", "reasons"]`, "newly true: coverage requires the field reasons"},
		{`"description"`, `"minItems": 1, "description"`, "newly true: coverage.files requires minItems 1"},
	})
}

func TestChangesToRoutes(t *testing.T) {
	const spec = `
paths:
  /tests:
    parameters: [{$ref: "#/components/parameters/name"}]
    post:
      parameters: [{name: format, in: query, schema: {default: html}}]
      requestBody: {content: {json: {schema: {required: [tests], properties: {only: {}}}}}}
      responses: {"200": {content: {json: {schema: {required: [count]}}}}}
components:
  parameters:
    name: {name: name, in: query}
`
	describe := func(spec string) promises {
		p, _ := specPromises(t, spec)
		return p
	}
	const lost, demand = "no longer true: POST /tests", "newly true: POST /tests"
	tryChanges(t, spec, describe, []change{
		{"[count]", "[count, more]", ""},
		{"[tests]", "[]", ""},
		{"post:", "get: {}\n    post:", ""},
		{"post:", "put:", lost},
		{`"200"`, `"201"`, lost + " answers 200"},
		{"[count]", "[]", lost + " answers 200 json body always has the field count"},
		{"only:", "just:", lost + " takes json body.only"},
		{"name: name,", "name: test,", lost + " query parameter name"},
		{"html", "json", lost + ` query parameter format has default "html"`},
		{"[tests]", "[tests, only]", demand + " takes json body requires the field only"},
		{"name: name,", "name: name, required: true,", demand + " requires the query parameter name"},
		{"requestBody: {", "requestBody: {required: true, ", demand + " requires a body"},
	})
}

func TestChangesToSampledJSON(t *testing.T) {
	describe := func(sample string) (p promises) {
		p.addFields("body", gjson.Parse(sample))
		return p
	}
	tryChanges(t, `{"rows": [{"line": 4, "done": true}]}`, describe, []change{
		{"true", `false, "more": 1`, ""},
		{"4", `"4"`, "no longer true: body.rows[].line is a number"},
		{"done", "over", "no longer true: body.rows[].done is a boolean"},
	})
}
