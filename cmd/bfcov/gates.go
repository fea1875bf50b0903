package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

func gateFlags(flags *pflag.FlagSet) {
	flags.Float64("fail-under", 0, "exit with 2 if coverage is below this percentage")
	flags.Float64("fail-under-strong", 0, "the same, counting only strong lines")
	flags.Float64("fail-under-checked", 0, "the same, counting only the lines without which a test would fail")
	flags.StringSlice("fail-under-type", nil, "the same for an element type, such as policy-clause=80")
	flags.Bool("strict", false, "exit with 2 if there is any gap or warning")
}

const incomplete = "the report is incomplete, so it meets no gate"

// readLimits checks every percentage, and returns those of the types.
func (s *settings) readLimits(cmd *cobra.Command) (map[string]float64, error) {
	byType := map[string]float64{}
	limits := map[string]float64{
		"fail-under":         s.FailUnder,
		"fail-under-strong":  s.FailUnderStrong,
		"fail-under-checked": s.FailUnderChecked,
		"fail-under-changed": s.FailUnderChanged,
	}
	for _, pair := range s.FailUnderType {
		name, text, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(pair, " ", "")), "=")
		limit, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, fmt.Errorf("fail-under-type has %q; write it like policy-clause=80", pair)
		}
		if err := pipeline.CheckType(name); err != nil {
			return nil, fmt.Errorf("fail-under-type: %w", err)
		}
		if earlier, twice := byType[name]; twice && earlier != limit {
			s.warn(cmd, fmt.Sprintf("fail-under-type has %s more than once, and only the last counts", name))
		}
		byType[name] = limit
		limits["fail-under-type "+name] = limit
	}
	for _, name := range slices.Sorted(maps.Keys(limits)) {
		if err := s.checkLimit(cmd, name, limits[name]); err != nil {
			return nil, err
		}
	}
	return byType, nil
}

func (s *settings) checkLimit(cmd *cobra.Command, name string, limit float64) error {
	inRange := limit >= 0 && limit <= 100 // NaN is not
	if !inRange {
		return fmt.Errorf("%s is %v, and must be from 0 to 100", name, limit)
	}
	flag, _, _ := strings.Cut(name, " ")
	looksLikeAFraction := limit > 0 && limit < 1
	if looksLikeAFraction && cmd.Flag(flag) != nil {
		meant := 100 * limit
		s.warn(cmd, fmt.Sprintf("%s is %v, which means %v%%; for %.4g%% write %.4g", name, limit, limit, meant, meant))
	}
	return nil
}

func (o *output) checkGates(cmd *cobra.Command, doc *report.Document) error {
	if err := o.checkAssertions(doc); err != nil {
		return err
	}
	var g gates
	g.checked(doc.Summary, o.FailUnderChecked)
	g.atLeast("coverage", doc.Summary.Covered(), doc.Summary.Considered, "--fail-under", o.FailUnder)
	g.atLeast("strong coverage", doc.Summary.Strong, doc.Summary.Considered, "--fail-under-strong", o.FailUnderStrong)
	gated := o.FailUnder > 0 || o.FailUnderStrong > 0 || o.FailUnderChecked > 0 || o.Strict
	for _, name := range slices.Sorted(maps.Keys(o.byType)) {
		limit := o.byType[name]
		gated = gated || limit > 0
		if i := slices.IndexFunc(doc.Types, func(t report.Type) bool { return t.Type == name }); i >= 0 {
			g.atLeast(name+" coverage", doc.Types[i].Covered(), doc.Types[i].Considered, "--fail-under-type", limit)
		} else if limit > 0 {
			o.warn(cmd, "fail-under-type "+name+" gates nothing: that type is excluded, or the network has none")
		}
	}
	if gated && doc.Incomplete {
		g = append(g, incomplete)
	}
	if o.Strict && len(doc.Gaps) > 0 {
		g = append(g, report.Plural(len(doc.Gaps), "gap")+" with --strict")
	}
	return g.err()
}

// checkAssertions refuses a gate on checked lines for a report that has none.
func (s *settings) checkAssertions(doc *report.Document) error {
	if s.FailUnderChecked > 0 && !doc.KnowsAssertions() {
		return fmt.Errorf("--fail-under-checked cannot be judged: %w", report.ErrNoAssertions)
	}
	return nil
}

// A gateError is a report that was written but is not good enough.
type gateError struct{ reasons []string }

func (e *gateError) Error() string { return strings.Join(e.reasons, "; ") }

// gates collects the reasons why a report is not good enough.
type gates []string

func (g *gates) atLeast(what string, part, whole int, flag string, limit float64) {
	if 100*float64(part) < limit*float64(max(whole, 1)) {
		share := report.Percent(part, whole)
		*g = append(*g, fmt.Sprintf("%s is %s (%d of %d), below %s %v", what, share, part, whole, flag, limit))
	}
}

func (g *gates) checked(total report.Counts, limit float64) {
	g.atLeast("checked coverage", total.Checked.Lines, total.Checkable.Lines, "--fail-under-checked", limit)
}

func (g gates) err() error {
	if len(g) == 0 {
		return nil
	}
	return &gateError{g}
}

// withWarnings adds the warnings of a strict run to its outcome.
func (s *settings) withWarnings(outcome error) error {
	if !s.Strict || len(s.warned) == 0 {
		return outcome
	}
	var g gates
	if outcome != nil {
		missed, isGate := errors.AsType[*gateError](outcome)
		if !isGate {
			return outcome
		}
		g = missed.reasons
	}
	return append(g, report.Plural(len(s.warned), "warning")+" with --strict").err()
}
