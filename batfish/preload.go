package batfish

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"

	"bfcov/internal/tasks"
)

// Version returns the version that Batfish reports. One built from source reports 0.0.0.
func (c *Client) Version(ctx context.Context) (string, error) {
	versions, err := c.getJSON(ctx, "/version", nil)
	return versions.Get("Batfish").Str, err
}

// Fingerprint is equal for live snapshots with the same files and [Setup] in the same version of
// Batfish. It starts a recording, so that the files are fetched only once.
func (s *Snapshot) Fingerprint(ctx context.Context) (string, error) {
	s.Record()
	version, err := s.client.Version(ctx)
	if err != nil {
		return "", err
	}
	setup, err := s.Setup(ctx)
	if err != nil {
		return "", err
	}
	loaded := setup.describe()
	if !setup.Known() { // it is then like no snapshot but itself
		loaded = fmt.Appendf(loaded, "%q %d", s, s.Created.UnixNano())
	}
	paths, err := s.Files(ctx)
	if err != nil {
		return "", err
	}
	digests := make([][sha256.Size]byte, len(paths))
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(parallelism)
	for i, path := range paths {
		group.Go(func() error {
			data, err := s.File(ctx, path)
			digests[i] = sha256.Sum256(data)
			return err
		})
	}
	err = group.Wait()
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %q %x %s", version, paths, digests, loaded))), err
}

// Preload takes over what a recording with the same fingerprint learned of the network, but not
// what its tests asked. Call it before the snapshot is put to use.
func (s *Snapshot) Preload(earlier *Snapshot) {
	s.Record()
	s.preloaded = true
	maps.Copy(s.recording.sections, earlier.recording.sections)
	delete(s.recording.sections, questionsSection)
	delete(s.recording.sections, answerSection)
}
