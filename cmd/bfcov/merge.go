package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"bfcov/internal/report"
)

func mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge REPORT...",
		Short: "Join reports of the same configurations",
		Long: "Merge joins the reports of test shards or failure scenarios, each given as its folder or its " +
			"coverage.json.\n" +
			"With one report, it writes that in other formats and applies gates to it.\n\n" +
			"Exit status: 0 report written, 1 error, 2 a gate was missed.",
		Args: cobra.MinimumNArgs(1),
		RunE: withSettings(runMerge),
	}
	outputFlags(cmd.Flags())
	pathPrefixFlag(cmd.Flags())
	gateFlags(cmd.Flags())
	return cmd
}

func runMerge(cmd *cobra.Command, s *settings, paths []string) error {
	out, err := s.output(cmd)
	if err != nil {
		return err
	}
	merged, err := readPart(paths[0])
	if err != nil {
		return err
	}
	for _, path := range paths[1:] {
		other, err := readPart(path)
		if err != nil {
			return err
		}
		if err := merged.Merge(other); err != nil {
			return fmt.Errorf("cannot merge %s with %s: %w", path, paths[0], err)
		}
	}
	if !s.ShowSecrets {
		merged.Details.Vet()
	}
	out.readsOut = slices.ContainsFunc(paths, func(path string) bool {
		if isDir(path) {
			return sameFile(path, s.Out)
		}
		return sameFile(filepath.Dir(path), s.Out)
	})
	if err := out.publish(cmd, merged); err != nil {
		return err
	}
	return out.checkGates(cmd, merged.Document)
}

func readPart(path string) (*report.Report, error) {
	part, err := report.Read(path)
	if err == nil {
		part.DropSkipped()
	}
	return part, err
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
