package locate

// This file has the global settings that decide what a port is unless it says so itself.

import (
	"regexp"
	"slices"

	"bfcov/ifg"
)

const (
	defaultMode  = "default port mode"
	defaultState = "default port state"
)

var (
	eosTable  = ciscoTable.extend(table{top: {on("switchport default mode", own(ifg.KindInterface, defaultMode))}})
	nxosTable = ciscoTable.extend(table{top: {
		on("[no] system default switchport shutdown", own(ifg.KindInterface, defaultState)),
		on("[no] system default switchport", own(ifg.KindInterface, defaultMode)),
	}})

	switchable = regexp.MustCompile(`(?i)^(et|po)[a-z-]*[\d/]+$`)
	// overruling matches the statement by which a port does without each default.
	overruling = map[string]*regexp.Regexp{
		defaultMode:  regexp.MustCompile(`^(no )?switchport$`),
		defaultState: regexp.MustCompile(`^(no )?shutdown$|^no switchport$`),
	}
)

func settlePortDefaults(c *classifier) {
	for _, name := range []string{defaultMode, defaultState} {
		setting := c.byKey[ifg.Key{Kind: ifg.KindInterface, Name: name}]
		overrules := func(s *statement) bool { return overruling[name].MatchString(s.text()) }
		for _, it := range c.items {
			isPort := setting != nil && it.Kind == ifg.KindInterface && switchable.MatchString(it.Name)
			if isPort && !slices.ContainsFunc(it.written, overrules) {
				it.use(setting)
			}
		}
	}
}
