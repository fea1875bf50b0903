package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bfcov/internal/atomicfile"
	"bfcov/internal/report"
	"bfcov/internal/suggest"
)

func suggestCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "suggest",
		Short: "Write pytest tests for what is uncovered or unchecked",
		Long: "Suggest writes tests that use your bf fixture and assert what the network does today. It lists what\n" +
			"no test can reach on standard output, with the reason.",
		Args: cobra.NoArgs,
		RunE: withSettings(runSuggest),
	}
	flags := cmd.Flags()
	snapshotFlags(flags)
	exclusionFlags(flags)
	selectionFlags(flags)
	flags.String("out", "test_suggested.py", "file to write")
	flags.Lookup("out").Annotations = map[string][]string{notASetting: nil}
	flags.Bool("unchecked", false, "aim at the lines that no test would miss, and not at uncovered ones")
	reportFlag(flags)
	flags.Int("limit", 0, "the most tests to write; 0 is no limit")
	return cmd
}

func runSuggest(cmd *cobra.Command, s *settings, _ []string) error {
	out := cmd.Flag("out").Value.String() // "out" in a settings file is the report's folder
	if old, err := os.ReadFile(out); err == nil && !suggest.Replaceable(string(old)) {
		return fmt.Errorf("%s has work of yours in it; give another --out", out)
	}
	wanted, err := s.selection()
	if err != nil {
		return err
	}
	s.Granularity = "" // a witness is for a clause, not for each entry of its lists
	client, snapshot, coverage, err := s.coverLive(cmd)
	if err != nil {
		return err
	}
	s.checkSelection(cmd, coverage.Considered, wanted)
	if s.Unchecked {
		if err := s.adoptChecks(cmd, coverage); err != nil {
			return err
		}
	}
	options := suggest.Options{Wanted: wanted, Unchecked: s.Unchecked, Limit: s.Limit, Stage: stagePrinter(cmd)}
	plan, err := suggest.Run(cmd.Context(), client, snapshot, coverage, options)
	if err != nil {
		return err
	}
	printRest(cmd, plan)
	if len(plan.Tests) == 0 {
		cmd.Println("There is no test to suggest.")
		return nil
	}
	text, err := plan.Python()
	if err != nil {
		return err
	}
	err = atomicfile.Write(out, 0o644, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
	if err != nil {
		return err
	}
	before := report.Percent(plan.Before, plan.Live)
	after := report.Percent(plan.After, plan.Live)
	figure, lines := "coverage", "live line"
	if s.Unchecked {
		figure, lines = "checked lines", "line"
	}
	cmd.Printf("Wrote %s to %s. They take %s from %s to %s of the %s.\n",
		report.Plural(len(plan.Tests), "test"), out, figure, before, after, report.Plural(plan.Live, lines))
	return nil
}

func printRest(cmd *cobra.Command, plan *suggest.Plan) {
	byReason := map[string][]suggest.Leftover{}
	for _, left := range plan.Rest {
		byReason[left.Reason] = append(byReason[left.Reason], left)
	}
	// The longest lists go first, so that the rare findings stay on the screen.
	longestFirst := func(a, b string) int { return cmp.Or(len(byReason[b])-len(byReason[a]), strings.Compare(a, b)) }
	for _, reason := range slices.SortedFunc(maps.Keys(byReason), longestFirst) {
		count := report.Plural(len(byReason[reason]), "element")
		cmd.Printf("Left un%sed, %s: %s\n", plan.Aim, count, report.Printable(reason))
		for _, left := range byReason[reason] {
			e := left.Element
			text := fmt.Sprintf("  %s:%s  %s %s", e.File, report.Ranges(e.Lines), e.Kind, e.Name)
			if left.ShadowedBy != "" {
				text += ", by " + left.ShadowedBy
			}
			cmd.Println(report.Printable(text))
		}
		cmd.Println()
	}
}
