package suggest

import (
	"testing"

	"bfcov/ifg"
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
