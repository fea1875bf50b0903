package compat

import (
	"cmp"
	"regexp"
	"strings"
	"testing"
)

// A command is what its help says. The root has no name.
type command struct {
	name  string
	flags []option
	// operands are enough to get it past the check of its arguments.
	operands []string
}

// An option is a flag. Its kind is pflag's word for its type.
type option struct{ name, shorthand, kind, fallback string }

var (
	commandList = regexp.MustCompile(`(?s)Commands:\n(.*?)\n\n`)
	hasOperand  = regexp.MustCompile(`Usage:\n  bfcov \S+ [A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?--([\w-]+)(?: (\w+))?  .*?(?: \(default (".*"|\S+)\))?$`)
)

func (tr tree) commands(t testing.TB) []command {
	t.Helper()
	help := tr.output(t, "--help")
	all := []command{parseHelp("", help)}
	for _, list := range commandList.FindAllStringSubmatch(help, -1) {
		for _, line := range lines(list[1]) {
			name := strings.Fields(line)[0]
			all = append(all, parseHelp(name, tr.output(t, name, "--help")))
		}
	}
	return all
}

func parseHelp(name, help string) command {
	parsed := command{name: name}
	if hasOperand.MatchString(help) {
		parsed.operands = []string{"missing"}
	}
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		flag := option{name: match[2], shorthand: match[1], kind: cmp.Or(match[3], "bool"), fallback: match[4]}
		parsed.flags = append(parsed.flags, flag)
	}
	return parsed
}

func (tr tree) flags(t testing.TB) string { return flagPromises(tr.commands(t)).String() }

func flagPromises(commands []command) (p promises) {
	for _, c := range commands {
		call := strings.TrimSpace("bfcov " + c.name)
		p.add(call)
		for _, flag := range c.flags {
			// Making a string repeatable breaks no call.
			kind, repeatable := strings.CutSuffix(flag.kind, "Array")
			if repeatable {
				p.add(call, "--"+flag.name, "is repeatable")
			}
			p.add(call, "--"+flag.name, "is", kind+",", "by default", cmp.Or(flag.fallback, "zero"))
			if flag.shorthand != "" {
				p.add(call, flag.shorthand, "is", "--"+flag.name)
			}
		}
	}
	return p
}
