package main

import (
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

const defaultOut = "bfcov-report"

func outputFlags(flags *pflag.FlagSet) {
	flags.String("out", defaultOut, "folder for the report")
	flags.StringSlice("format", []string{"json", "lcov", "html"}, "what to write: "+report.FormatNames())
}

func pathPrefixFlag(flags *pflag.FlagSet) {
	flags.String("path-prefix", "", "the snapshot's folder in your repository, by which other tools find its files")
}

func gateFlags(flags *pflag.FlagSet) {
	flags.Float64("fail-under", 0, "exit with 2 if coverage is below this percentage")
	flags.Float64("fail-under-strong", 0, "the same, counting only strong lines")
	flags.StringSlice("fail-under-type", nil, "the same for an element type, such as policy-clause=80")
	flags.Bool("strict", false, "exit with 2 if there is any gap")
}

// An output is what to do with a report. It is checked before any work is done.
type output struct {
	*settings
	formats []report.Format
	byType  map[string]float64
}

func (s *settings) output() (*output, error) {
	o := &output{settings: s, byType: map[string]float64{}}
	for _, name := range s.Format {
		format, err := report.FormatCalled(name)
		if err != nil {
			return nil, err
		}
		o.formats = append(o.formats, format)
	}
	limits := map[string]float64{"fail-under": s.FailUnder, "fail-under-strong": s.FailUnderStrong, "fail-under-changed": s.FailUnderChanged}
	for _, pair := range s.FailUnderType {
		name, text, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(pair, " ", "")), "=")
		limit, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, fmt.Errorf("fail-under-type has %q; write it like policy-clause=80", pair)
		} else if err := pipeline.CheckType(name); err != nil {
			return nil, fmt.Errorf("fail-under-type: %w", err)
		}
		o.byType[name], limits["fail-under-type "+name] = limit, limit
	}
	for _, name := range slices.Sorted(maps.Keys(limits)) {
		if limit := limits[name]; !(limit >= 0 && limit <= 100) {
			return nil, fmt.Errorf("%s is %v, and must be from 0 to 100", name, limit)
		}
	}
	return o, nil
}

// reportOf works out the details only if they will be shown.
func (o *output) reportOf(result *pipeline.Result) *report.Report {
	if slices.ContainsFunc(o.formats, func(f report.Format) bool { return f.Name == "html" }) {
		return result.Report()
	}
	return &report.Report{Document: result.Document}
}

// publish writes the report's files and prints its summary.
func (o *output) publish(cmd *cobra.Command, coverage *report.Report) error {
	coverage.PathPrefix = o.PathPrefix
	paths, err := coverage.Write(o.Out, o.formats)
	if err == nil {
		err = coverage.WriteSummary(cmd.OutOrStdout())
	}
	if err == nil && len(paths) > 0 {
		cmd.PrintErrf("\nWrote %s\n", strings.Join(paths, ", "))
	}
	return err
}

func (o *output) checkGates(doc *report.Document) error {
	var g gates
	g.atLeast("coverage", doc.Summary.Covered(), doc.Summary.Considered, "--fail-under", o.FailUnder)
	g.atLeast("strong coverage", doc.Summary.Strong, doc.Summary.Considered, "--fail-under-strong", o.FailUnderStrong)
	for _, t := range doc.Types {
		g.atLeast(t.Type+" coverage", t.Covered(), t.Considered, "--fail-under-type", o.byType[t.Type])
	}
	if o.Strict && len(doc.Gaps) > 0 {
		g = append(g, report.Plural(len(doc.Gaps), "gap")+" with --strict")
	}
	return g.err()
}

// gates collects the reasons why a report is not good enough.
type gates []string

func (g *gates) atLeast(what string, part, whole int, flag string, limit float64) {
	if 100*float64(part) < limit*float64(max(whole, 1)) {
		*g = append(*g, fmt.Sprintf("%s is %s (%d of %d), below %s %v", what, report.Percent(part, whole), part, whole, flag, limit))
	}
}

func (g gates) err() error {
	if len(g) == 0 {
		return nil
	}
	return &gateError{g}
}
