package collector

import (
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// Traced returns the clauses and ACL entries that a trace, or a part of the model, links to.
func (n *Network) Traced(d *ifg.Device, trace gjson.Result) []*ifg.Element {
	var all []*ifg.Element
	var policyMap string
	var visit func(key, value gjson.Result) bool
	visit = func(key, value gjson.Result) bool {
		if key.Str == "text" && strings.Contains(value.Str, "'") {
			all = append(all, n.devices[d.Name].zonePolicy(value.Str, policyMap)...)
		}
		if key.Str != "vendorStructureId" {
			if value.Type == gjson.JSON {
				value.ForEach(visit)
			}
			return true
		}
		switch key, role := (structure{kind: value.Get("structureType").Str, name: value.Get("structureName").Str}).key(); role {
		case member:
			all = append(all, findEntry(d, key)...)
		case list:
			all = append(all, d.Elements[key]...)
		case container: // it stands for the whole only where the vendor defines no members
			if whole := d.Elements[key]; !d.Located && len(whole) == 1 {
				all = append(all, whole...)
			}
		}
		return true
	}
	if strings.Contains(trace.Raw, "policy-map") {
		if match := policyMapText.FindStringSubmatch(trace.Raw); match != nil {
			policyMap = match[1]
		}
	}
	trace.ForEach(visit)
	return all
}

// findEntry also tries the name with its spaces normalised, since Batfish keeps an ACL entry's own.
func findEntry(d *ifg.Device, key ifg.Key) []*ifg.Element {
	if d.Elements[key] == nil {
		key.Name = strings.Join(strings.Fields(key.Name), " ")
	}
	return d.Find(key)
}

// The trace of an IOS zone-based firewall names its parts only in prose.
var (
	zonePairText  = regexp.MustCompile(`from zone '(.+)' to '(.+)' `)
	policyMapText = regexp.MustCompile(`by policy-map: '([^']+)'`)
	classMapText  = regexp.MustCompile(`by class-map: '([^']+)'`)
)

func (d *device) zonePolicy(text, policyMap string) []*ifg.Element {
	if match := zonePairText.FindStringSubmatch(text); match != nil {
		return d.elementsOf(d.search(ifg.KindZone, func(it *locate.Item) bool { return it.Has("source", match[1], "destination", match[2]) })...)
	} else if match := classMapText.FindStringSubmatch(text); match != nil {
		return d.named(ifg.KindObject, "policy-map "+policyMap+" class "+match[1])
	} else if policyMapText.MatchString(text) {
		return d.named(ifg.KindObject, "policy-map "+policyMap)
	}
	return nil
}

// Matched returns the ACL entries behind a row of testFilters.
func (n *Network) Matched(d *ifg.Device, row gjson.Result) []*ifg.Element {
	return orByName(d, n.Traced(d, row.Get("Trace")), row.Get("Filter_Name").Str, row.Get("Line_Content").Str)
}

// orByName returns the entries that were traced, or else looks for one by its text.
func orByName(d *ifg.Device, entries []*ifg.Element, filter, line string) []*ifg.Element {
	if len(entries) > 0 || line == "no-match" || strings.HasPrefix(filter, "~") {
		return entries
	}
	// Some vendors' traces link to nothing. Where Batfish defines no entries, the ACL counts whole.
	if !d.Located {
		return d.Elements[ifg.Key{Kind: ifg.KindACLEntry, Name: filter}]
	} else if d.Elements[ifg.Key{Kind: ifg.KindACLEntry, Name: filter}] == nil {
		return nil
	}
	return d.Find(ifg.Key{Kind: ifg.KindACLEntry, Name: filter + " " + line})
}
