package locate

// This file makes the slips that are likely on a line that someone has just written.

import (
	"fmt"
	"math/bits"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
)

// A Slipped is a line with a slip in it: flip, value or widen.
type Slipped struct{ Name, Line string }

var otherValues = []Slip{
	{pattern: regexp.MustCompile(`\b(?:eq|mtu|remote-as|peer-as|vlan|destination-port|area) (\d{1,9})\b`)},
	{pattern: regexp.MustCompile(`\b(?:server|host|name-server) \d+\.\d+\.\d+\.(\d+)\b`)},
}

// LikelySlips returns each slip that can be made on a line. kind is empty for a line of no element.
func LikelySlips(kind ifg.Kind, line string) []Slipped {
	flip, value, prefix := Slips[0], Slips[1], Slips[2]
	changed := value.Make(kind, line)
	for _, other := range otherValues {
		other.rewrite = neighbour
		if changed == "" {
			changed = other.Make(kind, line)
		}
	}
	all := []Slipped{{flip.Name, flip.Make(kind, line)}, {value.Name, changed}}
	if slices.Contains(prefix.kinds, kind) && !prose.MatchString(line) {
		all = append(all, Slipped{"widen", widened(kind, line)})
	}
	return slices.DeleteFunc(all, func(s Slipped) bool { return s.Line == "" })
}

var writtenPrefix = regexp.MustCompile(`(\d+\.\d+\.\d+\.\d+)(?:/(\d+)|(?: mask)? ((?:255|0)\.\d+\.\d+\.\d+))`)

// widened takes a bit off the first prefix of a line, written with a length, a mask or a wildcard.
func widened(kind ifg.Kind, line string) string {
	match := writtenPrefix.FindStringSubmatch(line)
	if match == nil {
		return ""
	}
	length, _ := strconv.Atoi(match[2]) // 0 if there is a mask
	mask, err := netip.ParseAddr(match[3])
	isWildcard := kind == ifg.KindACLEntry && strings.HasPrefix(match[3], "0.")
	if err == nil {
		for _, octet := range mask.As4() {
			length += bits.OnesCount8(octet)
		}
	}
	if isWildcard {
		length = 32 - length
	}
	address, err := netip.ParseAddr(match[1])
	if err != nil || length < 1 || length > 32 {
		return ""
	}
	wider := netip.PrefixFrom(address, length-1).Masked()
	text := wider.String()
	if match[3] != "" {
		between := strings.TrimSuffix(strings.TrimPrefix(match[0], match[1]), match[3])
		text = wider.Addr().String() + between + maskText(wider.Bits(), isWildcard)
	}
	return strings.Replace(line, match[0], text, 1)
}

func maskText(length int, isWildcard bool) string {
	mask := ^uint32(0) << (32 - length)
	if isWildcard {
		mask = ^mask
	}
	return fmt.Sprintf("%d.%d.%d.%d", mask>>24, mask>>16&255, mask>>8&255, mask&255)
}
