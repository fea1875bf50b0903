package locate

import (
	"testing"

	"bfcov/ifg"
)

func TestEachTypeOfStructureHasAKindAndAShape(t *testing.T) {
	for _, c := range []struct {
		kind  ifg.Kind
		shape Shape
		types []string
	}{
		{"", Ignored, []string{"ipv6 prefix-list", "mac access-list", "snmp community", "undeclared bgp peer", "fan"}},
		{ifg.KindClause, Member, []string{"route-map-clause", "route-map entry", "policy-statement term"}},
		{ifg.KindClause, Container, []string{"Route-Map", "policy-statement", "route-policy"}},
		{ifg.KindPrefixList, Named, []string{"ipv4 prefix-list", "prefix-set"}},
		{ifg.KindCommunityList, Named, []string{"standard community-list"}},
		{ifg.KindASPathList, Named, []string{"as-path access-list"}},
		{ifg.KindNATRule, Standalone, []string{"nat-rule"}},
		{ifg.KindACLEntry, Member, []string{"ip access-list line", "firewall filter term", "security-rule", "policy"}},
		{ifg.KindACLEntry, Container, []string{"ip access-list", "ipv4 acl", "firewall filter", "security policy"}},
		{ifg.KindPeerGroup, Named, []string{"bgp group", "bgp template peer", "peer-group"}},
		{ifg.KindInterface, Standalone, []string{"interface", "bond", "loopback"}},
		{ifg.KindVLAN, Standalone, []string{"vlan"}},
		{ifg.KindVRF, Standalone, []string{"vrf", "routing-instance", "virtual-router"}},
		{ifg.KindZone, Standalone, []string{"zone"}},
		{ifg.KindObject, Named, []string{"address", "addrgrp", "service custom", "application", "object", "nat pool"}},
	} {
		for _, name := range c.types {
			key, shape := Structure{Type: name, Name: "N"}.Key()
			same(t, name, key, ifg.Key{Kind: c.kind, Name: "N"})
			same(t, name, shape, c.shape)
		}
	}
}

func TestAPeerStructureNamesItsVRF(t *testing.T) {
	for name, vrf := range map[string]string{"1.1.1.1": ifg.DefaultVRF, "1.1.1.1 (VRF RED)": "RED"} {
		key, shape := Structure{Type: "bgp neighbor", Name: name}.Key()
		same(t, name, key, ifg.Key{Kind: ifg.KindBGPPeer, VRF: vrf, Name: "1.1.1.1"})
		same(t, name, shape, Standalone)
	}
}

func TestStructuresGiveItemsWhereThereIsNoTable(t *testing.T) {
	source := sourceOf("OTHER", `interface outer
 nameif inner
 ! a comment
 typo
 filter ACL
map M
 clause 20, prefixes P
 clause 10
prefixes P
communities P
acl ACL
object O
apply O and M
ipv6 acl
vlan 7, object Q
object Q`)
	source.Unrecognized = setOf(3, 4)
	definitions := []Structure{
		{"route-map", "M", []int{6, 7, 8}},
		{"interface", "inner", []int{2}},
		{"interface", "outer", []int{1, 2, 3, 4, 5}},
		{"route-map entry", "M 10", []int{8}},
		{"route-map entry", "M 20", []int{7}},
		{"prefix-list", "P", []int{9}},
		{"community-list", "P", []int{10}},
		{"access-list", "ACL", []int{11}},
		{"object", "O", []int{12}},
		{"ipv6 access-list", "SIX", []int{14}},
		{"vlan", "7", []int{15}},
		{"object", "Q", []int{16, 17}},
		{"object", "B", nil},
		{"object", "A", nil},
	}
	references := []Structure{
		{"access-list", "ACL", []int{5}},
		{"prefix-list", "P", []int{7}},
		{"something new", "O", []int{13}},
		{"route-map", "M", []int{13}},
		{"prefix-list", "Q", []int{15}},
	}
	result := FromStructures(source, definitions, references)
	same(t, "the lines", linesOf(result), map[string][]int{
		"interface outer": {1, 2, 5}, "interface inner": {2}, "vlan 7": {15},
		"policy-clause M 20": {6, 7}, "policy-clause M 10": {6, 8}, "acl-entry ACL": {11},
		"prefix-list P": {9}, "community-list P": {10}, "object O": {12}, "object Q": {16},
	})
	reasons := make([]Reason, 16)
	reasons[2], reasons[3] = Comment, Unrecognized
	reasons[12], reasons[13] = Unmodelled, Unmodelled
	same(t, "the reasons", result.Reasons, reasons)
	same(t, "the roles", statementsIn(result),
		[]Statement{at(Sequence{20}, 6, 7), at(Sequence{10}, 6, 8), at(VLANs{"7"}, 15)})
	sameLines(t, links(result), `policy-clause M 20: called M; uses prefix-list P; names prefix-list P
policy-clause M 10: called M
acl-entry ACL: called ACL
object A: called A; DEAD
object B: called B; DEAD
prefix-list P: called P
community-list P: called P; DEAD
object O: called O
object Q: called Q; DEAD
interface outer: names acl-entry ACL
interface inner: uses interface outer
`)
}
