package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"bfcov/internal/diff"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

const maxPatch = 256 << 20

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff [REPORT]",
		Short: "Show the coverage of changed lines, and coverage lost",
		Long: "Diff prints Markdown for a pull request. REPORT is a folder or a coverage.json, made from the " +
			"changed\nconfigurations; the default is " + defaultOut + ".\n\n" +
			"Exit status: 0 done, 1 error, 2 a gate was missed.",
		Args: cobra.MaximumNArgs(1),
		RunE: withSettings(runDiff),
	}
	flags := cmd.Flags()
	flags.String("git", "", "take the changes since the merge base with this git ref")
	flags.String("patch", "", "take the changes from this unified diff; - is standard input")
	flags.String("baseline", "", "an earlier report, by which to judge removed lines and find lost coverage")
	pathPrefixFlag(flags)
	flags.Float64("fail-under-changed", 0,
		"exit with 2 if less than this percentage of changed lines is covered, or any is not judged")
	flags.Float64("fail-under-checked", 0, "the same, counting only the lines without which a test would fail")
	flags.Bool("fail-on-loss", false, "exit with 2 if an element that the baseline covers is no longer covered")
	flags.StringSlice("exclude-files", nil,
		"let changes pass to the files that fit these patterns and are not in the report")
	flags.Bool("strict", false, "exit with 2 if there is any warning, or any change is not judged")
	return cmd
}

func runDiff(cmd *cobra.Command, s *settings, args []string) error {
	if err := s.checkDiff(cmd); err != nil {
		return err
	}
	path := cmp.Or(s.Out, defaultOut)
	if len(args) > 0 {
		path = args[0]
	}
	now, err := report.Read(path)
	if err != nil {
		return err
	}
	if err := s.checkAssertions(now.Document); err != nil {
		return err
	}
	now.PathPrefix = s.PathPrefix
	checkout, err := diff.Find(now)
	if err != nil {
		return err
	}
	changes, err := s.changes(cmd, checkout)
	if err != nil {
		return err
	}
	d := diff.New(now, pipeline.FileGlob(tidy(s.ExcludeFiles)))
	if err := s.checkReport(d, checkout, changes); err != nil {
		return err
	}
	g, err := s.compareBaseline(d, now, changes)
	if err != nil {
		return err
	}
	if err := s.judgeChanges(d, changes); err != nil {
		return err
	}
	d.Warnings = append(d.Warnings, now.Warnings...)
	if _, err := io.WriteString(cmd.OutOrStdout(), d.Markdown()); err != nil {
		return err
	}
	s.warn(cmd, d.Warnings...)
	if count := d.NewlyExcluded(); count > 0 {
		s.warn(cmd, report.Plural(count, "line")+" newly excluded")
	}
	return append(g, s.changeGates(d, now)...).err()
}

func (s *settings) checkDiff(cmd *cobra.Command) error {
	if _, err := s.output(cmd); err != nil {
		return err
	}
	switch {
	case s.Git != "" && s.Patch != "":
		return errors.New("--git and --patch cannot be used together")
	case !s.hasChanges() && (s.Baseline == "" || s.gatesChanges()):
		return errors.New("give the changes with --git REF or --patch FILE")
	case s.FailOnLoss && s.Baseline == "":
		return errors.New("--fail-on-loss needs --baseline")
	}
	return nil
}

func (s *settings) diffIsGated() bool { return s.gatesChanges() || s.FailOnLoss }

func (s *settings) gatesChanges() bool { return s.FailUnderChanged > 0 || s.FailUnderChecked > 0 }

func (s *settings) hasChanges() bool { return s.Git != "" || s.Patch != "" }

func (s *settings) changes(cmd *cobra.Command, checkout *diff.Checkout) (*diff.Changes, error) {
	if !s.hasChanges() {
		return &diff.Changes{}, nil
	}
	if err := checkout.Stale(); err != nil {
		return nil, err
	}
	if s.Git != "" {
		return checkout.FromGit(cmd.Context(), s.Git, s.file)
	}
	return s.readPatch(cmd, checkout)
}

// doubt is an error under a gate. With none, any two reports may be compared for their own sake.
func (s *settings) doubt(d *diff.Diff, err error) error {
	if err == nil || s.diffIsGated() {
		return err
	}
	d.Warnings = append(d.Warnings, err.Error())
	return nil
}

// checkReport makes sure that the report is of the files as they are.
func (s *settings) checkReport(d *diff.Diff, checkout *diff.Checkout, changes *diff.Changes) error {
	if s.diffIsGated() && !checkout.Found() {
		d.Warnings = append(d.Warnings,
			"the report's files are not here, so bfcov cannot check that it is of them as they are now")
	}
	strays, err := checkout.Strays(changes.Files)
	if err != nil {
		return err
	}
	// A file that no change touches may be one that the suite adds or leaves out.
	if s.hasChanges() || len(strays) == 0 {
		d.Warnings = append(d.Warnings, strays...)
		return s.doubt(d, checkout.Stale())
	}
	return s.doubt(d, fmt.Errorf("%s; run the tests on the changed configurations first", strays[0]))
}

func (s *settings) compareBaseline(d *diff.Diff, now *report.Report, changes *diff.Changes) (g gates, err error) {
	if s.Baseline == "" {
		return nil, nil
	}
	baseline, err := report.Read(s.Baseline)
	if err != nil {
		return nil, err
	}
	if err := s.doubt(d, diff.Unrelated(now, baseline, changes.Files)); err != nil {
		return nil, err
	}
	d.AddBaseline(baseline)
	if s.FailOnLoss && baseline.Incomplete {
		g = append(g, "the baseline is incomplete, so a loss may not show")
	}
	if s.FailOnLoss && len(d.Lost) > 0 {
		g = append(g, report.Plural(len(d.Lost), "element")+" lost coverage")
	}
	return g, nil
}

func (s *settings) judgeChanges(d *diff.Diff, changes *diff.Changes) error {
	if !s.hasChanges() {
		d.CheckExclusions()
		return nil
	}
	if s.Patch != "" {
		d.CheckPatch(changes)
	}
	return d.AddChanges(changes)
}

func (s *settings) readPatch(cmd *cobra.Command, checkout *diff.Checkout) (*diff.Changes, error) {
	var data []byte
	var err error
	if s.Patch == "-" {
		data, err = textfile.ReadFrom("standard input", cmd.InOrStdin(), maxPatch)
	} else {
		data, err = textfile.Read(s.Patch, maxPatch)
	}
	if err != nil {
		return nil, err
	}
	patch, err := diff.ReadPatch(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Patch, err)
	}
	if len(patch) == 0 {
		s.warn(cmd, "the patch is empty")
	}
	return checkout.FromPatch(cmd.Context(), patch, s.file)
}

func (s *settings) changeGates(d *diff.Diff, now *report.Report) (g gates) {
	if d.Changed != nil && d.Changed.Considered > 0 {
		g.atLeast("coverage of changed lines", d.Changed.Covered(), d.Changed.Considered,
			"--fail-under-changed", s.FailUnderChanged)
		g.atLeast("checked coverage of changed lines", d.ChangedChecked, d.Changed.Considered,
			"--fail-under-checked", s.FailUnderChecked)
	}
	if d.Unjudged > 0 && (s.gatesChanges() || s.Strict) {
		g = append(g, report.Plural(d.Unjudged, "change")+" could not be judged")
	}
	if now.Incomplete && (s.diffIsGated() || s.Strict) {
		g = append(g, incomplete)
	}
	return g
}
