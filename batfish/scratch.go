package batfish

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"net/http"
	"slices"
)

// Scratch loads files, keyed by their paths, as a snapshot in a new network of bfcov's own, so that
// the user's networks stay as they are. Call remove when done; it works after cancellation too.
func (c *Client) Scratch(ctx context.Context, files map[string][]byte) (s *Snapshot, remove func(), err error) {
	return c.ScratchWith(ctx, files, Setup{})
}

// ScratchWith is [Client.Scratch] for a copy of a snapshot, which needs the original's setup too.
func (c *Client) ScratchWith(
	ctx context.Context, files map[string][]byte, setup Setup,
) (s *Snapshot, remove func(), err error) {
	archive, err := zipSnapshot(files)
	if err != nil {
		return nil, nil, err
	}
	s = &Snapshot{Network: ownPrefix + rand.Text(), Name: "scratch", client: c}
	l := s.live()
	remove = func() { c.discard(ctx, l.networkPath()) }
	if err := l.load(ctx, archive, setup); err != nil {
		remove()
		return nil, nil, fmt.Errorf("loading a scratch snapshot: %w", err)
	}
	return s, remove, nil
}

// Beside loads files into the network of a scratch snapshot, so that the two can be compared.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Beside(ctx context.Context, files map[string][]byte) (other *Snapshot, remove func(), err error) {
	archive, err := zipSnapshot(files)
	if err != nil {
		return nil, nil, err
	}
	other = &Snapshot{Network: s.Network, Name: "beside-" + rand.Text(), client: s.client}
	l := other.live()
	remove = func() { s.client.discard(ctx, l.snapshotPath()) }
	if err := l.upload(ctx, archive, Setup{}); err != nil {
		remove()
		return nil, nil, fmt.Errorf("loading a scratch snapshot: %w", err)
	}
	return other, remove, nil
}

// Compare is [Snapshot.Ask] for a question about how a live snapshot differs from another of its network.
//
// Deprecated: for bfcov's own use.
func (s *Snapshot) Compare(ctx context.Context, reference *Snapshot, query Query, each RowFunc) error {
	l := s.live()
	l.reference = reference.Name
	return l.Ask(ctx, query, each)
}

// load makes the network, and the snapshot in it.
func (l live) load(ctx context.Context, archive []byte, setup Setup) error {
	network := request{method: http.MethodPost, path: "/networks", query: map[string]string{"name": l.network}}
	if err := l.client.create(ctx, network); err != nil {
		return err
	}
	return l.upload(ctx, archive, setup)
}

func (l live) upload(ctx context.Context, archive []byte, setup Setup) error {
	upload := request{method: http.MethodPost, path: l.snapshotPath(), body: archive, contentType: binaryContent}
	if _, err := l.client.do(ctx, upload); err != nil {
		return err
	}
	return setup.apply(ctx, l)
}

func zipSnapshot(files map[string][]byte) ([]byte, error) {
	var archive bytes.Buffer
	zipped := zip.NewWriter(&archive)
	for _, path := range slices.Sorted(maps.Keys(files)) {
		entry, err := zipped.Create("snapshot/" + path)
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(files[path]); err != nil {
			return nil, err
		}
	}
	err := zipped.Close()
	return archive.Bytes(), err
}
