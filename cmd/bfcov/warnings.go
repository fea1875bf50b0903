package main

// This file notices input that would do nothing. It is a warning, since a call that has it may
// still be right, and fails the command with --strict.

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"bfcov/internal/report"
)

func strictFlag(flags *pflag.FlagSet) {
	flags.Bool("strict", false, "exit with 2 if there is any warning")
}

// logsItself annotates a command whose standard error is a log, to which it adds the warnings.
const logsItself = "logs"

// warn prints each warning once.
func (s *settings) warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		if !s.warned[warning] && cmd.Annotations[logsItself] == "" {
			cmd.PrintErrln("bfcov: warning:", report.Printable(warning))
		}
		s.warned[warning] = true
	}
}

func isGate(key string) bool { return strings.HasPrefix(key, "fail-") || key == "strict" }

// otherVariables are read by the Python package, by suites or by bfcov's tests, or are set by
// Kubernetes for a service called bfcov.
var otherVariables = regexp.MustCompile(
	`^(CONFIG|BINARY|SNAPSHOT_DIR|BATFISH_HOST|TRIAL|TRIAL_PIPES|RERECORD|(\w+_)?(PORT|SERVICE_HOST)(_\w+)?)$`)

// checkVariables takes a variable for the setting that it spells but for case and underscores, so
// that a misspelt gate still holds.
func checkVariables(v *viper.Viper) (warnings []string) {
	for _, entry := range slices.Sorted(slices.Values(os.Environ())) {
		name, value, _ := strings.Cut(entry, "=")
		rest, ours := strings.CutPrefix(strings.ToUpper(name), "BFCOV_")
		if !ours || otherVariables.MatchString(rest) {
			continue
		}
		key := nearestSetting(strings.ReplaceAll(strings.ToLower(rest), "_", "-"))
		right := "BFCOV_" + strings.ReplaceAll(strings.ToUpper(key), "-", "_")
		bare := strings.NewReplacer("_", "", "-", "").Replace
		switch {
		case name == right && value == "" && isGate(key):
			warnings = append(warnings, name+" is empty, and does nothing")
		case name == right:
		case strings.EqualFold(bare(rest), bare(key)) && isGate(key):
			_ = v.BindEnv(key, right, name) // it fails only with no key
			warnings = append(warnings, fmt.Sprintf("%s is taken for %s; rename it", name, right))
		default:
			warnings = append(warnings, name+" is no setting, and does nothing; did you mean "+right+"?")
		}
	}
	return warnings
}

// singleInputs are the flags that name input, and keep only their last value.
var singleInputs = []string{
	"baseline", "patch", "git", "replay", "network", "snapshot", "snapshot-dir", "config", "run",
}

// A watchedValue remembers all that a flag was given.
type watchedValue struct {
	pflag.Value
	given []string
}

func (w *watchedValue) Set(value string) error {
	w.given = append(w.given, value)
	return w.Value.Set(value)
}

func watchInputs(flags *pflag.FlagSet) {
	for _, name := range singleInputs {
		if flag := flags.Lookup(name); flag != nil {
			flag.Value = &watchedValue{Value: flag.Value}
		}
	}
}

func checkRepeats(flags *pflag.FlagSet) (warnings []string) {
	flags.Visit(func(flag *pflag.Flag) {
		if watched, ok := flag.Value.(*watchedValue); ok && len(slices.Compact(watched.given)) > 1 {
			warnings = append(warnings, "--"+flag.Name+" is given more than once, and only the last counts")
		}
	})
	return warnings
}
