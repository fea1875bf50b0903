package main

import (
	"errors"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"bfcov/batfish"
	"bfcov/internal/atomicfile"
	"bfcov/internal/report"
)

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Report the coverage of the questions answered on a snapshot",
		Long: "Report reads the questions that Batfish has answered on a snapshot, traces what they tested back to\n" +
			"configuration lines, and writes coverage.json, lcov.info and index.html. Run your tests first.\n\n" +
			"Exit status: 0 report written, 1 error, 2 a gate was missed.",
		Args: cobra.NoArgs,
		RunE: withSettings(runReport),
	}
	flags := cmd.Flags()
	snapshotFlags(flags)
	replayFlag(flags)
	countingFlags(flags)
	outputFlags(flags)
	pathPrefixFlag(flags)
	gateFlags(flags)
	flags.String("record", "", "save all that was read from Batfish, for --replay; "+
		"the file holds your configurations unmasked, so only you may read it")
	flags.String("cache", "",
		"folder in which to keep what Batfish computed, for later snapshots with the same files")
	flags.Bool("plain", false, "take no shortcuts: slow, and must give the same result")
	flags.Bool("timings", false, "show where the time went")
	return cmd
}

func runReport(cmd *cobra.Command, s *settings, _ []string) error {
	if s.Record != "" && s.Replay != "" {
		return errors.New("--record and --replay cannot be used together")
	}
	out, err := s.output(cmd)
	if err != nil {
		return err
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
	result, err := s.coverCached(cmd, snapshot, options)
	if err != nil {
		return err
	}
	if s.Record != "" {
		if err := atomicfile.Write(s.Record, 0o600, snapshot.Save); err != nil {
			return err
		}
	}
	if err := out.publish(cmd, out.reportOf(result)); err != nil {
		return err
	}
	if len(result.Tests) == 0 {
		cmd.Printf("\nNo test questions have been answered on snapshot %s, so nothing is covered.\n"+
			"Run your tests first. Batfish forgets their questions when it restarts or the snapshot is overwritten.\n",
			report.Printable(snapshot.String()))
	}
	if s.Timings {
		printTimings(cmd, time.Since(start), snapshot.Cost(), result.Graph.Len())
	}
	return out.checkGates(cmd, result.Document)
}

func printTimings(cmd *cobra.Command, total time.Duration, cost batfish.Cost, nodes int) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	cmd.PrintErrf("Timings: %.2f s in all, %.2f s waiting for Batfish, %.2f s our own; "+
		"%d questions, %d rows, %d graph nodes, %d MiB reserved\n",
		total.Seconds(), cost.Waiting.Seconds(), (total - cost.Waiting).Seconds(),
		cost.Questions, cost.Rows, nodes, memory.Sys>>20)
}
