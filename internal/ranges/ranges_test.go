package ranges

import (
	"slices"
	"testing"
)

func TestAListHasItsNumbersAndNoOthers(t *testing.T) {
	for list, want := range map[List][]int{
		"":          nil,
		"0":         {0},
		"3":         {3},
		"3-5":       {3, 4, 5},
		"5-3":       nil,
		"8,1-2,5-5": {1, 2, 5, 8},
		"x,4,x-2,,": {4},
		"0-x":       nil,
	} {
		var got []int
		for number := -1; number < 10; number++ {
			if list.Has(number) {
				got = append(got, number)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q has %v, want %v", list, got, want)
		}
	}
}

func TestBoundsReadsANumberOrARange(t *testing.T) {
	for text, want := range map[string][2]int{"24": {24, 24}, "8-32": {8, 32}} {
		first, last, ok := Bounds(text)
		if !ok || [2]int{first, last} != want {
			t.Errorf("%q: got %d, %d, %v, want %v", text, first, last, ok, want)
		}
	}
}

func TestBoundsRefusesAnythingElse(t *testing.T) {
	for _, text := range []string{"", "x", "1-", "-1", "1-2-3", "1,2"} {
		if _, _, ok := Bounds(text); ok {
			t.Errorf("%q was read", text)
		}
	}
}
