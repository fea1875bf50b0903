package main

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// settings holds every setting of every command. Each tag is a flag, a key of bfcov.yaml and, in
// capitals after BFCOV_, a variable.
type settings struct {
	Batfish  string        `mapstructure:"batfish"`
	APIKey   string        `mapstructure:"api-key"`
	CAFile   string        `mapstructure:"ca-file"`
	Insecure bool          `mapstructure:"insecure"`
	Timeout  time.Duration `mapstructure:"timeout"`
	Network  string        `mapstructure:"network"`
	Snapshot string        `mapstructure:"snapshot"`
	Replay   string        `mapstructure:"replay"`
	Tested   []string      `mapstructure:"tested"`
	Tests    []string      `mapstructure:"tests"`
	Report   string        `mapstructure:"report"`

	Granularity  string   `mapstructure:"granularity"`
	ExcludeFiles []string `mapstructure:"exclude-files"`
	ExcludeTypes []string `mapstructure:"exclude-types"`
	ExcludeNames []string `mapstructure:"exclude-names"`
	DataPlane    bool     `mapstructure:"data-plane"`
	ShowSecrets  bool     `mapstructure:"show-secrets"`

	Out        string   `mapstructure:"out"`
	Format     []string `mapstructure:"format"`
	Record     string   `mapstructure:"record"`
	PathPrefix string   `mapstructure:"path-prefix"`
	Cache      string   `mapstructure:"cache"`
	Plain      bool     `mapstructure:"plain"`
	Timings    bool     `mapstructure:"timings"`

	FailUnder        float64  `mapstructure:"fail-under"`
	FailUnderStrong  float64  `mapstructure:"fail-under-strong"`
	FailUnderChecked float64  `mapstructure:"fail-under-checked"`
	FailUnderType    []string `mapstructure:"fail-under-type"`
	Strict           bool     `mapstructure:"strict"`

	Git              string  `mapstructure:"git"`
	Patch            string  `mapstructure:"patch"`
	Baseline         string  `mapstructure:"baseline"`
	FailUnderChanged float64 `mapstructure:"fail-under-changed"`
	FailOnLoss       bool    `mapstructure:"fail-on-loss"`

	Device []string      `mapstructure:"device"`
	Type   []string      `mapstructure:"type"`
	Limit  int           `mapstructure:"limit"`
	Run    string        `mapstructure:"run"`
	Seed   int           `mapstructure:"seed"`
	Budget time.Duration `mapstructure:"budget"`
	Resume bool          `mapstructure:"resume"`

	SnapshotDir      string        `mapstructure:"snapshot-dir"`
	FailUnderNoticed float64       `mapstructure:"fail-under-noticed"`
	Slips            bool          `mapstructure:"slips"`
	SlipsPerLine     int           `mapstructure:"slips-per-line"`
	RunTimeout       time.Duration `mapstructure:"run-timeout"`

	Unchecked bool `mapstructure:"unchecked"`

	Listen    string        `mapstructure:"listen"`
	Data      string        `mapstructure:"data"`
	Token     string        `mapstructure:"token"`
	AllowHost []string      `mapstructure:"allow-host"`
	Poll      time.Duration `mapstructure:"poll"`
	Quiet     time.Duration `mapstructure:"quiet"`
	Retention time.Duration `mapstructure:"retention"`
	LogLevel  string        `mapstructure:"log-level"`

	// file is the settings file that was read, if any.
	file   string
	warned map[string]bool
}

// settingKeys lists the settings in order, and settingTypes has the type of each.
var settingKeys, settingTypes = func() (keys []string, types map[string]reflect.Type) {
	types = map[string]reflect.Type{}
	for field := range reflect.TypeFor[settings]().Fields() {
		if key := field.Tag.Get("mapstructure"); key != "" {
			keys = append(keys, key)
			types[key] = field.Type
		}
	}
	return keys, types
}()

// withSettings decodes the settings once, in falling precedence from flags, variables and the file.
func withSettings(run func(*cobra.Command, *settings, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		v := viper.New()
		v.SetEnvPrefix("BFCOV")
		v.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
		v.AutomaticEnv()
		if err := v.BindPFlags(settingFlags(cmd.Flags())); err != nil {
			return err
		}
		v.MustBindEnv("out") // commands with no such flag read the report from there
		file, err := loadSettings(v.GetString("config"))
		if err != nil {
			return err
		}
		if err := v.MergeConfigMap(file.values); err != nil {
			return err
		}
		s := settings{file: file.path, warned: map[string]bool{}}
		warnings := slices.Concat(file.warnings, checkVariables(v), checkRepeats(cmd.Flags()))
		if err := v.Unmarshal(&s); err != nil {
			return fmt.Errorf("a BFCOV_ variable is wrong: %w", innermost(err))
		}
		if path, isOne := v.Get("tests").(string); isOne && path != "" {
			s.Tests = []string{path} // the variable names one file, commas and all
		}
		if !cmd.Flags().Changed("snapshot-dir") { // the variable of that name is for suites
			s.SnapshotDir, _ = file.values["snapshot-dir"].(string)
		}
		s.warn(cmd, warnings...)
		outcome := run(cmd, &s, args)
		if cmd.Flag("strict") == nil {
			return outcome
		}
		return s.withWarnings(outcome)
	}
}

// notASetting annotates a flag that only shares its name with a setting.
const notASetting = "not a setting"

func settingFlags(flags *pflag.FlagSet) *pflag.FlagSet {
	kept := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.VisitAll(func(flag *pflag.Flag) {
		if _, apart := flag.Annotations[notASetting]; !apart {
			kept.AddFlag(flag)
		}
	})
	return kept
}

// innermost drops the preamble that viper's decoder puts before its reasons.
func innermost(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
