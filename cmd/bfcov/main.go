// Command bfcov reports which lines of a network's configurations its Batfish tests exercise.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"bfcov/internal/report"
	"bfcov/internal/secrets"
	"bfcov/internal/tasks"
)

// version is set by the linker in a release build.
var version = "0.1.0"

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets bfcov clean up in Batfish; a second one ends it at once.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run returns the exit status: 0 for success, 1 for an error, 2 for a missed gate.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "bfcov",
		Short: "Test coverage for network configurations",
		Long: "bfcov reports which configuration lines your Batfish tests exercise.\n\n" +
			"Every flag can also be set in bfcov.yaml, or as a variable such as BFCOV_FAIL_UNDER.",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.PersistentFlags().String("config", "",
		"settings file (default: the nearest bfcov.yaml, in this folder or above)")
	root.AddCommand(
		reportCommand(), serveCommand(), explainCommand(), diffCommand(), mergeCommand(), suggestCommand(),
		mutateCommand(), verifyCommand(), doctorCommand(), demoCommand(), versionCommand(),
	)
	watchInputs(root.PersistentFlags())
	for _, command := range root.Commands() {
		watchInputs(command.Flags())
	}
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	// A bare panic would exit with 2, which stands for a missed gate.
	err := tasks.Catch(func() error { return root.ExecuteContext(ctx) })
	if bug, ok := errors.AsType[*tasks.Panic](err); ok {
		root.PrintErrf("%s", bug.Stack)
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	for line := range strings.Lines(secrets.Shapes(err.Error())) {
		root.PrintErrln("bfcov:", report.Printable(strings.TrimRight(line, "\n")))
	}
	if _, missedGate := errors.AsType[*gateError](err); missedGate {
		return 2
	}
	return 1
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			text := "bfcov " + version
			if info, ok := debug.ReadBuildInfo(); ok {
				text += " (" + info.GoVersion + ")"
			}
			_, err := fmt.Fprintln(cmd.OutOrStdout(), text)
			return err
		},
	}
}
