package main

// This file runs mutate on a snapshot's folder: on the changes to it, or on all of it.

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bfcov/batfish"
	"bfcov/internal/atomicfile"
	"bfcov/internal/diff"
	"bfcov/internal/mutate"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/review"
)

func folderFlags(flags *pflag.FlagSet) {
	flags.String("snapshot-dir", "", "the folder that the suite loads; --run then runs in a copy of the working tree")
	flags.String("git", "", "undo each change since the merge base with this git ref, and mutate nothing else")
	flags.Float64("fail-under-noticed", 0,
		"exit with 2 if tests notice less than this percentage of the mutants, or any is not judged")
	flags.Bool("slips", false, "with --git, also flip the action, change a value and widen the prefix of added lines")
	flags.Int("slips-per-line", 3, "the most slips to try on a line")
	flags.Duration("run-timeout", 0, "longest run of the command (default: five times the first, plus 30s)")
}

// checkFolderFlags refuses those that would do nothing. A settings file may hold them for another command.
func (s *settings) checkFolderFlags(cmd *cobra.Command) error {
	refuse := func(why string, names ...string) error {
		for _, name := range names {
			if cmd.Flags().Changed(name) {
				return fmt.Errorf("--%s %s", name, why)
			}
		}
		return nil
	}
	switch {
	case s.SnapshotDir == "" && s.FailUnderNoticed != 0:
		return errors.New("--fail-under-noticed needs --snapshot-dir and --run")
	case s.SnapshotDir == "":
		return refuse("needs --snapshot-dir and --run", "git", "slips", "slips-per-line", "run-timeout")
	case s.Run == "":
		return errors.New("--snapshot-dir needs --run, with the command that runs your tests")
	case s.SlipsPerLine < 1 || s.RunTimeout < 0 || s.Budget < 0:
		return errors.New("slips-per-line must be at least 1, and run-timeout and budget must not be negative")
	}
	err := refuse("cannot be used with --snapshot-dir", "network", "snapshot", "tested", "tests")
	if s.Git == "" {
		return errors.Join(err, refuse("needs a ref in --git", "slips", "slips-per-line"), s.checkEmptyRef(cmd))
	}
	return errors.Join(err, refuse("cannot be used with --git, which judges every change",
		"device", "type", "exclude-types", "exclude-names"))
}

// checkEmptyRef catches a variable that the CI system left empty. The gate would be on the whole network.
func (s *settings) checkEmptyRef(cmd *cobra.Command) error {
	if cmd.Flags().Changed("git") && s.gatesMutants(cmd) {
		return errors.New("--git is empty")
	}
	return nil
}

func (s *settings) gatesMutants(cmd *cobra.Command) bool {
	return s.FailUnderNoticed > 0 || cmd.Flags().Changed("fail-under-noticed")
}

func (s *settings) mutateFolder(cmd *cobra.Command, options mutate.Options) error {
	if err := s.checkLimit(cmd, "fail-under-noticed", s.FailUnderNoticed); err != nil {
		return err
	}
	folder, err := diff.ReadFolder(s.SnapshotDir)
	if err != nil {
		return err
	}
	// A run that fails must not leave the findings of an earlier one to be posted.
	for _, name := range mutate.Outputs {
		if err := os.Remove(filepath.Join(s.Out, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	bar := newProgress(cmd.ErrOrStderr())
	options.Progress = bar.show
	job := mutate.Job{
		Options: options, Folder: folder, Out: s.Out, Timeout: s.RunTimeout,
		Warn: func(warning string) { s.warn(cmd, warning) },
	}
	run, show := s.mutateAll, s.showSurvivors
	if s.Git != "" {
		run, show = s.mutateChanges, s.showReview
	}
	result, err := run(cmd, job)
	bar.close()
	if result == nil {
		return err
	}
	if err := errors.Join(err, show(cmd, result), s.writeMutants(result)); err != nil {
		return err
	}
	return s.noticedGate(cmd, result).err()
}

func (s *settings) mutateAll(cmd *cobra.Command, job mutate.Job) (*mutate.Result, error) {
	s.Granularity = "" // a list is mutated whole
	options, err := s.counting()
	if err != nil {
		return nil, err
	}
	return mutate.RunFolder(cmd.Context(), job, func(snapshot *batfish.Snapshot) (*pipeline.Result, error) {
		coverage, err := cover(cmd, snapshot, options)
		if err == nil {
			s.checkSelection(cmd, coverage.Considered, job.Wanted)
		}
		return coverage, err
	})
}

func (s *settings) mutateChanges(cmd *cobra.Command, job mutate.Job) (*mutate.Result, error) {
	r := mutate.Review{Job: job, Ref: s.Git, Settings: s.file, Excluded: pipeline.FileGlob(tidy(s.ExcludeFiles))}
	if s.Slips {
		r.Slips = s.SlipsPerLine
	}
	return mutate.RunReview(cmd.Context(), r)
}

func (s *settings) showReview(cmd *cobra.Command, result *mutate.Result) error {
	markdown, annotations := review.Markdown(result), review.Annotations(result)
	if os.Getenv("GITHUB_ACTIONS") == "true" {
		cmd.PrintErr(annotations)
	}
	_, err := io.WriteString(cmd.OutOrStdout(), markdown)
	err = errors.Join(err,
		s.writeText(mutate.MarkdownFile, markdown),
		s.writeText(mutate.AnnotationsFile, annotations),
		s.writeData(mutate.CodeQualityFile, review.CodeQuality(result)))
	if result.Tests == "" {
		return err
	}
	return errors.Join(err, s.writeText(mutate.TestsFile, result.Tests))
}

func (s *settings) writeText(name, text string) error {
	return atomicfile.Write(filepath.Join(s.Out, name), 0o644, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func (s *settings) noticedGate(cmd *cobra.Command, result *mutate.Result) (g gates) {
	judged := len(result.Mutants)
	noticed := judged - len(result.Survivors())
	// A pull request may have nothing to notice. A network that has nothing is untested.
	if judged > 0 || s.Git == "" {
		g.atLeast("the noticed share", noticed, judged, "--fail-under-noticed", s.FailUnderNoticed)
	}
	if count := len(result.Unjudged); count > 0 && (s.gatesMutants(cmd) || s.Strict) {
		first := result.Unjudged[0]
		g = append(g, fmt.Sprintf("%s could not be judged, as at %s: %s",
			report.Plural(count, "change"), first.Place(), first.Reason))
	}
	return g
}
