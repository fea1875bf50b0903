package question_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

func TestRowsAboutFiles(t *testing.T) {
	structure := func(row question.Row) []any { return list(row.Structure()) }
	onEachVersion(t, "change-gate", func(r recording) {
		r.expect(mapped(sorted(r.table("fileParseStatus")), question.Row.ParseStatus), `
			[{File:configs/juno.conf Status:PASSED Format:FLAT_JUNIPER Nodes:[juno]},
			{File:configs/notes.cfg Status:UNKNOWN Format:UNKNOWN},
			{File:configs/r1.cfg Status:PARTIALLY_UNRECOGNIZED Format:CISCO_IOS Nodes:[r1]},
			{File:configs/wall.cfg Status:PASSED Format:CISCO_ASA Nodes:[wall]},
			{File:configs/wide.cfg Status:PASSED Format:CISCO_IOS Nodes:[wide]},
			{File:hosts/server.json Status:PASSED Format:HOST Nodes:[server]}]`)
		r.expect(mapped(sorted(r.table("parseWarning")), question.Row.ParseWarning),
			"[{File:configs/r1.cfg Line:16 Unrecognized:true}]")
		r.expect(structure(sorted(r.table("definedStructures"))[0]),
			"[configs/r1.cfg, {Type:interface Name:GigabitEthernet0/0 Lines:[10, 11, 12]}]")
		r.expect(structure(sorted(r.table("referencedStructures"))[0]), `
			[configs/r1.cfg, {Type:extended ipv4 access-list line Name:OUTSIDE: 10 deny tcp any any eq telnet
			Lines:[19]}]`)
	})
	expect(t, structure(row(`{"Source_Lines":{"filename":"f","lines":[0,1,2]}}`)), "[f, {Lines:[1, 2]}]")
	expect(t, row(`{"Comment":"This feature is not currently supported"}`).ParseWarning(), "{}")
	skipped := func(status string) bool { return question.ParseStatus{Status: status}.Skipped() }
	expect(t, mapped([]string{"EMPTY", "IGNORED", "UNKNOWN", "PASSED"}, skipped), "[true, true, false, false]")
}

// sorted gives rows an order that does not depend on the run.
func sorted(rows []question.Row) []question.Row {
	slices.SortFunc(rows, func(a, b question.Row) int { return strings.Compare(a.Text(), b.Text()) })
	return rows
}

func TestRowsOfRIBs(t *testing.T) {
	onEachVersion(t, "xr", func(r recording) {
		r.expect(mapped(r.answer(0), question.Row.Route), `
			[{Node:far VRF:default Route:{Prefix:100.82.0.0/16 Protocol:ibgp NextHop:{IP:10.9.0.1} Tag:-1
			Admin:200}}]`)
	})
	onEachVersion(t, "bgp-parents", func(r recording) {
		r.expect(mapped(sorted(r.answer(0)), question.Row.Route), `
			[{Node:sink VRF:default Route:{Prefix:100.70.0.0/16 Protocol:bgp NextHop:{IP:172.16.4.1} Tag:-1 RIB:bgp
			Attributes:{ASPath:64610 64601 Origin:igp SourceProtocol:bgp Originator:5.5.5.5 ReceivedFrom:172.16.4.1
			LocalPref:100}}}]`)
	})
	onEachVersion(t, "evpn", func(r recording) {
		var rows []question.Row
		scenario.Must(r.t, r.RecallRows("evpn routes", "vtep1 100.81.2.0/24", collect(&rows)))
		r.expect(mapped(sorted(rows), question.Row.Route), `
			[{Node:vtep1 VRF:default Route:{Prefix:100.81.2.0/24 Protocol:ibgp NextHop:{IP:10.9.0.2 VNI:50900}
			Tag:64600 RIB:evpn Attributes:{Communities:2:64600:50900 Origin:incomplete SourceProtocol:ibgp
			Distinguisher:10.9.0.2:3 Originator:10.9.0.2 LocalPref:100}}}]`)
	})
	expect(t, row(`{"Tag":0,"Path_Id":2,"Cluster_List":[1,2,3],"Status":["BACKUP"],"Weight":4}`).Route(),
		"{Route:{Attributes:{Weight:4 PathID:2 ClusterLength:3 Backup:true}}}")
	expect(t, row(`{"Route_Distinguisher":"1:1","Local_Pref":1,"Tag":null}`).Route(),
		"{Route:{Tag:-1 RIB:evpn Attributes:{Distinguisher:1:1 LocalPref:1}}}")
}

