package ifg

import (
	"reflect"
	"slices"
	"testing"
)

func TestFindStandsInOnlyForWhatALocatedDeviceLacks(t *testing.T) {
	r1 := router("r1")
	present := Key{Kind: KindNetwork, VRF: DefaultVRF, Name: lan}
	missing := Key{Kind: KindVLAN, Name: "10"}
	statement := addStatement(r1, present)
	if got := r1.Device.Find(missing); got != nil {
		t.Errorf("a device with no locator found %v", got)
	}
	r1.Device.Located = true
	if got := r1.Device.Find(present); !slices.Equal(got, []*Element{statement}) {
		t.Errorf("got %v, want %v", got, statement)
	}
	standIn := []*Element{{Node: "r1", Kind: KindVLAN, Name: "10"}}
	if got := r1.Device.Find(missing); !reflect.DeepEqual(got, standIn) {
		t.Errorf("got %v, want %v", got, standIn)
	}
}

func TestTheOwnerOfAnAddressIsInTheVRFOrElseFirstByName(t *testing.T) {
	r1 := router("r1")
	blue := addVRF(r1.Device, "blue")
	addInterface(blue, "a", "10.0.0.2/24")
	owners := []*Interface{
		addInterface(r1, "z", "10.9.9.9/24", "10.0.0.1/24"),
		addInterface(blue, "b", "10.0.0.1/24"),
		addInterface(blue, "c", "10.0.0.1/24"),
		addInterface(blue, "d", "10.0.0.1/24"),
	}
	for _, want := range owners {
		if got := r1.Device.owner(ip("10.0.0.1"), r1); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
		want.Active = false
	}
	if got := r1.Device.owner(ip("10.0.0.1"), r1); got != nil {
		t.Errorf("got %v, which is down", got)
	}
}

func TestAnAddressIsAttachedToTheFirstLongestActiveSubnet(t *testing.T) {
	r1 := router("r1")
	addInterface(r1, "wide", "10.0.0.1/16")
	want := addInterface(r1, "narrow", "10.9.0.1/30", "10.0.1.1/24")
	addInterface(r1, "twin", "10.0.1.2/24")
	addInterface(r1, "down", "10.0.1.5/29").Active = false
	if got, subnet := r1.attached(ip("10.0.1.6")); got != want || subnet != cidr("10.0.1.0/24") {
		t.Errorf("got %v and %v", got, subnet)
	}
}

func TestAnElementIsAnchoredAtItsFirstOwnLine(t *testing.T) {
	for shared, want := range []int{4, 6, 9, 9} {
		if got := (&Element{Lines: []int{4, 6, 9}, Shared: shared}).Anchor(); got != want {
			t.Errorf("with %d shared lines, got %d, want %d", shared, got, want)
		}
	}
}

func TestKindsListsEachKindOnce(t *testing.T) {
	want := []Kind{
		"interface", "vlan", "vrf", "static-route", "bgp-process", "bgp-peer", "bgp-peer-group", "bgp-network",
		"aggregate", "redistribute", "default-originate", "igp-process", "igp-statement", "policy-clause",
		"prefix-list", "community-list", "as-path-list", "acl-entry", "nat-rule", "zone", "object", "junos-group",
	}
	if got := Kinds(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestProtocolsBelongToFamilies(t *testing.T) {
	for protocol, want := range map[Protocol]Family{
		"connected": Connected, "local": Connected, "bgp": BGP, "ibgp": BGP, "ospf": OSPF, "ospfE2": OSPF,
		"isisL1": ISIS, "eigrpEX": EIGRP, "rip": RIP, "static": Static, "kernel": "kernel",
	} {
		if got := protocol.Family(); got != want {
			t.Errorf("%s is of %s, want %s", protocol, got, want)
		}
	}
}
