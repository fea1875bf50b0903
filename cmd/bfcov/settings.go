package main

import (
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"bfcov/internal/textfile"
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
	Tests    string        `mapstructure:"tests"`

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

	FailUnder       float64  `mapstructure:"fail-under"`
	FailUnderStrong float64  `mapstructure:"fail-under-strong"`
	FailUnderType   []string `mapstructure:"fail-under-type"`
	Strict          bool     `mapstructure:"strict"`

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

	Listen    string        `mapstructure:"listen"`
	Data      string        `mapstructure:"data"`
	Token     string        `mapstructure:"token"`
	AllowHost []string      `mapstructure:"allow-host"`
	Poll      time.Duration `mapstructure:"poll"`
	Quiet     time.Duration `mapstructure:"quiet"`
	Retention time.Duration `mapstructure:"retention"`
	LogLevel  string        `mapstructure:"log-level"`
}

const (
	settingsFile = "bfcov.yaml"
	maxSettings  = 1 << 20
)

// withSettings decodes the settings once, in falling precedence from flags, variables and the file.
func withSettings(run func(*cobra.Command, *settings, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		v := viper.New()
		v.SetEnvPrefix("BFCOV")
		v.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
		v.AutomaticEnv()
		if err := v.BindPFlags(cmd.Flags()); err != nil {
			return err
		}
		fromFile, err := readSettings(v.GetString("config"))
		if err != nil {
			return err
		}
		if err := v.MergeConfigMap(fromFile); err != nil {
			return err
		}
		var s settings
		if err := v.Unmarshal(&s); err != nil {
			return fmt.Errorf("a BFCOV_ variable is wrong: %w", innermost(err))
		}
		return run(cmd, &s, args)
	}
}

// innermost drops the preamble that viper's decoder puts before its reasons.
func innermost(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

// readSettings reads a settings file key by key, so that each mistake has a line number.
func readSettings(path string) (map[string]any, error) {
	optional := path == ""
	if optional {
		path = settingsFile
	}
	data, err := textfile.Read(path, maxSettings)
	if optional && errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(strings.ReplaceAll(textfile.Decode(data), "\u00a0", " ")), &document); err != nil {
		return nil, fmt.Errorf("%s: %s", path, strings.TrimPrefix(err.Error(), "yaml: "))
	} else if len(document.Content) == 0 || document.Content[0].Tag == "!!null" {
		return nil, nil
	}
	top := document.Content[0]
	if top.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("%s:%d: expected settings such as \"fail-under: 80\"", path, top.Line)
	}
	values := map[string]any{}
	for pair := range slices.Chunk(top.Content, 2) {
		key := strings.ReplaceAll(strings.ToLower(pair[0].Value), "_", "-")
		if _, twice := values[key]; twice {
			return nil, fmt.Errorf("%s:%d: %s is set twice", path, pair[0].Line, key)
		}
		if values[key], err = readSetting(key, pair[1]); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, pair[0].Line, err)
		}
	}
	return values, nil
}

func readSetting(key string, node *yaml.Node) (any, error) {
	var keys []string
	for field := range reflect.TypeFor[settings]().Fields() {
		keys = append(keys, field.Tag.Get("mapstructure"))
		if keys[len(keys)-1] != key {
			continue
		}
		value := reflect.New(field.Type)
		if field.Type.Kind() == reflect.Slice && node.Kind == yaml.ScalarNode && node.Tag != "!!null" {
			return node.Value, nil // viper splits it at commas
		} else if key == "fail-under-type" && node.Kind == yaml.MappingNode {
			var pairs []string
			for pair := range slices.Chunk(node.Content, 2) {
				pairs = append(pairs, pair[0].Value+"="+pair[1].Value)
			}
			return pairs, nil
		} else if node.Tag == "!!null" {
			return nil, nil
		} else if field.Type.Kind() == reflect.Float64 && node.Kind == yaml.ScalarNode {
			node.Tag, node.Style = "", 0 // a quoted number is still a number
		}
		if err := node.Decode(value.Interface()); err != nil {
			return nil, fmt.Errorf("%s must be %s", key, describeType(field.Type))
		}
		return value.Elem().Interface(), nil
	}
	nearest := slices.MinFunc(keys, func(a, b string) int {
		return levenshtein.ComputeDistance(a, key) - levenshtein.ComputeDistance(b, key)
	})
	return nil, fmt.Errorf("there is no setting %q; did you mean %q?", key, nearest)
}

func describeType(t reflect.Type) string {
	if t == reflect.TypeFor[time.Duration]() {
		return "a duration such as 90s or 10m"
	}
	return map[reflect.Kind]string{
		reflect.Bool: "true or false", reflect.Float64: "a number such as 80 or 92.5", reflect.Int: "a whole number",
		reflect.String: "one value", reflect.Slice: "a list", reflect.Map: "a mapping",
	}[t.Kind()]
}