func TestTheFormsOfABGPRoute(t *testing.T) {
	for text, want := range map[string]string{

		`{"communities":[131073,"1:1",65537,null,4294967295]}`: "" +
			"{RIB:bgp Attributes:{Communities:1:1 2:1 65535:65535}}",
		`{"asPath":[1,[2],[3,4]],"med":5}`: "{Metric:5 RIB:bgp Attributes:{ASPath:1 2 {3,4}}}",

		`{"nextHop":{"nextHop":{"ip":"1.1.1.1"}},"nextHopIp":"2.2.2.2"}`: "{NextHop:{IP:1.1.1.1} RIB:bgp}",
		`{"nextHop":null,"nextHopIp":"2.2.2.2"}`:                         "{NextHop:{IP:2.2.2.2} RIB:bgp}",
	} {
		expect(t, question.BGPRoute(row(text).JSON()), want)
	}
}

func TestRowsAboutPolicies(t *testing.T) {
	onEachVersion(t, "lists", func(r recording) {
		row := r.answer(1)[0]
		result := row.PolicyResult()
		r.expect(result, `
			{Policy:TAGGED Permit:true Input:{Prefix:198.19.0.0/16 Protocol:bgp RIB:bgp Attributes:{ASPath:64611
			Communities:64601:2 Origin:igp Originator:1.1.1.1}} Output:{Prefix:198.19.0.0/16 Protocol:bgp RIB:bgp
			Attributes:{ASPath:64611 Communities:64601:2 Origin:igp Originator:1.1.1.1}} Trace:{}}`)
		r.expect(result.Trace.Steps(), "[Matched route-map TAGGED clause 10]")
		r.expect(question.TraceOf(result.Trace.JSON()).Links(), "[{Structure:{Type:route-map-clause Name:TAGGED 10}}]")
		r.expect(list(row.Action(), row.PolicyCase()), "[PERMIT, {Node:taker Policy:TAGGED Route:-1}]")
		r.expect(spaced(row.SendableInput().JSON()), `
			{"asPath":[[64611]], "communities":["64601:2"], "localPreference":0, "metric":0,
			"network":"198.19.0.0/16", "originType":"igp", "originatorIp":"1.1.1.1", "protocol":"bgp", "tag":0,
			"weight":0}`)
	})
	onEachVersion(t, "xr", func(r recording) {
		row := r.answer(1)[0]
		r.expect(list(row.RouteChanges(), row.PolicyResult().Output.Metric), "[[{Field:metric Old:0 New:1}], 1]")
	})
	denied := row(`{"Action":"DENY","Input_Route":{"pathId":3}}`)
	expect(t, list(denied.PolicyResult().Permit, denied.PolicyCase()), "[false, {Route:2}]")
}

func TestRowsAboutSessionsAndEdges(t *testing.T) {
	onEachVersion(t, "bgp-peers", func(r recording) {
		sessions := mapped(sorted(r.table("bgpSessionStatus")), question.Row.Session)
		r.expect(sessions[:3], `
			[{Node:hall VRF:default RemoteNode:row LocalIP:172.16.1.1 Remote:172.16.1.9 LocalAS:64800 RemoteAS:64702
			Established:true}, {Node:row VRF:default RemoteNode:hall LocalIP:172.16.1.9 Remote:172.16.1.1
			LocalAS:64702 RemoteAS:64800 Established:true}, {Node:hall VRF:default RemoteNode:tail
			LocalIP:172.16.2.1 Remote:172.16.2.2 LocalAS:64801 RemoteAS:64802 Established:true}]`)
	})
	onEachVersion(t, "properties", func(r recording) {
		r.expect(mapped(sorted(r.answer(0)), question.Row.Session), `
			[{Node:west VRF:default LocalIP:198.18.0.1 Remote:198.18.0.2 LocalAS:64601 RemoteAS:64602}, {Node:west
			VRF:default Remote:198.18.64.0/24 LocalAS:64601 RemoteAS:64700}]`)
		edge := r.answer(1)[0]
		r.expect(list(edge.Edge()), "[{Node:west Name:GigabitEthernet0/0}, {Node:east Name:GigabitEthernet0/0}]")
		r.expect(list(edge.Node(), edge.Interfaces(), edge.DescribeInterface()), `
			[west, [{Node:west Name:GigabitEthernet0/0}, {Node:east Name:GigabitEthernet0/0}], {hostname=west,
			interface=GigabitEthernet0/0}]`)
		r.expect(list(sorted(r.answer(2))[0].NamedStructure()), "[{Type:Route_Filter_List Name:SHOWN-LIST}, true]")
		r.expect(list(sorted(r.answer(3))[0].NamedStructure()), "[{Type:IP_Access_List Name:GUARD}, false]")
		match := r.answer(4)[0]
		r.expect(list(match.Node(), match.VRF(), match.LongestMatch()), "[east, default, 198.18.40.0/24]")
	})
}

