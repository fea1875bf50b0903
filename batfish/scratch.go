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
func (c *Client) ScratchWith(ctx context.Context, files map[string][]byte, setup Setup) (s *Snapshot, remove func(), err error) {
	var archive bytes.Buffer
	zipped := zip.NewWriter(&archive)
	for _, path := range slices.Sorted(maps.Keys(files)) {
		entry, err := zipped.Create("snapshot/" + path)
		if err == nil {
			_, err = entry.Write(files[path])
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if err := zipped.Close(); err != nil {
		return nil, nil, err
	}

	s = &Snapshot{Network: ownPrefix + rand.Text(), Name: "scratch", client: c}
	remove = func() { c.discard(ctx, route("networks", s.Network)) }
	err = c.create(ctx, request{method: http.MethodPost, path: "/networks", query: map[string]string{"name": s.Network}})
	if err == nil {
		_, err = c.do(ctx, request{method: http.MethodPost, path: s.path(), body: archive.Bytes(), contentType: "application/octet-stream"})
	}
	if err == nil {
		err = setup.apply(ctx, s)
	}
	if err != nil {
		remove()
		return nil, nil, fmt.Errorf("loading a scratch snapshot: %w", err)
	}
	return s, remove, nil
}
