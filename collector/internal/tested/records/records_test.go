package records_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"bfcov/collector/internal/tested/records"
)

func hasNode(columns []string) bool { return slices.Contains(columns, "node") }

// checkAll reads each text, and compares its records, or its error, with what is wanted.
func checkAll(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		all, err := records.Read(text, hasNode)
		var parts []string
		for _, record := range all {
			parts = append(parts, record.Place+" "+strings.TrimPrefix(fmt.Sprint(record.Fields), "map"))
		}
		if err != nil {
			parts = append(parts, err.Error())
		}
		if got := strings.Join(parts, "; "); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestEachOrientOfJSONGivesTheSameRows(t *testing.T) {
	const a, b = `{"Node":"a","MTU":1}`, `{"Node":"b","MTU":null}`
	const want = "entry 1 [mtu:1 node:a]; entry 2 [node:b]"
	checkAll(t, map[string]string{
		" \n[" + a + "," + b + "]":                          want,
		a + "\n" + b + "\n":                                 want,
		"[" + a + "][" + b + "]":                            want,
		`{"z":[` + a + `],"y":[],"x":[` + b + `]}`:          want,
		`{"9":` + a + `,"10":` + b + `}`:                    want,
		`{"schema":{},"data":[` + a + "," + b + `]}`:        want,
		`{"Node":{"9":"a","10":"b"},"MTU":{"9":1}}`:         want,
		`{"columns":["Node","MTU"],"data":[["a",1],["b"]]}`: want,
	})
}

func TestJSONThatOnlyResemblesAFrame(t *testing.T) {
	checkAll(t, map[string]string{
		`{}`:                                   "",
		`[]`:                                   "",
		`{"node":{"name":"a"},"lines":[1,2]}`:  `entry 1 [lines:[1,2] node:{"name":"a"}]`,
		`{"columns":["a"],"data":"b"}`:         `entry 1 [columns:["a"] data:b]`,
		`{"schema":{},"data":"b"}`:             `entry 1 [data:b schema:{}]`,
		`{"schema":"a","data":[{"node":"b"}]}`: `entry 1 [data:[{"node":"b"}] schema:a]`,
		`{"1":{"0":"a"},"node":{"0":"b"}}`:     `entry 1 [1:a node:b]`,
		`{"node":"b","Node":"a"}`:              `entry 1 [node:a node2:b]`,
	})
}

func TestMalformedJSON(t *testing.T) {
	checkAll(t, map[string]string{
		"[\n{},\n{]\n\n":           "line 3: invalid character ']' looking for beginning of object key string",
		`[{"node":`:                "the JSON ends too early: unexpected EOF",
		`[{},5]`:                   "entry 2 is not an object with named fields",
		`{"a":[{}],"b":["c"]}`:     "entry 1 is not an object with named fields",
		`{"schema":{},"data":[5]}`: "entry 1 is not an object with named fields",
		`[] 5`:                     "it has a value that is not a list of entries",
	})
}

func TestCSV(t *testing.T) {
	const row = "line 2 [mtu:1 node:a]"
	checkAll(t, map[string]string{
		"Node,MTU\na,1":                              row,
		"Node;MTU\r\na;1\r\n":                        row,
		"Node|MTU\na | 1":                            row,
		"Node\tVRF\tMTU\na\t\t1":                     row,
		"Node,MTU\n\u00a0a\t, \"1\"":                 row,
		"Node,MTU\na,1,, \t":                         row,
		"Node,M_T-U. \u00a0\na,1":                    row,
		"Node,MTU\na,1\n,\n# b,2\nnode,mtu":          row,
		"Node,MTU,mtu\na,1,1":                        row,
		"Node,MTU,mtu\na,1,2":                        "line 2 [mtu:1 mtu2:2 node:a]",
		"Node,MTU\na\nb,#2":                          "line 2 [node:a]; line 3 [mtu:#2 node:b]",
		"A title, with, commas\n\nNode,MTU\n\"a,b\"": "line 4 [node:a,b]",
		"Node,MTU\n":                                 "",
		"Node,MTU\na,1\nb,2,3":                       "line 3 has 3 fields and the header has 2",
		"Node,MTU\na\"b,1":                           `parse error on line 2, column 2: bare " in non-quoted-field`,
		"Name,MTU\na,1":                              "it is neither JSON nor CSV with a known header",
		"":                                           "it is neither JSON nor CSV with a known header",
	})
}

func TestEachWayToWriteNoValueIsLeftOut(t *testing.T) {
	for _, missing := range []string{"", " ", "None", "NaN", "nan", "<NA>", "null", "NULL", "N/A", "#N/A"} {
		checkAll(t, map[string]string{"node,vrf\na," + missing: "line 2 [node:a]"})
	}
}

func TestARecordKnowsItsColumnsAsWritten(t *testing.T) {
	for _, text := range []string{"Node,Next_Hop ,VRF\na,b,", `{"Node":"a"," Next_Hop":"b","VRF":""}`} {
		all, err := records.Read(text, hasNode)
		if err != nil {
			t.Fatal(err)
		}
		want := map[string]string{"node": "Node", "nexthop": "Next_Hop"}
		if !maps.Equal(all[0].Written, want) {
			t.Errorf("%q has the columns %v", text, all[0].Written)
		}
	}
}

func TestGetReturnsTheFirstFieldThatIsThere(t *testing.T) {
	record := records.Record{Fields: map[string]string{"host": "a", "node": "b"}}
	if got := record.Get("device", "node", "host"); got != "b" {
		t.Errorf("got %q", got)
	}
	if got := record.Get("device"); got != "" {
		t.Errorf("got %q for a field that it lacks", got)
	}
}
