package collector

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// buildNAT reads which addresses each NAT rule rewrites. Batfish's model has the rewrites but not
// the statements they come from, so this goes by the text.
func (d *device) buildNAT() {
	for _, it := range d.items[ifg.KindNATRule] {
		rule := ifg.NATRule{Config: d.elementsOf(it)}
		var static bool
		if d.ExportsMainRIB {
			static = d.junosNAT(&rule, it)
		} else {
			static = d.ciscoNAT(&rule, it)
		}
		d.NATRules = append(d.NATRules, &rule)
		if static { // it rewrites the other address of the return traffic
			d.NATRules = append(d.NATRules, &ifg.NATRule{Config: rule.Config, Source: rule.Destination, Destination: rule.Source, From: rule.To, To: rule.From})
		}
	}
}

func (d *device) ciscoNAT(rule *ifg.NATRule, it *locate.Item) (static bool) {
	words := strings.Fields(it.Name)
	rule.Source, rule.Destination = slices.Contains(words, "source"), slices.Contains(words, "destination")
	after := func(keywords ...string) string {
		if i := slices.IndexFunc(words, func(w string) bool { return slices.Contains(keywords, w) }); i >= 0 && i+1 < len(words) {
			return words[i+1]
		}
		return ""
	}
	rule.ACL, rule.To = after("list", "access-list"), d.poolRanges(it)
	if names := d.interfacesCalled(after("interface"), 0, nil); len(names) > 0 {
		for _, address := range d.Interfaces[names[0]].Addresses {
			rule.To = append(rule.To, ifg.AddressRange{First: address.Addr(), Last: address.Addr()})
		}
	}
	if !slices.Contains(words, "static") {
		return false
	}
	var ips []netip.Addr
	length := 32
	for _, word := range words {
		if ip := address(word); ip.IsValid() && len(ips) < 2 {
			ips = append(ips, ip)
		} else if prefix, used := locate.Prefix([]string{"0.0.0.0", word}); used == 2 {
			length = prefix.Bits()
		} else if n, err := strconv.Atoi(strings.TrimPrefix(word, "/")); err == nil && word[0] == '/' {
			length = n
		}
	}
	for i, ranges := range []*[]ifg.AddressRange{&rule.From, &rule.To}[:len(ips)] {
		*ranges = []ifg.AddressRange{rangeOf(netip.PrefixFrom(ips[i], length))}
	}
	return true
}

func (d *device) junosNAT(rule *ifg.NATRule, it *locate.Item) (static bool) {
	kind, _, _ := strings.Cut(it.Name, " ")
	rule.Source, rule.Destination = kind == "source", kind != "source"
	matched := "destination-address"
	if rule.Source {
		matched = "source-address"
	}
	rule.From = rangesIn(slices.Concat(it.After(matched)...))
	rule.To = append(d.poolRanges(it), rangesIn(slices.Concat(it.After("prefix")...))...)
	return kind == "static"
}

func (d *device) poolRanges(rule *locate.Item) []ifg.AddressRange {
	var ranges []ifg.AddressRange
	for _, pool := range rule.Uses {
		if !strings.HasPrefix(pool.Name, "pool ") {
			continue
		}
		for _, words := range pool.Statements {
			if end := slices.Index(words, "netmask"); end >= 0 {
				words = words[:end]
			}
			// A pool's statement gives one address or prefix, or the two ends of a range.
			if found := rangesIn(words); len(found) > 0 {
				ranges = append(ranges, ifg.AddressRange{First: found[0].First, Last: found[len(found)-1].Last})
			}
		}
	}
	return ranges
}

func rangesIn(words []string) []ifg.AddressRange {
	var ranges []ifg.AddressRange
	for _, word := range words {
		if ip := address(word); ip.IsValid() {
			ranges = append(ranges, ifg.AddressRange{First: ip, Last: ip})
		} else if prefix := prefixOf(word); prefix.IsValid() {
			ranges = append(ranges, rangeOf(prefix))
		}
	}
	return ranges
}

func rangeOf(prefix netip.Prefix) ifg.AddressRange {
	first := prefix.Masked().Addr()
	last := locate.Number(first) | ^uint32(0)>>max(prefix.Bits(), 0)
	return ifg.AddressRange{First: first, Last: netip.AddrFrom4([4]byte{byte(last >> 24), byte(last >> 16), byte(last >> 8), byte(last)})}
}

// buildPacketPolicies reads the policies of policy-based routing. A route-map's clauses choose their
// packets with ACLs; on Junos and IOS-XR the policy is itself a filter, whose trace names the entry.
func (d *device) buildPacketPolicies(interfaces interfaceModels) {
	d.PacketPolicies = map[string][]ifg.PacketClause{}
	for _, model := range interfaces {
		name := model["routingPolicy"].Str
		if name == "" || d.PacketPolicies[name] != nil {
			continue
		}
		clauses := d.search(ifg.KindClause, func(it *locate.Item) bool { return it.List == name })
		if len(clauses) == 0 || d.ExportsMainRIB {
			// IOS-XR's is named after its ACL, between tildes.
			for acl := range strings.SplitSeq(name, "~") {
				if d.named(ifg.KindACLEntry, acl) != nil {
					d.PacketPolicies[name] = append(d.PacketPolicies[name], ifg.PacketClause{ACLs: []string{acl}})
				}
			}
			continue
		}
		sequence := func(it *locate.Item) int {
			n, _ := strconv.Atoi(strings.TrimPrefix(it.Name, name+" ")) // the locator put it there
			return n
		}
		slices.SortFunc(clauses, func(a, b *locate.Item) int { return sequence(a) - sequence(b) })
		for _, it := range clauses {
			clause := ifg.PacketClause{Config: d.elementsOf(it)}
			for _, used := range it.Uses {
				if used.Kind == ifg.KindACLEntry && !slices.Contains(clause.ACLs, used.List) {
					clause.ACLs = append(clause.ACLs, used.List)
				}
			}
			d.PacketPolicies[name] = append(d.PacketPolicies[name], clause)
		}
	}
}
