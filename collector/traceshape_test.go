package collector

import (
	"reflect"
	"testing"

	"github.com/tidwall/gjson"
)

const twoTraces = `[{"disposition":"ACCEPTED","hops":[{"node":{"name":"a"},"steps":[]},{"node":{"name":"},{\"node\":"},"steps":[{}]}]},` +
	`{"disposition":"NO_ROUTE","hops":[{"node":{"name":"a"},"steps":[]}]}]`

func TestCutTraces(t *testing.T) {
	if got, ok := cutTraces(twoTraces); !ok || len(got) != 2 || len(got[0].hops) != 2 || got[1].disposition != "NO_ROUTE" {
		t.Errorf("got %v, %v", got, ok)
	}
}

// Wherever the cut gives valid hops, it must give what parsing does.
func FuzzCutTraces(f *testing.F) {
	f.Add(twoTraces)
	f.Add(`[{"disposition":"LOOP","hops":[{"node":{},"steps":[{"a":1},{"node":2}]}]}]`)
	f.Add(`[{"disposition":"LOOP","hops":[{"node":{}}],"more":[{}]}]`)
	f.Fuzz(func(t *testing.T, text string) {
		cut, ok := cutTraces(text)
		for _, trace := range cut {
			for _, hop := range trace.hops {
				ok = ok && gjson.Valid(hop)
			}
		}
		if parsed := parseTraces(gjson.Parse(text)); ok && gjson.Valid(text) && !reflect.DeepEqual(cut, parsed) {
			t.Errorf("cut %v, parsed %v", cut, parsed)
		}
	})
}
