package rib

import (
	"errors"
	"net/netip"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
)

func tested(protocol ifg.Protocol, prefixes ...netip.Prefix) []ifg.Fact {
	var facts []ifg.Fact
	for _, prefix := range prefixes {
		facts = append(facts, &ifg.Route{Prefix: prefix, Protocol: protocol})
	}
	return facts
}

// prefetch hands over each batch only once the one before has been dealt with.
func prefetch(t *testing.T, r *RIBs, batches ...[]ifg.Fact) (needed int, err error) {
	channel := make(chan []ifg.Fact)
	done := make(chan struct{})
	go func() {
		defer close(done)
		err = r.Prefetch(t.Context(), channel, func() { needed++ })
	}()
	for _, batch := range batches {
		select {
		case channel <- batch:
		case <-done:
		}
	}
	close(channel)
	<-done
	return needed, err
}

func TestPrefetch(t *testing.T) {
	for name, c := range map[string]struct {
		batches [][]ifg.Fact
		needed  int
		want    string
	}{
		"only BGP routes, each once": {
			[][]ifg.Fact{tested("bgp", lan), tested("ibgp", lan, many[0]), tested("ospf", many[1])},
			2, "bgp EXACT 10.1.0.0/24, bgp EXACT 100.0.0.0/32",
		},
		"single prefixes wait for a range": {
			[][]ifg.Fact{tested("bgp", subnets(16, 4)...), tested("bgp", subnets(20, 12)...)},
			16, "bgp LONGER_PREFIXES 10.0.16.0/20",
		},
		"a range does not wait": {
			[][]ifg.Fact{tested("bgp", subnets(16, 16)...), tested("bgp", subnets(32, 16)...)},
			32, "bgp LONGER_PREFIXES 10.0.16.0/20, bgp LONGER_PREFIXES 10.0.32.0/20",
		},
	} {
		o := newOracle(2)
		needed, err := prefetch(t, o.ribs(t, many), c.batches...)
		if got := o.questions(); got != c.want || needed != c.needed || err != nil {
			t.Errorf("%s: asked %s for %d prefixes, with %v", name, got, needed, err)
		}
	}
}

func TestPrefetchPlansWaitingBatchesTogether(t *testing.T) {
	waiting := make(chan []ifg.Fact, 2)
	waiting <- tested("bgp", subnets(0, 16)...)
	waiting <- tested("bgp", subnets(16, 16)...)
	close(waiting)
	o := newOracle(2)
	if err := o.ribs(t, many).Prefetch(t.Context(), waiting, func() {}); err != nil {
		t.Fatal(err)
	}
	o.expectQuestions(t, "bgp LONGER_PREFIXES 10.0.0.0/19")
}

func TestPrefetchSkipsOnlyWhatEveryNodeHas(t *testing.T) {
	o := newOracle(2)
	r := o.ribs(t, many)
	r.LearnOn(o.network.Nodes, ifg.BGPRIB, exactly(lan))
	r.LearnOn(o.network.Nodes[:1], ifg.BGPRIB, exactly(many[0]))
	if _, err := prefetch(t, r, tested("bgp", lan, many[0])); err != nil {
		t.Fatal(err)
	}
	o.expectQuestions(t, "bgp EXACT 100.0.0.0/32")
}

func TestSmallRIBsAreNotPrefetched(t *testing.T) {
	o := newOracle(2)
	if needed, err := prefetch(t, o.ribs(t, nil), tested("bgp", lan)); needed != 0 || err != nil {
		t.Errorf("got %d and %v", needed, err)
	}
	o.expectQuestions(t, "")
}

func TestPrefetchLeavesAFailedQuestionForLater(t *testing.T) {
	lost := errors.New("connection lost")
	for fault, want := range map[error]error{batfish.ErrNoAnswer: nil, lost: lost} {
		o := newOracle(2)
		o.fault = func(question.Routes) error { return fault }
		r := o.ribs(t, many)
		if _, err := prefetch(t, r, tested("bgp", lan)); !errors.Is(err, want) {
			t.Errorf("%v gave %v", fault, err)
		}
		if _, err := r.Routes(ifg.BGPRIB, o.vrf(0), lan, ifg.Exact); !errors.Is(err, ifg.ErrPending) {
			t.Errorf("after %v, a lookup gave %v", fault, err)
		}
	}
}
