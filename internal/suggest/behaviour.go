package suggest

// This file finds a packet, a route or a flow that two snapshots treat differently.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// mostTries bounds the examples that are checked of each that Batfish offers.
const mostTries = 8

func firstFew[T any](items []T) []T { return items[:min(len(items), mostTries)] }

// startOf returns the specifier of where a packet starts.
func startOf(node question.Node, flow question.Flow) string {
	start := batfish.Specifier(node.Name)
	if in := flow.Start().Interface; in != "" {
		return question.Enter(start + "[" + question.Among(node.InterfaceNames(), in) + "]")
	}
	return start
}

// A packetSearch returns rows with packets that two versions of a filter may treat differently.
type packetSearch func(ctx context.Context, changed changedNode, filter string) ([]question.Row, error)

func (d *comparison) byVerdict(ctx context.Context) (*Test, error) {
	return d.byPacket(ctx, func(ctx context.Context, changed changedNode, filter string) ([]question.Row, error) {
		return d.compare(ctx, question.OneFilter(changed.ours.Model().Name, filter).Compare())
	})
}

// byEntry serves for an entry that only says what the rest of its ACL would.
func (d *comparison) byEntry(ctx context.Context) (*Test, error) {
	return d.byPacket(ctx, func(ctx context.Context, changed changedNode, filter string) ([]question.Row, error) {
		node := changed.ours.Model()
		index := node.FirstChangedLine(changed.theirs.Model(), filter)
		query := question.FirstMatching(question.OneFilter(node.Name, filter).Search(), index).Query
		ours, ourErr := rowsFrom(ctx, d.snapshot, query)
		theirs, theirErr := rowsFrom(ctx, d.mutant, query)
		if len(ours)+len(theirs) > 0 { // the shorter version may have no such line
			return append(ours, theirs...), nil
		}
		return nil, errors.Join(ourErr, theirErr)
	})
}

func (d *comparison) byPacket(ctx context.Context, search packetSearch) (*Test, error) {
	for _, changed := range d.changed {
		node := changed.ours.Model()
		for _, name := range slices.DeleteFunc(node.ChangedFilters(changed.theirs.Model()), question.Generated) {
			found, err := search(ctx, changed, name)
			if err != nil {
				return nil, err
			}
			test, err := d.tryPackets(ctx, node, name, found)
			if test != nil || err != nil {
				return test, err
			}
		}
	}
	return nil, nil
}

func (d *comparison) tryPackets(
	ctx context.Context, node question.Node, filter string, found []question.Row,
) (*Test, error) {
	decision := func(row question.Row) string { return row.Action() + row.FilterVerdict().Line }
	for _, row := range found {
		flow := row.ComparedPacket()
		query := question.OneFilter(node.Name, filter).Test(flow.Packet().Headers(), startOf(node, flow))
		ours, theirs, err := d.both(ctx, query)
		if err != nil {
			return nil, err
		}
		if len(ours) > 0 && len(theirs) > 0 && decision(ours[0]) != decision(theirs[0]) {
			test := filterTest(node, ours[0], nil)
			test.id = fmt.Sprintf("what %s on %s does with %s", filter, node.Name, describePacket(flow.Packet()))
			return test, nil
		}
	}
	return nil, nil
}

func describePacket(p question.Packet) string {
	text := fmt.Sprintf("%s from %s to %s", p.Protocol, p.Source, p.Destination)
	for _, field := range p.Fields {
		if field.Name == "dstPorts" {
			text += " port " + field.Value
		}
	}
	return text
}

