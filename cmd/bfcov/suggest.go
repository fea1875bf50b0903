package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bfcov/ifg"
	"bfcov/internal/atomicfile"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/suggest"
)

func suggestCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "suggest",
		Short: "Write pytest tests for what is uncovered",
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
	flags.Int("limit", 0, "the most tests to write; 0 is no limit")
	return cmd
}

func selectionFlags(flags *pflag.FlagSet) {
	flags.StringSlice("device", nil, "only the devices that fit these patterns, such as edge-*")
	flags.StringSlice("type", nil, "only these element types")
	strictFlag(flags)
}

// selection returns a test for the elements that --device and --type select.
func (s *settings) selection() (func(*ifg.Element) bool, error) {
	types, deviceFits := tidy(s.Type), pipeline.Glob(tidy(s.Device))
	for _, name := range types {
		if err := pipeline.CheckType(name); err != nil {
			return nil, err
		}
	}
	if s.Limit < 0 {
		return nil, errors.New("limit must not be negative")
	}
	return func(e *ifg.Element) bool {
		return (len(s.Device) == 0 || deviceFits(e.Node)) && (len(types) == 0 || slices.Contains(types, string(e.Kind)))
	}, nil
}

// checkSelection warns of each device and type that selects nothing.
func (s *settings) checkSelection(cmd *cobra.Command, elements []*ifg.Element, wanted func(*ifg.Element) bool) {
	for _, pattern := range tidy(s.Device) {
		fits := pipeline.Glob([]string{pattern})
		if !slices.ContainsFunc(elements, func(e *ifg.Element) bool { return fits(e.Node) }) {
			s.warn(cmd, fmt.Sprintf("device has %q, which matches nothing", pattern))
		}
	}
	for _, name := range tidy(s.Type) {
		if !slices.ContainsFunc(elements, func(e *ifg.Element) bool { return string(e.Kind) == name }) {
			s.warn(cmd, fmt.Sprintf("type has %q, which matches nothing", name))
		}
	}
	if len(s.Device) > 0 && len(s.Type) > 0 && !slices.ContainsFunc(elements, wanted) {
		s.warn(cmd, "none of the selected devices has an element of the selected types")
	}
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
	plan, err := suggest.Run(cmd.Context(), client, snapshot, coverage, suggest.Options{Wanted: wanted, Limit: s.Limit, Stage: func(stage string) { cmd.PrintErrln(stage) }})
	if err != nil {
		return err
	}
	printRest(cmd, plan.Rest)
	if len(plan.Tests) == 0 {
		cmd.Println("There is no test to suggest.")
		return nil
	}
	err = atomicfile.Write(out, 0o644, func(w io.Writer) error {
		text, err := plan.Python()
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		return err
	})
	if err == nil {
		cmd.Printf("Wrote %s to %s. They take coverage from %s to %s of the %s.\n", report.Plural(len(plan.Tests), "test"), out,
			report.Percent(plan.Before, plan.Live), report.Percent(plan.After, plan.Live), report.Plural(plan.Live, "live line"))
	}
	return err
}

func printRest(cmd *cobra.Command, rest []suggest.Leftover) {
	byReason := map[string][]suggest.Leftover{}
	for _, left := range rest {
		byReason[left.Reason] = append(byReason[left.Reason], left)
	}
	// The longest lists go first, so that the rare findings stay on the screen.
	for _, reason := range slices.SortedFunc(maps.Keys(byReason), func(a, b string) int { return cmp.Or(len(byReason[b])-len(byReason[a]), strings.Compare(a, b)) }) {
		cmd.Printf("Left uncovered, %s: %s\n", report.Plural(len(byReason[reason]), "element"), report.Printable(reason))
		for _, left := range byReason[reason] {
			text := fmt.Sprintf("  %s:%s  %s %s", left.Element.File, report.Ranges(left.Element.Lines), left.Element.Kind, left.Element.Name)
			if left.ShadowedBy != "" {
				text += ", by " + left.ShadowedBy
			}
			cmd.Println(report.Printable(text))
		}
		cmd.Println()
	}
}
