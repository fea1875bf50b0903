package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"bfcov/internal/report"
	"bfcov/internal/verify"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Have Batfish check the coverage by deleting every uncovered line",
		Long: "Verify loads a copy of the snapshot without its uncovered and dead lines, and looks for each tested\n" +
			"route and flow in it. One that is lost needed a line that bfcov missed. " +
			"The copy is removed afterwards.\n\n" +
			"Exit status: 0 nothing lost, 1 error or nothing to check, 2 something lost.",
		Args: cobra.NoArgs,
		RunE: withSettings(runVerify),
	}
	snapshotFlags(cmd.Flags())
	strictFlag(cmd.Flags())
	return cmd
}

func runVerify(cmd *cobra.Command, s *settings, _ []string) error {
	client, snapshot, coverage, err := s.coverLive(cmd)
	if err != nil {
		return err
	}
	result, err := verify.Run(cmd.Context(), client, snapshot, coverage, stagePrinter(cmd))
	if err != nil {
		return err
	}
	if result.Checked == 0 {
		return fmt.Errorf("nothing was checked: no test has examined a route or a flow of snapshot %s", snapshot)
	}
	total := coverage.Document.Summary
	cmd.Printf("Deleted %d of %s, and checked %s and flows: %d lost, %d displaced.\n",
		total.Uncovered+total.Dead, report.Plural(total.Considered, "considered line"),
		report.Plural(result.Checked, "tested route"), len(result.Lost), len(result.Displaced))
	printFindings(cmd, "Lost, so a line that it needs was not counted as covered", result.Lost)
	printFindings(cmd, "Displaced by what a deleted filter let in, which is no error in coverage", result.Displaced)
	if gaps := len(coverage.Document.Gaps); gaps > 0 {
		cmd.Printf("\nThe coverage has %s; bfcov report lists them.\n", report.Plural(gaps, "gap"))
	}
	if len(result.Lost) > 0 {
		return &gateError{[]string{report.Plural(len(result.Lost), "tested fact") + " did not survive"}}
	}
	return nil
}

func printFindings(cmd *cobra.Command, title string, findings []verify.Finding) {
	if len(findings) > 0 {
		cmd.Printf("\n%s:\n", title)
	}
	for _, finding := range findings {
		cmd.Printf("  %s; now %s\n", report.Printable(finding.Fact), report.Printable(finding.Instead))
	}
}
