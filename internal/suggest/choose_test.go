package suggest

import (
	"fmt"
	"slices"
	"testing"

	"bfcov/ifg"
)

func TestTheTestThatAddsTheMostLinesGoesFirst(t *testing.T) {
	element := func(lines ...int) *ifg.Element { return &ifg.Element{File: "f", Lines: lines} }
	big, middle, small := element(1, 2, 3, 4), element(5, 6, 7), element(8, 9)
	// These share a header.
	first, second := element(10, 11), element(10, 12)
	unwanted := element(20, 21, 22, 23, 24)
	for name, c := range map[string]struct {
		covers map[string][]*ifg.Element
		limit  int
		want   []string
	}{
		"by lines, not by elements": {
			covers: map[string][]*ifg.Element{"a": {element(8), element(9)}, "b": {big}, "c": {middle}},
			want:   []string{"b +4 [1 2 3 4]", "c +3 [5 6 7]", "a +2 [8 9]"},
		},
		"a gain shrinks as others are taken": {
			covers: map[string][]*ifg.Element{"a": {big, small}, "b": {big, element(11)}, "c": {middle}},
			want:   []string{"a +6 [1 2 3 4 8 9]", "c +3 [5 6 7]", "b +1 [11]"},
		},
		"equals go by name, and one that adds nothing is dropped": {
			covers: map[string][]*ifg.Element{"b": {small}, "a": {small}, "c": {small}},
			want:   []string{"a +2 [8 9]"},
		},
		"a shared line is added once": {
			covers: map[string][]*ifg.Element{"a": {first, second}},
			want:   []string{"a +3 [10 11 12]"},
		},
		"only wanted lines count": {
			covers: map[string][]*ifg.Element{"a": {unwanted}, "b": {unwanted, small}, "c": {middle}},
			want:   []string{"c +3 [5 6 7]", "b +2 [8 9]"},
		},
		"up to the limit": {
			covers: map[string][]*ifg.Element{"a": {small}, "b": {big}, "c": {middle}},
			limit:  2,
			want:   []string{"b +4 [1 2 3 4]", "c +3 [5 6 7]"},
		},
	} {
		s := &suggester{open: map[line]bool{}}
		for number := range 20 {
			s.open[line{"f", number}] = true
		}
		var candidates []*Test
		for id, covers := range c.covers {
			candidates = append(candidates, &Test{id: id, covers: covers})
		}
		var got []string
		for _, test := range s.choose(candidates, c.limit) {
			got = append(got, fmt.Sprintf("%s +%d %v", test.id, test.gain, test.gained["f"]))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
