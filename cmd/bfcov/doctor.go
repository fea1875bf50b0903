package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/report"
)

// oldestBatfish is the first release that bfcov is tested with. Versions are dates, and sort as text.
const oldestBatfish = "2025.07.07"

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check the connection to Batfish, its version, and what there is to cover",
		Args:  cobra.NoArgs,
		RunE:  withSettings(runDoctor),
	}
	connectionFlags(cmd.Flags())
	cmd.Flags().String("network", "", "look only in this network")
	cmd.Flags().String("snapshot", "", "snapshot to examine (default: the newest)")
	return cmd
}

func runDoctor(cmd *cobra.Command, s *settings, _ []string) error {
	say := func(verdict, format string, args ...any) {
		cmd.Printf("%-7s %s\n", verdict, report.Printable(fmt.Sprintf(format, args...)))
	}
	client, err := s.client()
	if err != nil {
		return err
	}
	snapshots, err := client.Snapshots(cmd.Context(), s.Network)
	if err != nil {
		return err
	}
	say("ok", "Batfish answers, accepts the API key, and has %s", report.Plural(len(snapshots), "snapshot"))
	version, err := client.Version(cmd.Context())
	if err != nil {
		return err
	}
	switch {
	case !strings.HasPrefix(version, "20"):
		say("note", "its version is %q, as for a build from source; bfcov needs %s or later", version, oldestBatfish)
	case version < oldestBatfish:
		say("warning", "its version is %s, and bfcov is tested with %s and later", version, oldestBatfish)
	default:
		say("ok", "its version is %s", version)
	}
	if len(snapshots) == 0 && s.Snapshot == "" {
		say("warning", "there is nothing to cover; run your tests first")
		return nil
	}
	snapshot, err := client.Open(cmd.Context(), s.Network, s.Snapshot)
	if err != nil {
		return err
	}
	return examine(cmd, snapshot, say)
}

func examine(cmd *cobra.Command, snapshot *batfish.Snapshot, say func(verdict, format string, args ...any)) error {
	questions, listErr := snapshot.Questions(cmd.Context(), nil)
	network, loadErr := collector.Load(cmd.Context(), snapshot)
	if err := errors.Join(listErr, loadErr); err != nil {
		return err
	}
	var formats []string
	for _, file := range network.Files() {
		formats = append(formats, file.Format)
	}
	slices.Sort(formats)
	say("ok", "snapshot %s has %s in %s (%s)", snapshot, report.Plural(len(network.Elements()), "element"),
		report.Plural(len(formats), "file"), strings.Join(slices.Compact(formats), ", "))
	for _, gap := range network.Gaps() {
		say("warning", "%s: %s", gap.Subject, gap.Reason)
	}
	if len(questions) == 0 {
		say("warning", "no test question has been answered on it; Batfish forgets them when it restarts")
	} else {
		say("ok", "tests have asked it %s", report.Plural(len(questions), "question"))
	}
	return nil
}
