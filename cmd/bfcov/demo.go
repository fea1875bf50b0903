package main

import (
	"bytes"
	_ "embed"
	"strings"

	"github.com/spf13/cobra"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
)

// demoRecording is what a real Batfish answered for the suite in examples/campus.
//
//go:embed demo.bfcov
var demoRecording []byte

// demoSuite is what pytest --bfcov-checked found out about those tests in the same run.
//
//go:embed demo.json
var demoSuite []byte

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Report on a small example network, with no Batfish",
		Long:  "Demo runs the whole pipeline on a built-in recording of the network and tests in examples/campus.",
		Args:  cobra.NoArgs,
		RunE: withSettings(func(cmd *cobra.Command, s *settings, _ []string) error {
			s.PathPrefix = "examples/campus/snapshot"
			out, err := s.output(cmd)
			if err != nil {
				return err
			}
			snapshot, err := batfish.Replay(bytes.NewReader(demoRecording))
			if err != nil {
				return err
			}
			suite, err := pipeline.ReadSuite(demoSuite)
			if err != nil {
				return err
			}
			result, err := cover(cmd, snapshot, pipeline.Options{Suite: *suite})
			if err != nil {
				return err
			}
			if err := out.publish(cmd, out.reportOf(result)); err != nil {
				return err
			}
			showUnchecked(cmd, result)
			return nil
		}),
	}
	outputFlags(cmd.Flags())
	return cmd
}

// showUnchecked points to the first line that sets an attribute of a tested route, and that no test would miss.
func showUnchecked(cmd *cobra.Command, result *pipeline.Result) {
	for i, file := range result.Network.Files() {
		source := result.Source(file)
		reported := &result.Document.Files[i]
		for _, line := range reported.Strong {
			text := strings.TrimSpace(source[line-1])
			if strings.HasPrefix(text, "set local-preference") && !reported.IsChecked(line) {
				cmd.Printf("\nReached, and not checked: %s:%d, %q. No test would fail without it.\n",
					file.Path, line, text)
				cmd.Printf("To check it, assert %s.\n", result.Hints(file.Path)[line])
				return
			}
		}
	}
}
