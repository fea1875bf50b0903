package collector

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A structure is a row of definedStructures or referencedStructures.
type structure struct {
	kind, name string
	lines      []int
}

func collectStructures(byFile map[string][]structure) func(gjson.Result) {
	return func(row gjson.Result) {
		s := structure{kind: row.Get("Structure_Type").Str, name: row.Get("Structure_Name").Str}
		source := row.Get("Source_Lines")
		for _, line := range source.Get("lines").Array() {
			if line.Int() > 0 { // built-in structures are at line 0
				s.lines = append(s.lines, int(line.Int()))
			}
		}
		file := source.Get("filename").Str
		byFile[file] = append(byFile[file], s)
	}
}

// readReferences asks for references only if a vendor has no locator to find them.
func (n *Network) readReferences(ctx context.Context, in *inputs) error {
	if !slices.ContainsFunc(n.files, func(f *File) bool { return !locate.Supports(f.Format) }) {
		return nil
	}
	query := batfish.Query{Class: "question.referencedstructures.ReferencedStructuresQuestion"}
	return n.optionalTable(ctx, "referencedStructures", query, collectStructures(in.references))
}

// A role is how a type of structure relates to elements.
type role int

const (
	ignored role = iota
	// standalone is an element that is in use by its presence.
	standalone
	// list is an element that must be named to be in use.
	list
	// container is a policy or an ACL, and member one of its clauses or entries.
	container
	member
)

type structureType struct {
	pattern *regexp.Regexp
	kind    ifg.Kind
	role    role
}

// typeCache maps a type's name to its index in structureTypes.
var typeCache sync.Map

// structureTypes classifies Batfish's types, which each vendor spells differently. The first match counts.
var structureTypes = []structureType{
	{regexp.MustCompile(`ipv6|inet6|^mac |snmp|undeclared`), "", ignored},
	{regexp.MustCompile(`(route.map|policy-statement).(clause|entry|term)`), ifg.KindClause, member},
	{regexp.MustCompile(`route.map|policy-statement|route-policy`), ifg.KindClause, container},
	{regexp.MustCompile(`prefix.(list|set)`), ifg.KindPrefixList, list},
	{regexp.MustCompile(`community`), ifg.KindCommunityList, list},
	{regexp.MustCompile(`as.path`), ifg.KindASPathList, list},
	{regexp.MustCompile(`nat.rule$`), ifg.KindNATRule, standalone},
	{regexp.MustCompile(`(access.list|filter|policy).*(line|term)$|security.rule$|^policy$`), ifg.KindACLEntry, member},
	{regexp.MustCompile(`access.list|acl$|firewall filter$|security policy$`), ifg.KindACLEntry, container},
	{regexp.MustCompile(`^bgp (neighbor|peer)$`), ifg.KindBGPPeer, standalone},
	{regexp.MustCompile(`^bgp .*(group|template)|peer.group`), ifg.KindPeerGroup, list},
	{regexp.MustCompile(`^(interface|bond|loopback)$`), ifg.KindInterface, standalone},
	{regexp.MustCompile(`^vlan$`), ifg.KindVLAN, standalone},
	{regexp.MustCompile(`^(vrf|routing-instance|virtual-router)$`), ifg.KindVRF, standalone},
	{regexp.MustCompile(`^zone`), ifg.KindZone, standalone},
	{regexp.MustCompile(`address|addrgrp|^service|application|object|pool`), ifg.KindObject, list},
}

var peerName = regexp.MustCompile(`^(\S+) \(VRF (.*)\)$`)

func (s structure) key() (ifg.Key, role) {
	t, cached := typeCache.Load(s.kind)
	if !cached {
		t = slices.IndexFunc(structureTypes, func(t structureType) bool { return t.pattern.MatchString(strings.ToLower(s.kind)) })
		typeCache.Store(s.kind, t)
	}
	if t.(int) < 0 {
		return ifg.Key{}, ignored
	}
	found := structureTypes[t.(int)]
	key := ifg.Key{Kind: found.kind, Name: s.name}
	if found.kind == ifg.KindBGPPeer {
		if key.VRF = ifg.DefaultVRF; peerName.MatchString(s.name) {
			match := peerName.FindStringSubmatch(s.name)
			key.Name, key.VRF = match[1], match[2]
		}
	}
	return key, found.role
}

// fromStructures makes the items of a vendor with no locator from what Batfish defines.
func fromStructures(file *File, definitions, references []structure, unrecognized map[int]bool) *locate.Result {
	result := &locate.Result{Reasons: locate.Reasons(file.Lines)}
	// Batfish counts a line that it does not recognise as part of the structure around it.
	for i, reason := range result.Reasons {
		if reason == locate.Unmodelled && unrecognized[i+1] {
			result.Reasons[i] = locate.Unrecognized
		}
	}
	// Members go first, so that a container finds them.
	slices.SortFunc(definitions, func(a, b structure) int {
		_, roleA := a.key()
		_, roleB := b.key()
		return cmp.Or(int(roleB-roleA), slices.Compare(a.lines, b.lines), strings.Compare(a.name, b.name))
	})
	named, memberAt := map[string][]*locate.Item{}, map[int]*locate.Item{}
	for _, s := range definitions {
		key, role := s.key()
		it := &locate.Item{Key: key, Lines: slices.DeleteFunc(slices.Clone(s.lines), func(line int) bool {
			return line > len(file.Lines) || result.Reasons[line-1] != locate.Unmodelled
		})}
		if role == ignored {
			continue
		} else if role == container {
			if inside := adopt(it, memberAt); len(inside) > 0 {
				named[s.name] = append(named[s.name], inside...)
				continue
			}
		}
		for _, line := range it.Lines {
			if role == member {
				memberAt[line] = it
			}
		}
		if role == list || role == container {
			it.List, named[s.name] = s.name, append(named[s.name], it)
		}
		result.Items = append(result.Items, it)
	}
	linkStructures(result.Items, named, references)
	for line := range itemsByLine(result.Items) {
		result.Reasons[line-1] = locate.Considered
	}
	return result
}

// adopt returns the members within a container's lines, and shares its other lines among them.
func adopt(outer *locate.Item, memberAt map[int]*locate.Item) []*locate.Item {
	var inside []*locate.Item
	var shared []int
	for _, line := range outer.Lines {
		if it := memberAt[line]; it == nil {
			shared = append(shared, line)
		} else if it.List != outer.Name {
			it.List, inside = outer.Name, append(inside, it)
		}
	}
	for _, it := range inside {
		it.Lines = slices.Sorted(slices.Values(append(it.Lines, shared...)))
	}
	return inside
}

func linkStructures(items []*locate.Item, named map[string][]*locate.Item, references []structure) {
	byLine := itemsByLine(items)
	// An interface that is defined within another, as an ASA's name is, rests on the outer one.
	for _, owners := range byLine {
		for _, inner := range owners {
			for _, outer := range owners {
				if inner.Kind == ifg.KindInterface && outer.Kind == inner.Kind && len(inner.Lines) < len(outer.Lines) && !slices.Contains(inner.Uses, outer) {
					inner.Uses = append(inner.Uses, outer)
				}
			}
		}
	}
	var mentioned []*locate.Item
	for _, s := range references {
		key, role := s.key()
		for _, target := range named[s.name] {
			if role != ignored && target.Kind != key.Kind {
				continue
			}
			for _, line := range s.lines {
				if len(byLine[line]) == 0 {
					mentioned = append(mentioned, target)
				}
				for _, it := range byLine[line] {
					it.Refer(target)
				}
			}
		}
	}
	locate.MarkDead(items, mentioned)
}
