package locate

// This file serves the vendors with no table, from the structures that Batfish defines.

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"bfcov/ifg"
)

// A Structure is something that Batfish finds a file to define or to name.
type Structure struct {
	Type, Name string
	Lines      []int
}

// A Shape is how a type of structure relates to items.
type Shape int

// The shapes.
const (
	Ignored Shape = iota
	// Standalone is an item that is in use by its presence.
	Standalone
	// Named is an item that must be named to be in use.
	Named
	// Container is a policy or an ACL, and Member one of its clauses or entries.
	Container
	Member
)

type structureType struct {
	pattern *regexp.Regexp
	kind    ifg.Kind
	shape   Shape
}

// structureTypes classifies Batfish's types, which each vendor spells differently. The first match counts.
var structureTypes = []structureType{
	{regexp.MustCompile(`ipv6|inet6|^mac |snmp|undeclared`), "", Ignored},
	{regexp.MustCompile(`(route.map|policy-statement).(clause|entry|term)`), ifg.KindClause, Member},
	{regexp.MustCompile(`route.map|policy-statement|route-policy`), ifg.KindClause, Container},
	{regexp.MustCompile(`prefix.(list|set)`), ifg.KindPrefixList, Named},
	{regexp.MustCompile(`community`), ifg.KindCommunityList, Named},
	{regexp.MustCompile(`as.path`), ifg.KindASPathList, Named},
	{regexp.MustCompile(`nat.rule$`), ifg.KindNATRule, Standalone},
	{regexp.MustCompile(`(access.list|filter|policy).*(line|term)$|security.rule$|^policy$`), ifg.KindACLEntry, Member},
	{regexp.MustCompile(`access.list|acl$|firewall filter$|security policy$`), ifg.KindACLEntry, Container},
	{regexp.MustCompile(`^bgp (neighbor|peer)$`), ifg.KindBGPPeer, Standalone},
	{regexp.MustCompile(`^bgp .*(group|template)|peer.group`), ifg.KindPeerGroup, Named},
	{regexp.MustCompile(`^(interface|bond|loopback)$`), ifg.KindInterface, Standalone},
	{regexp.MustCompile(`^vlan$`), ifg.KindVLAN, Standalone},
	{regexp.MustCompile(`^(vrf|routing-instance|virtual-router)$`), ifg.KindVRF, Standalone},
	{regexp.MustCompile(`^zone`), ifg.KindZone, Standalone},
	{regexp.MustCompile(`address|addrgrp|^service|application|object|pool`), ifg.KindObject, Named},
}

// structureRoles has only what a structure's name tells.
var structureRoles = roles{
	ifg.KindVLAN:    {vlanNumbers},
	ifg.KindClause:  {whole(sequence)},
	ifg.KindNATRule: {whole(junosNAT)},
}

var knownTypes sync.Map // of structureType, by name

func typeNamed(name string) structureType {
	if known, ok := knownTypes.Load(name); ok {
		return known.(structureType)
	}
	var found structureType
	fits := func(t structureType) bool { return t.pattern.MatchString(strings.ToLower(name)) }
	if i := slices.IndexFunc(structureTypes, fits); i >= 0 {
		found = structureTypes[i]
	}
	knownTypes.Store(strings.Clone(name), found)
	return found
}

var peerInVRF = regexp.MustCompile(`^(\S+) \(VRF (.*)\)$`)

// Key returns the key of the structure's item.
func (s Structure) Key() (ifg.Key, Shape) {
	t := typeNamed(s.Type)
	key := ifg.Key{Kind: t.kind, Name: s.Name}
	if t.kind == ifg.KindBGPPeer {
		key.VRF = ifg.DefaultVRF
		if match := peerInVRF.FindStringSubmatch(s.Name); match != nil {
			key.Name, key.VRF = match[1], match[2]
		}
	}
	return key, t.shape
}

