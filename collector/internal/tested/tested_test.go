package tested_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"bfcov/collector"
	"bfcov/internal/scenario"
)

func testedFacts(t *testing.T, text string) (facts, gaps []string) {
	t.Helper()
	network, err := collector.Load(t.Context(), scenario.Replay(t, scenario.Load(t, "bgp-policies").Recording()))
	scenario.Must(t, err)
	file, err := collector.ReadTested("tested", []byte(text))
	scenario.Must(t, err)
	test, err := network.Tested(t.Context(), file)
	scenario.Must(t, err)
	for _, fact := range test.Facts {
		facts = append(facts, fact.String())
	}
	for _, gap := range network.Gaps() {
		gaps = append(gaps, gap.Subject+": "+gap.Reason)
	}
	return facts, gaps
}

func TestTestedFilesInEveryShape(t *testing.T) {
	const route = "bgp route 100.64.1.0/24 via 172.16.0.5 on shop"
	for want, texts := range map[string][]string{
		route: {
			// As pandas saves a Pybatfish frame.
			",Node,VRF,Network,Next_Hop,Protocol,Metric,Admin_Distance,Tag\n0,shop,default,100.64.1.0/24,ip 172.16.0.5,bgp,0,20,\n",
			`{"Node":{"0":"shop"},"Network":{"0":"100.64.1.0\/24"},"Next_Hop":{"0":{"ip":"172.16.0.5","type":"ip"}},"Tag":{"0":null}}`,
			`{"7":{"Node":"shop","Network":"100.64.1.0\/24"}}`,
			`{"columns":["Node","Network"],"index":[0],"data":[["shop","100.64.1.0\/24"]]}`,
			`{"schema":{"fields":[]},"data":[{"index":0,"Node":"shop","Network":"100.64.1.0\/24"}]}`,
			"{\"Node\":\"shop\",\"Network\":\"100.64.1.0/24\"}\n",
			// As people and spreadsheets do.
			"\ufeffRoutes seen on Friday\r\n\r\nDEVICE;Prefix;Next hop\r\n;;\r\n SHOP ;100.64.1.0 255.255.255.0;172.16.0.5\r\n",
			"node\tnetwork\tprotocol\nshop\t100.64.1.7/24\tBGP\n",
			"\xff\xfe" + strings.Join(strings.Split("node,network\nshop,100.64.1.0/24\n", ""), "\x00") + "\x00",
			"node,network,via,proto\nshop,100.64.1.0/24,172.16.0.5,B*\n",
			"node,network,Next Hop Address,Route Type,Interface\nshop,100.64.1.0/24,172.16.0.5,eBGP,Gi0/0\n",
			"node,network,prefix length,Outgoing Interface\nshop,100.64.1.0,24.0,Gi0/0\n",
			"Node,Network,Next_Hop_IP,Next_Hop_Interface\nshop,100.64.1.0/24,172.16.0.5,dynamic\n",
			`{"routes": [{"node": "shop", "prefix": "100.64.1.0/24"}], "lines": []}`,
		},
		"bgp route 0.0.0.0/0 via 172.16.0.5 in the BGP RIB on shop": {
			",Node,VRF,Network,Status,Next_Hop,Protocol,AS_Path,Local_Pref,Received_From_IP\n0,shop,default,0.0.0.0/0,['BEST'],ip 172.16.0.5,bgp,64602,100,172.16.0.5\n",
			"node,network,rib\nshop,0.0.0.0/0,BGP",
		},
		"connected route 172.16.0.4/30 via GigabitEthernet0/0 on shop": {"Node,Network,Next_Hop\nshop,172.16.0.4/30,interface GigabitEthernet0/0"},
		"announcement of 100.64.1.0/24 by hub to shop":                 {"node,peer,prefix\nhub,shop,100.64.1.0/24", "node,neighbor,prefix\nhub,172.16.0.6,100.64.1.0/24", "node,Peer IP,prefix\nhub,172.16.0.6,100.64.1.0/24"},
		"interface Loopback2 on depot": {
			",Interface,MTU\n0,depot[Loopback2],1500\n",
			`[{"Interface":{"hostname":"depot","interface":"Loopback2"},"MTU":1500}]`,
			"node,type,name\ndepot,Interface,lo2",
			`[{"file": "snapshot\\configs\\depot.cfg", "lines": "5 - 6"}]`,
		},
		"community-list BACKUP on hub": {
			",Structure_Type,Structure_Name,Source_Lines\n0,standard community-list,BACKUP,configs/hub.cfg:[19]\n",
			"node,type,name\nhub,standard community-list,BACKUP",
			`[{"file": "configs/hub.cfg", "lines": [19]}]`,
		},
	} {
		for _, text := range texts {
			if facts, gaps := testedFacts(t, text); !slices.Equal(facts, []string{want}) || gaps != nil {
				t.Errorf("%q gave %v and gaps %v, want %s", text, facts, gaps, want)
			}
		}
	}
}

func TestWhatTheSnapshotLacksIsAGap(t *testing.T) {
	facts, gaps := testedFacts(t, "node,network,next_hop,file,lines\nshop,100.64.1.0/24,1.2.3.4\nmars,10.0.0.0/8\n,,,configs/hub.cfg,1\n")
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
	for column, value := range map[string]string{
		"VRF Name": "RED", "routing-instance": "RED", "via": "172.16.0.9", "Gateway": "172.16.0.9", "proto": "static",
		"Next Hop Address": "172.16.0.9", "Peer IP": "172.16.0.9", "Next_Hop_Interface": "Loopback0", "Mask": "255.255.255.128",
	} {
		network := map[bool]string{true: "100.64.1.0", false: "100.64.1.0/24"}[column == "Mask"]
		if facts, gaps := testedFacts(t, "node,network,"+column+"\nshop,"+network+","+value); facts != nil || len(gaps) != 1 {
			t.Errorf("with %s %s, got %v and gaps %v", column, value, facts, gaps)
		}
	}
}

func TestABlankNetworkIsAnError(t *testing.T) {
	for _, blank := range []string{"\u2003", "\n", "\v"} {
		row, _ := json.Marshal(map[string]string{"node": "shop", "network": blank})
		if _, err := collector.ReadTested("tested", row); err == nil || !strings.Contains(err.Error(), "is not an IPv4 prefix") {
			t.Errorf("%q gave %v", blank, err)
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
		if file, err := collector.ReadTested("name", []byte(text)); (file == nil) == (err == nil) || err != nil && !strings.HasPrefix(err.Error(), "name") {
			t.Errorf("got %v and %v; want a file, or an error that names it", file, err)
		}
	})
}
