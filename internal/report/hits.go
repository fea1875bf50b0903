package report

import (
	"maps"
	"slices"
)

// A measure gives the lines of a file that a format of other tools lists, and those that count as hit.
type measure func(*File) hits

type hits struct {
	lines []int
	hit   map[int]int
}

// byCoverage gives a covered line one hit and any other considered line none; other tools have no weak or dead.
func byCoverage(f *File) hits {
	return hitsOf(slices.Sorted(maps.Keys(f.Labels())), slices.Concat(f.Strong, f.Weak))
}

func byChecks(f *File) hits { return hitsOf(f.checkable(), f.Checked) }

func hitsOf(lines, hit []int) hits {
	h := hits{lines, map[int]int{}}
	for _, line := range hit {
		h.hit[line] = 1
	}
	return h
}