func (d *comparison) byRoute(ctx context.Context) (*Test, error) {
	for _, rib := range []ifg.RIB{ifg.MainRIB, ifg.BGPRIB} {
		ourRows, theirRows, err := d.both(ctx, question.Routes{RIB: rib, Scope: question.WholeRIB}.Query())
		if err != nil {
			return nil, err
		}
		name := func(row question.Row) string {
			r := row.Route()
			return fmt.Sprint(r.Node, " ", r.VRF, " ", r.Route.Prefix)
		}
		ours, theirs := byKey(ourRows, name), byKey(theirRows, name)
		for _, key := range keysOf(ours, theirs) {
			if expected := describeRows(rib, ours[key]); expected != describeRows(rib, theirs[key]) {
				r := slices.Concat(ours[key], theirs[key])[0].Route()
				return &Test{
					function:  rib.String() + "_route",
					id:        fmt.Sprintf("the %s RIB of %s for %s", rib, r.Node, r.Route.Prefix),
					arguments: routeArguments(r.Node, r.VRF, r.Route.Prefix, expected),
				}, nil
			}
		}
	}
	return nil, nil
}

func describeRows(rib ifg.RIB, rows []question.Row) string {
	routes := make([]*ifg.Route, len(rows))
	for i, row := range rows {
		routes[i] = row.Route().Route
		routes[i].RIB = rib
	}
	return describeRoutes(routes)
}

func (d *comparison) byPolicy(ctx context.Context) (*Test, error) {
	for _, changed := range d.changed {
		node := changed.ours.Model()
		for _, name := range slices.DeleteFunc(node.ChangedPolicies(changed.theirs.Model()), question.Generated) {
			test, err := d.routeFor(ctx, node, name)
			// One policy that Batfish cannot search says nothing of the next.
			if test != nil || err != nil && !errors.Is(err, batfish.ErrNoAnswer) {
				return test, err
			}
		}
	}
	return nil, nil
}

func (d *comparison) routeFor(ctx context.Context, node question.Node, name string) (*Test, error) {
	found, err := d.compare(ctx, question.ComparePolicy(node.Name, name))
	if err != nil {
		return nil, err
	}
	for _, row := range firstFew(found) {
		route := row.SendableInput()
		q := question.TestPolicies{
			Nodes: []string{node.Name}, Policies: []string{name}, Routes: []question.InputRoute{route},
			Import: true, Session: anySession,
		}
		ours, theirs, err := d.both(ctx, q.Query())
		if err != nil {
			return nil, err
		}
		if len(ours) != 1 || len(theirs) != 1 {
			continue
		}
		expected := (&witness{route: route, row: ours[0]}).python()
		if expected != (&witness{route: route, row: theirs[0]}).python() {
			prefix := ours[0].PolicyResult().Input.Prefix
			return &Test{
				function: "policy",
				id:       fmt.Sprintf("what %s on %s does with %s", name, node.Name, prefix),
				arguments: []string{
					list([]string{batfish.Specifier(node.Name)}), quote(question.Among(node.PolicyNames(), name)),
					"[\n" + expected + "]", "SESSION",
				},
			}, nil
		}
	}
	return nil, nil
}

func (d *comparison) byFlow(ctx context.Context) (*Test, error) {
	found, err := d.compare(ctx, question.CompareReachability())
	if err != nil {
		return nil, err
	}
	const mostTraces = 32 // as Pybatfish asks
	for _, row := range firstFew(found) {
		packet, at := row.ComparedPacket().Packet(), row.ComparedPacket().Start()
		start := batfish.Specifier(at.Node)
		if at.Interface != "" {
			start = question.Enter(batfish.Location(at.Node, at.Interface))
		}
		q := question.Traceroute{Starts: []string{start}, Headers: packet.Headers(), MostTraces: mostTraces}
		ours, theirs, err := d.both(ctx, q.Query())
		if err != nil {
			return nil, err
		}
		if expected := dispositions(ours); expected != dispositions(theirs) {
			return &Test{
				function:  "flow",
				id:        fmt.Sprintf("what becomes of %s, sent at %s", describePacket(packet), at.Node),
				arguments: []string{quote(start), packetCall(packet), expected},
			}, nil
		}
	}
	return nil, nil
}

func dispositions(rows []question.Row) string {
	var all []string
	for _, row := range rows {
		for _, path := range row.Journey().Paths() {
			all = append(all, quote(path.Disposition))
		}
	}
	return setOf(all)
}
