package locate

// This file has the keys under which the tables file the items that have no name in Batfish's model.

import (
	"fmt"
	"strings"

	"bfcov/ifg"
)

// The names of items that a VRF has at most once.
const (
	// Defaults holds the settings that all static routes, or all aggregates, share.
	Defaults = "defaults"
	// ProcessAS and RouterID are settings of the BGP process that stand outside it.
	ProcessAS = "autonomous-system"
	RouterID  = "router-id"
	// These redistribute between VRFs.
	InstanceImport  = "instance-import"
	InstanceExport  = "instance-export"
	InterfaceRoutes = "interface-routes"
)

// DefaultPolicyKey is for what a firewall does with a packet that no policy matches.
var DefaultPolicyKey = ifg.Key{Kind: ifg.KindACLEntry, Name: "default-policy"}

// TrackKey is for a track, or a condition that a policy tests.
func TrackKey(name string) ifg.Key { return objectKey("track", name) }

// RIBGroupKey is for a rib-group.
func RIBGroupKey(name string) ifg.Key { return objectKey("rib-group", name) }

// PolicyMapKey is for a zone-based firewall's policy, or with a class for that part of it.
func PolicyMapKey(name, class string) ifg.Key {
	if class == "" {
		return objectKey("policy-map", name)
	}
	return objectKey("policy-map", name, "class", class)
}

// BranchKeys is for the clauses that a policy's nth condition gives: those for the routes that meet
// it, for the others, and for those that go on after it.
func BranchKeys(policy string, n int) (then, otherwise, after ifg.Key) {
	key := func(keyword string) ifg.Key {
		return ifg.Key{Kind: ifg.KindClause, Name: fmt.Sprintf("%s %s %d", policy, keyword, n)}
	}
	return key("if"), key("else"), key("after")
}

func objectKey(words ...string) ifg.Key {
	return ifg.Key{Kind: ifg.KindObject, Name: strings.Join(words, " ")}
}
