package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"bfcov/collector"
	"bfcov/internal/explain"
	"bfcov/internal/pipeline"
)

func explainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain FILE:LINE | --route NODE PREFIX",
		Short: "Say why a line has its label, or what a route rests on",
		Long: "Explain prints the shortest chain from a line to a tested fact, or why there is none.\n" +
			"With --route it goes the other way, from a route to the lines behind it.",
		Args: cobra.RangeArgs(1, 2),
		RunE: withSettings(runExplain),
	}
	flags := cmd.Flags()
	snapshotFlags(flags)
	countingFlags(flags)
	replayFlag(flags)
	reportFlag(flags)
	strictFlag(flags)
	flags.Bool("route", false, "explain the main RIB routes of NODE for PREFIX")
	flags.String("vrf", "default", "the route's VRF")
	flags.String("format", "text", "text, json or dot")
	return cmd
}

// runExplain takes its own flags from the command line only: "format" in a settings file is about reports.
func runExplain(cmd *cobra.Command, s *settings, args []string) error {
	flag := func(name string) string { return cmd.Flag(name).Value.String() }
	if !slices.Contains([]string{"text", "json", "dot"}, flag("format")) {
		return fmt.Errorf("format is %q, and must be text, json or dot", flag("format"))
	}
	options, err := s.options()
	if err != nil {
		return err
	}
	var answer explainer
	if flag("route") == "true" {
		answer, err = aboutRoute(args, flag("vrf"), &options)
	} else {
		answer, err = aboutLine(args)
	}
	if err != nil {
		return err
	}
	snapshot, err := s.open(cmd)
	if err != nil {
		return err
	}
	result, err := cover(cmd, snapshot, options)
	if err != nil {
		return err
	}
	s.warn(cmd, result.Document.Warnings...)
	// A line has an explanation without them, so only a report that was named must have them.
	if flag("route") == "false" {
		if err := s.adoptChecks(cmd, result); err != nil && s.Report != "" {
			return err
		}
	}
	explanation, err := answer(result)
	if err != nil {
		return err
	}
	return writeExplanation(cmd.OutOrStdout(), explanation, flag("format"))
}

func writeExplanation(w io.Writer, explanation explain.Explanation, format string) (err error) {
	switch format {
	case "json":
		err = writeJSON(w, explanation)
	case "dot":
		_, err = io.WriteString(w, explanation.DOT())
	default:
		_, err = io.WriteString(w, explanation.Prose())
	}
	return err
}

// An explainer answers the user's question once the coverage is known.
type explainer func(*pipeline.Result) (explain.Explanation, error)

func aboutLine(args []string) (explainer, error) {
	colon := strings.LastIndex(args[0], ":")
	line, err := strconv.Atoi(args[0][colon+1:])
	if len(args) != 1 || colon < 1 || err != nil {
		return nil, errors.New("name one line, like configs/r1.cfg:12")
	}
	return func(result *pipeline.Result) (explain.Explanation, error) {
		return explain.OfLine(result, args[0][:colon], line)
	}, nil
}

// aboutRoute has the route traced as if it were tested.
func aboutRoute(args []string, vrf string, options *pipeline.Options) (explainer, error) {
	const name = "--route"
	if len(args) != 2 {
		return nil, errors.New("name a node and a prefix, like --route r1 10.0.0.0/24")
	}
	route := map[string]string{"node": args[0], "network": args[1], "vrf": vrf}
	row, _ := json.Marshal([]any{route}) // strings always encode
	file, err := collector.ReadTested(name, row)
	options.Tested = append(options.Tested, file)
	return func(result *pipeline.Result) (explain.Explanation, error) {
		for _, gap := range result.Document.Gaps {
			if strings.HasPrefix(gap.Subject, name) {
				return nil, errors.New(gap.Reason)
			}
		}
		i := slices.IndexFunc(result.Tests, func(test collector.Test) bool { return test.Name == name })
		return explain.OfFacts(result.Graph, result.Tests[i].Facts), nil
	}, err
}
