package simulate

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
)

// mostTraces is far above Batfish's default of 32, since a path left out could make another seem necessary.
const mostTraces = 4096

// A probe is a traceroute with whatever headers Batfish picks. Probes to one address share a
// question, and stand for every connection whose paths do not depend on headers.
type probe struct {
	from        *ifg.VRF
	destination netip.Addr
}

func (p probe) key() string {
	return fmt.Sprint(p.from.Device.Name, " ", p.from.Name, " ", p.destination)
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
		if err := errors.Join(errOut, errBack); errors.Is(err, ifg.ErrPending) {
			return nil, nil, ifg.ErrPending
		} else if err == nil && !out.filtered && !back.filtered {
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
		return p.Disposition != "ACCEPTED" || at != nil && p.Hops[len(p.Hops)-1].Device != at.VRF.Device
	})
}

const (
	probeSection      = "traceroute"
	connectionSection = "bidirectionalTraceroute"
)

func (s *Simulator) probeQuestions() []question {
	byDestination := map[netip.Addr]map[probe]*ifg.Interface{}
	for p, from := range s.probes.take() {
		if row, ok := s.snapshot.Recall(probeSection, p.key()); ok {
			s.answerProbe(p, row)
			continue
		}
		if byDestination[p.destination] == nil {
			byDestination[p.destination] = map[probe]*ifg.Interface{}
		}
		byDestination[p.destination][p] = from
	}
	var questions []question
	for destination, probes := range byDestination {
		questions = append(questions, func(ctx context.Context) error { return s.askProbes(ctx, destination, probes) })
	}
	return questions
}

func (s *Simulator) askProbes(ctx context.Context, destination netip.Addr, probes map[probe]*ifg.Interface) error {
	locations, wanted := nameSet{}, map[[2]string]probe{}
	for p, from := range probes {
		locations[location(from)], wanted[[2]string{p.from.Device.Name, p.from.Name}] = true, p
	}
	query := batfish.Query{Class: "question.traceroute.TracerouteQuestion", Params: map[string]any{
		"startLocation": strings.Join(locations.sorted(), ","), "headers": map[string]any{"dstIps": destination}, "maxTraces": mostTraces,
	}}
	return s.probes.close(slices.Collect(maps.Keys(probes)), s.snapshot.Ask(ctx, query, func(row gjson.Result) error {
		if p, ok := wanted[[2]string{row.Get("Flow.ingressNode").Str, row.Get("Flow.ingressVrf").Str}]; ok {
			s.answerProbe(p, row)
			s.snapshot.Remember(probeSection, p.key(), row)
		}
		return nil
	}))
}

func (s *Simulator) answerProbe(p probe, row gjson.Result) {
	paths, err := s.model.Paths(row.Get("Flow"), row.Get("Traces"))
	filtered := slices.ContainsFunc([]string{`"Filter"`, `"Transformation"`, `"Policy"`}, func(step string) bool { return strings.Contains(row.Raw, step) })
	s.probes.put(p, probeAnswer{paths, filtered}, err)
}

// connectionQuestions asks about each filtered connection alone. The question is bidirectional so
// that the replies get through a stateful firewall.
func (s *Simulator) connectionQuestions() []question {
	var questions []question
	for c := range s.connections.take() {
		questions = append(questions, func(ctx context.Context) error {
			var both exchange
			var malformed error
			key := fmt.Sprint(c.From.VRF.Device.Name, " ", c.From.VRF.Name, " ", c.Protocol, " ", c.Source, " ", c.Destination, " ", c.Port)
			err := s.snapshot.Table(ctx, connectionSection+" "+key, connectionQuery(c), func(row gjson.Result) error {
				forward, errForward := s.model.Paths(row.Get("Forward_Flow"), row.Get("Forward_Traces"))
				reverse, errReverse := s.model.Paths(row.Get("Reverse_Flow"), row.Get("Reverse_Traces"))
				if malformed = errors.Join(malformed, errForward, errReverse); malformed == nil {
					both.forward = append(both.forward, arriving(forward, c.To)...)
					both.reverse = append(both.reverse, arriving(reverse, c.From)...)
				}
				return nil
			})
			if err == nil {
				s.connections.put(c, both, malformed)
			}
			return s.connections.close([]ifg.Connection{c}, err)
		})
	}
	return questions
}

func connectionQuery(c ifg.Connection) batfish.Query {
	headers := map[string]any{"srcIps": c.Source, "dstIps": c.Destination, "ipProtocols": c.Protocol}
	if c.Port != 0 {
		headers["dstPorts"] = strconv.Itoa(int(c.Port))
	}
	return batfish.Query{Class: "question.traceroute.BidirectionalTracerouteQuestion", Params: map[string]any{
		"startLocation": location(c.From), "headers": headers, "maxTraces": mostTraces,
	}}
}
