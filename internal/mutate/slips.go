package mutate

// This file tries the likely slips on added lines.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bfcov/internal/locate"
	"bfcov/internal/trial"
)

// A slipLine holds the slips of one line. They are tried in turn, until one is not noticed.
type slipLine []*Mutant

// worst stands for the line in the result.
func (l slipLine) worst() *Mutant {
	for _, m := range l {
		if m.Verdict == "" { // the one before it was noticed only at first
			m.give(untried)
		}
		if m.Verdict != trial.Noticed {
			return m
		}
	}
	return l[len(l)-1]
}

// trySlips takes the lines of the changes that were noticed, since the others are reported already.
func (q *inquiry) trySlips(ctx context.Context, changes []*Mutant, most int) ([]slipLine, error) {
	if most == 0 || slices.ContainsFunc(q.suite.Workers, (*trial.Worker).Gone) {
		return nil, nil
	}
	lines := slipLines(changes)
	if err := q.inspector.inspect(ctx, slices.Concat(lines...)); err != nil {
		return nil, err
	}
	// A slip that does not parse, or does nothing, is not one to fear.
	for i, line := range lines {
		line = slices.DeleteFunc(line, func(m *Mutant) bool { return m.Verdict != "" })
		lines[i] = line[:min(most, len(line))]
	}
	lines = slices.DeleteFunc(lines, func(l slipLine) bool { return len(l) == 0 })
	for turn := 0; ; turn++ {
		var round []*Mutant
		for _, line := range lines {
			if turn < len(line) && (turn == 0 || line[turn-1].Verdict == trial.Noticed) {
				round = append(round, line[turn])
			}
		}
		if round == nil {
			return lines, nil
		}
		if err := q.try(ctx, "Trying slips", round); err != nil {
			return nil, err
		}
	}
}

func slipLines(changes []*Mutant) (lines []slipLine) {
	seen := map[place]bool{}
	for _, change := range changes {
		if change.Verdict != trial.Noticed {
			continue
		}
		for _, b := range change.added {
			if !seen[place{change.File, b.First}] {
				seen[place{change.File, b.First}] = true
				lines = append(lines, slipsOf(change, b))
			}
		}
	}
	return lines
}

func slipsOf(change *Mutant, b *locate.Block) (slips slipLine) {
	v, line := change.versions, b.First
	written, masked := v.New[line-1], v.maskedNew[line-1]
	for _, slip := range locate.LikelySlips(b.Owner.Kind, written) {
		shown := maskedLike(slip.Line, written, masked)
		slips = append(slips, &Mutant{
			File:    v.Path,
			Line:    line,
			EndLine: line,
			Element: strings.TrimSpace(string(b.Owner.Kind) + " " + b.Owner.Name),
			Change:  slip.Name,
			Before:  strings.TrimSpace(masked),
			After:   strings.TrimSpace(shown),
			Diff:    []string{fmt.Sprintf("@@ -%d,1 +%[1]d,1 @@", line), "-" + masked, "+" + shown},
			lines:   []int{line},
			near:    change.near,
			edits: func() trial.Edits {
				lines := slices.Clone(v.New)
				lines[line-1] = slip.Line
				return trial.Edits{v.Path: v.encode(lines)}
			},
		})
	}
	return slips
}
