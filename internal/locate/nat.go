package locate

// Batfish's model has the rewrites of NAT but not the statements they come from, so this file reads
// which addresses each rule rewrites.

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// ciscoNAT reads a rule that is named after its text.
func ciscoNAT(source *Source, it *Item) Role {
	words := strings.Fields(it.Name)
	rule := NAT{
		Source:      slices.Contains(words, "source"),
		Destination: slices.Contains(words, "destination"),
		Static:      slices.Contains(words, "static"),
		ACL:         wordAfter(words, "list", "access-list"),
		To:          poolRanges(it),
		Interface:   source.interfaceCalled(wordAfter(words, "interface")),
	}
	if !rule.Static {
		return rule
	}
	prefixes := staticPrefixes(words)
	if len(prefixes) > 0 {
		rule.From = []ifg.AddressRange{rangeOf(prefixes[0])}
	}
	if len(prefixes) > 1 {
		rule.To = []ifg.AddressRange{rangeOf(prefixes[1])}
	}
	return rule
}

// staticPrefixes reads up to two addresses, and the mask or length that they share.
func staticPrefixes(words []string) []netip.Prefix {
	var ips []netip.Addr
	length := 32
	for _, word := range words {
		if ip := ipv4.Address(word); ip.IsValid() && len(ips) < 2 {
			ips = append(ips, ip)
		} else if bits, ok := lengthOf(word); ok {
			length = bits
		}
	}
	var prefixes []netip.Prefix
	for _, ip := range ips {
		prefixes = append(prefixes, netip.PrefixFrom(ip, length))
	}
	return prefixes
}

// lengthOf reads a mask, or a length after a slash.
func lengthOf(word string) (int, bool) {
	if text, slashed := strings.CutPrefix(word, "/"); slashed {
		length, err := strconv.Atoi(text)
		return length, err == nil
	}
	return maskLength(word)
}

// junosNAT reads a rule whose name starts with its type.
func junosNAT(_ *Source, it *Item) Role {
	kind, _, _ := strings.Cut(it.Name, " ")
	rule := NAT{Source: kind == "source", Destination: kind != "source", Static: kind == "static"}
	matched := "destination-address"
	if rule.Source {
		matched = "source-address"
	}
	rule.From = rangesIn(it.wordsAfter(matched))
	rule.To = append(poolRanges(it), rangesIn(it.wordsAfter("prefix"))...)
	return rule
}

// wordsAfter returns all that follows a keyword in the item's statements.
func (it *Item) wordsAfter(keyword string) []string {
	var words []string
	for _, s := range it.written {
		if i := slices.Index(s.words, keyword); i >= 0 {
			words = append(words, s.words[i+1:]...)
		}
	}
	return words
}

func poolRanges(rule *Item) []ifg.AddressRange {
	var all []ifg.AddressRange
	for _, pool := range rule.Uses {
		if !strings.HasPrefix(pool.Name, "pool ") {
			continue
		}
		for _, s := range pool.written {
			words := s.words
			if end := slices.Index(words, "netmask"); end >= 0 {
				words = words[:end]
			}
			// A pool's statement gives one address or prefix, or the two ends of a range.
			if found := rangesIn(words); len(found) > 0 {
				all = append(all, ifg.AddressRange{First: found[0].First, Last: found[len(found)-1].Last})
			}
		}
	}
	return all
}

func rangesIn(words []string) []ifg.AddressRange {
	var all []ifg.AddressRange
	for _, word := range words {
		if ip := ipv4.Address(word); ip.IsValid() {
			all = append(all, ifg.AddressRange{First: ip, Last: ip})
		} else if prefix := ipv4.Prefix(word); prefix.IsValid() {
			all = append(all, rangeOf(prefix))
		}
	}
	return all
}

func rangeOf(prefix netip.Prefix) ifg.AddressRange {
	return ifg.AddressRange{First: prefix.Masked().Addr(), Last: ipv4.Last(prefix)}
}