func TestRowsThatNoScenarioHas(t *testing.T) {
	expect(t, row(`{"Remote_Node":{"name":"b"},"Interface":"e0","IP":"1.1.1.1","Remote_IP":"2.2.2.2"}`).BGPEdge(),
		"{RemoteNode:b Interface:e0 LocalIP:1.1.1.1 RemoteIP:2.2.2.2}")
	expect(t, row(`{"Local_Interface":"e0","Established_Status":"NOT_ESTABLISHED"}`).Session(), "{PeerInterface:e0}")
	expect(t, row(`{"Session_Status":"ESTABLISHED"}`).OSPFEstablished(), "true")
	expect(t, row(`{"Session_Status":"AREA_MISMATCH"}`).OSPFEstablished(), "false")
	expect(t, list(row(`{"Process_ID":"1","Area":0}`).OSPFArea()), "[1, 0]")
	expect(t, list(row(`{"VLAN_ID":7,"Interfaces":[{"interface":"e0"}]}`).SwitchedVLAN()), "[7, [e0]]")
	expect(t, list(row(`{"VLAN":7}`).Segment()), "[7, false]")
	expect(t, list(row(`{"Route_Distinguisher":"1:1"}`).Segment()), "[, true]")
	for _, column := range strings.Fields(`Interface Remote_Interface Local_Interface Source_Interface
		Remote_Source_Interface Node_Interface Remote_Node_Interface`) {
		expect(t, row(`{"Node":"a","`+column+`":"e0"}`).Interfaces(), "[{Node:a Name:e0}]")
	}
	unreachable := row(`{"Sources":["a, b: F","c: G"],"Unreachable_Line":"deny","Blocking_Lines":["x","y"]}`)
	expect(t, list(unreachable.UnreachableLines()),
		"[[{Node:a Filter:F Text:deny}, {Node:b Filter:F Text:deny}, {Node:c Filter:G Text:deny}], [x, y]]")
}

func TestRowsAboutFilters(t *testing.T) {
	onEachVersion(t, "flows", func(r recording) {
		verdict := r.answer(4)[0].FilterVerdict()
		r.expect(verdict,
			"{Node:lone Filter:101 Permit:true Line:permit tcp any object-group FARM eq 443 Flow:{} Trace:{}}")
		r.expect(list(verdict.Flow.Addresses()), "[10.5.5.5, 10.6.6.6]")
		r.expect(verdict.Trace.Links(),
			"[{Structure:{Type:extended ipv4 access-list line Name:101: permit tcp any object-group FARM eq 443}}]")
		r.expect(r.recalled("testFilters", "lone WEB").FilterVerdict(),
			"{Node:lone Filter:WEB Line:"+question.NoMatch+" Flow:{} Trace:{}}")
	})
	onEachVersion(t, "properties", func(r recording) {
		r.expect(mapped(sorted(r.answer(5)), question.Row.ListedLine),
			"[{FilterLine:{Node:east Filter:GUARD Text:20 permit udp any any eq 53} Index:1 Action:PERMIT}]")
	})
}

// recalled returns the first row of a section whose key starts with some text.
func (r recording) recalled(section, start string) question.Row {
	r.t.Helper()
	for _, key := range slices.Sorted(slices.Values(r.Recalled(section))) {
		if value, ok := r.Recall(section, key); ok && strings.HasPrefix(key, start) {
			return question.RowOf(value)
		}
	}
	r.t.Fatalf("%s has no key %s", section, start)
	return question.Row{}
}

