package ifg

import (
	"fmt"
	"net/netip"
)

// A Fact is a node of the graph. The facts that a test can examine are *[Element], *[Interface],
// *[Route], *[Path], *[Session], [Adjacency], [Export], *[Absence], [PolicyInput] and [FilterInput].
type Fact interface{ String() string }

// A Kind is a type of configuration element. Its value appears in reports.
type Kind string

// The kinds of element.
const (
	KindInterface        Kind = "interface"
	KindVLAN             Kind = "vlan"
	KindVRF              Kind = "vrf"
	KindStaticRoute      Kind = "static-route"
	KindBGPProcess       Kind = "bgp-process"
	KindBGPPeer          Kind = "bgp-peer"
	KindPeerGroup        Kind = "bgp-peer-group"
	KindNetwork          Kind = "bgp-network"
	KindAggregate        Kind = "aggregate"
	KindRedistribute     Kind = "redistribute"
	KindDefaultOriginate Kind = "default-originate"
	KindIGPProcess       Kind = "igp-process"
	KindIGPStatement     Kind = "igp-statement"
	KindClause           Kind = "policy-clause"
	KindPrefixList       Kind = "prefix-list"
	KindCommunityList    Kind = "community-list"
	KindASPathList       Kind = "as-path-list"
	KindACLEntry         Kind = "acl-entry"
	KindNATRule          Kind = "nat-rule"
	KindZone             Kind = "zone"
	KindObject           Kind = "object"
	KindGroup            Kind = "junos-group"
)

// Kinds lists the kinds of element.
func Kinds() []Kind {
	return []Kind{
		KindInterface, KindVLAN, KindVRF, KindStaticRoute,
		KindBGPProcess, KindBGPPeer, KindPeerGroup, KindNetwork, KindAggregate, KindRedistribute, KindDefaultOriginate,
		KindIGPProcess, KindIGPStatement,
		KindClause, KindPrefixList, KindCommunityList, KindASPathList,
		KindACLEntry, KindNATRule, KindZone, KindObject, KindGroup,
	}
}

// An Element is a piece of configuration that is covered as a whole.
type Element struct {
	Node string
	Kind Kind
	Name string
	// List names the policy, ACL or list that it is a member of, if any.
	List string
	// File is empty if Batfish's model has the element but its lines were not found.
	File  string
	Lines []int
	// Uses are covered along with it: a peer's group, a clause's lists.
	Uses []*Element
	// Dead is set if nothing in use names the element.
	Dead bool
	// Entries is set for a list whose entries count one by one.
	Entries []Entry
	// Shared counts the leading lines that other elements own too, such as a list's header.
	Shared int
}

// An Entry is a line of a list. That of a prefix list has a prefix.
type Entry struct {
	*Element
	Prefix netip.Prefix
}

// Anchor returns the line by which to point to an element that has lines.
func (e *Element) Anchor() int { return e.Lines[min(e.Shared, len(e.Lines)-1)] }

func (e *Element) String() string { return fmt.Sprintf("%s %s on %s", e.Kind, e.Name, e.Node) }

// A Key names elements by their meaning. Fields that do not apply to the kind are empty.
type Key struct {
	Kind     Kind
	VRF      string
	Protocol Family
	Name     string
}

var elementRule = &rule[*Element]{
	name:  "element",
	doc:   "A piece of configuration brings in those that it uses, such as a peer's group or a clause's lists.",
	infer: inferElement,
}

func inferElement(in *inference, e *Element) {
	if e.File == "" {
		in.gap("its lines were not found in the device's files")
	}
	in.need(facts(e.Uses)...)
}