// FromStructures is [Find] for a format that is not supported. It sorts the definitions.
func FromStructures(source Source, definitions, references []Structure) *Result {
	b := structureBuilder{
		reasons:  structureReasons(source),
		named:    map[string][]*Item{},
		memberAt: map[int]*Item{},
	}
	slices.SortFunc(definitions, membersFirst)
	for _, s := range definitions {
		b.define(s)
	}
	owners := ByLine(b.items)
	nestInterfaces(owners)
	markDead(b.items, b.link(references, owners))
	for line := range owners {
		b.reasons[line-1] = Considered
	}
	structureRoles.describe(&source, b.items)
	return &Result{Items: b.items, Reasons: b.reasons}
}

// structureReasons sets apart the lines that Batfish does not recognise, since it counts them as
// part of the structure around them.
func structureReasons(source Source) []Reason {
	reasons := Reasons(source.Lines)
	for i, reason := range reasons {
		if reason == Unmodelled && source.Unrecognized[i+1] {
			reasons[i] = Unrecognized
		}
	}
	return reasons
}

// membersFirst lets a container find its members.
func membersFirst(a, b Structure) int {
	return cmp.Or(
		cmp.Compare(typeNamed(b.Type).shape, typeNamed(a.Type).shape),
		slices.Compare(a.Lines, b.Lines),
		strings.Compare(a.Name, b.Name),
	)
}

type structureBuilder struct {
	reasons  []Reason
	items    []*Item
	named    map[string][]*Item
	memberAt map[int]*Item
}

func (b *structureBuilder) define(s Structure) {
	key, shape := s.Key()
	notStatement := func(line int) bool { return line > len(b.reasons) || b.reasons[line-1] != Unmodelled }
	it := &Item{Key: key, Lines: slices.DeleteFunc(slices.Clone(s.Lines), notStatement)}
	switch shape {
	case Ignored:
		return
	case Member:
		for _, line := range it.Lines {
			b.memberAt[line] = it
		}
	case Container:
		if members := b.adopt(it); len(members) > 0 {
			b.named[s.Name] = append(b.named[s.Name], members...)
			return
		}
		fallthrough // with no members, it counts whole
	case Named:
		it.List = s.Name
		b.named[s.Name] = append(b.named[s.Name], it)
	}
	b.items = append(b.items, it)
}

// adopt returns the members within a container's lines, and shares its other lines among them.
func (b *structureBuilder) adopt(container *Item) []*Item {
	var members []*Item
	var shared []int
	for _, line := range container.Lines {
		it := b.memberAt[line]
		if it == nil {
			shared = append(shared, line)
		} else if it.List != container.Name {
			it.List = container.Name
			members = append(members, it)
		}
	}
	for _, it := range members {
		it.Lines = append(it.Lines, shared...)
		slices.Sort(it.Lines)
	}
	return members
}

// nestInterfaces rests an interface that is defined within another, as an ASA's name is, on the outer one.
func nestInterfaces(owners map[int][]*Item) {
	for _, sharing := range owners {
		for _, inner := range sharing {
			for _, outer := range sharing {
				interfaces := inner.Kind == ifg.KindInterface && outer.Kind == ifg.KindInterface
				if interfaces && len(inner.Lines) < len(outer.Lines) {
					inner.use(outer)
				}
			}
		}
	}
}

// link notes each reference on the items that own its line. It returns what other lines mention.
func (b *structureBuilder) link(references []Structure, owners map[int][]*Item) (mentioned []*Item) {
	for _, s := range references {
		for _, target := range b.targetsOf(s) {
			for _, line := range s.Lines {
				if len(owners[line]) == 0 {
					mentioned = append(mentioned, target)
				}
				for _, it := range owners[line] {
					it.refer(target)
				}
			}
		}
	}
	return mentioned
}

// targetsOf takes a reference of an unknown type to be to anything of its name.
func (b *structureBuilder) targetsOf(reference Structure) []*Item {
	key, shape := reference.Key()
	otherKind := func(it *Item) bool { return shape != Ignored && it.Kind != key.Kind }
	return slices.DeleteFunc(slices.Clone(b.named[reference.Name]), otherKind)
}
