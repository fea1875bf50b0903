package locate

import (
	"slices"
	"strings"
)

// management starts the statements that are known to decide no route or flow, on any vendor. A line
// that is merely missing from a vendor's table may well decide one.
var management = patterns(
	"hostname|switchname|version|boot|boot-start-marker|boot-end-marker",
	"clock|ntp|sntp|logging|log|banner|archive|license",
	"snmp|snmp-server|snmp-agent|rmon|sflow|telemetry|call-home|callhome|lldp|cdp|errdisable|exception|transceiver",
	"aaa|aaa-server|username|enable|passwd|password|privilege|role|login|line",
	"tacacs|tacacs-server|radius|radius-server|ldap-server",
	"ssh|telnet|http|terminal|pager|prompt|domain|domain-name|dns|copyright|event-monitor",
	"alias exec|configure|interface",
	"scheduler allocate|interval|max-task-time",
	"ip domain|domain-name|domain-list|domain-lookup|name-server|ssh|scp|ftp|tftp|http|tacacs|radius|flow-export",
	"management api|console|ssh|telnet|security|accounts|defaults",
	"service timestamps|sequence-numbers|linenumber|counters|prompt|call-home",
	"service config|compress-config|internal|unsupported-transceiver",
	"service password-encryption|password-recovery|pad|finger|nagle",
	"service tcp-keepalives-in|tcp-keepalives-out|tcp-small-servers|udp-small-servers",
	"service integrated-vtysh-config|advanced-vty|terminal-length",
	"crypto pki|ca|key",
	"frr version",
	"Building|Current|ASA",
	// Junos
	"system host-name|domain-name|domain-search|name-server|static-host-mapping",
	"system time-zone|ntp|syslog|location|license|ports",
	"system login|root-authentication|authentication-order|accounting",
	"system radius-server|radius-options|tacplus-server|tacplus-options",
	"system archival|commit|auto-snapshot|max-configurations-on-flash|max-configuration-rollbacks",
	"system services ssh|telnet|ftp|netconf|rest|web-management|extension-service",
	"protocols lldp|lldp-med|sflow",
	"... traceoptions",
	// SONiC
	"SNMP|SNMP_COMMUNITY|SNMP_USER|NTP|NTP_SERVER|SYSLOG_SERVER|DNS_NAMESERVER|TELEMETRY|VERSIONS",
	"TACPLUS|TACPLUS_SERVER|RADIUS|RADIUS_SERVER|AAA",
	"DEVICE_METADATA localhost hostname",
	// PAN-OS and FortiOS
	"mgt-config",
	"deviceconfig system",
	"shared log-settings|server-profile",
	"config log",
	"config system admin|accprofile|dns|ntp|snmp|replacemsg",
)

// notManagement holds the exceptions.
var notManagement = patterns(
	"service _ ... tcp|udp|protocol",            // a PAN-OS service object may have any name
	"aaa _ match|include|exclude|dot1x|network", // these admit users' traffic, not administrators
)

func patterns(texts ...string) []pattern {
	all := make([]pattern, len(texts))
	for i, text := range texts {
		all[i] = compile(text)
	}
	return all
}

func (p pattern) matches(words []string) bool {
	_, _, matches := p.match(words, nil)
	return matches
}

func matchesAny(some []pattern, words []string) bool {
	return slices.ContainsFunc(some, func(p pattern) bool { return p.matches(words) })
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
	routing := slices.ContainsFunc(ciscoTable[top], func(r rule) bool { return r.pattern.matches(words) })
	return routing || slices.Equal(words, []string{"ip", "routing"}) || words[0] == "route"
}
