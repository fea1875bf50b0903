package report

import (
	"fmt"
	"io"
	"path"
	"path/filepath"
	"strings"

	"bfcov/internal/atomicfile"
	"bfcov/internal/tasks"
)

// A Report is a document with what its formats need beyond it.
type Report struct {
	*Document
	// Details may be nil, and the HTML then shows no configuration text.
	Details *Details
	// PathPrefix is the snapshot's folder in the user's repository.
	PathPrefix string
}

// RepositoryPath returns the path by which other tools find a file of the snapshot.
func (r *Report) RepositoryPath(file string) string {
	return path.Join(filepath.ToSlash(r.PathPrefix), file)
}

// A Format is a kind of output.
type Format struct {
	Name, File, MediaType string
	Write                 func(io.Writer, *Report) error
}

const (
	jsonFile = "coverage.json"
	htmlFile = "index.html"
)

var formats = []Format{
	{"json", jsonFile, "application/json", func(w io.Writer, r *Report) error { return r.WriteJSON(w) }},
	{"lcov", "lcov.info", "text/plain; charset=utf-8", measure(byCoverage).writeLCOV},
	{"html", htmlFile, "text/html; charset=utf-8", writeHTML},
	{"cobertura", "cobertura.xml", "application/xml", measure(byCoverage).writeCobertura},
	{"markdown", "summary.md", "text/markdown; charset=utf-8", writeMarkdown},
	{"lcov-checked", "lcov-checked.info", "text/plain; charset=utf-8", measure(byChecks).writeLCOV},
	{"cobertura-checked", "cobertura-checked.xml", "application/xml", measure(byChecks).writeCobertura},
}

// Fits fails for a format of checked lines and a report with no assertions, which would show none as hit.
func (f Format) Fits(r *Report) error {
	if strings.HasSuffix(f.Name, "-checked") && !r.KnowsAssertions() {
		return fmt.Errorf("cannot write %s: %w", f.Name, ErrNoAssertions)
	}
	return nil
}

// FormatNames lists the formats.
func FormatNames() string {
	var names []string
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return strings.Join(names, ", ")
}

// FormatCalled returns the format with a name.
func FormatCalled(name string) (Format, error) {
	for _, f := range formats {
		if strings.EqualFold(f.Name, strings.TrimSpace(name)) {
			return f, nil
		}
	}
	return Format{}, fmt.Errorf("there is no format %q; the formats are %s", name, FormatNames())
}

// Write puts the report's files into a folder, and returns their paths.
func (r *Report) Write(dir string, formats []Format) ([]string, error) {
	for _, f := range formats {
		if err := f.Fits(r); err != nil {
			return nil, err
		}
	}
	var batch atomicfile.Batch
	defer batch.Discard()
	var paths []string
	group := tasks.NewGroup()
	for _, f := range formats {
		path := filepath.Join(dir, f.File)
		paths = append(paths, path)
		group.Go(func() error { return batch.Add(path, 0o644, func(w io.Writer) error { return f.Write(w, r) }) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return paths, batch.Commit()
}
