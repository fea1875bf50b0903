package compat

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"bfcov/internal/scenario"
)

// madeUp is a module with a file for each package, after those that it imports.
const madeUp = `
-- internal/wire --
package wire
type Row struct{ Cells []string }
-- graph --
package graph
import "bfcov/internal/wire"
const Limit, Share = 3, 0.5
var Default Node
type Row = wire.Row
type place struct{ File string }
func (place) Where() string
type Node struct { *place; Name string; id int }
func (Node) Label() string
func (*Node) Rename(name string)
type Fact interface{ Label() string }
type Set[T comparable] map[T]bool
func (Set[T]) Has(item T) bool
-- walk --
package walk
import "bfcov/graph"
func From(start *graph.Node) []graph.Fact
`

type importMap map[string]*types.Package

func (m importMap) Import(path string) (*types.Package, error) { return m[path], nil }

func declarationsOf(t *testing.T, archive string) string {
	t.Helper()
	packages := importMap{}
	var public []*types.Package
	for _, source := range txtar.Parse([]byte(archive)).Files {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, source.Name, source.Data, 0)
		scenario.Must(t, err)
		config := types.Config{Importer: packages, IgnoreFuncBodies: true}
		pkg, err := config.Check(module+source.Name, files, []*ast.File{file}, nil)
		scenario.Must(t, err)
		packages[pkg.Path()] = pkg
		if !isInternal(pkg.Path()) {
			public = append(public, pkg)
		}
	}
	return declarations(t, public)
}

func TestChangesToTheGoAPI(t *testing.T) {
	const node = `type place struct{ File string }
func (place) Where() string
type Node struct { *place; Name string; id int }
func (Node) Label() string
func (*Node) Rename(name string)
`
	const wire = "package wire\n"
	moved := strings.ReplaceAll(node, "Node", "Vertex")
	for name, c := range map[string]struct {
		edits []string
		// want is part of a complaint, or empty if the change is compatible.
		want string
	}{
		"additions":           {[]string{"id int", "ID int", "var Default", "func New()\nvar Default"}, ""},
		"unexported renames":  {[]string{"place", "origin", "name string", "to string"}, ""},
		"a move and an alias": {[]string{wire, wire + moved, node, "type Node = wire.Vertex\n"}, ""},

		"a move that loses a method": {
			[]string{wire, wire + strings.ReplaceAll(moved, "Rename", "rename"), node, "type Node = wire.Vertex\n"},
			"Rename: removed",
		},
		"a function removed":        {[]string{"From", "from"}, "Walk_From: removed"},
		"a variable removed":        {[]string{"Default", "fallback"}, "Graph_Default: removed"},
		"a field removed":           {[]string{"Name string", "name string"}, "Graph_Node.Name: removed"},
		"a promoted field removed":  {[]string{"File", "file"}, "File: removed"},
		"a promoted method removed": {[]string{"Where", "where"}, "Where: removed"},
		"a generic method removed":  {[]string{"Has", "has"}, "Has: removed"},
		"a field behind an alias":   {[]string{"Cells []string", "Cells []int"}, "Cells: changed"},
		"a parameter retyped":       {[]string{"start *graph", "start graph"}, "Walk_From: changed"},
		"a constant changed":        {[]string{"0.5", "0.25"}, "Graph_Share: value changed"},
		"a pointer receiver":        {[]string{"(Node) Label", "(*Node) Label"}, "Label: removed"},
		"no longer comparable":      {[]string{"id int", "ids []int"}, "old is comparable, new is not"},
		"an interface grown":        {[]string{"interface{", "interface{ Size() int;"}, "Graph_Fact.Size: added"},
		"an interface sealed":       {[]string{"interface{", "interface{ size() int;"}, "added unexported method"},
	} {
		changed := edit(t, madeUp, c.edits...)
		broken := brokenGoAPI(t, declarationsOf(t, madeUp), declarationsOf(t, changed))
		named := slices.ContainsFunc(broken, func(message string) bool { return strings.Contains(message, c.want) })
		if named != (c.want != "") {
			t.Errorf("%s: got %q, want %q", name, broken, c.want)
		}
	}
}
