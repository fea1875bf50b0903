package trial

// This file makes sure that a command which passed on a mutant has seen it.

import (
	"context"
	"fmt"
	"hash/crc32"
	"path"
	"slices"
)

const remedy = "it must load the snapshot by a path from its own files or from the current folder, " +
	"or from BFCOV_SNAPSHOT_DIR"

// uploadOf is how the plugin lists a file.
func uploadOf(name string, text []byte) string {
	return fmt.Sprint(path.Base(name), " ", crc32.ChecksumIEEE(text))
}

func (w *Worker) prove(ctx context.Context, edits Edits, r run) error {
	s := w.suite
	var sawMutant, sawOriginal bool
	for name, text := range edits {
		if file := path.Join(s.Folder.Root, name); w.copy.Rewritten(file) {
			return fmt.Errorf("the command writes %s anew, and so sees no mutant; leave that step out of --run", file)
		}
		original := uploadOf(name, s.Files[name])
		wasSent, isSent := slices.Contains(s.control.Uploaded, original), slices.Contains(r.Uploaded, original)
		sawMutant = sawMutant || slices.Contains(r.Uploaded, uploadOf(name, text)) || wasSent && !isSent
		sawOriginal = sawOriginal || isSent
	}
	switch {
	case sawMutant:
		s.proven.Store(true)
	case sawOriginal:
		return fmt.Errorf("the command sent Batfish the unchanged snapshot, and not the one in the copy; %s", remedy)
	case !s.proven.Load():
		return w.proveByRemoval(ctx)
	}
	return nil
}

// proveByRemoval serves where the plugin cannot tell. A command that reads the copy cannot do without it.
func (w *Worker) proveByRemoval(ctx context.Context) error {
	s := w.suite
	removal := Edits{}
	for name := range s.Files {
		removal[name] = nil
	}
	r, err := w.run(ctx, removal, plan{}, s.limit())
	if err != nil {
		return err
	}
	switch verdict := w.judge(ctx, r).Verdict; verdict {
	case Unnoticed:
		return fmt.Errorf("the command passes with no files in the copy of %s, so it does not read them; %s",
			s.Folder.Root, remedy)
	case Timeout, BatfishGone:
		return fmt.Errorf("cannot tell whether the command reads the copy of the snapshot: %s", verdict)
	}
	s.proven.Store(true)
	return nil
}
