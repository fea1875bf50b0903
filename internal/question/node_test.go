package question_test

import (
	"maps"
	"slices"
	"testing"

	"bfcov/internal/question"
)

func (r recording) vrf(node, name string) question.VRF {
	r.t.Helper()
	return find(r.t, r.node(node).VRFs(), name)
}

func (r recording) iface(node, name string) question.Interface {
	r.t.Helper()
	return find(r.t, r.node(node).Interfaces(), name)
}

func TestWhatDependsOnANodesVendor(t *testing.T) {
	traits := func(n question.Node) []any {
		return list(question.NodeOf(n.JSON()), n.TracesPolicies(), n.PoliciesReadOutput())
	}
	onEachVersion(t, "policy-zoo", func(r recording) {
		r.expect(traits(r.node("ios")), "[{Name:ios Format:CISCO_IOS}, true, false]")
		r.expect(traits(r.node("xr")), "[{Name:xr Format:CISCO_IOS_XR}, false, false]")
		r.expect(traits(r.node("junos")), "[{Name:junos Format:JUNIPER ExportsMainRIB:true}, true, true]")
		r.expect(traits(r.node("eos")), "[{Name:eos Format:ARISTA AggregatesMainRIB:true}, true, false]")
		r.expect(r.node("junos").PolicyNames(), "[INNER, ZOO]")
	})
}

func TestInterfaces(t *testing.T) {
	onEachVersion(t, "switching", func(r recording) {
		r.expect(r.node("left").InterfaceNames(),
			"[GigabitEthernet0/0, GigabitEthernet0/1, GigabitEthernet0/2, Vlan30]")
		r.expect(r.iface("left", "GigabitEthernet0/0"), `
			{Name:GigabitEthernet0/0 VRF:default DeclaredNames:[GigabitEthernet0/0] Active:true
			Switching:{Autostate:true Trunk:true Native:1 Allowed:30,40}}`)
		r.expect(r.iface("left", "GigabitEthernet0/1").Switching, "{Autostate:true Native:30}")
		r.expect(r.iface("left", "Vlan30"), `
			{Name:Vlan30 VRF:default DeclaredNames:[Vlan30] Active:true Addresses:[172.16.30.1/24]
			Switching:{VLAN:30 Autostate:true}}`)
	})
	onEachVersion(t, "junos-set", func(r recording) {
		r.expect(r.iface("north", "ae0").Members, "[ge-0/0/0, ge-0/0/1]")
		r.expect(list(r.iface("north", "ae0.0").ISIS, r.iface("north", "lo0.0").ISIS), "[{Cost:10}, {}]")
	})
	onEachVersion(t, "junos-instances", func(r recording) {
		r.expect(r.iface("pe", "ge-0/0/1.10"), `
			{Name:ge-0/0/1.10 VRF:RED DeclaredNames:[ge-0/0/1.10] Active:true Addresses:[172.16.2.1/30]
			Switching:{Tag:10 Autostate:true} OSPF:{Cost:1}}`)
	})
	onEachVersion(t, "evpn", func(r recording) { r.expect(r.iface("vtep1", "nve~50900").VNI, "50900") })
	onEachVersion(t, "tunnel-source", func(r recording) {
		r.expect(r.iface("ios", "Tunnel1").TunnelSource,
			"10.255.0.1")
	})
	onEachVersion(t, "nat-and-zones", func(r recording) {
		r.expect(r.iface("steer", "Ethernet1/1"), `
			{Name:Ethernet1/1 VRF:default DeclaredNames:[Ethernet1/1] Active:true Addresses:[10.1.0.1/24]
			Filtered:true PacketPolicy:STEER Switching:{Autostate:true}}`)
	})
	onEachVersion(t, "igp-chain", func(r recording) {
		r.expect(r.iface("edge", "GigabitEthernet0/1").EIGRP, `
			{Process:20 Cost:-1 ImportPolicy:~EIGRP_IMPORT_POLICY_default_20_GigabitEthernet0/1~
			ExportPolicy:~EIGRP_EXPORT_POLICY_default_20_GigabitEthernet0/1~}`)
		r.expect(r.iface("join", "GigabitEthernet0/0").RIP, "{Cost:1}")
	})
}

