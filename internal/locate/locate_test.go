package locate

import (
	"slices"
	"strings"
	"testing"
)

// linesOf returns the lines of each item that has any, by its label.
func linesOf(result *Result) map[string][]int {
	found := map[string][]int{}
	for _, it := range result.Items {
		if len(it.Lines) > 0 {
			found[label(it)] = it.Lines
		}
	}
	return found
}

func TestLayoutsThatAreEasyToMisread(t *testing.T) {
	stringOver := func(breaks int) string {
		return "set vlans a description \"" + strings.Repeat("\n", breaks) + "set vlans b description \""
	}
	for name, c := range map[string]struct {
		format, text string
		want         map[string][]int
	}{
		"an interface under an unmodelled protocol": {
			formatXR, "mpls ldp\n interface Loopback0\ninterface Loopback0",
			map[string][]int{"interface Loopback0": {3}},
		},
		"an IOS-XR policy that closes what it never opened": {
			formatXR, "route-policy P\nendif\nelse\nelseif a then\nend-policy",
			map[string][]int{"policy-clause P": {1, 2, 3, 4}},
		},
		"a Junos group in set commands": {
			"FLAT_JUNIPER",
			"set groups G interfaces <ge-0/0/[01]> mtu 9000\nset apply-groups G\nset interfaces ge-0/0/0 disable",
			map[string][]int{"interface ge-0/0/0": {1, 3}, "junos-group G": {2}},
		},
		"a set command that ends in a semicolon": {
			formatJunos, "set vlans a vlan-id 1;", map[string][]int{"vlan a": {1}},
		},
		"set inside a line of braces": {
			formatJunos, "vlans { a set; }", map[string][]int{"vlan a": {1}},
		},
		"the longest string": {
			formatJunos, stringOver(60), map[string][]int{"vlan a": {1}},
		},
		"a stray quote": {
			formatJunos, stringOver(61), map[string][]int{"vlan a": {1}, "vlan b": {62}},
		},
	} {
		same(t, name, linesOf(Find(sourceOf(c.format, c.text))), c.want)
	}
}

func TestJSONIsReadUpToAFault(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat(`{"k": `, depth) + "1" + strings.Repeat("}", depth) }
	for value, want := range map[string][]int{
		nested(maxDepth - 2): {1, 2, 3},
		nested(maxDepth - 1): {1},
		"{7: 1}":             {1},
		"[1}":                {1, 2},
	} {
		source := sourceOf(formatSONiC, "{\"PORT\": {\"a\": 1,\n\"a\": "+value+",\n\"a\": 1}}")
		source.Path = "config_db.json"
		same(t, value, linesOf(Find(source)), map[string][]int{"interface a": want})
	}
}

func TestARangeOfInterfacesIsLookedUpByItsLine(t *testing.T) {
	source := sourceOf(formatIOS, "interface A\ninterface B")
	source.Interfaces = func(_ string, line int) []string {
		return map[int][]string{2: {"B1", "B2"}}[line]
	}
	want := map[string][]int{"interface A": {1}, "interface B1": {2}, "interface B2": {2}}
	same(t, "the file", linesOf(Find(source)), want)
}

// FuzzFind checks, on any text, that a line is considered exactly if an item owns it.
func FuzzFind(f *testing.F) {
	f.Add("router bgp 1\n neighbor G peer-group\n neighbor 1.1.1.1 default-originate\nbanner motd\n")
	f.Add("route-policy P\n if a then\n else\n endif\n endif\n elseif\nend-policy\nrouter static\n 1.0.0.0/8")
	f.Add("groups { G { interfaces { <*> { unit 0; } } } }\napply-groups G;\n" +
		"interfaces { a { description \"x\n; } } } }")
	f.Add("set routing-options static route 1.0.0.0/8 next-hop\n" +
		"deactivate routing-options\nset groups\nset groups G")
	f.Add("{\"PORT\": {\"a\": {}, \"b\": [1,\n{")
	f.Add("policy-map type inspect\n class\nip nat inside source\ninterface\n\x00")
	f.Fuzz(func(t *testing.T, text string) {
		lines := strings.Split(text, "\n")
		if outline := Outline(Source{Format: "CISCO_ASA", Lines: lines}); len(outline) != len(lines) {
			t.Fatalf("%d lines have an outline of %d", len(lines), len(outline))
		}
		for _, format := range []string{formatIOS, formatXR, formatCumulus, formatJunos, formatSONiC} {
			checkReadersAgree(t, Source{Format: format, Path: "config_db.json", Lines: lines})
		}
	})
}

func checkReadersAgree(t *testing.T, source Source) {
	result := Find(source)
	owned := map[int]bool{}
	for line := range ByLine(result.Items) {
		owned[line] = true
	}
	for i, line := range Outline(source) {
		reason := result.Reasons[i]
		if (reason == Considered) != owned[i+1] {
			t.Fatalf("%s: line %d has reason %q, and owned is %v", source.Format, i+1, reason, owned[i+1])
		}
		if line.Reason != reason || line.Management && reason != Unmodelled {
			t.Fatalf("%s: line %d has reason %q, and the outline %+v", source.Format, i+1, reason, line)
		}
	}
	kept := Without(source, owned, func(int) bool { return true })
	if source.Format != formatSONiC && !slices.Equal(kept, source.Lines) {
		t.Fatalf("%s: spared lines were changed to %q", source.Format, kept)
	}
}
