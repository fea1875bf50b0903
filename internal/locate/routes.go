package locate

// This file reads the attributes of static routes and network statements, which vendors write much alike.

import (
	"cmp"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// staticRoute reads an item that is named after its prefix and the words that follow.
func staticRoute(source *Source, it *Item) Role {
	text, rest, _ := strings.Cut(it.Name, " ")
	prefix := ipv4.Prefix(text)
	if !prefix.IsValid() {
		return nil
	}
	words := strings.Fields(rest)
	return StaticRoute{
		Prefix:   prefix,
		NextHop:  nextHopIn(source, words),
		Distance: distanceIn(words),
		Tracked:  slices.Contains(words, "track"),
	}
}

// nextHopIn reads the first address and the first interface.
func nextHopIn(source *Source, words []string) ifg.NextHop {
	var hop ifg.NextHop
	for i, word := range words {
		if word == "name" || word == "description" {
			break
		}
		bare, _, _ := strings.Cut(word, "/")
		if ip := ipv4.Address(bare); ip.IsValid() && !hop.IP.IsValid() {
			hop.IP = ip
		} else if hop.Interface == "" {
			name, _ := interfaceName(words[i:])
			hop.Interface = cmp.Or(source.interfaceCalled(name), source.interfaceCalled(word))
		}
	}
	return hop
}

// numberKeywords claim the number after them.
var numberKeywords = []string{"tag", "track", "metric", "name", "table", "label"}

// distanceIn reads a static route's administrative distance: the one number that no keyword claims.
func distanceIn(words []string) uint32 {
	for i, word := range words {
		number, err := strconv.ParseUint(word, 10, 8)
		claimed := i > 0 && slices.Contains(numberKeywords, words[i-1])
		if err == nil && !claimed {
			return uint32(number)
		}
	}
	return 1
}

// igpNetwork reads an item that is named after its process and its network statement.
func igpNetwork(_ *Source, it *Item) Role {
	process, rest, ok := strings.Cut(" "+it.Name, " network ")
	if !ok {
		return nil
	}
	words := strings.Fields(rest)
	network := IGPNetwork{Process: strings.TrimSpace(process)}
	network.Base, network.Wildcard = addressesIn(words)
	if area := wordAfter(words, "area"); area != "" {
		network.Area = areaNumber(area)
	}
	return network
}

// addressesIn reads a prefix, or an address and a wildcard.
func addressesIn(words []string) (base, wildcard uint32) {
	if len(words) > 1 {
		ip, errIP := netip.ParseAddr(words[0])
		mask, errMask := netip.ParseAddr(words[1])
		if errIP == nil && errMask == nil {
			return ipv4.Number(ip), ipv4.Number(mask)
		}
	}
	prefix, _ := Prefix(words[:1])
	return ipv4.Number(prefix.Addr()), ipv4.Wildcard(prefix)
}

// wordAfter returns what follows the first of some keywords, or "".
func wordAfter(words []string, keywords ...string) string {
	i := slices.IndexFunc(words, func(word string) bool { return slices.Contains(keywords, word) })
	if i < 0 || i+1 == len(words) {
		return ""
	}
	return words[i+1]
}
