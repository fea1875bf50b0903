package compat

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// samples has, for each kind of flag, values that bfcov.yaml may give it.
var samples = map[string][]string{
	"bool":        {"true"},
	"duration":    {"90s"},
	"float":       {"92.5"},
	"int":         {"3"},
	"string":      {"text"},
	"stringArray": {"text", "[one, two]"},
	"strings":     {"text", "[one, two]", "{one: 80}"},
}

// settings tries each flag as a key of bfcov.yaml and as a variable.
func (tr tree) settings(t testing.TB) string {
	t.Helper()
	var p promises
	kinds := map[string]string{}
	for _, c := range tr.commands(t) {
		for _, flag := range c.flags {
			kinds[flag.name] = flag.kind
		}
		for _, name := range tr.variablesRead(t, c) {
			p.add("bfcov", c.name, "reads", name)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(kinds)) {
		accepted := tr.valuesAccepted(t, key, samples[kinds[key]])
		for _, value := range accepted {
			p.add("bfcov.yaml takes", key+":", value)
		}
		if len(accepted) > 0 && tr.knowsVariable(t, variable(key)) {
			p.add(variable(key), "is known")
		}
	}
	return p.String()
}

func variable(key string) string {
	return "BFCOV_" + strings.ToUpper(strings.ReplaceAll(key, "-", "_"))
}

// valuesAccepted puts a mistake on the line after each. bfcov stops at the first that it finds.
func (tr tree) valuesAccepted(t testing.TB, key string, values []string) (accepted []string) {
	file := filepath.Join(t.TempDir(), "bfcov.yaml")
	for _, value := range values {
		write(t, file, key+": "+value+"\nno-such-setting: 1\n")
		if strings.Contains(tr.complaints(t, []string{"BFCOV_CONFIG=" + file}, "merge", "missing"), file+":2:") {
			accepted = append(accepted, value)
		}
	}
	return accepted
}

// knowsVariable is false for one that bfcov warns of.
func (tr tree) knowsVariable(t testing.TB, name string) bool {
	return !strings.Contains(tr.complaints(t, []string{name + "=1"}, "merge", "missing"), "warning: "+name)
}

// variablesRead gives a wrong value to each variable that can have one, and returns those refused.
func (tr tree) variablesRead(t testing.TB, c command) (refused []string) {
	var wrong []string
	args := slices.Concat([]string{c.name}, c.operands)
	for _, flag := range c.flags {
		// Should the command run after all, it keeps to servers of the test's own.
		switch flag.name {
		case "batfish":
			args = append(args, "--batfish", emptyBatfish(t))
		case "listen":
			args = append(args, "--listen", anyPort)
		}
		if flag.name != "help" && !strings.HasPrefix(flag.kind, "string") {
			wrong = append(wrong, variable(flag.name)+"=wrong")
		}
	}
	if len(wrong) == 0 {
		return nil
	}
	complaints := tr.complaints(t, wrong, args...)
	for _, flag := range c.flags {
		if strings.Contains(complaints, "'"+flag.name+"'") {
			refused = append(refused, variable(flag.name))
		}
	}
	return refused
}
