package gap

import (
	"slices"
	"sync"
	"testing"
)

func TestAListKeepsItsOwnCopyOfEachGap(t *testing.T) {
	var list List
	list.Add(File, "r1.cfg", "line %d is cut short", 7)
	list.Add(Question, "routes", "it failed")
	list.Add(Fact, "a route", "it has no cause")
	list.All()[0].Subject = "changed"
	want := []Gap{
		{"file", "r1.cfg", "line 7 is cut short"},
		{"question", "routes", "it failed"},
		{"fact", "a route", "it has no cause"},
	}
	if got := list.All(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGapsThatAreAddedAtOnceAreAllKept(t *testing.T) {
	const count = 200
	var list List
	var group sync.WaitGroup
	for range count {
		group.Go(func() { list.Add(Fact, "a route", "it follows %d others", len(list.All())) })
	}
	group.Wait()
	if got := len(list.All()); got != count {
		t.Errorf("got %d gaps, want %d", got, count)
	}
}
