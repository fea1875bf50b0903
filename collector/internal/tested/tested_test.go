package tested_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"bfcov/collector/internal/tested"
)

func TestTestedFilesInEveryShape(t *testing.T) {
	snapshot := recorded(t, "bgp-policies")
	const route = "bgp route 100.64.1.0/24 via 172.16.0.5 on shop"
	for want, texts := range map[string][]string{
		route: {
			// As pandas saves a Pybatfish frame.
			",Node,VRF,Network,Next_Hop,Protocol,Metric,Admin_Distance,Tag\n" +
				"0,shop,default,100.64.1.0/24,ip 172.16.0.5,bgp,0,20,\n",
			`{"Node":{"0":"shop"},"Network":{"0":"100.64.1.0\/24"},` +
				`"Next_Hop":{"0":{"ip":"172.16.0.5","type":"ip"}},"Tag":{"0":null}}`,
			`{"7":{"Node":"shop","Network":"100.64.1.0\/24"}}`,
			`{"columns":["Node","Network"],"index":[0],"data":[["shop","100.64.1.0\/24"]]}`,
			`{"schema":{"fields":[]},"data":[{"index":0,"Node":"shop","Network":"100.64.1.0\/24"}]}`,
			"{\"Node\":\"shop\",\"Network\":\"100.64.1.0/24\"}\n",
			// As people and spreadsheets do.
			"\ufeffRoutes seen on Friday\r\n\r\nDEVICE;Prefix;Next hop\r\n;;\r\n" +
				" SHOP ;100.64.1.0 255.255.255.0;172.16.0.5\r\n",
			"node\tnetwork\tprotocol\nshop\t100.64.1.7/24\tBGP\n",
			"\xff\xfe" + strings.Join(strings.Split("node,network\nshop,100.64.1.0/24\n", ""), "\x00") + "\x00",
			"node,network,via,proto\nshop,100.64.1.0/24,172.16.0.5,B*\n",
			"node,network,Next Hop Address,Route Type,Interface\nshop,100.64.1.0/24,172.16.0.5,eBGP,Gi0/0\n",
			"node,network,prefix length,Outgoing Interface\nshop,100.64.1.0,24.0,Gi0/0\n",
			"Node,Network,Next_Hop_IP,Next_Hop_Interface\nshop,100.64.1.0/24,172.16.0.5,dynamic\n",
			`{"routes": [{"node": "shop", "prefix": "100.64.1.0/24"}], "lines": []}`,
		},
		"bgp route 0.0.0.0/0 via 172.16.0.5 in the BGP RIB on shop": {
			",Node,VRF,Network,Status,Next_Hop,Protocol,AS_Path,Local_Pref,Received_From_IP\n" +
				"0,shop,default,0.0.0.0/0,['BEST'],ip 172.16.0.5,bgp,64602,100,172.16.0.5\n",
			"node,network,rib\nshop,0.0.0.0/0,BGP",
		},
		"connected route 172.16.0.4/30 via GigabitEthernet0/0 on shop": {
			"Node,Network,Next_Hop\nshop,172.16.0.4/30,interface GigabitEthernet0/0",
		},
		"announcement of 100.64.1.0/24 by hub to shop at 172.16.0.6": {
			"node,peer,prefix\nhub,shop,100.64.1.0/24",
			"node,neighbor,prefix\nhub,172.16.0.6,100.64.1.0/24",
			"node,Peer IP,prefix\nhub,172.16.0.6,100.64.1.0/24",
		},
		"interface Loopback2 on depot": {
			",Interface,MTU\n0,depot[Loopback2],1500\n",
			`[{"Interface":{"hostname":"depot","interface":"Loopback2"},"MTU":1500}]`,
			"node,type,name\ndepot,Interface,lo2",
			"Interface\ndepot[Loopback2]",
			"node,intf\ndepot,Lo2",
			`[{"Node": {"id": "node-depot", "name": "depot"}, "Interface": "Loopback2"}]`,
			`[{"file": "snapshot\\configs\\depot.cfg", "lines": "5 - 6"}]`,
		},
		"community-list BACKUP on hub": {
			",Structure_Type,Structure_Name,Source_Lines\n0,standard community-list,BACKUP,configs/hub.cfg:[19]\n",
			"node,type,name\nhub,standard community-list,BACKUP",
			`[{"file": "configs/hub.cfg", "lines": [19]}]`,
			`[{"Source_Lines": {"filename": "configs/hub.cfg", "lines": [19]}}]`,
			"Source_Lines\nconfigs/hub.cfg:[19]",
		},
	} {
		for _, text := range texts {
			if facts, gaps := resolve(t, snapshot, text); !slices.Equal(facts, []string{want}) || gaps != nil {
				t.Errorf("%q gave %v and gaps %v, want %s", text, facts, gaps, want)
			}
		}
	}
}

