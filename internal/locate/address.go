package locate

// This file reads addresses in the ways that configurations write them.

import (
	"math/bits"
	"net/netip"
	"strconv"

	"bfcov/internal/ipv4"
)

// Prefix reads "A/L", "A M", "A mask M" or a classful "A", and returns how many words that took.
func Prefix(words []string) (netip.Prefix, int) {
	if len(words) == 0 {
		return netip.Prefix{}, 0
	}
	if prefix, err := netip.ParsePrefix(words[0]); err == nil {
		return prefix.Masked(), 1
	}
	ip, err := netip.ParseAddr(words[0])
	if err != nil || !ip.Is4() {
		return netip.Prefix{}, 0
	}
	at := 1
	if len(words) > 2 && (words[1] == "mask" || words[1] == "netmask") {
		at = 2
	}
	if len(words) > at {
		if length, ok := maskLength(words[at]); ok {
			return netip.PrefixFrom(ip, length).Masked(), at + 1
		}
	}
	return netip.PrefixFrom(ip, classfulLength(ip)).Masked(), 1
}

func maskLength(word string) (int, bool) {
	mask, err := netip.ParseAddr(word)
	return bits.OnesCount32(ipv4.Number(mask)), err == nil && mask.Is4()
}

func classfulLength(ip netip.Addr) int {
	if ip.IsUnspecified() {
		return 0
	}
	leadingOnes := bits.LeadingZeros32(^ipv4.Number(ip))
	return min(8*(1+leadingOnes), 24)
}

// areaNumber returns an OSPF area as a number, however it is written.
func areaNumber(word string) string {
	if ip, err := netip.ParseAddr(word); err == nil && ip.Is4() {
		return strconv.FormatUint(uint64(ipv4.Number(ip)), 10)
	}
	return word
}

func isAddress(word string) bool {
	_, used := Prefix([]string{word})
	return used > 0
}
