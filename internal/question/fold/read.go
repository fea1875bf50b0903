package fold

import (
	"iter"

	"github.com/tidwall/gjson"
)

// A Row holds the members of a row of traces. One that was not folded has only Flow and Traces.
type Row struct{ Flow, Traces, Parts, Hops, Paths gjson.Result }

// Read finds a row's members in one pass.
func Read(row gjson.Result) (r Row) {
	row.ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "Flow":
			r.Flow = value
		case "Traces":
			r.Traces = value
		case "Parts":
			r.Parts = value
		case "Hops":
			r.Hops = value
		case "Paths":
			r.Paths = value
		}
		return true
	})
	return r
}

// Indexes yields each entry of Hops or Paths: its first index, and the rest in a slice that it reuses.
func Indexes(entries gjson.Result) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		const none = -1
		indexes := make([]int, 0, 8)
		n := none
		for _, c := range []byte(entries.Raw) {
			if '0' <= c && c <= '9' {
				n = min(10*max(n, 0)+int(c-'0'), 1<<27) // no overflow, whatever a file holds
				continue
			}
			if n != none {
				indexes = append(indexes, n)
				n = none
			}
			if c != ']' || len(indexes) == 0 {
				continue
			}
			if !yield(indexes[0], indexes[1:]) {
				return
			}
			indexes = indexes[:0]
		}
	}
}
