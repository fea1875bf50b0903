package trace

import (
	"errors"

	"bfcov/batfish"
	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/question"
)

// errDamaged is for an index that points past its list.
var errDamaged = errors.New("a stored trace is damaged")

// Decoder returns the decoder for one answer, whose rows an [Answer] then reads.
func (r *Reader) Decoder() batfish.Decoder {
	if r.plain {
		return question.Verbatim
	}
	return question.Folding()
}

// An Answer reads the rows of one answer, in order, whether they are folded or not.
type Answer struct {
	reader *Reader
	parts  []part
	hops   []*ifg.Hop
	// err stops all later folded rows, which may refer to what could not be read.
	err error
}

// A part is read as a node or a step when a hop first uses it as one.
type part struct {
	question.Part
	device *model.Device
	step   *ifg.Hop
}

// Answer starts on an answer.
func (r *Reader) Answer() *Answer { return &Answer{reader: r} }

// Paths reads the next row.
func (a *Answer) Paths(row question.Row) ([]*ifg.Path, error) {
	folded, isFolded := row.Folded()
	if !isFolded {
		return a.reader.Paths(folded.Journey)
	}
	if a.err == nil {
		a.err = a.define(folded)
	}
	if a.err != nil {
		return nil, a.err
	}
	return a.unfold(folded)
}

func (a *Answer) unfold(row question.Folded) ([]*ifg.Path, error) {
	start, err := a.reader.startOf(row.Flow)
	if err != nil {
		return nil, err
	}
	var paths []*ifg.Path
	lastDisposition := -1
	for disposition, hops := range row.FoldedPaths() {
		if disposition >= len(a.parts) || len(hops) == 0 {
			return nil, errDamaged
		}
		if disposition != lastDisposition {
			start.Disposition = a.parts[disposition].Disposition()
			lastDisposition = disposition
		}
		path := start
		path.Hops = make([]*ifg.Hop, len(hops))
		for i, hop := range hops {
			if hop >= len(a.hops) {
				return nil, errDamaged
			}
			path.Hops[i] = a.hops[hop]
		}
		paths = append(paths, &path)
	}
	return paths, nil
}

// define reads the parts and hops that a row adds.
func (a *Answer) define(row question.Folded) error {
	for added := range row.NewParts {
		a.parts = append(a.parts, part{Part: added})
	}
	for node, steps := range row.NewHops() {
		d, err := a.device(node)
		if err != nil {
			return err
		}
		hop := &ifg.Hop{Device: d.Device}
		for _, index := range steps {
			step, err := a.step(d, index)
			if err != nil {
				return err
			}
			join(hop, step)
		}
		a.hops = append(a.hops, hop)
	}
	return nil
}

func (a *Answer) device(index int) (d *model.Device, err error) {
	if index >= len(a.parts) {
		return nil, errDamaged
	}
	p := &a.parts[index]
	if p.device == nil {
		p.device, err = a.reader.crossed(p.Node())
	}
	return p.device, err
}

func (a *Answer) step(d *model.Device, index int) (step *ifg.Hop, err error) {
	if index >= len(a.parts) {
		return nil, errDamaged
	}
	p := &a.parts[index]
	if p.step == nil {
		p.step, err = a.reader.step(d, p.Step())
	}
	return p.step, err
}
