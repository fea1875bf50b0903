package question_test

import (
	"slices"
	"strings"
	"testing"

	"bfcov/internal/question"
)

// shown returns what a step shows, by its kind.
func shown(step question.Step) any {
	switch step.Kind() {
	case question.Entering:
		return list("in", step.In())
	case question.Leaving:
		return list("out", step.Out())
	case question.Accepting:
		return list("accepted", step.Accepted())
	case question.Routing:
		return step.Lookup()
	case question.Filtering:
		filter, flow := step.Filter()
		return list("filter", filter, flow.Packet().Source)
	case question.Translation:
		return step.Changes()
	case question.PolicyRouting:
		return list("policy", step.Policy())
	}
	return "other"
}

func shownHop(hop question.Hop) []any { return list(hop.Node(), mapped(hop.Steps(), shown)) }

func TestTheStepsOfAPath(t *testing.T) {
	onEachVersion(t, "nat-and-zones", func(r recording) {
		row := r.answer(0)[0]
		journey := question.JourneyOf(row.Journey().JSON())
		path := journey.Paths()[0]
		r.expect(list(row.StartsWithFlow(), journey.Flow.Start(), path.Disposition),
			"[true, {Node:desk VRF:default}, ACCEPTED]")
		r.expect(mapped(path.Hops, shownHop), `
			[[desk, [other, {VRF:default Out:eth0 Gateway:10.1.0.1 Routes:[{Prefix:0.0.0.0/0 Protocol:static
			NextHop:{IP:10.1.0.1 Interface:eth0} Tag:-1 Admin:1}]}, [out, {Node:desk Name:eth0}]]], [steer, [[in,
			{Node:steer Name:Ethernet1/1}], [policy, STEER], {VRF:default Out:Ethernet1/2
			Routes:[{Prefix:172.16.0.0/30 Protocol:connected NextHop:{Interface:Ethernet1/2} Tag:-1}]}, [out,
			{Node:steer Name:Ethernet1/2}]]], [office, [[in, {Node:office Name:GigabitEthernet0/0}], {VRF:default
			Out:GigabitEthernet0/1 Gateway:172.16.1.2 Routes:[{Prefix:203.0.113.0/24 Protocol:static
			NextHop:{IP:172.16.1.2} Tag:-1 Admin:1}]}, [{Field:srcIp Old:10.1.0.9 New:198.51.100.10}], [filter,
			~ZONE_OUTGOING_ACL~OUTSIDE~, 198.51.100.10], other, [out, {Node:office Name:GigabitEthernet0/1}]]],
			[wall, [[in, {Node:wall Name:ge-0/0/0.0}], [{Field:dstIp Old:203.0.113.80 New:10.2.0.80}], {VRF:default
			Out:ge-0/0/1.0 Routes:[{Prefix:10.2.0.0/24 Protocol:connected NextHop:{Interface:ge-0/0/1.0} Tag:-1}]},
			[filter, ~SECURITY_POLICIES_TO~ge-0/0/1.0, 198.51.100.10], other, [out, {Node:wall Name:ge-0/0/1.0}]]],
			[web, [[in, {Node:web Name:eth0}], [filter, filter::INPUT, 198.51.100.10], [accepted, eth0]]]]`)
		first, second := path.Hops[0], path.Hops[1]
		r.expect(first.Digest() == row.Journey().Paths()[0].Hops[0].Digest(), "true")
		r.expect(first.Digest() == second.Digest(), "false")
		r.expect(first.Steps()[0].Digest() == second.Steps()[0].Digest(), "false")
	})
	expect(t, list(row(`{"Node":1,"Flow":{}}`).StartsWithFlow(), row(`{}`).StartsWithFlow()), "[false, false]")
}

func TestARoundTripHasTwoJourneys(t *testing.T) {
	summary := func(j question.Journey) []any {
		return list(j.Flow.Exists(), j.Flow.Start(), mapped(j.Paths()[0].Hops, question.Hop.Node))
	}
	onEachVersion(t, "properties", func(r recording) {
		forward, reverse := r.answer(8)[0].RoundTrip()
		r.expect(list(summary(forward), summary(reverse)),
			"[[true, {Node:east VRF:default}, [east, west]], [true, {Node:west VRF:default}, [west, east]]]")
	})
	_, reverse := row(`{"Reverse_Flow":null}`).RoundTrip()
	expect(t, reverse.Flow.Exists(), "false")
}

// rowWith returns a row of one trace of one hop, whose only step is of a type.
func rowWith(stepType string) string {
	hop := `{"node":{"name":"a"},"steps":[{"type":"` + stepType + `"}]}`
	return `{"Flow":{},"Traces":[{"disposition":"ACCEPTED","hops":[` + hop + `]}],"TraceCount":1}`
}

