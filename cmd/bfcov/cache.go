package main

import (
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/spf13/cobra"

	"bfcov/batfish"
	"bfcov/internal/atomicfile"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// coverCached is cover with --cache, whose entries are recordings named by fingerprint. Trouble
// with the cache costs time but not the result, so it is only a warning.
func (s *settings) coverCached(
	cmd *cobra.Command, snapshot *batfish.Snapshot, options pipeline.Options,
) (*pipeline.Result, error) {
	if s.Cache == "" || snapshot.Replaying() {
		return cover(cmd, snapshot, options)
	}
	fingerprint, err := snapshot.Fingerprint(cmd.Context())
	if err != nil {
		return nil, err
	}
	path := filepath.Join(s.Cache, fingerprint+".bfcov")
	if earlier, err := openRecording(path); err == nil {
		snapshot.Preload(earlier)
	} else if !errors.Is(err, fs.ErrNotExist) {
		cmd.PrintErrln("Ignoring the cache:", report.Printable(err.Error()))
	}
	result, err := cover(cmd, snapshot, options)
	if err == nil && snapshot.Cost().Questions > 0 {
		if err := atomicfile.Write(path, 0o600, snapshot.Save); err != nil {
			cmd.PrintErrln("Not caching:", report.Printable(err.Error()))
		}
	}
	return result, err
}
