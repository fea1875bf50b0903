package main

import (
	"encoding/json"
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
		Short: "Find the changes to covered lines that no test would notice",
		Long: "Mutate changes one covered element at a time in a scratch snapshot, and asks the suite's questions again.\n" +
			"With --run it runs your suite instead, which must load the folder in BFCOV_SNAPSHOT_DIR into the Batfish\n" +
			"at BFCOV_BATFISH. It lists the survivors, and writes every verdict to mutants.json.",
		Args: cobra.NoArgs,
		RunE: withSettings(runMutate),
	}
	flags := cmd.Flags()
	snapshotFlags(flags)
	exclusionFlags(flags)
	selectionFlags(flags)
	address := flags.Lookup("batfish")
	address.Value, address.Usage = &addresses{joined: address.DefValue}, "address of Batfish; give several to spread the mutants, with the snapshot in the first"
	flags.String("out", defaultOut, "folder for mutants.json and the journal")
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
	a.joined, a.given = value, true
	return nil
}

func runMutate(cmd *cobra.Command, s *settings, _ []string) error {
	options := mutate.Options{Seed: uint64(s.Seed), Limit: s.Limit, Budget: s.Budget, Command: s.Run, Resume: s.Resume, Journal: filepath.Join(s.Out, "mutants.journal")}
	var err error
	if options.Wanted, err = s.selection(); err != nil {
		return err
	}
	for address := range strings.SplitSeq(s.Batfish, ",") {
		s.Batfish = strings.TrimSpace(address)
		client, err := s.client()
		if err != nil {
			return err
		}
		options.Workers = append(options.Workers, mutate.Worker{Address: s.Batfish, Client: client})
	}
	s.Batfish, s.Granularity = options.Workers[0].Address, ""
	_, snapshot, coverage, err := s.coverLive(cmd)
	if err != nil {
		return err
	}
	s.checkSelection(cmd, coverage.Considered, options.Wanted)
	bar := newProgress(cmd.ErrOrStderr())
	options.Progress = bar.show
	result, err := mutate.Run(cmd.Context(), snapshot, coverage, options)
	if bar.close(); err != nil {
		if s.Run != "" {
			cmd.PrintErrln("Batfish may still hold a mutant that your suite loaded. Run the suite again before --resume.")
		}
		return err
	}
	printSurvivors(cmd, result)
	if len(result.Mutants) == 0 {
		s.warn(cmd, "no mutant was judged; only covered elements are mutated")
	}
	return atomicfile.Write(filepath.Join(s.Out, "mutants.json"), 0o644, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(result)
	})
}

func printSurvivors(cmd *cobra.Command, result *mutate.Result) {
	survivors := 0
	for _, m := range result.Mutants {
		if m.NoticedBy != "" {
			continue
		}
		change := "deleting " + m.Element
		if survivors++; m.After != "" {
			change = m.Before + "  ->  " + m.After
		}
		cmd.Printf("%s:%d  %s\n", report.Printable(m.File), m.Line, report.Printable(change))
	}
	judged := len(result.Mutants)
	cmd.Printf("\n%d of %s survived; tests noticed %s.\n", survivors, report.Plural(judged, "mutant"), report.Percent(judged-survivors, judged))
	if result.Untried > 0 {
		cmd.Printf("%d more were not tried; --resume goes on.\n", result.Untried)
	}
	for _, name := range result.Unasked {
		cmd.Printf("Not asked again, and may notice more: %s\n", report.Printable(name))
	}
}
