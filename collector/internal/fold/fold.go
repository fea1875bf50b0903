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
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"
)

// The text around the parts of a row. None can occur inside a JSON string.
var (
	flowStart, tracesStart, countStart = []byte(`{"Flow":`), []byte(`,"Traces":[`), []byte(`],"TraceCount":`)
	traceStart, hopsStart, nextTrace   = []byte(`{"disposition":`), []byte(`,"hops":[`), []byte(`},{"disposition":`)
	hopStart, stepsStart, nextHop      = []byte(`{"node":`), []byte(`,"steps":[`), []byte(`},{"node":`)
	nextStep, listEnd                  = []byte(`},{"type":`), []byte(`]}`)
)

// These steps do not show the packet that they apply to.
var transformation, policy = []byte(`Transformation"`), []byte(`Policy"`)

// A Folder folds the rows of one answer, in order. The zero value is ready for use.
type Folder struct {
	parts map[part]int
	hops  map[digest]int
	// newParts and newHops wait for the next row that is folded.
	newParts, newHops, paths []byte
}

// A part includes its node, which a step does not always name.
type part struct {
	digest
	node int
}

const noNode = -1

// A digest stands for a text that is not worth keeping.
type digest [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func digestOf(text []byte) digest {
	return digest{maphash.Bytes(seeds[0], text), maphash.Bytes(seeds[1], text)}
}

// Fold returns false for a row that is not laid out as Batfish lays out traces, or that has a step
// whose meaning depends on earlier hops.
//
// It cuts at the text that starts each trace, hop and step, which is many times faster than parsing.
// That text could also start a nested object, so each new part is checked to be whole.
func (f *Folder) Fold(row []byte) (folded string, ok bool) {
	head, rest, _ := bytes.Cut(row, tracesStart)
	end := bytes.LastIndex(rest, countStart)
	if flow, ok := bytes.CutPrefix(head, flowStart); !ok || end < 0 || !gjson.ValidBytes(flow) || slices.Contains(rest[end+2:], ',') {
		return "", false
	}
	if f.parts == nil {
		f.parts, f.hops = map[part]int{}, map[digest]int{}
	}
	if f.paths = f.paths[:0]; !eachItem(rest[:end], nextTrace, f.trace) {
		return "", false
	}
	list := func(items []byte) []byte { return items[min(1, len(items)):] } // each item follows a comma
	folded = string(head) + `,"Parts":[` + string(list(f.newParts)) + `],"Hops":[` + string(list(f.newHops)) +
		`],"Paths":[` + string(list(f.paths)) + string(rest[end:])
	f.newParts, f.newHops = f.newParts[:0], f.newHops[:0]
	return folded, true
}

// eachItem calls take for each object of a list, as long as it returns true.
func eachItem(list, separator []byte, take func([]byte) bool) bool {
	for {
		end := bytes.Index(list, separator)
		if end < 0 {
			return take(list)
		} else if !take(list[:end+1]) {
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
	key := digestOf(text)
	if index, known := f.hops[key]; known {
		return index, true
	}
	name, steps, ok := pair(text, hopStart, stepsStart)
	if !ok {
		return 0, false
	}
	node, ok := f.part(name, noNode)
	hops := number(f.newHops, ",[", node)
	if !ok || !eachItem(steps, nextStep, func(step []byte) bool {
		index, ok := f.part(step, node)
		hops = number(hops, ",", index)
		return ok
	}) {
		return 0, false
	}
	f.newHops, f.hops[key] = append(hops, ']'), len(f.hops)
	return len(f.hops) - 1, true
}

func (f *Folder) part(text []byte, node int) (int, bool) {
	key := part{digestOf(text), node}
	if index, known := f.parts[key]; known {
		return index, true
	} else if !gjson.ValidBytes(text) || bytes.Contains(text, transformation) || bytes.Contains(text, policy) {
		return 0, false
	}
	f.newParts, f.parts[key] = append(append(f.newParts, ','), text...), len(f.parts)
	return len(f.parts) - 1, true
}

func number(list []byte, before string, n int) []byte {
	return strconv.AppendInt(append(list, before...), int64(n), 10)
}