func TestWhatEachTypeOfStepImplies(t *testing.T) {
	for stepType, c := range map[string]struct {
		kind                question.StepKind
		readsHeaders, folds bool
	}{
		"Originate":      {question.OtherStep, false, true},
		"Routing":        {question.Routing, false, true},
		"Delivered":      {question.Leaving, false, true},
		"ArpError":       {question.Leaving, false, true},
		"Filter":         {question.Filtering, true, true},
		"Transformation": {question.Translation, true, false},
		"Policy":         {question.PolicyRouting, true, false},
	} {
		text := rowWith(stepType)
		journey := row(text).Journey()
		kind := journey.Paths()[0].Hops[0].Steps()[0].Kind()
		_, folded := question.RowOf(question.FoldingFrom(0)([]byte(text))).Folded()
		want := brief(list(stepType, c.kind, c.readsHeaders, c.folds))
		expect(t, list(stepType, kind, journey.ReadsHeaders(), folded), want)
	}
}

func TestOnlyRowsOf8KiBAreFolded(t *testing.T) {
	for size, want := range map[int]string{8191: "[false, 1]", 8192: "[true, 0]"} {
		text := rowWith(strings.Repeat("x", size-len(rowWith(""))))
		read, folded := question.RowOf(question.Folding()([]byte(text))).Folded()
		expect(t, list(folded, len(read.Paths())), want)
	}
}

func TestAFoldedRowShowsWhatTheWholeOneDoes(t *testing.T) {
	onEachVersion(t, "evpn", func(r recording) {
		whole := r.answer(0)[0]
		row, _ := question.RowOf(question.FoldingFrom(0)([]byte(whole.Text()))).Folded()
		parts := slices.Collect(row.NewParts)
		var hops, got, want []any
		for node, steps := range row.NewHops() {
			taken := mapped(steps, func(i int) any { return shown(parts[i].Step()) })
			hops = append(hops, list(parts[node].Node(), taken))
		}
		for disposition, path := range row.FoldedPaths() {
			got = append(got, parts[disposition].Disposition(), mapped(path, func(i int) any { return hops[i] }))
		}
		for _, path := range whole.Journey().Paths() {
			want = append(want, path.Disposition, mapped(path.Hops, shownHop))
		}
		r.expect(got, brief(want))
		r.expect(list(row.Flow.Start(), got[0]), "[{Node:vtep1 Interface:Ethernet1/2}, ACCEPTED]")
	})
}

func TestTheTextOfAPacketsHeaders(t *testing.T) {
	onEachVersion(t, "flows", func(r recording) {
		headers := func(ask int) string {
			return spaced(r.answer(ask)[0].Journey().Flow.Packet().Headers())
		}
		r.expect(headers(0), `
			{"dscps":"0", "dstIps":"10.7.0.1", "ecns":"0", "fragmentOffsets":"0", "icmpCodes":"0", "icmpTypes":"8",
			"ipProtocols":"ICMP", "packetLengths":"512", "srcIps":"10.1.0.9"}`)
		r.expect(headers(2), `
			{"dscps":"0", "dstIps":"8.8.8.8", "dstPorts":"53", "ecns":"0", "fragmentOffsets":"0",
			"ipProtocols":"UDP", "packetLengths":"512", "srcIps":"10.2.0.9", "srcPorts":"49152"}`)
		r.expect(headers(3), `
			{"dscps":"0", "dstIps":"8.8.8.8", "ecns":"0", "fragmentOffsets":"0", "ipProtocols":"GRE",
			"packetLengths":"512", "srcIps":"10.3.0.9"}`)
		r.expect(headers(4), `
			{"dscps":"0", "dstIps":"10.6.6.6", "dstPorts":"443", "ecns":"0", "fragmentOffsets":"0",
			"ipProtocols":"TCP", "packetLengths":"512", "srcIps":"10.5.5.5", "srcPorts":"49152",
			"tcpFlags":[{"tcpFlags":{"ack":false, "cwr":false, "ece":false, "fin":false, "psh":false, "rst":false,
			"syn":true, "urg":false}, "useAck":true, "useCwr":true, "useEce":true, "useFin":true, "usePsh":true,
			"useRst":true, "useSyn":true, "useUrg":true}]}`)
	})
}

func TestAPacketHasTheFieldsOfItsProtocol(t *testing.T) {
	flow := func(json string) question.Flow { return question.FlowOf(row(json).JSON()) }
	expect(t, flow(`{"ipProtocol":"UNNAMED_200","dscp":1,"ecn":0,"fragmentOffset":0,"packetLength":512}`).Packet(), `
		{Protocol:200 Fields:[{Argument:{Name:dscps Value:1}}, {Argument:{Name:ecns Value:0} Usual:true},
		{Argument:{Name:fragmentOffsets Value:0} Usual:true}, {Argument:{Name:packetLengths Value:512} Usual:true}]}`)
	for _, protocol := range []string{"SCTP", "UDPLITE"} {
		fields := flow(`{"ipProtocol":"` + protocol + `","srcPort":0}`).Packet().Fields
		expect(t, fields[:2], "[{Argument:{Name:srcPorts Value:0}}, {Argument:{Name:dstPorts} Usual:true}]")
	}
	given := flow(`{"srcIp":"1.1.1.1","dstIp":"2.2.2.2"}`)
	changed := given.With(question.Change{Field: question.DestinationAddress, New: "3.3.3.3"})
	expect(t, list(changed.Addresses()), "[1.1.1.1, 3.3.3.3]")
	expect(t, changed.Packet().Destination, "3.3.3.3")
	expect(t, given.JSON().Raw, `{"srcIp":"1.1.1.1","dstIp":"2.2.2.2"}`)
}