func TestWhatTheSnapshotLacksIsAGap(t *testing.T) {
	snapshot := recorded(t, "bgp-policies")
	const text = "node,network,next_hop,file,lines\n" +
		"shop,100.64.1.0/24,1.2.3.4\nmars,10.0.0.0/8\n,,,configs/hub.cfg,1\n"
	facts, gaps := resolve(t, snapshot, text)
	want := []string{
		"tested, line 2: the main RIB of shop has no such route for 100.64.1.0/24",
		"tested, line 3: the snapshot has no node mars",
		"tested, line 4: none of lines 1 of configs/hub.cfg is considered",
	}
	if facts != nil || !slices.Equal(gaps, want) {
		t.Errorf("got %v and gaps %q", facts, gaps)
	}
}

func TestEachSpellingOfAColumnNarrowsItsRow(t *testing.T) {
	snapshot := recorded(t, "bgp-policies")
	const noRoute = "the main RIB of shop has no such route for 100.64.1.0/24"
	for _, c := range []struct{ spellings, value, gap string }{
		{"VRF Name,vrf,routing-instance,network instance,virtual router", "RED", "the model has no VRF RED on shop"},
		{"via,Gateway,NH,next hop", "172.16.0.9", noRoute},
		{"Next Hop Address,next hop IP,nexthop addr,next hop IP address,NH IP", "172.16.0.9", noRoute},
		{"Next_Hop_Interface,next hop if,outgoing interface,out interface", "Loopback0", noRoute},
		{"egress interface,exit interface,interface,intf", "Loopback0", noRoute},
		{"proto,protocol,route protocol,route type", "static", noRoute},
		{"peer,Peer IP,peer address,peer IP address,BGP peer", "172.16.0.9", "shop has no BGP peer 172.16.0.9"},
		{"neighbor,neighbor IP,neighbor address,BGP neighbor", "172.16.0.9", "shop has no BGP peer 172.16.0.9"},
		{"neighbour,neighbour IP,neighbour address", "172.16.0.9", "shop has no BGP peer 172.16.0.9"},
		{"remote IP,remote node,remote address", "172.16.0.9", "shop has no BGP peer 172.16.0.9"},
	} {
		for column := range strings.SplitSeq(c.spellings, ",") {
			checkRows(t, snapshot, "node,network,"+column, gives("shop,100.64.1.0/24,"+c.value, c.gap))
		}
	}
}

func TestEachSpellingOfAColumnSaysWhatARowIs(t *testing.T) {
	const (
		route = "static route 10.2.0.0/16 via discard on near"
		iface = "interface Ethernet1/1 on near"
	)
	snapshot := hops(t)
	for _, c := range []struct{ spellings, header, row, want string }{
		{"node,hostname,device,router,host,node name,device name", "%s,network", "near,10.2.0.0/16", route},
		{"prefix,route,destination,dest,IP prefix", "node,%s", "near,10.2.0.0/16", route},
		{"destination prefix,destination network", "node,%s", "near,10.2.0.0/16", route},
		{"prefix length,prefix len,mask,netmask,subnet mask,mask length", "node,network,%s", "near,10.2.0.0,16", route},
		{"interface,interface name,intf", "node,%s", "near,Ethernet1/1", iface},
		{"type,kind,structure type", "node,name,%s", "near,Ethernet1/1,interface", iface},
		{"name,structure name", "node,type,%s", "near,interface,Ethernet1/1", iface},
		{"file,path,file name,node", "%s,lines", "near,18", iface},
		{"lines,line", "file,%s", "near,18", iface},
	} {
		for column := range strings.SplitSeq(c.spellings, ",") {
			checkRows(t, snapshot, fmt.Sprintf(c.header, column), gives(c.row, c.want))
		}
	}
}

