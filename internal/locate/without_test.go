package locate

import (
	"strings"
	"testing"
)

func setOf(lines ...int) map[int]bool {
	set := map[int]bool{}
	for _, line := range lines {
		set[line] = true
	}
	return set
}

func spareNone(int) bool { return false }

// In each margin, x dooms a line and s spares it. X is a doomed line that goes, and - another that does.
func TestWithoutLeavesValidSyntax(t *testing.T) {
	for name, c := range map[string]struct{ format, marked string }{
		"a block goes with its unconsidered lines": {formatIOS, `
X interface A
-  ipv6 enable
- !
  interface B
X  shutdown
X interface C
-  shutdown
- end`},
		"a line goes alone": {formatIOS, `
X vlan 1
  !
  vlan 2`},
		"a block with a spared line keeps its first": {formatIOS, `
x router bgp 1
X  address-family ipv4
-   network 10.0.0.0
-  exit-address-family
s  neighbor 1.1.1.1 remote-as 1`},
		"a Junos block goes with its brace": {formatJunos, `
  interfaces {
X  a {
-   disable;
-  }
X  b vlan [
-   1 2 ];
X  c {`},
		"an IOS-XR condition stays": {formatXR, `
  route-policy P
x  if tag eq 1 then
X   drop
x  else
x   pass endif
X  done
  end-policy`},
		"an empty IOS-XR block goes with its end": {formatXR, `
X prefix-set S
- end-set
  router bgp 1
   neighbor 1.1.1.1
X   route-policy P in`},
	} {
		var lines, want []string
		doomed, spared := setOf(), setOf()
		for i, line := range strings.Split(c.marked, "\n")[1:] {
			mark, text := line[0], line[2:]
			doomed[i+1] = mark == 'x' || mark == 'X'
			spared[i+1] = mark == 's'
			lines = append(lines, text)
			if mark == 'X' || mark == '-' {
				text = ""
			}
			want = append(want, text)
		}
		source := Source{Format: c.format, Lines: lines}
		same(t, name, Without(source, doomed, func(line int) bool { return spared[line] }), want)
	}
}

func TestWithoutMendsJSON(t *testing.T) {
	for text, want := range map[string]string{
		"{\"a\": 1,\n\"b\": 2\n}": "{\"a\": 1\n\n}",
		"{\"a\": [1,\n2\n]}":      "{\"a\": [1\n\n]}",
		"7":                       "7",
	} {
		source := sourceOf(formatSONiC, text)
		source.Path = "config_db.json"
		same(t, text, strings.Join(Without(source, setOf(2), spareNone), "\n"), want)
	}
}
