package report

import (
	"io"
	"path"
	"path/filepath"

	"bfcov/internal/atomicfile"
)

// A Report is a document with what its formats need beyond it.
type Report struct {
	*Document
	// PathPrefix is the snapshot's folder in the user's repository.
	PathPrefix string
}

// RepositoryPath returns the path by which other tools find a file of the snapshot.
func (r *Report) RepositoryPath(file string) string {
	return path.Join(filepath.ToSlash(r.PathPrefix), file)
}

// A format is a kind of output file.
type format struct {
	name, file string
	write      func(io.Writer, *Report) error
}

var formats = []format{
	{"json", "coverage.json", func(w io.Writer, r *Report) error { return r.WriteJSON(w) }},
	{"lcov", "lcov.info", writeLCOV},
}

// Write puts the report's files into a folder, and returns their paths.
func (r *Report) Write(dir string) ([]string, error) {
	var batch atomicfile.Batch
	defer batch.Discard()
	var paths []string
	for _, f := range formats {
		paths = append(paths, filepath.Join(dir, f.file))
		if err := batch.Add(paths[len(paths)-1], 0o644, func(w io.Writer) error { return f.write(w, r) }); err != nil {
			return nil, err
		}
	}
	return paths, batch.Commit()
}
