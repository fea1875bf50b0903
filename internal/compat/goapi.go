package compat

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"

	"bfcov/internal/scenario"
)

// goAPI declares what the public packages export. Unlike export data, source outlives a version of Go.
func (tr tree) goAPI(t testing.TB) string {
	t.Helper()
	from := importerIn(t, tr.dir)
	var public []*types.Package
	const libraries = `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`
	for _, path := range strings.Fields(goTool(t, tr.dir, "list", "-f", libraries, "./...")) {
		if isInternal(path) {
			continue
		}
		pkg, err := from.Import(path)
		scenario.Must(t, err)
		public = append(public, pkg)
	}
	return declarations(t, public)
}

// importerIn finds packages as the module in a folder does.
func importerIn(t testing.TB, dir string) types.Importer {
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(strings.TrimSpace(goTool(t, dir, "list", "-export", "-f", "{{.Export}}", path)))
	})
}

// brokenGoAPI returns the incompatible changes between two results of goAPI.
func brokenGoAPI(t testing.TB, release, today string) (broken []string) {
	t.Helper()
	from := importerIn(t, scenario.Root())
	for _, change := range apidiff.Changes(typeCheck(t, from, release), typeCheck(t, from, today)).Changes {
		if !change.Compatible {
			broken = append(broken, change.Message)
		}
	}
	return broken
}

func typeCheck(t testing.TB, from types.Importer, source string) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "go.txt", source, 0)
	scenario.Must(t, err)
	config := types.Config{Importer: from, IgnoreFuncBodies: true}
	pkg, err := config.Check("api", files, []*ast.File{file}, nil)
	scenario.Must(t, err)
	return pkg
}
