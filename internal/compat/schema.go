package compat

import (
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// A schemaReader turns a JSON Schema into promises. JSON that bfcov writes may not lose a
// constraint, and JSON that it reads may not gain one.
type schemaReader struct {
	*promises
	root          gjson.Result
	reads, writes bool
	// within holds the references being followed.
	within []string
}

var annotations = []string{"$defs", "$schema", "description", "examples", "title"}

func (tr tree) schema(t testing.TB) string {
	return schemaPromises(read(t, tr.dir, "docs", "coverage.schema.json")).String()
}

func schemaPromises(schema string) (p promises) {
	root := gjson.Parse(schema)
	schemaReader{promises: &p, root: root, reads: true, writes: true}.describe("coverage", root)
	return p
}

func (r schemaReader) describe(path string, schema gjson.Result) {
	r.add(path)
	for keyword, value := range schema.Map() {
		if !slices.Contains(annotations, keyword) {
			r.keyword(path, keyword, value)
		}
	}
}

func (r schemaReader) keyword(path, keyword string, value gjson.Result) {
	switch {
	case keyword == "$ref":
		if !slices.Contains(r.within, value.Str) {
			r.within = append(slices.Clone(r.within), value.Str)
			r.describe(path, resolve(r.root, value.Str))
		}
	case keyword == "properties":
		for name, property := range value.Map() {
			r.describe(path+"."+name, property)
		}
	case keyword == "items":
		r.describe(path+"[]", value)
	case keyword == "additionalProperties" && value.IsObject():
		r.describe(path+".*", value)
	case keyword == "enum":
		for _, choice := range value.Array() {
			r.add(path, "may be", choice.Raw)
		}
	case keyword == "required":
		for _, name := range value.Array() {
			r.constraint(path, "the field "+name.Str)
		}
	case keyword == "type" || keyword == "default":
		r.add(path, "has", keyword, value.Get("@ugly").Raw)
	default:
		r.constraint(path, keyword+" "+value.Get("@ugly").Raw)
	}
}

func (r schemaReader) constraint(path, what string) {
	if r.writes {
		r.add(path, "always has", what)
	}
	if r.reads {
		r.add(path + requires + what)
	}
}

// resolve follows a reference such as #/$defs/count.
func resolve(root gjson.Result, reference string) gjson.Result {
	for _, name := range strings.Split(reference, "/")[1:] {
		root = root.Map()[name]
	}
	return root
}

// addFields promises the fields that a sample of JSON has, with their types.
func (p *promises) addFields(path string, value gjson.Result) {
	switch {
	case value.IsObject():
		for name, member := range value.Map() {
			p.addFields(path+"."+name, member)
		}
	case value.IsArray():
		p.add(path, "is a list")
		for _, item := range value.Array() {
			p.addFields(path+"[]", item)
		}
	case value.IsBool():
		p.add(path, "is a boolean")
	case value.Type != gjson.Null:
		p.add(path, "is a", strings.ToLower(value.Type.String()))
	}
}

// printed describes the JSON that has no schema, by samples.
func (tr tree) printed(t testing.TB) string {
	t.Helper()
	var p promises
	explain := func(subject string, args ...string) {
		flags := []string{"explain", "--format", "json", "--replay", testdata("version1", "diamond.bfcov")}
		p.addFields(subject, gjson.Parse(tr.output(t, append(flags, args...)...)))
	}
	explain("explain: line", "west.cfg:4")
	explain("explain: route", "--route", "west", "198.51.100.0/24")
	return p.String()
}
