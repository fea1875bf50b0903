package question

// This file picks members of the space that a search ranges over.

import (
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/internal/ipv4"
)

var writtenRange = regexp.MustCompile(`\b(\d+\.\d+\.\d+\.\d+)(?:/(\d+))?(?::(\d+))?`)

// constraint returns a member of a parameter that is an object.
func (a Asked) constraint(param, member string) string {
	a.query.Params, _ = a.query.Params[param].(map[string]any)
	return a.param(member)
}

// prefixesIn returns the shortest prefix of each range in a specifier that is only a list of those.
func prefixesIn(specifier string) (prefixes []netip.Prefix) {
	if strings.Trim(writtenRange.ReplaceAllString(specifier, ""), "[](), -0123456789") != "" {
		return nil
	}
	for _, match := range writtenRange.FindAllStringSubmatch(specifier, -1) {
		bits := 32
		for _, text := range match[2:] {
			if length, err := strconv.Atoi(text); err == nil {
				bits = length
			}
		}
		if prefix := netip.PrefixFrom(ipv4.AnyAddress(match[1]), bits); prefix.IsValid() {
			prefixes = append(prefixes, prefix.Masked())
		}
	}
	return prefixes
}

// ListedPrefixes returns one of each range that a search of policies lists.
func (a Asked) ListedPrefixes() []netip.Prefix {
	if a.constraint("inputConstraints", "complementPrefix") == "true" {
		return nil
	}
	return prefixesIn(a.constraint("inputConstraints", "prefix"))
}

// ConstrainsOutput reports whether a search of policies is about an attribute of the routes that come out.
func (a Asked) ConstrainsOutput(attribute string) bool {
	if attribute == "metric" {
		attribute = "med"
	}
	return !slices.Contains([]string{"", "[]"}, a.constraint("outputConstraints", attribute))
}

// GivesSource reports whether a question about flows says where they are from.
func (a Asked) GivesSource() bool { return a.constraint("headers", "srcIps") != "" }

// ListedPackets returns a packet of a search's space, and one like it for each source and destination that it lists.
func (a Asked) ListedPackets(witness Headers) []Headers {
	packets := []Headers{witness}
	if a.param("invertSearch") == "true" {
		return packets
	}
	for _, prefix := range prefixesIn(a.constraint("headers", "srcIps")) {
		packets = append(packets, Headers{prefix.Addr(), witness.Destination, witness.json})
	}
	for _, prefix := range prefixesIn(a.constraint("headers", "dstIps")) {
		packets = append(packets, Headers{witness.Source, prefix.Addr(), witness.json})
	}
	return packets
}
