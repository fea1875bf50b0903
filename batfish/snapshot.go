package batfish

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// A Snapshot is one snapshot, in a live Batfish or in a recording. It is safe for concurrent use.
type Snapshot struct {
	Network, Name string
	// Created tells apart the snapshots that have had this name.
	Created time.Time

	client    *Client    // nil in a replay
	recording *recording // nil unless recording or replaying
	preloaded bool
	memory    Memory
	meter     meter
}

// Snapshots lists the snapshots of a network, or of every network if it is empty, newest first.
func (c *Client) Snapshots(ctx context.Context, network string) ([]*Snapshot, error) {
	networks, err := c.networks(ctx)
	if err != nil {
		return nil, err
	}
	if network != "" {
		if !slices.Contains(networks, network) {
			return nil, unknown(fmt.Sprintf("no network %q in Batfish at %s; it has %s", network, c.address, listing(networks)))
		}
		networks = []string{network}
	}
	var snapshots []*Snapshot
	for _, name := range networks {
		list, err := c.getJSON(ctx, route("networks", name, "snapshots"), map[string]string{"verbose": "true"})
		if notFound(err) {
			continue // deleted since it was listed
		} else if err != nil {
			return nil, err
		}
		for _, entry := range list.Array() {
			created := entry.Get("metadata.creationTimestamp").Time()
			snapshots = append(snapshots, &Snapshot{Network: name, Name: entry.Get("name").Str, Created: created, client: c})
		}
	}
	slices.SortStableFunc(snapshots, func(a, b *Snapshot) int { return b.Created.Compare(a.Created) })
	return snapshots, nil
}

func (c *Client) networks(ctx context.Context) ([]string, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, contactTimeout, fmt.Errorf("no answer within %s", contactTimeout))
	defer cancel()
	list, err := c.getJSON(ctx, "/networks", nil)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, name := range list.Get("#.name").Array() {
		if !strings.HasPrefix(name.Str, ownPrefix) {
			names = append(names, name.Str)
		}
	}
	return names, nil
}

// Open finds the newest snapshot with the given names. Either may be empty to accept any.
func (c *Client) Open(ctx context.Context, network, name string) (*Snapshot, error) {
	snapshots, err := c.Snapshots(ctx, network)
	if err != nil {
		return nil, err
	}
	var known []string
	for _, s := range snapshots {
		if s.Name == name || name == "" {
			return s, nil
		}
		known = append(known, s.String())
	}
	if name == "" {
		return nil, fmt.Errorf("no snapshot in Batfish at %s; run your tests first", c.address)
	}
	return nil, unknown(fmt.Sprintf("no snapshot %q in Batfish at %s; it has %s", name, c.address, listing(known)))
}

func listing(names []string) string {
	const most = 20
	if len(names) == 0 {
		return "none"
	} else if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func (s *Snapshot) String() string { return s.Network + "/" + s.Name }

func (s *Snapshot) path(segments ...string) string {
	return route("networks", s.Network, "snapshots", s.Name) + route(segments...)
}

// Unchanged fails if the snapshot was deleted or overwritten since it was opened, in which case
// the answers read from it may describe two different networks.
func (s *Snapshot) Unchanged(ctx context.Context) error {
	if s.client == nil {
		return nil
	}
	metadata, err := s.client.getJSON(ctx, s.path(), nil)
	switch {
	case notFound(err):
		return fmt.Errorf("%w: %s was deleted", ErrChanged, s)
	case err != nil:
		return err
	case !metadata.Get("creationTimestamp").Time().Equal(s.Created):
		return fmt.Errorf("%w: %s was overwritten", ErrChanged, s)
	}
	return nil
}

// Files lists the paths of the files that the user uploaded, sorted.
func (s *Snapshot) Files(ctx context.Context) ([]string, error) {
	return kept(s, "input", "list", func() ([]string, error) {
		list, err := s.client.getJSON(ctx, s.path("input", "list"), nil)
		paths := []string{}
		for _, key := range list.Get("#.key").Array() {
			paths = append(paths, key.Str)
		}
		slices.Sort(paths)
		return paths, err
	})
}

// File returns a file of the snapshot, byte for byte as uploaded.
func (s *Snapshot) File(ctx context.Context, path string) ([]byte, error) {
	return kept(s, "file", path, func() ([]byte, error) {
		release, err := acquire(ctx, s.client.slots)
		if err != nil {
			return nil, err
		}
		defer release()
		defer s.meter.wait()()
		return s.client.do(ctx, request{method: http.MethodGet, path: s.path("input"), query: map[string]string{"key": path}})
	})
}

// remembered takes a value from the recording if it is there, and from fetch otherwise. The list of
// questions grows, so a live snapshot always fetches that.
func remembered[T any](s *Snapshot, section, key string, fetch func() (T, error)) (T, error) {
	var value T
	if raw, ok := s.Recall(section, key); ok && (s.client == nil || section != questionsSection) {
		err := json.Unmarshal([]byte(raw.Raw), &value)
		return value, err
	} else if s.client == nil {
		return value, noAnswer(fmt.Sprintf("the recording lacks %s %s", section, key))
	}
	value, err := fetch()
	if err != nil || s.recording == nil {
		return value, err
	}
	raw, err := json.Marshal(value)
	s.Remember(section, key, gjson.ParseBytes(raw))
	return value, err
}

// kept is remembered for a value that never changes, and so may come from the memory.
func kept[T any](s *Snapshot, section, key string, fetch func() (T, error)) (T, error) {
	if s.memory == nil {
		return remembered(s, section, key, fetch)
	}
	return remembered(s, section, key, func() (value T, err error) {
		decode := func(row gjson.Result) error { return json.Unmarshal([]byte(row.Raw), &value) }
		err = s.keptRows(section+" "+key, decode, func(each RowFunc) error {
			fetched, err := fetch()
			if err != nil {
				return err
			}
			raw, _ := json.Marshal(fetched) // strings and bytes always encode
			return each(gjson.ParseBytes(raw))
		})
		return value, err
	})
}

// Busy reports whether Batfish is working on the network for anyone but bfcov.
func (c *Client) Busy(ctx context.Context, network string) (bool, error) {
	work, err := c.getJSON(ctx, route("networks", network, "work"), nil)
	if notFound(err) {
		return false, nil
	}
	return slices.ContainsFunc(work.Get("#.workitem.id").Array(), func(id gjson.Result) bool { return !strings.HasPrefix(id.Str, ownWork) }), err
}
