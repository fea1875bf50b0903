package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"bfcov/batfish"
	"bfcov/internal/atomicfile"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

const defaultOut = "bfcov-report"

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Report the coverage of the questions answered on a snapshot",
		Long: "Report reads the questions that Batfish has answered on a snapshot, traces what they tested back to\n" +
			"configuration lines, and writes coverage.json and lcov.info. Run your tests first.\n\n" +
			"Exit status: 0 report written, 1 error, 2 a gate was missed.",
		Args: cobra.NoArgs,
		RunE: withSettings(runReport),
	}
	flags := cmd.Flags()
	snapshotFlags(flags)
	replayFlag(flags)
	flags.String("out", defaultOut, "folder for the report")
	flags.String("path-prefix", "", "the snapshot's folder in your repository, put before each path in lcov.info")
	flags.String("record", "", "save all that was read from Batfish, for --replay; the file holds your configurations whole")
	flags.Bool("data-plane", false, "count every main RIB for data-plane coverage, even on a large network")
	flags.Bool("timings", false, "show where the time went")
	flags.Float64("fail-under", 0, "exit with 2 if coverage is below this percentage")
	flags.Bool("strict", false, "exit with 2 if there is any gap")
	return cmd
}

func runReport(cmd *cobra.Command, s *settings, _ []string) error {
	if s.Record != "" && s.Replay != "" {
		return errors.New("--record and --replay cannot be used together")
	} else if !(s.FailUnder >= 0 && s.FailUnder <= 100) {
		return fmt.Errorf("fail-under is %v, and must be from 0 to 100", s.FailUnder)
	}
	options, err := s.options()
	if err != nil {
		return err
	}
	start := time.Now()
	snapshot, err := s.open(cmd)
	if err != nil {
		return err
	}
	if s.Record != "" {
		snapshot.Record()
	}
	result, err := cover(cmd, snapshot, options)
	if err != nil {
		return err
	}
	if s.Record != "" {
		if err := atomicfile.Write(s.Record, 0o600, snapshot.Save); err != nil {
			return err
		}
	}
	if err := publish(cmd, s, snapshot, result); err != nil {
		return err
	}
	if s.Timings {
		printTimings(cmd, time.Since(start), snapshot.Cost(), result.Graph.Len())
	}
	return checkGates(s, result.Document)
}

// publish writes the report's files and prints its summary.
func publish(cmd *cobra.Command, s *settings, snapshot *batfish.Snapshot, result *pipeline.Result) error {
	paths, err := (&report.Report{Document: result.Document, PathPrefix: s.PathPrefix}).Write(s.Out)
	if err != nil {
		return err
	}
	if err := result.Document.WriteSummary(cmd.OutOrStdout()); err != nil {
		return err
	}
	if len(result.Tests) == 0 {
		cmd.Printf("\nNo test questions have been answered on snapshot %s, so nothing is covered.\n"+
			"Run your tests first. Batfish forgets their questions when it restarts or the snapshot is overwritten.\n", report.Printable(snapshot.String()))
	}
	cmd.PrintErrf("\nWrote %s\n", strings.Join(paths, ", "))
	return nil
}

func printTimings(cmd *cobra.Command, total time.Duration, cost batfish.Cost, nodes int) {
	cmd.PrintErrf("Timings: %.2f s in all, %.2f s waiting for Batfish, %.2f s our own; %d questions, %d rows, %d graph nodes\n",
		total.Seconds(), cost.Waiting.Seconds(), (total - cost.Waiting).Seconds(), cost.Questions, cost.Rows, nodes)
}

func checkGates(s *settings, doc *report.Document) error {
	var missed []string
	if total := doc.Summary; 100*float64(total.Covered()) < s.FailUnder*float64(max(total.Considered, 1)) {
		missed = append(missed, fmt.Sprintf("coverage is %s, below --fail-under %v", report.Percent(total.Covered(), total.Considered), s.FailUnder))
	}
	if s.Strict && len(doc.Gaps) > 0 {
		missed = append(missed, report.Plural(len(doc.Gaps), "gap")+" with --strict")
	}
	if missed != nil {
		return &gateError{missed}
	}
	return nil
}
