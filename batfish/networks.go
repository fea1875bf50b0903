package batfish

// This file asks what a Batfish holds.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

// Version returns the version that Batfish reports. One built from source reports 0.0.0.
func (c *Client) Version(ctx context.Context) (string, error) {
	versions, err := c.getJSON(ctx, "/version", nil)
	return versions.Get("Batfish").Str, err
}

// Snapshots lists the snapshots of a network, or of every network if it is empty, newest first.
func (c *Client) Snapshots(ctx context.Context, network string) ([]*Snapshot, error) {
	networks, err := c.networks(ctx)
	if err != nil {
		return nil, err
	}
	if network != "" {
		if !slices.Contains(networks, network) {
			return nil, c.unknown("network", network, networks)
		}
		networks = []string{network}
	}
	var snapshots []*Snapshot
	for _, name := range networks {
		list, err := c.getJSON(ctx, route("networks", name, "snapshots"), map[string]string{"verbose": "true"})
		if notFound(err) {
			continue // deleted since it was listed
		}
		if err != nil {
			return nil, err
		}
		for _, entry := range list.Array() {
			snapshots = append(snapshots, &Snapshot{
				Network: name,
				Name:    entry.Get("name").Str,
				Created: entry.Get("metadata.creationTimestamp").Time(),
				client:  c,
			})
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
	return nil, c.unknown("snapshot", name, known)
}

func (c *Client) unknown(kind, name string, known []string) error {
	message := fmt.Sprintf("no %s %q in Batfish at %s; it has %s", kind, name, c.address, listing(known))
	return source.Error(ErrUnknown, message)
}

func listing(names []string) string {
	const most = 20
	if len(names) == 0 {
		return "none"
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Busy reports whether Batfish is working on the network for anyone but bfcov.
func (c *Client) Busy(ctx context.Context, network string) (bool, error) {
	work, err := c.getJSON(ctx, route("networks", network, "work"), nil)
	if notFound(err) {
		return false, nil
	}
	foreign := func(id gjson.Result) bool { return !isOwnWork(id.Str) }
	return slices.ContainsFunc(work.Get("#.workitem.id").Array(), foreign), err
}
