package question

import (
	"iter"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/question/fold"
)

// smallestFolded is the size of a row with a few traces. Folding less would gain little.
const smallestFolded = 8 << 10

// Folding returns a decoder for one answer that folds its larger rows of traces; see [fold].
func Folding() batfish.Decoder { return FoldingFrom(smallestFolded) }

// FoldingFrom is [Folding] for the rows of at least some size.
func FoldingFrom(smallest int) batfish.Decoder {
	folder := fold.Folder{Refuses: func(part string) bool { return Step{part}.Kind().HidesPacket() }}
	return func(row []byte) gjson.Result {
		if len(row) >= smallest {
			if folded, ok := folder.Fold(row); ok {
				return gjson.Parse(folded)
			}
		}
		return gjson.ParseBytes(row)
	}
}

// A Folded is a row of traces that may be folded. If it is not, it has only its Journey. If it is,
// the journey has only its flow.
type Folded struct {
	Journey
	row fold.Row
}

// Folded reads a row of traceroute or reachability that [Folding] decoded.
func (r Row) Folded() (row Folded, isFolded bool) {
	read := fold.Read(r.json)
	return Folded{JourneyOf(read.Flow, read.Traces), read}, read.Paths.Exists()
}

// A Part is a node, a step or a disposition. Its use tells which.
type Part struct{ text string }

// Node reads the part as a node's name.
func (p Part) Node() string { return gjson.Get(p.text, "name").Str }

// Step reads the part as a step.
func (p Part) Step() Step { return Step(p) }

// Disposition reads the part as what became of a packet.
func (p Part) Disposition() string { return Intern(gjson.Parse(p.text).Str) }

// NewParts yields the parts that the row adds to those of the rows before it.
func (f Folded) NewParts(yield func(Part) bool) {
	f.row.Parts.ForEach(func(_, part gjson.Result) bool { return yield(Part{part.Raw}) })
}

// NewHops yields the hops that the row adds: the parts that are their node and their steps.
func (f Folded) NewHops() iter.Seq2[int, []int] { return fold.Indexes(f.row.Hops) }

// FoldedPaths yields the row's paths: the part that is their disposition, and their hops.
func (f Folded) FoldedPaths() iter.Seq2[int, []int] { return fold.Indexes(f.row.Paths) }
