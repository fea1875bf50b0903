package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"bfcov/internal/textfile"
)

const maxSettings = 1 << 20

// settingsNames are looked for in this order. python/bfcov/_settings.py finds the same file.
var settingsNames = []string{"bfcov.yaml", "bfcov.yml"}

// pathSettings name files and folders.
var pathSettings = []string{
	"ca-file", "replay", "tested", "tests", "out", "record", "cache", "patch", "baseline", "data", "snapshot-dir",
}

// A settingsFile is what bfcov.yaml says.
type settingsFile struct {
	path     string
	values   map[string]any
	warnings []string
}

// loadSettings reads the file with a path, or with none the nearest.
func loadSettings(path string) (*settingsFile, error) {
	file := &settingsFile{path: path, values: map[string]any{}}
	if path == "" {
		if err := file.find(); err != nil || file.path == "" {
			return file, err
		}
	}
	data, err := textfile.Read(file.path, maxSettings)
	if err != nil {
		return nil, err
	}
	if err := file.parse(data); err != nil {
		return nil, err
	}
	if path == "" {
		file.rebase()
	}
	return file, nil
}

// find looks in the current folder and those above it, as far as the top of a repository.
func (f *settingsFile) find() error {
	dir, err := os.Getwd()
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return err
	}
	for relative := "."; ; relative = filepath.Join(relative, "..") {
		for _, name := range settingsNames {
			path := filepath.Join(relative, name)
			switch {
			case !exists(path):
			case f.path == "":
				f.path = path
			default:
				f.warnings = append(f.warnings, fmt.Sprintf("%s is not read, since there is %s too", path, f.path))
			}
		}
		parent := filepath.Dir(dir)
		atTheTop := exists(filepath.Join(dir, ".git")) || parent == dir || isShared(parent)
		if f.path != "" || atTheTop {
			return nil
		}
		dir = parent
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// isShared tells a folder such as /tmp, where anyone could leave settings that run a command.
func isShared(dir string) bool {
	info, err := os.Stat(dir)
	return err != nil || info.Mode()&fs.ModeSticky != 0
}

// rebase makes the paths in a file from a folder above mean what they mean there.
func (f *settingsFile) rebase() {
	dir := filepath.Dir(f.path)
	rebased := func(path string) string {
		if dir == "." || path == "" || path == "-" || filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(dir, path)
	}
	for _, key := range pathSettings {
		switch value := f.values[key].(type) {
		case string:
			f.values[key] = rebased(value)
		case []string:
			for i := range value {
				value[i] = rebased(value[i])
			}
		}
	}
}

// parse reads every document of the file key by key, so that each mistake has a line number.
func (f *settingsFile) parse(data []byte) error {
	decoder := yaml.NewDecoder(strings.NewReader(strings.ReplaceAll(textfile.Decode(data), "\u00a0", " ")))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("%s: %s", f.path, strings.TrimPrefix(err.Error(), "yaml: "))
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
			continue
		case document.Content[0].Kind != yaml.MappingNode:
			return fmt.Errorf("%s:%d: expected settings such as \"fail-under: 80\"", f.path, document.Content[0].Line)
		}
		for pair := range slices.Chunk(document.Content[0].Content, 2) {
			if err := f.set(pair[0], pair[1]); err != nil {
				return fmt.Errorf("%s:%d: %w", f.path, pair[0].Line, err)
			}
		}
	}
}

func (f *settingsFile) set(name, node *yaml.Node) error {
	key := strings.ReplaceAll(strings.ToLower(name.Value), "_", "-")
	if _, twice := f.values[key]; twice {
		return fmt.Errorf("%s is set twice", key)
	}
	kind, known := settingTypes[key]
	if !known {
		return fmt.Errorf("there is no setting %q; did you mean %q?", key, nearestSetting(key))
	}
	if node.Tag == "!!null" {
		f.values[key] = nil
		if kind.Kind() != reflect.Slice || isGate(key) { // an empty list says what it means
			warning := fmt.Sprintf("%s:%d: %s has no value, and does nothing", f.path, name.Line, key)
			f.warnings = append(f.warnings, warning)
		}
		return nil
	}
	value, err := decodeSetting(key, kind, node)
	f.values[key] = value
	return err
}

func decodeSetting(key string, kind reflect.Type, node *yaml.Node) (any, error) {
	scalar := node.Kind == yaml.ScalarNode
	switch {
	case scalar && key == "tests" && node.Value != "":
		return []string{node.Value}, nil
	case scalar && kind.Kind() == reflect.Slice:
		return strings.FieldsFunc(node.Value, func(r rune) bool { return r == ',' }), nil
	case key == "fail-under-type" && node.Kind == yaml.MappingNode:
		var pairs []string
		for pair := range slices.Chunk(node.Content, 2) {
			pairs = append(pairs, pair[0].Value+"="+pair[1].Value)
		}
		return pairs, nil
	case scalar && kind.Kind() == reflect.Float64:
		// A quoted number is still a number.
		node.Tag = ""
		node.Style = 0
	}
	value := reflect.New(kind)
	emptyNumber := scalar && kind.Kind() == reflect.Float64 && node.Value == ""
	if err := node.Decode(value.Interface()); err != nil || emptyNumber {
		return nil, fmt.Errorf("%s must be %s", key, describeType(kind))
	}
	return value.Elem().Interface(), nil
}

func nearestSetting(key string) string {
	return slices.MinFunc(settingKeys, func(a, b string) int {
		return levenshtein.ComputeDistance(a, key) - levenshtein.ComputeDistance(b, key)
	})
}

func describeType(t reflect.Type) string {
	if t == reflect.TypeFor[time.Duration]() {
		return "a duration such as 90s or 10m"
	}
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number such as 80 or 92.5"
	case reflect.Int:
		return "a whole number"
	case reflect.Slice:
		return "a list"
	}
	return "one value"
}
