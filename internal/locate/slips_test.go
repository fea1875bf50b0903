package locate

import (
	"fmt"
	"testing"

	"bfcov/ifg"
)

func TestANeighbourStaysInRangeAndIsNeverZero(t *testing.T) {
	for number, want := range map[string]string{"0": "1", "1": "2", "2": "3", "3": "2", "254": "255", "255": "254"} {
		if got := neighbour(number); got != want {
			t.Errorf("%s gives %s, want %s", number, got, want)
		}
	}
}

func TestASlipChangesOneWordOfALineThatItFits(t *testing.T) {
	byName := map[string]Slip{}
	for _, slip := range Slips {
		byName[slip.Name] = slip
	}
	for _, c := range []struct {
		slip       string
		kind       ifg.Kind
		line, want string
	}{
		{"flip", ifg.KindClause, "route-map permit-all permit 10", "route-map permit-all deny 10"},
		{"flip", ifg.KindPrefixList, "deny 10.0.0.0/8", "permit 10.0.0.0/8"},
		{"flip", ifg.KindClause, "then accept;", "then reject;"},
		{"flip", ifg.KindClause, "then reject", "then accept"},
		{"flip", ifg.KindACLEntry, "then discard;", "then accept;"},
		{"flip", ifg.KindCommunityList, " pass", " drop"},
		{"flip", ifg.KindASPathList, " drop", " pass"},
		{"flip", ifg.KindStaticRoute, "route 10.0.0.0/8 discard", ""},
		{"flip", ifg.KindACLEntry, " remark permit all", ""},
		{"flip", ifg.KindClause, " match tag 1", ""},
		{"value", ifg.KindInterface, " ip ospf cost 10", " ip ospf cost 11"},
		{"value", ifg.KindClause, " set community 64600:7 additive", " set community 64600:6 additive"},
		{"value", ifg.KindCommunityList, "members [ 1:20 1:30 ]", "members [ 1:21 1:30 ]"},
		{"value", ifg.KindClause, " set metric 4294967295", ""},
		{"value", ifg.KindInterface, " description cost 10", ""},
		{"prefix", ifg.KindStaticRoute, "ip route 10.0.0.0/8 12.0.0.1", "ip route 11.0.0.0/8 12.0.0.1"},
		{"prefix", ifg.KindNetwork, "network 193.0.0.0", "network 192.0.0.0"},
		{"prefix", ifg.KindAggregate, "4.0.0.0/8", "5.0.0.0/8"},
		{"prefix", ifg.KindPrefixList, "permit 0.0.0.0/0", ""},
		{"prefix", ifg.KindInterface, " ip address 10.0.0.1/8", ""},
	} {
		same(t, c.line, byName[c.slip].Make(c.kind, c.line), c.want)
	}
}

func TestLikelySlips(t *testing.T) {
	for _, c := range []struct {
		kind       ifg.Kind
		line, want string
	}{
		{ifg.KindPrefixList, "permit 10.1.1.0/24", "[{flip deny 10.1.1.0/24} {widen permit 10.1.0.0/23}]"},
		{ifg.KindPrefixList, "0.0.0.0/0;", "[]"},
		{ifg.KindNetwork, "network 10.1.0.0 mask 255.255.0.0", "[{widen network 10.0.0.0 mask 255.254.0.0}]"},
		{ifg.KindACLEntry, "10.0.0.128 0.0.0.127 eq 22",
			"[{value 10.0.0.128 0.0.0.127 eq 23} {widen 10.0.0.0 0.0.0.255 eq 22}]"},
		{ifg.KindACLEntry, "remark permit 10.0.0.0/8", "[]"},
		{ifg.KindInterface, "ip address 10.0.0.1/24", "[]"},
		{"", "ntp server 10.0.0.2", "[{value ntp server 10.0.0.3}]"},
	} {
		if got := fmt.Sprint(LikelySlips(c.kind, c.line)); got != c.want {
			t.Errorf("%s gives %s", c.line, got)
		}
	}
}
