package checked

// This file says what a test would have to assert to check a line.

import (
	"maps"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/assertion"
	"bfcov/internal/locate"
)

const needsIt = "a route, a session or a flow that has no way without it"

// aspectHints comes before the columns that show an aspect.
var aspectHints = map[locate.Aspect]string{
	locate.Essential: needsIt, locate.RunsIGP: needsIt, locate.Multihop: needsIt,
	locate.Address:       needsIt + ", or Primary_Address in interfaceProperties",
	locate.Condition:     "what becomes of a route or a packet that fails this condition",
	locate.Permits:       "that a route or a packet gets through, which nothing after it would let",
	locate.Denies:        "that a route or a packet is kept out, which nothing after it would keep",
	locate.FilterIn:      "that a flow is denied here",
	locate.FilterOut:     "that a flow is denied here",
	locate.Import:        "that a route is kept out, or an attribute that the policy sets",
	locate.Export:        "that a route is kept out, or an attribute that the policy sets",
	locate.Cost:          "the Metric of a route that leaves by it",
	locate.SendCommunity: "the Communities of a route beyond this peer",
	locate.NextHopSelf:   "the Next_Hop of a route beyond this peer",
	locate.Client:        "a route that is reflected to or from this peer",
}

var kindHints = map[ifg.Kind]string{
	ifg.KindStaticRoute: needsIt, ifg.KindNetwork: needsIt, ifg.KindRedistribute: needsIt, ifg.KindAggregate: needsIt,
	ifg.KindDefaultOriginate: needsIt, ifg.KindNATRule: needsIt,
	ifg.KindPrefixList:    listHint,
	ifg.KindCommunityList: listHint,
	ifg.KindASPathList:    listHint,
}

const listHint = "what becomes of a route that this entry decides"

// propertyQuestions names, as Pybatfish does, the questions whose columns hints point to.
var propertyQuestions = [][2]string{
	{"InterfacePropertiesQuestion", "interfaceProperties"},
	{peerProperties, "bgpPeerConfiguration"},
	{"BgpProcessConfigurationQuestion", "bgpProcessConfiguration"},
	{"OspfInterfaceConfigurationQuestion", "ospfInterfaceConfiguration"},
	{"OspfProcessConfigurationQuestion", "ospfProcessConfiguration"},
	{"VrrpPropertiesQuestion", "hsrpProperties or vrrpProperties"},
}

// Outlook returns what could be checked in each file, by its path.
func (f *Finder) Outlook() map[string]assertion.Outlook {
	outlooks := map[string]assertion.Outlook{}
	hints := map[hintKey]string{}
	for _, file := range f.Model.Files {
		outlooks[file.Path] = assertion.Outlook{Settings: f.text.of(file.Path).OfDevice, Hints: map[int]string{}}
		for _, number := range f.text.of(file.Path).OfDevice {
			aspect := f.text.of(file.Path).Of[number][0].Aspects[0]
			outlooks[file.Path].Hints[number] = columnOf(nodeColumns, aspect) + " in nodeProperties"
		}
	}
	for _, e := range f.Model.Elements {
		for _, number := range e.Lines {
			key := hintKey{kind: e.Kind}
			if settings := f.text.of(e.File).Of[number]; len(settings) > 0 && len(settings[0].Aspects) > 0 {
				key.aspect = settings[0].Aspects[0]
				key.essential = slices.Contains(settings[0].Aspects, locate.Essential)
			}
			if _, known := hints[key]; !known {
				hints[key] = key.hint()
			}
			if hints[key] != "" {
				outlooks[e.File].Hints[number] = hints[key]
			}
		}
	}
	return outlooks
}

type hintKey struct {
	kind      ifg.Kind
	aspect    locate.Aspect
	essential bool
}

func (k hintKey) hint() string {
	switch {
	case k.aspect == "":
		return kindHints[k.kind]
	case k.essential:
		return needsIt
	case aspectHints[k.aspect] != "":
		return aspectHints[k.aspect]
	case k.kind == ifg.KindClause || k.kind == ifg.KindStaticRoute:
		if column := columnOf(routeColumns, k.aspect); column != "" {
			return "the " + column + " of a route that it applies to"
		}
		return ""
	}
	for _, q := range propertyQuestions {
		aboutBGP := strings.HasPrefix(q[1], "bgp")
		column := columnOf(propertyColumns[q[0]], k.aspect)
		if column != "" && aboutBGP == slices.Contains(bgpKinds, k.kind) {
			return column + " in " + q[1]
		}
	}
	return ""
}

// columnOf returns the first column that shows an aspect before any other.
func columnOf(shown columns, aspect locate.Aspect) string {
	for _, column := range slices.Sorted(maps.Keys(shown)) {
		if column != "" && len(shown[column]) > 0 && shown[column][0] == aspect {
			return column
		}
	}
	return ""
}
