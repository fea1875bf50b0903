package suggest

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

type aclLine = question.FilterLine

// filterTests makes one test for each ACL entry that some packet reaches.
func (s *suggester) filterTests(ctx context.Context) ([]*Test, error) {
	entries, byIndex, err := s.wantedLines(ctx)
	if err != nil || len(entries) == 0 {
		return nil, err
	}
	var tests []*Test
	for _, index := range slices.Sorted(maps.Keys(byIndex)) {
		query := question.FirstMatching(filtersOf(byIndex[index]).Search(), index).Query
		err := s.snapshot.Ask(ctx, query, question.Each(func(row question.Row) error {
			facts, err := s.Network.Facts(query, row.JSON())
			test := filterTest(s.node(row.Node()), row, facts)
			test.asserts.cells = cellsOf(&query, row, "Line_Content")
			tests = append(tests, test)
			return err
		}))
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
func (s *suggester) wantedLines(ctx context.Context) (map[aclLine][]*ifg.Element, map[int][]aclLine, error) {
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
	byIndex := map[int][]aclLine{}
	query := question.WrittenLines(slices.Compact(nodes))
	return entries, byIndex, s.snapshot.Ask(ctx, query, question.Each(func(row question.Row) error {
		facts, err := s.Network.Facts(query, row.JSON())
		listed := row.ListedLine()
		for _, fact := range facts {
			if e, ok := fact.(*ifg.Element); ok && s.serves(e) {
				entries[listed.FilterLine] = append(entries[listed.FilterLine], e)
				byIndex[listed.Index] = append(byIndex[listed.Index], listed.FilterLine)
			}
		}
		return err
	}))
}

func filtersOf(lines []aclLine) question.Filters {
	nodes, filters := map[string]bool{}, map[string]bool{}
	for _, l := range lines {
		nodes[l.Node] = true
		filters[l.Filter] = true
	}
	return question.FiltersNamed(slices.Sorted(maps.Keys(nodes)), slices.Sorted(maps.Keys(filters)))
}

func (s *suggester) findShadows(ctx context.Context, entries map[aclLine][]*ifg.Element) error {
	query := filtersOf(slices.Collect(maps.Keys(entries))).Unreachable()
	err := s.snapshot.Ask(ctx, query, question.Every(func(row question.Row) {
		lines, blocking := row.UnreachableLines()
		why := Leftover{Reason: "no packet can match it"}
		if len(blocking) > 0 {
			why = Leftover{Reason: shadowed, ShadowedBy: strings.Join(blocking, "; ")}
		}
		for _, l := range lines {
			s.note(entries[l], why)
		}
	}))
	if errors.Is(err, batfish.ErrNoAnswer) {
		return nil // the entries are listed all the same, with a vaguer reason
	}
	return err
}

func filterTest(node question.Node, row question.Row, facts []ifg.Fact) *Test {
	verdict := row.FilterVerdict()
	return &Test{
		function: "filter",
		id:       verdict.Filter + " " + verdict.Line + " on " + node.Name,
		facts:    facts,
		arguments: []string{
			quote(batfish.Specifier(node.Name)),
			quote(question.Among(node.FilterNames(), verdict.Filter)),
			quote(startOf(node, verdict.Flow)),
			packetCall(verdict.Flow.Packet()),
			quote(row.Action()),
			quote(verdict.Line),
		},
	}
}

func (s *suggester) node(name string) question.Node {
	return question.NodeOf(s.Network.Model(s.Network.Device(name)))
}

func packetCall(p question.Packet) string {
	arguments := []string{
		"srcIps=" + quote(p.Source),
		"dstIps=" + quote(p.Destination),
		"ipProtocols=" + list([]string{p.Protocol}),
	}
	for _, field := range p.Fields {
		if !field.Usual {
			arguments = append(arguments, field.Name+"="+quote(field.Value))
		}
	}
	if p.Protocol == "TCP" {
		arguments = append(arguments, "tcpFlags=only_flags("+strings.Trim(list(p.Flags), "[]")+")")
	}
	return "HeaderConstraints(" + strings.Join(arguments, ", ") + ")"
}
