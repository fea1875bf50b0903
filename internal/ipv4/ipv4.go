// Package ipv4 has the arithmetic on addresses and prefixes that net/netip lacks.
package ipv4

import (
	"encoding/binary"
	"net/netip"
)

// Everything is 0.0.0.0/0.
var Everything = netip.PrefixFrom(netip.IPv4Unspecified(), 0)

// Address parses an address. It gives the zero value for anything else, and for 0.0.0.0, which
// stands for none.
func Address(text string) netip.Addr {
	ip, err := netip.ParseAddr(text)
	if err != nil || ip.IsUnspecified() {
		return netip.Addr{}
	}
	return ip
}

// AnyAddress is [Address] for a text in which 0.0.0.0 stands for itself.
func AnyAddress(text string) netip.Addr {
	ip, _ := netip.ParseAddr(text)
	return ip
}

// Prefix parses a prefix, and gives the zero value for anything else.
func Prefix(text string) netip.Prefix {
	prefix, _ := netip.ParsePrefix(text)
	return prefix
}

// Host returns the prefix that holds just one address.
func Host(ip netip.Addr) netip.Prefix { return netip.PrefixFrom(ip, ip.BitLen()) }

// Number returns an address as an integer.
func Number(ip netip.Addr) uint32 {
	bytes := ip.As16()
	return binary.BigEndian.Uint32(bytes[12:])
}

// Wildcard returns the bits that vary within a prefix.
func Wildcard(prefix netip.Prefix) uint32 { return ^uint32(0) >> max(prefix.Bits(), 0) }

// Last returns the highest address of a prefix.
func Last(prefix netip.Prefix) netip.Addr {
	var bytes [4]byte
	binary.BigEndian.PutUint32(bytes[:], Number(prefix.Masked().Addr())|Wildcard(prefix))
	return netip.AddrFrom4(bytes)
}
