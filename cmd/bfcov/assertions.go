package main

// This file finds what the tests assert, which Batfish does not know, in the report of their last run.

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

func reportFlag(flags *pflag.FlagSet) {
	flags.String("report", "",
		"take the checked lines from this report of pytest --bfcov-checked (default: "+defaultOut+")")
}

// adoptChecks says why the result has no checked lines, if it has none afterwards.
func (s *settings) adoptChecks(cmd *cobra.Command, result *pipeline.Result) error {
	ownChecks := result.Document.KnowsAssertions()
	if ownChecks && s.Report == "" && (cmd.Flag("tested").Changed || cmd.Flag("tests").Changed) {
		return nil
	}
	path := cmp.Or(s.Report, s.Out, defaultOut)
	last, err := report.Read(path)
	if err == nil {
		err = result.AdoptChecks(last.Document)
	}
	switch {
	case err == nil:
		cmd.PrintErrf("Checked lines are from %s.\n", report.Printable(path))
	case s.Report != "" || !ownChecks:
		return fmt.Errorf("cannot take checked lines from %s: %w", path, err)
	}
	return nil
}
