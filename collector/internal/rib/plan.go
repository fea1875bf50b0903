package rib

import (
	"maps"
	"net/netip"
	"slices"
	"sync"

	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

const (
	// questionRows is how many rows Batfish hands over in the time that any question takes.
	questionRows = 700
	// fewQuestions may be asked in one wave without looking for a broader one.
	fewQuestions = 8
	// answerRows bounds the expected size of one answer, which Batfish holds in memory several times.
	answerRows = 150_000
	// A fetch is cut into up to this many pieces, of at least pieceRows expected rows.
	pieces, pieceRows = 8, 20_000
	// Batfish sorts each answer, slowly where rows share a node. So a range is cut into ones of about
	// sortedRows, but into no more than about mostRanges, since each question reads through every RIB.
	sortedRows, mostRanges = 4000, 32
	// cheapRows is the size of a RIB that takes no longer to fetch than the rest of a run.
	cheapRows = 50_000
)

// A planner chooses questions by the rows that it expects of them.
type planner struct {
	network *model.Network
	// mentioned gives the prefixes in the model, which are about the most that one table can hold.
	mentioned func() []netip.Prefix
	plain     bool
}

func newPlanner(network *model.Network) *planner {
	return &planner{network: network, mentioned: sync.OnceValue(func() []netip.Prefix { return mentionedIn(network) })}
}

func mentionedIn(network *model.Network) []netip.Prefix {
	var prefixes []netip.Prefix
	for _, d := range network.Devices {
		for _, iface := range d.Interfaces {
			for _, address := range iface.Addresses {
				prefixes = append(prefixes, address.Masked())
			}
		}
		for _, vrf := range d.VRFs {
			prefixes = slices.AppendSeq(prefixes, maps.Keys(vrf.Statics))
			if vrf.BGP != nil {
				prefixes = slices.AppendSeq(prefixes, maps.Keys(vrf.BGP.Announcements))
			}
		}
	}
	slices.SortFunc(prefixes, netip.Prefix.Compare)
	return slices.Compact(prefixes)
}

func (p *planner) nodeCount() int   { return len(p.network.Nodes) }
func (p *planner) prefixCount() int { return max(len(p.mentioned()), 1) }
func (p *planner) mostRows() int    { return p.prefixCount() * p.nodeCount() }

// fetchesWhole reports whether RIBs are so small that one question for each is cheapest.
func (p *planner) fetchesWhole() bool { return p.plain || p.mostRows() <= 3*questionRows }

// prefixesIn counts the mentioned prefixes that start within a range.
func (p *planner) prefixesIn(span netip.Prefix) int {
	count := 0
	for _, prefix := range p.mentioned() {
		if span.Contains(prefix.Addr()) {
			count++
		}
	}
	return count
}

// plan chooses the questions that fetch what is wanted of a RIB, of which most nodes have some ranges.
func (p *planner) plan(rib ifg.RIB, wanted wants, fetched []netip.Prefix) []request {
	if len(wanted) == 0 {
		return nil
	}
	if p.fetchesWhole() {
		return []request{{scope: question.WholeRIB}}
	}
	if len(wanted) > fewQuestions {
		wanted = p.widen(wanted, fetched)
	}
	var requests []request
	for s, nodes := range wanted {
		if s.Match == ifg.Exact { // tracing will go on to the same prefix on other nodes
			requests = append(requests, request{scope: s})
			continue
		}
		for some := range slices.Chunk(slices.Sorted(maps.Keys(nodes)), p.nodesPerQuestion(rib, s)) {
			if len(some) == p.nodeCount() {
				some = nil
			}
			requests = append(requests, request{s, some})
		}
	}
	return requests
}

// nodesPerQuestion bounds the size of an answer. It also cuts a large fetch into enough pieces that
// Batfish computes one while it hands over another.
func (p *planner) nodesPerQuestion(rib ifg.RIB, wanted scope) int {
	const equalCost = 4 // routes allowed for each prefix of a range
	rowsPerNode := min(p.prefixCount(), equalCost*max(1, p.prefixesIn(wanted.Prefix)))
	rows := answerRows
	forNextHops := rib == ifg.MainRIB && wanted != question.WholeRIB // it seldom has many rows
	if !forNextHops {
		piece := max(pieceRows, rowsPerNode*p.nodeCount()/pieces)
		rows = min(rows, piece)
	}
	return max(1, rows/rowsPerNode)
}
