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
	"hash/maphash"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// The text around the parts of a row. None can occur inside a JSON string.
const (
	flowStart, tracesStart, countStart = `{"Flow":`, `,"Traces":[`, `],"TraceCount":`
	traceStart, hopsStart              = `{"disposition":`, `,"hops":[`
	hopStart, stepsStart               = `{"node":`, `,"steps":[`
	stepStart, listEnd                 = `{"type":`, `]}`
)

// A Folder folds the rows of one answer, in order. The zero value is ready for use.
type Folder struct {
	parts map[part]int
	hops  map[Digest]int
	// newParts and newHops wait for the next row that is folded.
	newParts, newHops, paths []byte
}

// A part includes its node, which a step does not always name.
type part struct {
	Digest
	node int
}

const noNode = -1

// A Digest stands for a text that is not worth keeping. It is the same only within one process.
type Digest [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

// DigestOf returns the digest of a text.
func DigestOf(text string) Digest {
	return Digest{maphash.String(seeds[0], text), maphash.String(seeds[1], text)}
}

// Fold returns false for a row that is not laid out as Batfish lays out traces, or that has a step
// whose meaning depends on earlier hops.
//
// It cuts at the text that starts each trace, hop and step, which is many times faster than parsing.
// That text could also start a nested object, so each new part is checked to be whole.
func (f *Folder) Fold(row string) (folded string, ok bool) {
	head, rest, _ := strings.Cut(row, tracesStart)
	end := strings.LastIndex(rest, countStart)
	if flow, ok := strings.CutPrefix(head, flowStart); !ok || end < 0 || !gjson.Valid(flow) || strings.Contains(rest[end+2:], ",") {
		return "", false
	}
	if f.parts == nil {
		f.parts, f.hops = map[part]int{}, map[Digest]int{}
	}
	if f.paths = f.paths[:0]; !eachItem(rest[:end], traceStart, f.trace) {
		return "", false
	}
	list := func(items []byte) string { return string(items[min(1, len(items)):]) }
	folded = head + `,"Parts":[` + list(f.newParts) + `],"Hops":[` + list(f.newHops) + `],"Paths":[` + list(f.paths) + rest[end:]
	f.newParts, f.newHops = f.newParts[:0], f.newHops[:0]
	return folded, true
}

// eachItem calls take for each object of a list, as long as it returns true.
func eachItem(list, start string, take func(string) bool) bool {
	for separator := "}," + start; ; {
		end := strings.Index(list, separator)
		if end < 0 {
			return take(list)
		} else if !take(list[:end+1]) {
			return false
		}
		list = list[end+2:]
	}
}

// pair cuts an object of two members, the second a list, at the given text before each.
func pair(object, first, second string) (value, list string, ok bool) {
	object, starts := strings.CutPrefix(object, first)
	object, ends := strings.CutSuffix(object, listEnd)
	value, list, ok = strings.Cut(object, second)
	return value, list, ok && starts && ends
}

func (f *Folder) trace(text string) bool {
	disposition, hops, ok := pair(text, traceStart, hopsStart)
	if !ok {
		return false
	}
	index, ok := f.part(disposition, noNode)
	f.paths = number(f.paths, ",[", index)
	ok = ok && eachItem(hops, hopStart, func(hop string) bool {
		index, ok := f.hop(hop)
		f.paths = number(f.paths, ",", index)
		return ok
	})
	f.paths = append(f.paths, ']')
	return ok
}

func (f *Folder) hop(text string) (int, bool) {
	digest := DigestOf(text)
	if index, known := f.hops[digest]; known {
		return index, true
	}
	name, steps, ok := pair(text, hopStart, stepsStart)
	if !ok {
		return 0, false
	}
	node, ok := f.part(name, noNode)
	hops := number(f.newHops, ",[", node)
	if !ok || !eachItem(steps, stepStart, func(step string) bool {
		index, ok := f.part(step, node)
		hops = number(hops, ",", index)
		return ok
	}) {
		return 0, false
	}
	f.newHops, f.hops[digest] = append(hops, ']'), len(f.hops)
	return len(f.hops) - 1, true
}

func (f *Folder) part(text string, node int) (int, bool) {
	key := part{DigestOf(text), node}
	if index, known := f.parts[key]; known {
		return index, true
	} else if !gjson.Valid(text) || NeedsPacket(text) {
		return 0, false
	}
	f.newParts, f.parts[key] = append(append(f.newParts, ','), text...), len(f.parts)
	return len(f.parts) - 1, true
}

func number(list []byte, before string, n int) []byte {
	return strconv.AppendInt(append(list, before...), int64(n), 10)
}

// NeedsPacket reports whether some text may hold a step that does not show the packet it applies to.
func NeedsPacket(text string) bool {
	return strings.Contains(text, `Transformation"`) || strings.Contains(text, `Policy"`)
}
