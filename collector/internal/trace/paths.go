// Package trace reads the paths of packets. On a fat-tree nearly every hop and step recurs, so it
// reads each text once, and paths share what it gave.
package trace

import (
	"cmp"
	"fmt"
	"slices"

	"bfcov/collector/internal/model"
	"bfcov/collector/internal/rib"
	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
)

// A Reader reads paths, and adds the routes on them to the RIBs. It is safe for concurrent use.
type Reader struct {
	network *model.Network
	ribs    *rib.RIBs
	plain   bool
	hops    cache
	// steps holds each step of a device as a hop of its own.
	steps map[*model.Device]*cache
}

// NewReader returns a reader for a network.
func NewReader(network *model.Network, ribs *rib.RIBs) *Reader {
	r := &Reader{network: network, ribs: ribs, steps: map[*model.Device]*cache{}}
	for _, d := range network.Devices {
		r.steps[d] = &cache{}
	}
	return r
}

// Plain has every trace read in full, to check the sharing and folding against.
func (r *Reader) Plain() { r.plain = true }

// Paths reads the paths of one flow.
func (r *Reader) Paths(journey question.Journey) ([]*ifg.Path, error) {
	start, err := r.startOf(journey.Flow)
	if err != nil {
		return nil, err
	}
	var paths []*ifg.Path
	for _, written := range journey.Paths() {
		path := start
		path.Disposition = written.Disposition
		packet := journey.Flow
		for _, writtenHop := range written.Hops {
			hop, err := r.hop(writtenHop, &packet)
			if err != nil {
				return nil, err
			}
			path.Hops = append(path.Hops, hop)
		}
		paths = append(paths, &path)
	}
	return paths, nil
}

// startOf returns what all paths of a flow share.
func (r *Reader) startOf(flow question.Flow) (ifg.Path, error) {
	path := ifg.Path{Headers: flow.Packet().Headers()}
	path.Source, path.Destination = flow.Addresses()
	start := flow.Start()
	if in := r.network.Interface(question.InterfaceID{Node: start.Node, Name: start.Interface}); in != nil {
		path.From = in.VRF
		return path, nil
	}
	vrf, err := r.network.VRF(start.Node, start.VRF)
	path.From = vrf
	return path, err
}

// hop reads a hop. packet is the flow as it arrives, and becomes the flow as it leaves.
func (r *Reader) hop(written question.Hop, packet *question.Flow) (*ifg.Hop, error) {
	key := written.Digest()
	if hop := r.hops.get(key); hop != nil {
		return hop, nil
	}
	d, err := r.crossed(written.Node())
	if err != nil {
		return nil, err
	}
	hop := &ifg.Hop{Device: d.Device}
	shareable := !r.plain
	for _, step := range written.Steps() {
		if step.Kind().HidesPacket() {
			apply(hop, step, packet)
			shareable = false // its text alone does not identify it
			continue
		}
		part, err := r.step(d, step)
		if err != nil {
			return nil, err
		}
		join(hop, part)
	}
	if shareable {
		return r.hops.share(key, hop), nil
	}
	return hop, nil
}

func (r *Reader) crossed(node string) (*model.Device, error) {
	if d := r.network.Devices[node]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("a trace crosses %s, which the model does not have", node)
}

// apply adds to a hop a step that does not show its packet.
func apply(hop *ifg.Hop, step question.Step, packet *question.Flow) {
	before := ifg.FilterInput{Device: hop.Device, Headers: packet.Packet().Headers(), In: hop.In}
	if step.Kind() == question.PolicyRouting {
		before.Filter = step.Policy()
		hop.PacketPolicy = &before
		return
	}
	for _, change := range step.Changes() {
		ofSource := change.Field == question.SourceAddress
		if ofSource || change.Field == question.DestinationAddress {
			hop.Translations = append(hop.Translations, ifg.Translation{
				Packet: before,
				Source: ofSource,
				Old:    ipv4.Address(change.Old),
				New:    ipv4.Address(change.New),
			})
		}
		*packet = packet.With(change)
	}
}

// step reads a step that needs no packet, as a hop of its own.
func (r *Reader) step(d *model.Device, step question.Step) (*ifg.Hop, error) {
	key := step.Digest()
	if part := r.steps[d].get(key); part != nil {
		return part, nil
	}
	part := &ifg.Hop{Device: d.Device}
	switch step.Kind() {
	case question.Entering:
		part.In = r.network.Interface(step.In())
	case question.Leaving:
		part.Out = r.network.Interface(step.Out())
	case question.Accepting:
		part.Accepted = d.Interfaces[step.Accepted()]
	case question.Routing:
		lookup, err := r.lookup(d, step.Lookup())
		if err != nil {
			return nil, err
		}
		part.Lookups = []ifg.Lookup{lookup}
		part.Out = lookup.Out
	case question.Filtering:
		name, flow := step.Filter()
		part.Filters = []ifg.FilterInput{{Device: d.Device, Filter: name, Headers: flow.Packet().Headers()}}
	}
	if r.plain {
		return part, nil
	}
	return r.steps[d].share(key, part), nil
}

// join adds a step to a hop.
func join(hop, step *ifg.Hop) {
	hop.In = cmp.Or(step.In, hop.In)
	hop.Out = cmp.Or(step.Out, hop.Out)
	hop.Accepted = cmp.Or(step.Accepted, hop.Accepted)
	if hop.Lookups == nil {
		hop.Lookups = slices.Clip(step.Lookups)
	} else {
		hop.Lookups = append(hop.Lookups, step.Lookups...)
	}
	for _, filter := range step.Filters {
		filter.In = hop.In
		hop.Filters = append(hop.Filters, filter)
	}
}

func (r *Reader) lookup(d *model.Device, written question.Lookup) (ifg.Lookup, error) {
	lookup := ifg.Lookup{Out: d.Interfaces[written.Out], Gateway: written.Gateway, Routes: written.Routes}
	vrf, err := r.network.VRF(d.Name, written.VRF)
	if err != nil {
		return lookup, err
	}
	for i, route := range lookup.Routes {
		if !route.Prefix.IsValid() {
			return lookup, fmt.Errorf("a trace has a route on %s with no valid network", d.Name)
		}
		route.VRF = vrf
		lookup.Routes[i] = r.ribs.Add(route)
	}
	return lookup, nil
}
