package batfish

import (
	"context"
	"crypto/sha256"
	"fmt"

	"bfcov/internal/tasks"
)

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
	everything := fmt.Appendf(nil, "%q %q %x %s", version, paths, digests, loaded)
	return fmt.Sprintf("%x", sha256.Sum256(everything)), err
}