func TestAZoneFirewallNamesItsPartsInProse(t *testing.T) {
	onEachVersion(t, "nat-and-zones", func(r recording) {
		trace := r.recalled("testFilters", "office ~ZONE").FilterVerdict().Trace
		r.expect(trace.Links(), `
			[{Structure:{Type:extended ipv4 access-list line Name:OUTBOUND: 20 permit tcp any any eq 443}},
			{PolicyMap:LEAVING Class:BROWSING}, {PolicyMap:LEAVING}, {FromZone:INSIDE ToZone:OUTSIDE}]`)
		r.expect(trace.Steps(), `
			[Matched line Allow traffic from zone 'INSIDE' to 'OUTSIDE' permitted by service-policy: LEAVING,
			Matched line Allow traffic received on interface in zone 'INSIDE' permitted by policy-map: 'LEAVING',
			Matched line Inspect if matched by class-map: 'BROWSING', Match if permitted by ip access-group
			'OUTBOUND', Matched line 20 permit tcp any any eq 443]`)
	})
	twice := row(`[{"text":"by class-map: 'C'"},{"text":"by policy-map: 'P'"},` +
		`{"text":"by policy-map: 'Q'"},{"text":"'x'"}]`)
	expect(t, question.TraceOf(twice.JSON()).Links(), "[{PolicyMap:P Class:C}, {PolicyMap:P}, {PolicyMap:P}]")
}

func TestEachPassesOnAReadersError(t *testing.T) {
	each := question.Each(func(row question.Row) error { return errors.New(row.Text()) })
	expect(t, each(question.Mark.JSON()).Error(), "true")
}

func TestGeneratedNamesStartWithATilde(t *testing.T) {
	expect(t, mapped([]string{"~A~", "A~"}, question.Generated), "[true, false]")
}

func TestCellsAreObjectsOrPlainText(t *testing.T) {
	expect(t, list(question.NodeCell(`{"name":"a"}`)), "[a, true]")
	expect(t, list(question.NodeCell("a")), "[, false]")
	expect(t, list(question.InterfaceCell(`{"hostname":"a","interface":"e0"}`)), "[{Node:a Name:e0}, true]")
	expect(t, list(question.InterfaceCell("a[e0]")), "[{}, false]")
	expect(t, list(question.NextHopCell(`{"interface":"e0","vrf":"RED"}`)), "[{Interface:e0 VRF:RED}, true]")
	expect(t, list(question.NextHopCell("discard")), "[{}, false]")
	expect(t, list(question.LinesCell(`{"filename":"f","lines":[1, 2]}`)), "[f, [1, 2], true]")
	expect(t, list(question.LinesCell("f:[1, 2]")), "[, , false]")
}

func TestAnnouncements(t *testing.T) {
	all, err := question.Announcements(`{"Announcements":[
		{"type":"EBGP_SENT","dstNode":"Gate","srcIp":"1.1.1.1","dstIp":"2.2.2.2","network":"10.1.2.3/8","tag":4,
		 "weight":5,"localPreference":7,"originType":"IGP","srcProtocol":"STATIC","clusterList":[1,2]},
		{"type":"ebgp_received","localPreference":7},
		{"type":"ibgp_sent","localPreference":7}]}`)
	scenario.Must(t, err)
	expect(t, all, `
		[{Node:gate From:1.1.1.1 To:2.2.2.2 Route:{Prefix:10.0.0.0/8 Protocol:bgp Tag:-1 RIB:bgp
		Attributes:{Origin:igp SourceProtocol:static LocalPref:100 ClusterLength:2}}}, {Route:{Protocol:bgp Tag:-1
		RIB:bgp Attributes:{LocalPref:7}} Imported:true}, {Route:{Protocol:ibgp Tag:-1 RIB:bgp
		Attributes:{LocalPref:7}}}]`)
	_, err = question.Announcements(`{"Announcements":[`)
	expect(t, err.Error(), "it is not valid JSON")
}

func TestWithoutISPPeers(t *testing.T) {
	gone := func(node, address string) bool { return node == "a" && address == "1" }
	for text, want := range map[string]string{
		`{"bgpPeers":[{"hostname":"a","peerAddress":"1"},{"hostname":"a"},7]}`: "" +
			`[{"bgpPeers":[{"hostname":"a"},7]}, true]`,
		`{"other":1}`: `[{"other":1}, true]`,
		`null`:        "[, false]",
		`{`:           "[, false]",
	} {
		kept, ok := question.WithoutISPPeers(text, gone)
		expect(t, list(string(kept), ok), want)
	}
}
