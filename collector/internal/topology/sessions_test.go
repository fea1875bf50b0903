package topology

import (
	"testing"

	"bfcov/ifg"
)

func TestTheLikeliestReverseGoesByASAndThenByVRF(t *testing.T) {
	in := func(vrf string, localAS uint32) *ifg.Session {
		return &ifg.Session{Peer: &ifg.Peer{VRF: &ifg.VRF{Name: vrf}}, LocalAS: localAS}
	}
	s := in("C", 1)
	s.RemoteAS = 2
	bestFirst := []*ifg.Session{in("C", 2), in("A", 2), in("B", 2), in("C", 3), in("A", 3)}
	for i, worse := range bestFirst[1:] {
		better := bestFirst[i]
		if likeliest(s, []*ifg.Session{worse, better}) != better {
			t.Errorf("candidate %d lost to the next", i)
		}
	}
}
