package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

// lineOf returns FILE:LINE for the line of the example that has some text.
func lineOf(t *testing.T, file, text string) string {
	t.Helper()
	lines := strings.Split(readText(t, scenario.Root("examples", "campus", "snapshot", "configs", file)), "\n")
	return fmt.Sprint("configs/", file, ":", 1+slices.IndexFunc(lines, func(line string) bool { return strings.TrimSpace(line) == text }))
}

func TestExplainTellsTheWayOfARoute(t *testing.T) {
	stdout, _ := bfcov(t, 0, "explain", "giver.cfg:21", "--replay", scenario.Load(t, "lists").Recording())
	rest := stdout
	for _, part := range []string{
		"is strong", "bgp-network 198.18.2.0/24 on giver (configs/giver.cfg:21)", "originated in the BGP RIB on giver",
		"as exported by giver to taker", "with BGP session between giver", "as imported by taker", "with policy-clause FROM-GIVER 10 on taker (configs/taker.cfg:17)",
		"bgp route 198.18.2.0/24 via 198.18.0.1 on taker  [tested]", "routes(network=198.18.2.0/24, nodes=taker)",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is missing or out of order in:\n%s", part, stdout)
		}
	}
}

func TestExplainEachLabel(t *testing.T) {
	for line, want := range map[string][]string{
		lineOf(t, "dc.cfg", "network 198.51.100.64/26"):               {"is weak", "along with 1 other element:", "bgp-network 198.51.100.0/26 on dc"},
		lineOf(t, "edge.cfg", "route-map FROM-BACKUP permit 20"):      {"is uncovered: no tested route matches policy-clause FROM-BACKUP 20"},
		lineOf(t, "edge.cfg", "match ip address prefix-list OLD-ISP"): {"is dead: nothing in use names policy-clause FROM-OLD-ISP 10"},
		lineOf(t, "edge.cfg", "hostname edge"):                        {"is not considered"},
	} {
		stdout, _ := bfcov(t, 0, "explain", line, "--replay", "demo.bfcov")
		contains(t, stdout, want...)
	}
	for line, want := range map[string]string{"edge.cfg:999": "has lines 1 to", "nowhere.cfg:1": "no device file", "edge.cfg": "name one line"} {
		_, stderr := bfcov(t, 1, "explain", line, "--replay", "demo.bfcov")
		contains(t, stderr, want)
	}
}

func TestExplainRoute(t *testing.T) {
	args := []string{"explain", "--replay", "demo.bfcov", "--route", "edge"}
	stdout, _ := bfcov(t, 0, append(args, "198.51.100.0/24")...)
	contains(t, stdout, "any one of", "bgp-network 198.51.100.64/26 on dc ("+lineOf(t, "dc.cfg", "network 198.51.100.64/26")+")")
	stdout, _ = bfcov(t, 0, append(args, "198.51.100.0/24", "--format=dot")...)
	contains(t, stdout, "digraph bfcov {", "[style=dashed]")
	_, stderr := bfcov(t, 1, append(args, "192.168.7.0/24")...)
	contains(t, stderr, "has no such route")
}
