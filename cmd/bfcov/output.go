package main

import (
	"encoding/json"
	"io"
	"slices"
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
	flags.String("path-prefix", "",
		"the snapshot's folder in your repository, by which other tools find its files")
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// An output is what to do with a report. It is checked before any work is done.
type output struct {
	*settings
	formats []report.Format
	byType  map[string]float64
	// readsOut is set if the report in the output folder is one of the inputs.
	readsOut bool
}

func (s *settings) output(cmd *cobra.Command) (*output, error) {
	o := &output{settings: s}
	for _, name := range s.Format {
		format, err := report.FormatCalled(name)
		if err != nil {
			return nil, err
		}
		o.formats = append(o.formats, format)
	}
	var err error
	o.byType, err = s.readLimits(cmd)
	return o, err
}

func (o *output) writes(format string) bool {
	return slices.ContainsFunc(o.formats, func(f report.Format) bool { return f.Name == format })
}

// reportOf works out the details only if they will be shown.
func (o *output) reportOf(result *pipeline.Result) *report.Report {
	if o.writes("html") {
		return result.Report()
	}
	return &report.Report{Document: result.Document}
}

// publish writes the report's files and prints its summary.
func (o *output) publish(cmd *cobra.Command, coverage *report.Report) error {
	coverage.PathPrefix = o.PathPrefix
	o.warn(cmd, coverage.Warnings...)
	paths, err := coverage.Write(o.Out, o.formats)
	if err == nil {
		err = coverage.WriteSummary(cmd.OutOrStdout())
	}
	if err != nil || len(paths) == 0 {
		return err
	}
	cmd.PrintErrf("\nWrote %s\n", strings.Join(paths, ", "))
	if o.writes("json") || o.readsOut {
		return nil
	}
	removed, err := coverage.RemoveStaleJSON(o.Out)
	if removed != "" && err == nil {
		cmd.PrintErrf("Removed %s, which was of an earlier run\n", removed)
	}
	return err
}
