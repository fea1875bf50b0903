package secrets

import (
	"strings"
	"testing"
)

func TestKnownSecretsAreScrubbedFromOtherText(t *testing.T) {
	var known Known
	known.Learn([]string{
		"hostname edge",
		"snmp-server community tulip RO",
		"tacacs-server key 7 0822455D0A16 timeout five",
		"enable password edge",
	})
	for text, want := range map[string]string{
		"test_snmp.py::test_community[tulip-edge]": "test_snmp.py::test_community[<masked>-edge]",
		`Key == "0822455D0A16"`:                    `Key == "<masked>"`,
		"tulips at five":                           "tulips at five",
	} {
		if got := known.Scrub(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyWordsThatMayBeTheSecretAreLearned(t *testing.T) {
	for name, c := range map[string]struct{ line, text, want string }{
		"the first, and random ones": {"password rose lily l1ly", "rose lily l1ly", "<masked> lily <masked>"},
		"no short one":               {"password ivy rose", "ivy rose", "ivy <masked>"},
		"no keyword or number":       {"password level 10.5 rose", "level 10.5 rose", "level 10.5 <masked>"},
		"no word merely unknown":     {"mtu rose", "rose", "rose"},
		"a shape":                    {"description ftp://rose@host", "(rose)", "(<masked>)"},
		"one in prose":               {"description pw: rose", "rose", "<masked>"},
		"one that was announced":     {"! Password:\n! rose", "rose", "<masked>"},
	} {
		var known Known
		known.Learn(strings.Split(c.line, "\n"))
		if got := known.Scrub(c.text); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestSecretsAddUpOverFiles(t *testing.T) {
	var known Known
	if masked := known.Learn([]string{"password rose", "password lily"}); masked[0] != "password <masked>" {
		t.Errorf("got %q", masked)
	}
	known.Learn([]string{"password iris", "hostname lily"})
	if got, want := known.Scrub("rose lily iris"), "<masked> lily <masked>"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
