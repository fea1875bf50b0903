package main

import (
	"bytes"
	_ "embed"

	"github.com/spf13/cobra"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
)

// demoRecording is what a real Batfish answered for the suite in examples/campus.
//
//go:embed demo.bfcov
var demoRecording []byte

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
			result, err := cover(cmd, snapshot, pipeline.Options{})
			if err != nil {
				return err
			}
			return out.publish(cmd, out.reportOf(result))
		}),
	}
	outputFlags(cmd.Flags())
	return cmd
}
