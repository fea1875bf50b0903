// Package collector turns Batfish's answers into what the graph is built from: devices and their
// elements with lines, RIBs and edges fetched on demand, and the facts that tests examined.
package collector

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/tasks"
)

// A Gap is a file or a question that bfcov could not account for.
type Gap struct {
	// Kind is "file", "question" or "fact".
	Kind, Subject, Reason string
}

// A Network is a snapshot's model and stable state. It implements [ifg.Network].
type Network struct {
	snapshot *batfish.Snapshot
	devices  map[string]*device
	files    []*File
	elements []*ifg.Element

	// ribs starts with the best routes of each RIB, indexed by the RIB.
	ribs     []*ribStore
	sessions lazy[map[*ifg.VRF][]*ifg.Session]
	edges    map[string]*lazy[edgeMap]
	prefixes func() []netip.Prefix
	// wired is set if the snapshot says how its ports are cabled.
	wired             bool
	hops              textCache[ifg.Hop]
	splitLists, plain bool
	// testedWholeRIB is set once a test has fetched every main RIB.
	testedWholeRIB atomic.Bool

	mu   sync.Mutex
	gaps []Gap
}

// Load reads a snapshot's files and model. It needs no data plane.
func Load(ctx context.Context, snapshot *batfish.Snapshot) (*Network, error) {
	n := &Network{snapshot: snapshot, devices: map[string]*device{}}
	in, err := n.readInputs(ctx)
	if err != nil {
		return nil, err
	}
	n.assignFiles(in)
	if err := n.readReferences(ctx, in); err != nil {
		return nil, err
	}
	var group tasks.WaitGroup
	for _, d := range n.devices {
		group.Go(func() {
			d.locate(in)
			d.build()
		})
	}
	group.Wait()
	for _, name := range slices.Sorted(maps.Keys(n.devices)) {
		n.elements = append(n.elements, n.devices[name].elements...)
	}
	n.readAnnouncements(in)
	n.prefixes = sync.OnceValue(n.mentioned)
	n.initEdges()
	if err := n.initRIBs(); err != nil {
		return nil, err
	}
	return n, nil
}

// inputs is everything that Load takes from Batfish.
type inputs struct {
	contents     map[string][]byte
	parseStatus  map[string]gjson.Result
	definitions  map[string][]structure
	references   map[string][]structure
	unrecognized map[string]map[int]bool
}

func (n *Network) readInputs(ctx context.Context) (*inputs, error) {
	in := &inputs{
		parseStatus:  map[string]gjson.Result{},
		definitions:  map[string][]structure{},
		references:   map[string][]structure{},
		unrecognized: map[string]map[int]bool{},
	}
	group, ctx := tasks.WithContext(ctx)
	group.Go(func() error {
		err := n.snapshot.Table(ctx, "viModel", batfish.Query{Class: "question.VIModelQuestionPlugin$VIModelQuestion"}, func(node gjson.Result) error {
			d := newDevice(node)
			n.devices[d.Name] = d
			return nil
		})
		if errors.Is(err, batfish.ErrNoAnswer) {
			return fmt.Errorf("reading the model of snapshot %s: %w", n.snapshot, err)
		}
		return err
	})
	group.Go(func() error {
		err := n.snapshot.Table(ctx, "fileParseStatus", batfish.Query{Class: "question.initialization.FileParseStatusQuestion"}, func(row gjson.Result) error {
			in.parseStatus[row.Get("File_Name").Str] = row
			return nil
		})
		// It fails on some real snapshots. Files are then matched to devices by their hostnames.
		if errors.Is(err, batfish.ErrNoAnswer) {
			return nil
		}
		return err
	})
	group.Go(func() error {
		query := batfish.Query{Class: "question.definedstructures.DefinedStructuresQuestion"}
		return n.optionalTable(ctx, "definedStructures", query, collectStructures(in.definitions))
	})
	group.Go(func() error {
		query := batfish.Query{Class: "question.initialization.ParseWarningQuestion"}
		return n.optionalTable(ctx, "parseWarning", query, func(row gjson.Result) {
			if file := row.Get("Filename").Str; row.Get("Comment").Str == "This syntax is unrecognized" {
				if in.unrecognized[file] == nil {
					in.unrecognized[file] = map[int]bool{}
				}
				in.unrecognized[file][int(row.Get("Line").Int())] = true
			}
		})
	})
	group.Go(func() (err error) {
		in.contents, err = n.readFiles(ctx)
		return err
	})
	return in, group.Wait()
}

// optionalTable reads a table without which the run can go on, with a gap.
func (n *Network) optionalTable(ctx context.Context, name string, query batfish.Query, each func(gjson.Result)) error {
	err := n.snapshot.Table(ctx, name, query, func(row gjson.Result) error {
		each(row)
		return nil
	})
	if errors.Is(err, batfish.ErrNoAnswer) {
		n.gap("question", name, "bfcov's own question failed: %v", err)
		return nil
	}
	return err
}

func (n *Network) gap(kind, subject, format string, args ...any) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.gaps = append(n.gaps, Gap{kind, subject, fmt.Sprintf(format, args...)})
}

// Gaps returns the gaps met so far, in no particular order.
func (n *Network) Gaps() []Gap {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.gaps)
}

// Plain turns off the shortcuts in fetching routes and reading traces, to check them against.
func (n *Network) Plain() { n.plain = true }

// Files returns the devices' files, sorted by path.
func (n *Network) Files() []*File { return n.files }

// Elements returns every element that has lines.
func (n *Network) Elements() []*ifg.Element { return n.elements }

// Device returns the device with a name, or nil.
func (n *Network) Device(name string) *ifg.Device {
	if d := n.devices[name]; d != nil {
		return d.Device
	}
	return nil
}

// Model returns the members of a device's vendor-independent model.
func (n *Network) Model(d *ifg.Device) map[string]gjson.Result { return n.devices[d.Name].model }

// Fetch gets the routes and edges that lookups have queued.
func (n *Network) Fetch(ctx context.Context) error {
	group, ctx := tasks.WithContext(ctx)
	for _, store := range n.ribs {
		group.Go(func() error { return store.fetch(ctx) })
	}
	group.Go(func() error { return n.sessions.fetchIfWanted(ctx) })
	for _, edges := range n.edges {
		group.Go(func() error { return edges.fetchIfWanted(ctx) })
	}
	return group.Wait()
}

// members calls f for each member of a JSON object, in Batfish's order, which is sorted.
func members(object gjson.Result, f func(name string, value gjson.Result)) {
	object.ForEach(func(key, value gjson.Result) bool {
		f(key.String(), value)
		return true
	})
}

func stringsOf(array gjson.Result) []string {
	var all []string
	for _, item := range array.Array() {
		all = append(all, item.String())
	}
	return all
}
