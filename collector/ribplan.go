package collector

import (
	"maps"
	"math/bits"
	"net/netip"
	"slices"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

const (
	// questionRows is how many rows Batfish hands over in the time that any question takes.
	questionRows = 700
	// fewQuestions may be asked in one wave without looking for a broader one.
	fewQuestions = 8
	// answerRows bounds the expected size of one answer, which Batfish holds in memory several times.
	answerRows = 150_000
	// A fetch is cut into up to this many parts, of at least partRows expected rows.
	parts, partRows = 8, 20_000
	// Batfish sorts each answer, slowly where rows share a node. So a range is cut into ones of about
	// sortedRows, but into no more than about mostRanges, since each question reads through every RIB.
	sortedRows, mostRanges = 4000, 32
	// cheapRows is the size of a RIB that takes no longer to fetch than the rest of a run.
	cheapRows = 50_000
)

func (n *Network) nodes() []string { return slices.Sorted(maps.Keys(n.devices)) }

// mentioned returns the prefixes that the model mentions, sorted. They are about the most that one
// routing table can hold.
func (n *Network) mentioned() []netip.Prefix {
	prefixes := map[netip.Prefix]bool{}
	for _, d := range n.devices {
		for _, vrf := range d.VRFs {
			for _, iface := range vrf.Interfaces {
				for _, address := range iface.Addresses {
					prefixes[address.Masked()] = true
				}
			}
			for prefix := range vrf.Statics {
				prefixes[prefix] = true
			}
			if vrf.BGP != nil {
				for prefix := range vrf.BGP.Announcements {
					prefixes[prefix] = true
				}
			}
		}
	}
	return slices.SortedFunc(maps.Keys(prefixes), netip.Prefix.Compare)
}

func (n *Network) prefixCount() int { return max(len(n.prefixes()), 1) }

// fetchesWhole reports whether RIBs are so small that one question for each is cheapest.
func (n *Network) fetchesWhole() bool {
	return n.plain || n.prefixCount()*len(n.devices) <= 3*questionRows
}

// prefixesIn counts the mentioned prefixes that start within a range.
func (n *Network) prefixesIn(span netip.Prefix) (count int) {
	for _, prefix := range n.prefixes() {
		if span.Contains(prefix.Addr()) {
			count++
		}
	}
	return count
}

// worthWidening compares, in rows, a question for each of some prefixes with one for their whole range.
func (n *Network) worthWidening(prefixes int, span netip.Prefix) bool {
	// Batfish also reads through every RIB for each question, which costs about as much again.
	return 2*prefixes*(questionRows+len(n.devices)) >= n.prefixesIn(span)*len(n.devices)
}

// MainRIBIsCheap reports whether [Network.MainRIBSize] costs little: the RIB is small, or a test
// has already fetched it.
func (n *Network) MainRIBIsCheap() bool {
	return n.prefixCount()*len(n.devices) <= cheapRows || n.testedWholeRIB.Load()
}

// plan chooses the questions that fetch the wanted scopes of the wanted nodes.
func (s *ribStore) plan(wanted map[scope]map[string]bool) []ribRequest {
	if len(wanted) == 0 {
		return nil
	}
	if s.network.fetchesWhole() {
		return []ribRequest{{scope: wholeRIB}}
	}
	if len(wanted) > fewQuestions {
		wanted = s.widen(wanted)
	}
	var requests []ribRequest
	for wantedScope, nodes := range wanted {
		if wantedScope.match == ifg.Exact { // tracing will go on to the same prefix on other nodes
			requests = append(requests, ribRequest{scope: wantedScope})
			continue
		}
		for chunk := range slices.Chunk(slices.Sorted(maps.Keys(nodes)), s.nodesPerQuestion(wantedScope)) {
			if len(chunk) == len(s.network.devices) {
				chunk = nil
			}
			requests = append(requests, ribRequest{wantedScope, chunk})
		}
	}
	return requests
}

// nodesPerQuestion bounds the size of an answer. It also cuts a large fetch into enough parts that
// Batfish computes one while it hands over another. A range of the main RIB is wanted for next hops,
// and seldom has many rows.
func (s *ribStore) nodesPerQuestion(wanted scope) int {
	const equalCost = 4 // routes allowed for each prefix of a range
	rows, perNode := answerRows, min(s.network.prefixCount(), equalCost*max(1, s.network.prefixesIn(wanted.prefix)))
	if s.rib != ifg.MainRIB || wanted == wholeRIB {
		rows = min(rows, max(partRows, perNode*len(s.network.devices)/parts))
	}
	return max(1, rows/perNode)
}

// widen replaces scopes by ranges that hold them, where that is cheaper.
func (s *ribStore) widen(wanted map[scope]map[string]bool) map[scope]map[string]bool {
	widened, fetched := map[scope]map[string]bool{}, s.fetchedRanges()
	add := func(to scope, nodes map[string]bool) {
		if widened[to] == nil {
			widened[to] = map[string]bool{}
		}
		maps.Copy(widened[to], nodes)
	}
	rows := func(scopes []scope) int {
		nodes := map[string]bool{}
		for i := 0; i < len(scopes) && len(nodes) < len(s.network.devices); i++ {
			maps.Copy(nodes, wanted[scopes[i]])
		}
		return s.network.prefixesIn(spanOf(scopes)) * len(nodes)
	}
	all := slices.Collect(maps.Keys(wanted))
	blocks := clustered(all, 8)
	if len(blocks) > fewQuestions {
		blocks = [][]scope{all}
	}
	for _, block := range blocks {
		mostRows := max(sortedRows, rows(block)/mostRanges)
		for _, scopes := range halved(block, fetched, func(part []scope) bool { return rows(part) <= mostRows }) {
			span := spanOf(scopes)
			apart := len(scopes) == 1 || allExact(scopes) && !s.network.worthWidening(len(scopes), span)
			for _, one := range scopes {
				if apart {
					add(one, wanted[one])
				} else if add(scope{span, ifg.Within}, wanted[one]); one.match == ifg.Covering && span.Bits() > 0 {
					add(scope{span, ifg.Covering}, wanted[one])
				}
			}
		}
	}
	return widened
}

// halved divides some prefixes until each part is small, and its range holds none that was fetched.
func halved(scopes []scope, fetched []netip.Prefix, small func([]scope) bool) (parts [][]scope) {
	span := spanOf(scopes)
	inside := func(r netip.Prefix) bool { return r.Bits() > span.Bits() && span.Overlaps(r) }
	if len(scopes) == 1 || !allExact(scopes) || small(scopes) && !slices.ContainsFunc(fetched, inside) {
		return [][]scope{scopes}
	}
	for _, half := range clustered(scopes, span.Bits()+1) {
		parts = append(parts, halved(half, fetched, small)...)
	}
	return parts
}

func allExact(scopes []scope) bool {
	return !slices.ContainsFunc(scopes, func(s scope) bool { return s.match != ifg.Exact })
}

func shortened(prefix netip.Prefix, bits int) netip.Prefix {
	return netip.PrefixFrom(prefix.Addr(), min(bits, prefix.Bits())).Masked()
}

// clustered groups scopes by their first bits.
func clustered(scopes []scope, bits int) [][]scope {
	clusters := map[netip.Prefix][]scope{}
	for _, s := range scopes {
		clusters[shortened(s.prefix, bits)] = append(clusters[shortened(s.prefix, bits)], s)
	}
	return slices.Collect(maps.Values(clusters))
}

// spanOf returns the smallest range that holds some scopes.
func spanOf(scopes []scope) netip.Prefix {
	span := scopes[0].prefix
	for _, s := range scopes {
		span = shortened(span, min(s.prefix.Bits(), bits.LeadingZeros32(locate.Number(span.Addr())^locate.Number(s.prefix.Addr()))))
	}
	return span
}
