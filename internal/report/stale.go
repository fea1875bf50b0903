package report

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"bfcov/internal/textfile"
)

// RemoveStaleJSON removes a folder's coverage.json if bfcov wrote it of some other run, so that no
// gate takes it for this one's.
func (r *Report) RemoveStaleJSON(dir string) (removed string, err error) {
	path := filepath.Join(dir, jsonFile)
	earlier, err := textfile.Read(path, maxReport)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	var current bytes.Buffer
	if err := r.WriteJSON(&current); err != nil {
		return "", err
	}
	if _, err := parse(earlier); err != nil || bytes.Equal(earlier, current.Bytes()) {
		return "", nil
	}
	return path, os.Remove(path)
}
