package locate

import (
	"slices"
	"strings"
)

// management starts the statements that are known to decide no route or flow, on any vendor. A line
// that is merely missing from a vendor's table may well decide one.
var management = patterns(
	"hostname|switchname|version|boot|boot-start-marker|boot-end-marker|service|clock|ntp|sntp|logging|log|banner|alias|archive|license",
	"snmp|snmp-server|snmp-agent|rmon|sflow|telemetry|call-home|callhome|lldp|cdp|errdisable|scheduler|exception|transceiver",
	"aaa|aaa-server|username|enable|passwd|password|privilege|role|login|line|tacacs|tacacs-server|radius|radius-server|ldap-server",
	"ssh|telnet|http|terminal|pager|prompt|domain|domain-name|dns|daemon|copyright|event-handler|event-monitor",
	"ip domain|domain-name|domain-list|domain-lookup|name-server|ssh|scp|ftp|tftp|http|tacacs|radius|flow-export",
	"management api|console|ssh|telnet|security|accounts|defaults",
	"crypto pki|ca|key",
	"frr version",
	"Building|Current|ASA",
	// Junos
	"system|event-options",
	"protocols lldp|lldp-med|sflow",
	"... traceoptions",
	// SONiC
	"SNMP|SNMP_COMMUNITY|SNMP_USER|NTP|NTP_SERVER|SYSLOG_SERVER|TACPLUS|TACPLUS_SERVER|RADIUS|RADIUS_SERVER|AAA|DNS_NAMESERVER|TELEMETRY|VERSIONS",
	"DEVICE_METADATA localhost hostname",
	// PAN-OS and FortiOS
	"mgt-config",
	"deviceconfig system",
	"shared log-settings|server-profile",
	"config log",
	"config system admin|accprofile|dns|ntp|snmp|replacemsg",
)

// notManagement holds the exceptions.
var notManagement = patterns("system default-address-selection|default|jumbomtu|qos", "service _ ... tcp|udp|protocol")

func patterns(texts ...string) []pattern {
	all := make([]pattern, len(texts))
	for i, text := range texts {
		all[i] = compile(text)
	}
	return all
}

func matchesAny(some []pattern, words []string) bool {
	return slices.ContainsFunc(some, func(p pattern) bool {
		_, _, matches := p.match(words, nil)
		return matches
	})
}

func isManagement(words []string) bool {
	if len(words) > 0 && (words[0] == "no" || words[0] == "set") {
		words = words[1:]
	}
	return matchesAny(management, words) && !matchesAny(notManagement, words)
}

// IsManagement tells a management setting from its line alone.
func IsManagement(line string) bool { return isManagement(strings.Fields(line)) }

// startsRouting reports whether words would start an element at the top of an IOS file. Devices
// ignore indentation, so they may do so under a management statement too.
func startsRouting(words []string) bool {
	if words[0] == "no" {
		words = words[1:]
	}
	if len(words) == 0 || words[0] == "vrf" {
		return false
	}
	routing := slices.ContainsFunc(ciscoTable[top], func(r rule) bool { return matchesAny([]pattern{r.pattern}, words) })
	return routing || slices.Equal(words, []string{"ip", "routing"}) || words[0] == "route"
}