func TestSettingsOfAnInterface(t *testing.T) {
	read := func(members string) question.Interface {
		return row(`{"interfaces":{"":{` + members + `}}}`).Model().Interfaces()[0]
	}
	ospf := func(kind, network string) string {
		return `"type":"` + kind + `","ospfSettings":{"enabled":true,"networkType":"` + network + `"}`
	}
	for _, c := range []struct{ members, want string }{
		{`"prefix":"2.0.0.1/8","allPrefixes":["1.0.0.1/8","2.0.0.1/8","link-local"]`,
			"{Addresses:[2.0.0.1/8, 1.0.0.1/8]}"},
		{`"type":"PHYSICAL","vlan":7,"incomingFilter":null`, "{}"},
		{ospf("LOOPBACK", "BROADCAST"), "{OSPF:{HostRoutes:true}}"},
		{ospf("LOOPBACK", "POINT_TO_POINT"), "{OSPF:{}}"},
		{ospf("PHYSICAL", "BROADCAST"), "{OSPF:{}}"},
		{ospf("PHYSICAL", "POINT_TO_MULTIPOINT"), "{OSPF:{HostRoutes:true}}"},
		{`"ospfSettings":{"enabled":true,"inboundDistributeListPolicy":"P"}`, "{OSPF:{ImportPolicy:P}}"},
		{`"ospfSettings":{"enabled":false},"eigrp":{"enabled":false},"isis":{}`, "{}"},
		{`"isis":{"level1":{"cost":3},"level2":{"cost":4}}`, "{ISIS:{Cost:4}}"},
		{`"isis":{"level1":{"cost":null}}`, "{ISIS:{Cost:10}}"},
		{`"isis":{"level1":{"cost":3,"mode":"passive"}}`, "{ISIS:{}}"},
	} {
		expect(t, read(c.members), c.want)
	}
	for _, feature := range []string{
		"incomingFilter", "outgoingFilter", "inboundFilter", "outgoingOriginalFlowFilter", "incomingTransformation",
		"outgoingTransformation", "postTransformationIncomingFilter", "preTransformationOutgoingFilter",
	} {
		expect(t, read(`"`+feature+`":{}`), "{Filtered:true}")
	}
}

func TestVRFs(t *testing.T) {
	onEachVersion(t, "junos-instances", func(r recording) {
		r.expect(r.vrf("pe", "RED"), `
			{Name:RED Aggregates:[{Prefix:0.0.0.0/0 GenerationPolicy:~GENERATED_ROUTE_POLICY:0.0.0.0/0~}]
			OSPF:[{ID:RED ExportPolicy:~OSPF_EXPORT_POLICY:RED~ Areas:[{Name:0 Interfaces:[ge-0/0/1.10,
			ge-0/0/1.20]}]}] Leaks:[{From:BLUE Policy:~INSTANCE_IMPORT_POLICY_RED~}]}`)
		r.expect(r.vrf("pe", "default").RIBGroups,
			"[{Name:SHARE Policy:~RIB_GROUP_IMPORT_POLICY_SHARE_CONNECTED~ Family:connected Into:[RED]}]")
	})
	onEachVersion(t, "vrf-leak", func(r recording) {
		r.expect(r.vrf("pe", "AMBER").Statics, "[{Prefix:100.79.0.0/16 NextHop:{IP:172.16.1.2} Admin:1 Track:4}]")
		r.expect(r.vrf("pe", "GREEN").Leaks, "[{From:AMBER Policy:PICK Source:bgp Target:bgp}]")
	})
	onEachVersion(t, "evpn", func(r recording) {
		r.expect(list(r.vrf("vtep1", "SHOP").Leaks, r.vrf("vtep1", "default").Leaks), `
			[[{From:default Policy:~EVPN_TO_BGPV4_VRF_LEAK_POLICY:SHOP~ Source:evpn Target:bgp}], [{From:SHOP
			Source:bgp Target:evpn}]]`)
	})
	expect(t, row(`{"vrfs":{"":{"staticRoutes":[{"nextHopInterface":"dynamic","nextVrf":"V"},{"nextHopInterface":"e0"}],
		"appliedRibGroups":{"static":{"ribIds":[{"ribname":"other","vrfname":"V"}]}}}}}`).Model().VRFs(),
		"[{Statics:[{NextHop:{VRF:V}}, {NextHop:{Interface:e0}}] RIBGroups:[{Family:static}]}]")
}

func TestIGPProcesses(t *testing.T) {
	onEachVersion(t, "ospf-areas", func(r recording) {
		r.expect(r.vrf("border", "default").OSPF, `
			[{ID:7 ExportPolicy:~OSPF_EXPORT_POLICY:default:7~ Areas:[{Name:0 Interfaces:[GigabitEthernet0/0]},
			{Name:1 Summaries:[100.65.0.0/16, 100.66.0.0/16] Interfaces:[GigabitEthernet0/1]}, {Name:2
			Interfaces:[GigabitEthernet0/2] Stub:true NoSummaries:true}]}]`)
		r.expect(r.vrf("core", "default").OSPF[0].Defaults,
			"[{Prefix:0.0.0.0/0 GenerationPolicy:~OSPF_DEFAULT_ROUTE_GENERATION_POLICY:default:7~}]")
	})
	onEachVersion(t, "igp-chain", func(r recording) {
		r.expect(list(r.vrf("mixer", "default").EIGRP, r.vrf("old", "default").RIP),
			"[[{ID:20 ExportPolicy:~EIGRP_EXPORT_POLICY:default:20~}], {ExportPolicy:~RIP_EXPORT_POLICY:default~}]")
	})
	for process, want := range map[string]string{
		`"level1":{},"level2":{}`:                 "{Attached:true}",
		`"level1":{},"level2":{},"overload":true`: "{}",
		`"level1":{},"level2":null`:               "{}",
		`"level2":{}`:                             "{}",
	} {
		expect(t, row(`{"vrfs":{"":{"isisProcess":{` + process + `}}}}`).Model().VRFs()[0].ISIS, want)
	}
}

