// Package fold rewrites the rows of a traceroute's answer so that each step and hop appears once. A
// ping mesh on 180 routers has 500 MB of traces, and a tenth of that once folded.
//
// A folded row has three lists in place of Traces. Each adds to those of the rows before it:
//
//	Parts: the nodes, steps and dispositions, as Batfish wrote them
//	Hops:  for each, the indexes in Parts of its node and its steps
//	Paths: for each trace of this row, the index in Parts of its disposition, then indexes in Hops
package fold

import (
	"bytes"
	"slices"
	"strconv"
	"unsafe"

	"github.com/tidwall/gjson"

	"bfcov/internal/digest"
)

// The text around the parts of a row. None can occur inside a JSON string.
var (
	flowStart   = []byte(`{"Flow":`)
	tracesStart = []byte(`,"Traces":[`)
	countStart  = []byte(`],"TraceCount":`)
	traceStart  = []byte(`{"disposition":`)
	hopsStart   = []byte(`,"hops":[`)
	nextTrace   = []byte(`},{"disposition":`)
	hopStart    = []byte(`{"node":`)
	stepsStart  = []byte(`,"steps":[`)
	nextHop     = []byte(`},{"node":`)
	nextStep    = []byte(`},{"type":`)
	listEnd     = []byte(`]}`)
)

// A Folder folds the rows of one answer, in order.
type Folder struct {
	// Refuses tells the parts that cannot be shared between rows. It must not keep the text.
	Refuses func(part string) bool

	parts map[part]int
	hops  map[digest.Digest]int
	// newParts and newHops wait for the next row that is folded. Each of their items follows a comma.
	newParts, newHops, paths []byte
}

// A part includes its node, which a step does not always name.
type part struct {
	text digest.Digest
	node int
}

const noNode = -1

// Fold returns false for a row that is not laid out as Batfish lays out traces, or that has a part
// that is refused.
//
// It cuts at the text that starts each trace, hop and step, which is many times faster than parsing.
// That text could also start a nested object, so each new part is checked to be whole.
func (f *Folder) Fold(row []byte) (folded string, ok bool) {
	head, traces, tail, ok := split(row)
	if !ok {
		return "", false
	}
	if f.parts == nil {
		f.parts = map[part]int{}
		f.hops = map[digest.Digest]int{}
	}
	f.paths = f.paths[:0]
	if !eachItem(traces, nextTrace, f.trace) {
		return "", false
	}
	folded = string(head) +
		`,"Parts":[` + string(items(f.newParts)) +
		`],"Hops":[` + string(items(f.newHops)) +
		`],"Paths":[` + string(items(f.paths)) + string(tail)
	f.newParts = f.newParts[:0]
	f.newHops = f.newHops[:0]
	return folded, true
}

// split cuts a row around the items of its list of traces.
func split(row []byte) (head, traces, tail []byte, ok bool) {
	head, rest, _ := bytes.Cut(row, tracesStart)
	flow, startsWithFlow := bytes.CutPrefix(head, flowStart)
	end := bytes.LastIndex(rest, countStart)
	if !startsWithFlow || end < 0 || !gjson.ValidBytes(flow) {
		return nil, nil, nil, false
	}
	moreColumns := slices.Contains(rest[end+len(countStart):], ',')
	return head, rest[:end], rest[end:], !moreColumns
}

func items(list []byte) []byte { return bytes.TrimPrefix(list, []byte(",")) }

// eachItem calls take for each object of a list, as long as it returns true.
func eachItem(list, separator []byte, take func([]byte) bool) bool {
	for {
		end := bytes.Index(list, separator)
		if end < 0 {
			return take(list)
		}
		if !take(list[:end+1]) {
			return false
		}
		list = list[end+2:]
	}
}

// pair cuts an object of two members, the second a list, at the given text before each.
func pair(object, first, second []byte) (value, list []byte, ok bool) {
	object, starts := bytes.CutPrefix(object, first)
	object, ends := bytes.CutSuffix(object, listEnd)
	value, list, ok = bytes.Cut(object, second)
	return value, list, ok && starts && ends
}

func (f *Folder) trace(text []byte) bool {
	disposition, hops, ok := pair(text, traceStart, hopsStart)
	if !ok {
		return false
	}
	index, ok := f.part(disposition, noNode)
	f.paths = number(f.paths, ",[", index)
	ok = ok && eachItem(hops, nextHop, func(hop []byte) bool {
		index, ok := f.hop(hop)
		f.paths = number(f.paths, ",", index)
		return ok
	})
	f.paths = append(f.paths, ']')
	return ok
}

func (f *Folder) hop(text []byte) (int, bool) {
	key := digest.OfBytes(text)
	if index, known := f.hops[key]; known {
		return index, true
	}
	name, steps, ok := pair(text, hopStart, stepsStart)
	if !ok {
		return 0, false
	}
	node, ok := f.part(name, noNode)
	hops := number(f.newHops, ",[", node)
	ok = ok && eachItem(steps, nextStep, func(step []byte) bool {
		index, ok := f.part(step, node)
		hops = number(hops, ",", index)
		return ok
	})
	if !ok {
		return 0, false
	}
	index := len(f.hops)
	f.hops[key] = index
	f.newHops = append(hops, ']')
	return index, true
}

func (f *Folder) part(text []byte, node int) (int, bool) {
	key := part{digest.OfBytes(text), node}
	if index, known := f.parts[key]; known {
		return index, true
	}
	borrowed := unsafe.String(unsafe.SliceData(text), len(text)) // a copy would double what folding allocates
	if !gjson.ValidBytes(text) || f.Refuses(borrowed) {
		return 0, false
	}
	index := len(f.parts)
	f.parts[key] = index
	f.newParts = append(f.newParts, ',')
	f.newParts = append(f.newParts, text...)
	return index, true
}

func number(list []byte, before string, n int) []byte {
	return strconv.AppendInt(append(list, before...), int64(n), 10)
}
