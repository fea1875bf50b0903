package locate

// This file tells what some text of any vendor may be about. Each test errs toward yes.

import (
	"regexp"
	"strings"
)

var (
	// NamesFormat matches the comments by which Batfish tells a file's vendor.
	NamesFormat = regexp.MustCompile(`RANCID-CONTENT-TYPE|BATFISH[_ ]F`).MatchString
	// SetsHostname matches a line that names its device.
	SetsHostname = regexp.MustCompile(`\b(host-?name|switchname)\b`).MatchString
	// HasIPv4Address matches a line with one.
	HasIPv4Address = regexp.MustCompile(`(^|\s)\d+\.\d+\.\d+\.\d+`).MatchString
	// SwitchesOthers matches the comments and the syntax that can switch other lines on or off.
	SwitchesOthers = regexp.MustCompile(
		`/\*|\*/|^\s*(deactivate|activate|delete|vrf|address-family|inactive:|replace:|delete:)\s|` +
			`^\s*no (ip(v4)? (prefix-list|access-list|route|sla)|route-map|access-list|neighbor|vlan|router|` +
			`network|aggregate-address|[\d./]+)\b`).MatchString
	// NeedsIPv6 matches a clause that only an IPv6 route can match.
	NeedsIPv6 = regexp.MustCompile(`inet6|ipv6|[0-9a-f]*::[0-9a-f:]*/\d`).MatchString
	// NeedsOtherProtocol matches a clause that no BGP route can match.
	NeedsOtherProtocol = regexp.MustCompile(
		`\b(source-protocol|protocol \[? ?(direct|static|local|ospf|isis|rip|aggregate)|` +
			`match interface|from interface)`).MatchString
)

// FormatComment returns a first line that tells Batfish a file's format, or "" where it needs none.
func FormatComment(format string) string {
	if strings.HasPrefix(format, "CISCO") || format == "ARISTA" {
		return "!BATFISH_FORMAT: " + format + "\n"
	}
	return ""
}
