package collector

import (
	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector/internal/fold"
	"bfcov/ifg"
)

// smallestFolded is the size of a row with a few traces. Folding less would gain little.
const smallestFolded = 8 << 10

// folding returns a decoder for one answer that folds its larger rows.
func folding() batfish.Decoder {
	var folder fold.Folder
	return func(row []byte) gjson.Result {
		if len(row) >= smallestFolded {
			if folded, ok := folder.Fold(row); ok {
				return gjson.Parse(folded)
			}
		}
		return gjson.ParseBytes(row)
	}
}

// An unfolder reads the folded rows of one answer, in order.
type unfolder struct {
	parts []foldedPart
	hops  []*ifg.Hop
	// err stops all later rows, which may refer to what could not be read.
	err error
}

// A foldedPart is read as a node or a step when a hop first uses it as one.
type foldedPart struct {
	raw  string
	node *device
	step *ifg.Hop
}

func (u *unfolder) paths(n *Network, row fold.Row) ([]*ifg.Path, error) {
	if u.err == nil {
		u.err = u.define(n, row)
	}
	if u.err != nil {
		return nil, u.err
	}
	start, err := n.pathOf(row.Flow)
	if err != nil {
		return nil, err
	}
	var paths []*ifg.Path
	last := -1
	for disposition, hops := range fold.Indexes(row.Paths) {
		if disposition >= len(u.parts) || len(hops) == 0 {
			return nil, fold.ErrDamaged
		} else if disposition != last {
			start.Disposition, last = intern(gjson.Parse(u.parts[disposition].raw).Str), disposition
		}
		path := start
		path.Hops = make([]*ifg.Hop, len(hops))
		for i, hop := range hops {
			if hop >= len(u.hops) {
				return nil, fold.ErrDamaged
			}
			path.Hops[i] = u.hops[hop]
		}
		paths = append(paths, &path)
	}
	return paths, nil
}

// define reads the parts and hops that a row adds.
func (u *unfolder) define(n *Network, row fold.Row) (err error) {
	row.Parts.ForEach(func(_, part gjson.Result) bool {
		u.parts = append(u.parts, foldedPart{raw: part.Raw})
		return true
	})
	for node, steps := range fold.Indexes(row.Hops) {
		if node >= len(u.parts) {
			return fold.ErrDamaged
		}
		at := &u.parts[node]
		if at.node == nil {
			if at.node, err = n.crossed(gjson.Parse(at.raw)); err != nil {
				return err
			}
		}
		hop := &ifg.Hop{Device: at.node.Device}
		for _, step := range steps {
			if step >= len(u.parts) {
				return fold.ErrDamaged
			}
			part := &u.parts[step]
			if part.step == nil {
				if part.step, err = n.sharedStep(at.node, part.raw); err != nil {
					return err
				}
			}
			join(hop, part.step)
		}
		u.hops = append(u.hops, hop)
	}
	return nil
}