func TestBGPProcesses(t *testing.T) {
	onEachVersion(t, "bgp-peers", func(r recording) {
		r.expect(r.vrf("hall", "default").BGP.DynamicNeighbors, `
			[{Name:172.16.1.0/24 Group:ROWS LocalAS:64801 RemoteAS:64702 Confederation:64800
			Unicast:{ExportPolicy:~BGP_PEER_EXPORT_POLICY:default:172.16.1.0/24~} RIBGroup:{Family:bgp}},
			{Name:172.16.9.0/24 Group:ROWS LocalAS:64801 RemoteAS:64702 Confederation:64800
			Unicast:{ExportPolicy:~BGP_PEER_EXPORT_POLICY:default:172.16.9.0/24~} RIBGroup:{Family:bgp}}]`)
		r.expect(r.vrf("rack", "default").BGP, `
			{RouterID:10.9.0.1 OriginationPolicies:[~BGP_REDISTRIBUTION_POLICY:default~]
			NetworkPolicy:~BGP_MAIN_RIB_INDEPENDENT_NETWORK_POLICY:default~ InterfaceNeighbors:[{Name:swp1
			Group:FABRIC LocalIP:169.254.0.1 LocalAS:64701 RemoteAS:1
			Unicast:{ExportPolicy:~BGP_PEER_EXPORT_POLICY:default:swp1~ SendsCommunity:true
			SendsExtendedCommunity:true} RIBGroup:{Family:bgp}}, {Name:swp2 Group:FABRIC LocalIP:169.254.0.1
			LocalAS:64701 RemoteAS:1 Unicast:{ExportPolicy:~BGP_PEER_EXPORT_POLICY:default:swp2~ SendsCommunity:true
			SendsExtendedCommunity:true} RIBGroup:{Family:bgp}}]}`)
	})
	onEachVersion(t, "bgp-aggregate", func(r recording) {
		r.expect(r.vrf("gate", "default").BGP.Aggregates,
			"[{Prefix:100.80.0.0/16 AttributePolicy:PAINT Suppresses:true}, {Prefix:100.90.0.0/16}]")
	})
	onEachVersion(t, "evpn", func(r recording) {
		r.expect(r.vrf("vtep1", "default").BGP.Neighbors, `
			[{Name:10.9.0.2 Group:VTEPS LocalIP:10.9.0.1 LocalAS:64600 RemoteAS:64600
			EVPN:{ImportPolicy:~BGP_PEER_IMPORT_POLICY_EVPN:default:10.9.0.2~
			ExportPolicy:~BGP_PEER_EXPORT_POLICY_EVPN:default:10.9.0.2~ SendsExtendedCommunity:true} VTEP:10.9.0.1
			RIBGroup:{Family:bgp}}]`)
	})
	onEachVersion(t, "xr", func(r recording) {
		near := r.node("near")
		r.expect(near.HasNeighbor("default", "10.9.0.2"), "true")
		r.expect(list(near.HasNeighbor("default", "10.9.0.1"), near.HasNeighbor("*", "10.9.0.2")), "[false, false]")
	})
	node := row(`{"vrfs":{"":{"bgpProcess":{"redistributionPolicy":"R","independentNetworkPolicy":"I","tracks":["1"],
		"mainRibIndependentNetworkPolicy":"N","tableMapPolicy":"T","nextHopIpResolverRestrictionPolicy":"H",
		"neighbors":{"n":{"remoteAsns":"5-7,9","replaceNonLocalAsesOnExport":true,"appliedRibGroup":{"name":"G"},
		"generatedRoutes":[{"attributePolicy":"A"}]}}}}}}`).Model()
	expect(t, node.VRFs()[0].BGP, `
		{OriginationPolicies:[R, I] NetworkPolicy:N TableMap:T ResolutionPolicy:H Tracks:[1] Neighbors:[{Name:n
		RemoteAS:5 OverridesAS:true Defaults:[{AttributePolicy:A}] RIBGroup:{Name:G Family:bgp}}]}`)
}

