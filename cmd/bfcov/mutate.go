package main

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"bfcov/internal/atomicfile"
	"bfcov/internal/mutate"
	"bfcov/internal/report"
)

func mutateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mutate",
		Short: "Find the changes that no test would notice",
		Long: "Mutate changes one covered element at a time in a scratch snapshot, and asks the suite's " +
			"questions again.\n" +
			"With --run and --snapshot-dir it runs your suite instead, as it is, in a copy of the working tree.\n" +
			"With --run alone, the suite must load the folder in BFCOV_SNAPSHOT_DIR into the Batfish at " +
			"BFCOV_BATFISH.\n" +
			"It lists the survivors, and writes every verdict to mutants.json.\n\n" +
			"With --git too it undoes each change of a pull request alone, and prints Markdown.\n\n" +
			"Exit status: 0 done, 1 error, 2 a gate was missed.",
		Args: cobra.NoArgs,
		RunE: withSettings(runMutate),
	}
	flags := cmd.Flags()
	snapshotFlags(flags)
	exclusionFlags(flags)
	selectionFlags(flags)
	folderFlags(flags)
	address := flags.Lookup("batfish")
	address.Value = &addresses{joined: address.DefValue}
	address.Usage = "address of Batfish; give several to spread the mutants, with the snapshot in the first"
	flags.String("out", defaultOut, "folder for mutants.json, the journal and the files for a review")
	flags.String("run", "", "shell command that fails when it notices a mutant")
	flags.Int("seed", 1, "picks the mutants and their order")
	flags.Int("limit", 0, "the most mutants to try; 0 is no limit")
	flags.Duration("budget", 0, "start no mutant after this long; 0 is no limit")
	flags.Bool("resume", false, "keep the verdicts of the last run, and go on")
	return cmd
}

// addresses lets a flag be repeated and still be one string, as the setting is for other commands.
type addresses struct {
	joined string
	given  bool
}

func (a *addresses) String() string { return a.joined }
func (*addresses) Type() string     { return "string" }

func (a *addresses) Set(value string) error {
	if a.given {
		value = a.joined + "," + value
	}
	a.joined = value
	a.given = true
	return nil
}

// workers returns a client for each address, and leaves the first, which has the snapshot, as the setting.
func (s *settings) workers() (workers []mutate.Worker, err error) {
	for address := range strings.SplitSeq(s.Batfish, ",") {
		s.Batfish = strings.TrimSpace(address)
		client, err := s.client()
		if err != nil {
			return nil, err
		}
		workers = append(workers, mutate.Worker{Address: s.Batfish, Client: client})
	}
	s.Batfish = workers[0].Address
	return workers, nil
}

func runMutate(cmd *cobra.Command, s *settings, _ []string) error {
	wanted, err := s.selection()
	if err != nil {
		return err
	}
	workers, err := s.workers()
	if err != nil {
		return err
	}
	if err := s.checkFolderFlags(cmd); err != nil {
		return err
	}
	options := mutate.Options{
		Workers: workers,
		Wanted:  wanted,
		Seed:    uint64(s.Seed),
		Limit:   s.Limit,
		Budget:  s.Budget,
		Command: s.Run,
		Journal: filepath.Join(s.Out, mutate.JournalFile),
		Resume:  s.Resume,
	}
	if s.SnapshotDir != "" {
		return s.mutateFolder(cmd, options)
	}
	return s.mutateLoaded(cmd, options)
}

// mutateLoaded mutates a snapshot that is in Batfish.
func (s *settings) mutateLoaded(cmd *cobra.Command, options mutate.Options) error {
	s.Granularity = "" // a list is mutated whole
	_, snapshot, coverage, err := s.coverLive(cmd)
	if err != nil {
		return err
	}
	s.checkSelection(cmd, coverage.Considered, options.Wanted)
	bar := newProgress(cmd.ErrOrStderr())
	options.Progress = bar.show
	result, err := mutate.Run(cmd.Context(), snapshot, coverage, options)
	bar.close()
	if err != nil {
		if s.Run != "" {
			cmd.PrintErrln("Batfish may still hold a mutant that your suite loaded. " +
				"Run the suite again before --resume.")
		}
		return err
	}
	return errors.Join(s.showSurvivors(cmd, result), s.writeMutants(result))
}

func (s *settings) writeMutants(result *mutate.Result) error {
	return s.writeData(mutate.ResultFile, result)
}

func (s *settings) writeData(name string, data any) error {
	return atomicfile.Write(filepath.Join(s.Out, name), 0o644, func(w io.Writer) error { return writeJSON(w, data) })
}

func (s *settings) showSurvivors(cmd *cobra.Command, result *mutate.Result) error {
	survivors := result.Survivors()
	for _, m := range survivors {
		change := "deleting " + m.Element
		if m.After != "" {
			change = m.Before + "  ->  " + m.After
		}
		cmd.Printf("%s:%d  %s\n", report.Printable(m.File), m.Line, report.Printable(change))
	}
	judged := len(result.Mutants)
	cmd.Printf("\n%d of %s survived; tests noticed %s.\n",
		len(survivors), report.Plural(judged, "mutant"), report.Percent(judged-len(survivors), judged))
	if result.Untried > 0 {
		cmd.Printf("%d more were not tried; --resume goes on.\n", result.Untried)
	}
	if troubled := len(result.Unjudged) - result.Untried; troubled > 0 {
		cmd.Printf("%d more could not be judged; %s says why.\n", troubled, mutate.ResultFile)
	}
	if len(result.LeftOut) > 0 {
		cmd.Printf("%d more leave Batfish's model the same.\n", len(result.LeftOut))
	}
	for _, name := range result.Unasked {
		cmd.Printf("Not asked again, and may notice more: %s\n", report.Printable(name))
	}
	if judged == 0 {
		s.warn(cmd, "no mutant was judged; only covered elements are mutated")
	}
	return nil
}
