package suggest

import (
	"strings"
	"testing"

	"bfcov/ifg"
	"bfcov/internal/pipeline"
)

func TestEachKindHasItsReason(t *testing.T) {
	lists := []ifg.Kind{ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList, ifg.KindObject}
	for want, c := range map[string]struct {
		kinds []ifg.Kind
		used  bool
	}{
		"no test can reach what uses it":                   {lists, true},
		"only settings that Batfish does not model use it": {lists, false},
		"no packet that reaches it was found": {
			kinds: []ifg.Kind{ifg.KindACLEntry, ifg.KindNATRule, ifg.KindZone},
		},
		"it has no established session, and no route comes from it": {
			kinds: []ifg.Kind{ifg.KindBGPPeer, ifg.KindPeerGroup},
		},
		"no route or session in the network today rests on it": {
			kinds: []ifg.Kind{ifg.KindInterface, ifg.KindAggregate},
		},
	} {
		for _, kind := range c.kinds {
			if got := new(suggester).generalReason(&ifg.Element{Kind: kind}, c.used); got != want {
				t.Errorf("%s: got %q, want %q", kind, got, want)
			}
		}
	}
}

func TestAClausesLastLineMaySayWhyNoSearchMatchesIt(t *testing.T) {
	const fromProtocolStatic = 12
	clause := &ifg.Element{File: "configs/juno.conf", Lines: []int{fromProtocolStatic}}
	s := &suggester{Result: cover(t, pipeline.Options{}).coverage}
	if got := s.unsearchable(clause); !strings.HasPrefix(got, "it needs a route that is not BGP") {
		t.Errorf("got %q", got)
	}
}
