package simulate

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// mostTraces is far above Batfish's default of 32, since a path left out could make another seem necessary.
const mostTraces = 4096

// A probe is a traceroute with whatever headers Batfish picks. Probes to one address share a
// question, and stand for every connection whose paths do not depend on headers.
type probe struct {
	from        *ifg.VRF
	destination netip.Addr
}

type probeAnswer struct {
	paths []*ifg.Path
	// filtered is set if a device looked at more than the destination address.
	filtered bool
}

// An exchange holds a connection's paths each way.
type exchange struct{ forward, reverse []*ifg.Path }

// Connect returns the paths on which a connection's packets arrive, each way.
func (s *Simulator) Connect(c ifg.Connection) (forward, reverse []*ifg.Path, err error) {
	if c.To != nil {
		byName := func(a, b *ifg.Interface) bool { return a.Name < b.Name }
		out, errOut := s.probes.get(probe{c.From.VRF, c.Destination}, c.From, byName)
		back, errBack := s.probes.get(probe{c.To.VRF, c.Source}, c.To, byName)
		err := errors.Join(errOut, errBack)
		if errors.Is(err, ifg.ErrPending) {
			return nil, nil, ifg.ErrPending
		}
		if err == nil && !out.filtered && !back.filtered {
			return arriving(out.paths, c.To), arriving(back.paths, c.From), nil
		}
	}
	both, err := s.connections.get(c, struct{}{}, nil)
	if err != nil {
		return nil, nil, fmt.Errorf("tracing the %s: %w", c, err)
	}
	return both.forward, both.reverse, nil
}

// arriving returns the paths that end at an interface's device, or at any device if it is nil.
func arriving(paths []*ifg.Path, at *ifg.Interface) []*ifg.Path {
	return slices.DeleteFunc(slices.Clone(paths), func(p *ifg.Path) bool {
		if p.Disposition != "ACCEPTED" {
			return true
		}
		return at != nil && p.Hops[len(p.Hops)-1].Device != at.VRF.Device
	})
}

func (s *Simulator) probeTasks() []task {
	pending := s.probes.take()
	s.recallProbes(pending)
	byDestination := map[netip.Addr]map[probe]*ifg.Interface{}
	for p, from := range pending {
		if byDestination[p.destination] == nil {
			byDestination[p.destination] = map[probe]*ifg.Interface{}
		}
		byDestination[p.destination][p] = from
	}
	var all []task
	for destination, probes := range byDestination {
		all = append(all, func(ctx context.Context) error { return s.askProbes(ctx, destination, probes) })
	}
	return all
}

func (s *Simulator) askProbes(ctx context.Context, destination netip.Addr, probes map[probe]*ifg.Interface) error {
	starts := nameSet{}
	wanted := map[question.Start]probe{}
	for p, from := range probes {
		starts[location(from)] = true
		wanted[question.Start{Node: p.from.Device.Name, VRF: p.from.Name}] = p
	}
	q := question.Traceroute{Starts: starts.sorted(), Headers: question.HeadersTo(destination), MostTraces: mostTraces}
	err := s.snapshot.Ask(ctx, q.Query(), question.Every(func(row question.Row) {
		journey := row.Journey()
		if p, ok := wanted[journey.Flow.Start()]; ok {
			s.answerProbe(p, journey)
			s.rememberProbe(p, row)
		}
	}))
	return s.probes.close(slices.Collect(maps.Keys(probes)), err)
}

func (s *Simulator) answerProbe(p probe, journey question.Journey) {
	paths, err := s.paths(journey)
	s.probes.put(p, probeAnswer{paths, journey.ReadsHeaders()}, err)
}

// connectionTasks asks about each filtered connection alone.
func (s *Simulator) connectionTasks() []task {
	var all []task
	for c := range s.connections.take() {
		all = append(all, func(ctx context.Context) error { return s.askConnection(ctx, c) })
	}
	return all
}

// askConnection asks for a round trip, so that the replies get through a stateful firewall.
func (s *Simulator) askConnection(ctx context.Context, c ifg.Connection) error {
	q := question.Traceroute{
		Starts:     []string{location(c.From)},
		Headers:    question.HeadersOf(c),
		MostTraces: mostTraces,
		RoundTrip:  true,
	}
	vrf := c.From.VRF
	name := fmt.Sprintf("bidirectionalTraceroute %s %s %s %s %s %d",
		vrf.Device.Name, vrf.Name, c.Protocol, c.Source, c.Destination, c.Port)
	var both exchange
	var malformed error
	err := s.snapshot.Table(ctx, name, q.Query(), question.Every(func(row question.Row) {
		out, back := row.RoundTrip()
		forward, errForward := s.paths(out)
		malformed = errors.Join(malformed, errForward)
		both.forward = append(both.forward, arriving(forward, c.To)...)
		if !back.Flow.Exists() { // the packet did not arrive, so nothing replied
			return
		}
		reverse, errReverse := s.paths(back)
		malformed = errors.Join(malformed, errReverse)
		both.reverse = append(both.reverse, arriving(reverse, c.From)...)
	}))
	if err == nil {
		s.connections.put(c, both, malformed)
	}
	return s.connections.close([]ifg.Connection{c}, err)
}
