package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"bfcov/internal/diff"
	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

const maxPatch = 256 << 20

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff [REPORT]",
		Short: "Show the coverage of changed lines, and coverage lost",
		Long: "Diff prints Markdown for a pull request. REPORT is a folder or a coverage.json, made from the changed\n" +
			"configurations; the default is " + defaultOut + ".\n\n" +
			"Exit status: 0 done, 1 error, 2 a gate was missed.",
		Args: cobra.MaximumNArgs(1),
		RunE: withSettings(runDiff),
	}
	flags := cmd.Flags()
	flags.String("git", "", "take the changes since the merge base with this git ref")
	flags.String("patch", "", "take the changes from this unified diff; - is standard input")
	flags.String("baseline", "", "an earlier report, against which to find lost coverage")
	pathPrefixFlag(flags)
	flags.Float64("fail-under-changed", 0, "exit with 2 if less than this percentage of changed lines is covered")
	flags.Bool("fail-on-loss", false, "exit with 2 if an element that the baseline covers is no longer covered")
	return cmd
}

func runDiff(cmd *cobra.Command, s *settings, args []string) error {
	hasChanges := s.Git != "" || s.Patch != ""
	switch _, err := s.output(); {
	case err != nil:
		return err
	case s.Git != "" && s.Patch != "":
		return errors.New("--git and --patch cannot be used together")
	case !hasChanges && (s.Baseline == "" || s.FailUnderChanged > 0):
		return errors.New("give the changes with --git REF or --patch FILE")
	case s.FailOnLoss && s.Baseline == "":
		return errors.New("--fail-on-loss needs --baseline")
	}
	path := defaultOut
	if len(args) > 0 {
		path = args[0]
	} else if s.Out != "" {
		path = s.Out
	}
	now, err := report.Read(path)
	if err != nil {
		return err
	}
	now.PathPrefix = s.PathPrefix
	d := diff.New(now)
	var g gates
	if hasChanges {
		changes, err := s.changes(cmd)
		if err != nil {
			return err
		} else if err := d.AddChanges(changes); err != nil {
			return err
		} else if d.Changed.Considered > 0 {
			g.atLeast("coverage of changed lines", d.Changed.Covered(), d.Changed.Considered, "--fail-under-changed", s.FailUnderChanged)
		}
	}
	if s.Baseline != "" {
		baseline, err := report.Read(s.Baseline)
		if err != nil {
			return err
		} else if d.AddBaseline(baseline); s.FailOnLoss && len(d.Lost) > 0 {
			g = append(g, report.Plural(len(d.Lost), "element")+" lost coverage")
		}
	}
	if _, err := io.WriteString(cmd.OutOrStdout(), d.Markdown()); err != nil {
		return err
	}
	return g.err()
}

func (s *settings) changes(cmd *cobra.Command) ([]diff.Change, error) {
	var data []byte
	var err error
	switch s.Patch {
	case "":
		return diff.FromGit(cmd.Context(), s.Git)
	case "-":
		data, err = textfile.ReadFrom("standard input", cmd.InOrStdin(), maxPatch)
	default:
		data, err = textfile.Read(s.Patch, maxPatch)
	}
	if err != nil {
		return nil, err
	}
	changes, err := diff.ReadPatch(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Patch, err)
	}
	return changes, nil
}
