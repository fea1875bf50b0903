package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

const maxTested = 512 << 20

func connectionFlags(flags *pflag.FlagSet) {
	flags.String("batfish", "http://127.0.0.1:9996", "address of Batfish")
	flags.String("api-key", "", "Batfish's API key; prefer BFCOV_API_KEY, which other users cannot see")
	flags.String("ca-file", "", "PEM certificates to trust for an https address")
	flags.Bool("insecure", false, "accept any TLS certificate")
	flags.Duration("timeout", 30*time.Minute, "longest wait for one answer")
}

func snapshotFlags(flags *pflag.FlagSet) {
	connectionFlags(flags)
	flags.String("network", "", "network to cover (default: that of the newest snapshot)")
	flags.String("snapshot", "", "snapshot to cover (default: the newest)")
	flags.StringArray("tested", nil,
		"JSON or CSV file of routes, announcements, elements or lines tested by other means; repeatable")
	flags.StringArray("tests", nil, "JSON file that says which test asked which question; repeatable")
}

func countingFlags(flags *pflag.FlagSet) {
	flags.String("granularity", "element",
		"element counts a list whole; entry counts only the entries that matched")
	exclusionFlags(flags)
	flags.Bool("data-plane", false, "count every main RIB for data-plane coverage, even on a large network")
	flags.Bool("show-secrets", false, "do not mask passwords, keys and SNMP communities")
}

func exclusionFlags(flags *pflag.FlagSet) {
	flags.StringSlice("exclude-files", nil, "leave out the files that fit these patterns, such as lab-*")
	flags.StringSlice("exclude-types", nil, "leave out these element types")
	flags.StringSlice("exclude-names", nil, "leave out the elements whose names fit these patterns")
}

func replayFlag(flags *pflag.FlagSet) {
	flags.String("replay", "", "read a recording instead of Batfish")
}

func (s *settings) client() (*batfish.Client, error) {
	if s.Timeout < 0 {
		return nil, fmt.Errorf("timeout is %s, and must be positive", s.Timeout)
	}
	return batfish.NewClient(batfish.Config{
		URL: s.Batfish, APIKey: s.APIKey, CAFile: s.CAFile, Insecure: s.Insecure, Timeout: s.Timeout,
	})
}

// open returns the snapshot that the settings name, in a recording or in Batfish.
func (s *settings) open(cmd *cobra.Command) (*batfish.Snapshot, error) {
	replaying := s.Replay != ""
	tuneGC(replaying)
	if replaying {
		return openRecording(s.Replay)
	}
	client, err := s.client()
	if err != nil {
		return nil, err
	}
	return s.openIn(cmd, client)
}

func openRecording(path string) (*batfish.Snapshot, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	snapshot, err := batfish.Replay(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return snapshot, nil
}

func (s *settings) openIn(cmd *cobra.Command, client *batfish.Client) (*batfish.Snapshot, error) {
	snapshot, err := client.Open(cmd.Context(), s.Network, s.Snapshot)
	if err == nil && (s.Network == "" || s.Snapshot == "") {
		cmd.PrintErrf("Using snapshot %s of network %s, the newest.\n",
			report.Printable(snapshot.Name), report.Printable(snapshot.Network))
	}
	return snapshot, err
}

// tidy readies the items of a list for comparison.
func tidy(values []string) (all []string) {
	for _, value := range values {
		all = append(all, strings.ToLower(strings.TrimSpace(value)))
	}
	return all
}

// counting returns the options that do not depend on the snapshot.
func (s *settings) counting() (pipeline.Options, error) {
	options := pipeline.Options{
		DataPlane:   s.DataPlane,
		ShowSecrets: s.ShowSecrets,
		Plain:       s.Plain,
		Entries:     strings.EqualFold(s.Granularity, "entry"),
		Exclude: pipeline.Exclusions{
			Files: tidy(s.ExcludeFiles), Types: tidy(s.ExcludeTypes), Names: tidy(s.ExcludeNames),
		},
	}
	if s.Granularity != "" && !options.Entries && !strings.EqualFold(s.Granularity, "element") {
		return options, fmt.Errorf("granularity is %q, and must be element or entry", s.Granularity)
	}
	for _, name := range options.Exclude.Types {
		if err := pipeline.CheckType(name); err != nil {
			return options, fmt.Errorf("exclude-types: %w", err)
		}
	}
	return options, nil
}

// options reads the files that a run needs, so that a mistake in one shows before any waiting.
func (s *settings) options() (pipeline.Options, error) {
	options, err := s.counting()
	if err != nil {
		return options, err
	}
	for _, path := range s.Tested {
		data, err := textfile.Read(path, maxTested)
		if err != nil {
			return options, err
		}
		file, err := collector.ReadTested(filepath.ToSlash(path), data)
		if err != nil {
			return options, err
		}
		options.Tested = append(options.Tested, file)
	}
	for i, path := range s.Tests {
		suite, err := readSuite(path)
		if err != nil {
			return options, err
		}
		if i == 0 {
			options.Suite = *suite
		} else {
			options.Suite.Join(suite)
		}
	}
	return options, nil
}

// readSuite takes "" for no file, so that an empty flag can override a setting.
func readSuite(path string) (*pipeline.Suite, error) {
	if path == "" {
		return &pipeline.Suite{}, nil
	}
	data, err := textfile.Read(path, maxTested)
	if err != nil {
		return nil, err
	}
	suite, err := pipeline.ReadSuite(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return suite, nil
}

// cover runs the pipeline, showing its progress.
func cover(cmd *cobra.Command, snapshot *batfish.Snapshot, options pipeline.Options) (*pipeline.Result, error) {
	bar := newProgress(cmd.ErrOrStderr())
	defer bar.close()
	options.Progress = bar.show
	return pipeline.Run(cmd.Context(), snapshot, options)
}

// coverLive computes coverage for a command that goes on to use Batfish, and so cannot replay.
func (s *settings) coverLive(cmd *cobra.Command) (*batfish.Client, *batfish.Snapshot, *pipeline.Result, error) {
	options, err := s.options()
	if err != nil {
		return nil, nil, nil, err
	}
	client, err := s.client()
	if err != nil {
		return nil, nil, nil, err
	}
	snapshot, err := s.openIn(cmd, client)
	if err != nil {
		return nil, nil, nil, err
	}
	result, err := cover(cmd, snapshot, options)
	if err != nil {
		return nil, nil, nil, err
	}
	s.warn(cmd, result.Document.Warnings...)
	return client, snapshot, result, nil
}
