package suggest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/specifier"
)

// An aclLine is a line of an ACL in Batfish's model.
type aclLine struct{ node, filter, text string }

// filterTests makes one test for each ACL entry that some packet reaches.
func (s *suggester) filterTests(ctx context.Context) ([]*Test, error) {
	entries, byIndex, err := s.wantedLines(ctx)
	if err != nil || len(entries) == 0 {
		return nil, err
	}
	var tests []*Test
	for _, index := range slices.Sorted(maps.Keys(byIndex)) {
		query := onLines("question.searchfilters.SearchFiltersQuestion", byIndex[index])
		query.Params["action"] = fmt.Sprint("matchLine ", index)
		err := s.snapshot.Ask(ctx, query, func(row gjson.Result) error {
			facts, err := s.Network.Facts(query, row)
			tests = append(tests, s.filterTest(row, facts))
			return err
		})
		if errors.Is(err, batfish.ErrNoAnswer) {
			for _, l := range byIndex[index] {
				s.note(entries[l], Leftover{Reason: "Batfish cannot search its ACL: " + err.Error()})
			}
		} else if err != nil {
			return nil, err
		}
	}
	return tests, s.findShadows(ctx, entries)
}

func (s *suggester) note(elements []*ifg.Element, why Leftover) {
	for _, e := range elements {
		s.why[e] = why
	}
}

// wantedLines returns the model's lines that serve a target, with their elements and by their positions.
func (s *suggester) wantedLines(ctx context.Context) (map[aclLine][]*ifg.Element, map[int64][]aclLine, error) {
	var nodes []string
	for _, e := range s.Network.Elements() {
		if e.Kind == ifg.KindACLEntry && s.serves(e) {
			nodes = append(nodes, e.Node)
		}
	}
	if nodes == nil {
		return nil, nil, nil
	}
	entries := map[aclLine][]*ifg.Element{}
	byIndex := map[int64][]aclLine{}
	query := batfish.Query{
		Class:  "question.findmatchingfilterlines.FindMatchingFilterLinesQuestion",
		Params: map[string]any{"nodes": batfish.AnyOf(slices.Compact(nodes)...), "ignoreComposites": true},
	}
	return entries, byIndex, s.snapshot.Ask(ctx, query, func(row gjson.Result) error {
		facts, err := s.Network.Facts(query, row)
		l := aclLine{row.Get("Node").Str, row.Get("Filter").Str, row.Get("Line").Str}
		index := row.Get("Line_Index").Int()
		for _, fact := range facts {
			if e, ok := fact.(*ifg.Element); ok && s.serves(e) {
				entries[l] = append(entries[l], e)
				byIndex[index] = append(byIndex[index], l)
			}
		}
		return err
	})
}

func onLines(class string, lines []aclLine) batfish.Query {
	nodes, filters := map[string]bool{}, map[string]bool{}
	for _, l := range lines {
		nodes[l.node] = true
		filters[l.filter] = true
	}
	return batfish.Query{Class: class, Params: map[string]any{
		"nodes":   batfish.AnyOf(slices.Sorted(maps.Keys(nodes))...),
		"filters": batfish.AnyOf(slices.Sorted(maps.Keys(filters))...),
	}}
}

func (s *suggester) findShadows(ctx context.Context, entries map[aclLine][]*ifg.Element) error {
	lines := slices.Collect(maps.Keys(entries))
	query := onLines("question.filterlinereachability.FilterLineReachabilityQuestion", lines)
	err := s.snapshot.Ask(ctx, query, func(row gjson.Result) error {
		why := Leftover{Reason: "no packet can match it"}
		if blocking := row.Get("Blocking_Lines").Array(); len(blocking) > 0 {
			why = Leftover{Reason: shadowed, ShadowedBy: blocking[0].Str}
			for _, more := range blocking[1:] {
				why.ShadowedBy += "; " + more.Str
			}
		}
		for _, source := range row.Get("Sources").Array() { // such as "r1, r2: INSIDE"
			nodes, filter, _ := strings.Cut(source.Str, ": ")
			for node := range strings.SplitSeq(nodes, ", ") {
				s.note(entries[aclLine{node, filter, row.Get("Unreachable_Line").Str}], why)
			}
		}
		return nil
	})
	if errors.Is(err, batfish.ErrNoAnswer) {
		return nil // the entries are listed all the same, with a vaguer reason
	}
	return err
}

func (s *suggester) filterTest(row gjson.Result, facts []ifg.Fact) *Test {
	node := row.Get("Node.name").Str
	filter := row.Get("Filter_Name").Str
	entry := row.Get("Line_Content").Str
	flow := row.Get("Flow")
	start := batfish.Specifier(node)
	if in := flow.Get("ingressInterface").Str; in != "" {
		start = "@enter(" + start + "[" + s.specifier(node, "interfaces", in) + "])"
	}
	return &Test{
		function: "filter",
		id:       filter + " " + entry + " on " + node,
		facts:    facts,
		arguments: []string{
			quote(batfish.Specifier(node)),
			quote(s.specifier(node, "ipAccessLists", filter)),
			quote(start),
			packetCall(flow),
			quote(row.Get("Action").Str),
			quote(entry),
		},
	}
}

// specifier selects one member of a part of a node's model.
func (s *suggester) specifier(node, part, name string) string {
	return specifier.Among(s.Network.Model(s.Network.Device(node))[part], name)
}

func packetCall(flow gjson.Result) string {
	protocol := strings.TrimPrefix(flow.Get("ipProtocol").Str, "UNNAMED_")
	arguments := []string{
		"srcIps=" + quote(flow.Get("srcIp").Str),
		"dstIps=" + quote(flow.Get("dstIp").Str),
		"ipProtocols=" + list([]string{protocol}),
	}
	// Each is a field, its constraint, and the value that needs none.
	for _, field := range [][3]string{
		{"srcPort", "srcPorts"}, {"dstPort", "dstPorts"}, {"icmpVar", "icmpTypes"}, {"icmpCode", "icmpCodes"},
		{"dscp", "dscps", "0"}, {"ecn", "ecns", "0"}, {"fragmentOffset", "fragmentOffsets", "0"},
		{"packetLength", "packetLengths", "512"},
	} {
		if value := flow.Get(field[0]).String(); value != "" && value != field[2] {
			arguments = append(arguments, field[1]+"="+quote(value))
		}
	}
	if protocol == "TCP" {
		var set []string
		for _, flag := range strings.Fields("Ack Cwr Ece Fin Psh Rst Syn Urg") {
			if flow.Get("tcpFlags" + flag).Bool() {
				set = append(set, quote(strings.ToLower(flag)))
			}
		}
		arguments = append(arguments, "tcpFlags=only_flags("+strings.Join(set, ", ")+")")
	}
	return "HeaderConstraints(" + strings.Join(arguments, ", ") + ")"
}