func TestAMalformedRowIsAnErrorWithItsPlace(t *testing.T) {
	const (
		needs = "; a route needs node and network, an announcement also peer, " +
			"an element node, type and name, and lines file and lines"
		noPrefix = " is not an IPv4 prefix such as 10.0.0.0/24"
		noLine   = " is not a line or a range such as 10-20"
		noTable  = "tested: it is neither JSON nor CSV with a known header"
	)
	for text, want := range map[string]string{
		"":                      noTable,
		"node\nr1":              noTable,
		"file\nr1.cfg":          noTable,
		"network,peer\n1.1.1.1": noTable,

		"[{}]":                            "tested, entry 1: it has no fields" + needs,
		"node,colour\nr1,red":             "tested, line 2: it has colour, node" + needs,
		"node,network\n,10.0.0.0/8":       "tested, line 2: it has network" + needs,
		"node,type,name\nr1,acl":          "tested, line 2: it has node, type" + needs,
		"node,type,name\nr1,,GUARD":       "tested, line 2: it has name, node" + needs,
		"node,type,name\n,acl,GUARD":      "tested, line 2: it has name, type" + needs,
		"node,peer\nr1,r2":                "tested, line 2: it has node, peer" + needs,
		"node,interface\n,Loopback0":      "tested, line 2: it has interface" + needs,
		"file,lines\n,3":                  "tested, line 2: it has lines" + needs,
		"file,lines\nr1.cfg,3\nr1.cfg,\n": "tested, line 3: it has file" + needs,

		"node,network\nr1,everything":           `tested, line 2: "everything"` + noPrefix,
		"node,network\nr1,2001:db8::1":          `tested, line 2: "2001:db8::1"` + noPrefix,
		"node,network\nr1,2001:db8::/32":        `tested, line 2: "2001:db8::/32"` + noPrefix,
		"node,network\nr1,10.0.0.0/8 too":       `tested, line 2: "10.0.0.0/8 too"` + noPrefix,
		"node,network,mask\nr1,10.0.0.0,33":     `tested, line 2: "10.0.0.0/33"` + noPrefix,
		"node,network,peer\nr1,everything,r2":   `tested, line 2: "everything"` + noPrefix,
		"node,network,via\nr1,1.1.1.1,1.2.3":    `tested, line 2: "1.2.3" is not a next hop`,
		"node,network,via\nr1,1.1.1.1,the moon": `tested, line 2: "the moon" is not a next hop`,
		"node,network,rib\nr1,1.1.1.1,OSPF":     `tested, line 2: rib is "ospf", and must be main, bgp or evpn`,

		"file,lines\nr1.cfg,all":   `tested, line 2: "all"` + noLine,
		"file,lines\nr1.cfg,1 5-4": `tested, line 2: "5-4"` + noLine,
		"file,lines\nr1.cfg,-4":    `tested, line 2: "-4"` + noLine,
	} {
		if file, err := tested.Read("tested", []byte(text)); file != nil || fmt.Sprint(err) != want {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestABlankNetworkIsAnError(t *testing.T) {
	for _, blank := range []string{"\u2003", "\n", "\v"} {
		row, _ := json.Marshal(map[string]string{"node": "shop", "network": blank})
		_, err := tested.Read("tested", row)
		if err == nil || !strings.Contains(err.Error(), "is not an IPv4 prefix") {
			t.Errorf("%q gave %v", blank, err)
		}
	}
}

func TestAColumnThatLooksLikeOursAndIsNotUsedIsAWarning(t *testing.T) {
	const (
		route   = `"node": "r1", "network": "10.0.0.0/8"`
		export  = route + `, "peer": "r2"`
		peer    = `"node": "r1", "peer": "10.0.0.1"`
		element = `"node": "r1", "type": "acl", "name": "GUARD"`
		hint    = "a route is narrowed by vrf, rib, protocol and next_hop, and an announcement by vrf and peer"
	)
	for _, c := range []struct{ row, warned, quiet string }{
		{route, "Source VRF,Instance,Table,Routing Table Name,First Hop,Via IP,My Gateway,GW", "Metric,Tag,Timetable"},
		{route, "Learned Proto,My Peer,Neighbors Seen,RIB Name,Which RIB,Wildcard Mask", "Trivia,Attribute"},
		{route, "Prefix Len Max,Local Interface", "VRF,Protocol,Mask"},
		{route, "vfr,pere,nexthpo,Prtcol,gatewya,nhpi", "vrp,pear,Prtcl"},
		{route, "", "Origin Protocol,Source Protocol,Peer AS,Peer ASN,Hop Count,Hops,Peer Group,Peer Description"},
		{export, "Protocol,Next Hop,Neighbor", "VRF,Remote Node"},
		{peer, "Table,vfr,Netork,Prefx", "VRF,Protocol,Next Hop,Routes"},
		{element, "Netork,Prefx", "VRF,Protocol,Routes"},
	} {
		warnings := func(column string) []string {
			return read(t, fmt.Sprintf(`{%s, %q: "8"}`, c.row, column)).Warnings()
		}
		for _, column := range list(c.warned) {
			want := fmt.Sprintf("tested: column %q was not used; %s", column, hint)
			if got := warnings(column); !slices.Equal(got, []string{want}) {
				t.Errorf("%s with %s gave %q", c.row, column, got)
			}
		}
		for _, column := range list(c.quiet) {
			if got := warnings(column); got != nil {
				t.Errorf("%s with %s gave %q", c.row, column, got)
			}
		}
	}
}

func list(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' })
}

func TestOfTwoSpellingsOfAColumnTheSecondIsUsedOnlyIfItAgrees(t *testing.T) {
	const header = "node,network,VRF Name,VRF,Proto,Protocol\n"
	if got := read(t, header+"r1,10.0.0.0/8,RED,RED,bgp,bgp").Warnings(); got != nil {
		t.Errorf("got %q", got)
	}
	got := read(t, header+"r1,10.0.0.0/8,BLUE,RED,bgp,bgp\nr1,10.0.0.0/8,BLUE,RED,ospf,bgp").Warnings()
	if len(got) != 2 || !strings.Contains(got[0], `"Proto"`) || !strings.Contains(got[1], `"VRF Name"`) {
		t.Errorf("got %q", got)
	}
}

func TestAFileWithNoRowsIsAWarning(t *testing.T) {
	if got := read(t, "node,network\n").Warnings(); !slices.Equal(got, []string{"tested has no rows"}) {
		t.Errorf("got %q", got)
	}
}

func TestRowsAreJSONThatIsReadAgain(t *testing.T) {
	const want = `[{"network":"10.2.0.0/16","node":"near"},{"lines":"18","node":"near"}]`
	for _, text := range []string{"Node,Network,Lines\nnear,10.2.0.0/16\nnear,,18", want} {
		if got, err := json.Marshal(read(t, text).Rows()); err != nil || string(got) != want {
			t.Errorf("%q gave %s and %v", text, got, err)
		}
	}
}

func FuzzReadTested(f *testing.F) {
	f.Add("node,network\nr1,10.0.0.0/8\n")
	f.Add(`{"columns":["file","lines"],"data":[["a","1-2"]]}`)
	f.Add(`[{"node":"a","network":"1.1.1.1","next_hop":"vni 1 vtep 2.2.2.2"}]`)
	f.Add("node;network\nr1;\u00a0\u2003\n")
	f.Add(strings.Repeat("[", 20000))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := tested.Read("name", []byte(text))
		namesIt := err == nil || strings.HasPrefix(err.Error(), "name")
		if (file == nil) == (err == nil) || !namesIt {
			t.Errorf("got %v and %v; want a file, or an error that names it", file, err)
		}
	})
}