func TestTracks(t *testing.T) {
	onEachVersion(t, "vrf-leak", func(r recording) {
		r.expect(r.node("pe").Tracks(),
			"[{Name:4 Written:4 Interface:GigabitEthernet0/1}, {Name:5 Written:5 Interface:GigabitEthernet0/0}]")
	})
	onEachVersion(t, "junos-set", func(r recording) {
		r.expect(r.node("north").Tracks(),
			"[{Name:~CONDITION~READY Written:READY VRF:default Prefix:198.18.0.1/32}]")
	})
	tracks := row(`{"trackingGroups":{
		"all":{"class":"TrackAll","conjuncts":[{"class":"TrackRoute","ribType":"BGP","protocols":["bgp"]}]},
		"loop":{"class":"TrackMethodReference","id":"loop"},
		"not":{"class":"NegatedTrackMethod","trackMethod":{"class":"TrackMethodReference","id":"ping"}},
		"ping":{"class":"TrackReachability","sourceVrf":"V","sourceIp":"1.1.1.1","destinationIp":"2.2.2.2"}}}`)
	expect(t, tracks.Model().Tracks(), `
		[{Name:all Written:all Parts:[{Name:all Written:all RIB:bgp Protocols:[bgp]}]}, {Name:loop Written:loop
		Parts:[{Name:loop Written:loop}]}, {Name:not Written:not Negate:true Parts:[{Name:not Written:not
		Parts:[{Name:ping Written:ping VRF:V Source:1.1.1.1 Target:2.2.2.2}]}]}, {Name:ping Written:ping VRF:V
		Source:1.1.1.1 Target:2.2.2.2}]`)
}

func TestTheLinesOfAFilter(t *testing.T) {
	onEachVersion(t, "composite-listed", func(r recording) {
		j := r.node("j")
		r.expect(j.FilterNames(), "[FIRST, OTHER, SECOND, ge-0/0/0.0-i]")
		r.expect(j.FilterLine("ge-0/0/0.0-i", 1), "{Trace:{} Inner:[SECOND] Whole:true}")
		line := j.FilterLine("FIRST", 1)
		r.expect(list(line, line.Trace.Links()), `
			[{Trace:{}}, [{Structure:{Type:firewall filter term Name:FIRST udp}}, {Structure:{Type:firewall filter
			term Name:FIRST udp}}]]`)
	})
	nested := row(`{"ipAccessLists":{"F":{"lines":[{"matchCondition":{"operand":{"aclName":"G"}}}]}}}`)
	expect(t, nested.Model().FilterLine("F", 0), "{Trace:{} Inner:[G]}")
}

func TestDefinitionsOfLists(t *testing.T) {
	onEachVersion(t, "policy-zoo", func(r recording) {
		filters := r.node("ios").Definitions(question.RouteFilterLists)
		r.expect(list(filters["LOW"].PrefixRanges(), filters["9"].PrefixRanges(), filters["HOPS"].PrefixRanges()), `
			[[{Base:167837696 Wildcard:65535 Shortest:25 Longest:32}, {Base:167772160 Wildcard:16777215 Shortest:8
			Longest:28 Permit:true}], [], [{Base:3221225985 Shortest:32 Longest:32 Permit:true}]]`)
		junos := r.node("junos")
		r.expect(junos.Definitions(question.CommunitySets)["PAIR"].Communities(), "[2:2, 3:3]")
		names := func(node string, table question.Table) []string {
			return slices.Sorted(maps.Keys(r.node(node).Definitions(table)))
		}
		r.expect(list(names("ios", question.ASPathAccessLists), names("xr", question.ASPathMatchExprs)),
			"[[1], [~DEDUPED~FIRST, ~ORIGINAL~FIRST]]")
		r.expect(list(names("ios", question.CommunityMatchExprs), names("ios", question.CommunitySetMatchExprs)),
			"[[BOTH, TWOS], [BOTH, TWOS]]")
		r.expect(names("xr", question.CommunitySetExprs), "[RANGE]")
	})
	expect(t, question.RouteFilterNames("L"), "[L, ~L~ORLONGER~, ~L~LONGER~]")
}

func definition(json string) question.Definition {
	return row(`{"routingPolicies":{"D":` + json + `}}`).Model().Definitions(question.RoutingPolicies)["D"]
}

func TestADigestIgnoresOnlyTheNamesOfFiles(t *testing.T) {
	for _, c := range []struct{ one, other, same string }{
		{`{"id":{"filename":"a"},"b":1}`, `{"id": {"filename": "b"}, "b": 1}`, "true"},
		{`{"filename":"a","b":1}`, `{"filename":"a","b":2}`, "false"},
		{`{"a":"filename","b":1}`, `{"a":"filename","c":1}`, "false"},
		{`["filename","a"]`, `["filename","b"]`, "false"},
		{`["ab","c"]`, `["a","bc"]`, "false"},
	} {
		expect(t, list(c.one, definition(c.one).Digest() == definition(c.other).Digest()), brief(list(c.one, c.same)))
	}
}
