package suggest

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"bfcov/ifg"
	"bfcov/internal/scenario"
)

func TestQuote(t *testing.T) {
	for text, want := range map[string]string{
		`plain`:     `"plain"`,
		`"~chain~"`: `'"~chain~"'`,
		`it's "so"`: `"it's \"so\""`,
		`"a\b"`:     `"\"a\\b\""`,
		"a\nb\\":    `"a\nb\\"`,
	} {
		if got := quote(text); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestOnlyAnUneditedFileIsReplaceable(t *testing.T) {
	written, err := (&Plan{}).Python()
	scenario.Must(t, err)
	for text, want := range map[string]bool{
		"":                     true,
		written:                true,
		"# mine\n" + written:   false,
		written + "# mine\n":   false,
		"def test_mine(): ...": false,
	} {
		if got := Replaceable(text); got != want {
			t.Errorf("got %v for\n%s", got, text)
		}
	}
}

func TestATestTakesOneLineIfItFits(t *testing.T) {
	const room = 120 - len(`    pytest.param(, id="t"),`)
	for argument, want := range map[string]int{
		strings.Repeat("x", room):   1,
		strings.Repeat("x", room+1): 4,
		"[\n]":                      5,
	} {
		text := (&Test{id: "t", arguments: []string{argument}}).python()
		if lines := strings.Count(text, "\n") - 1; lines != want {
			t.Errorf("got %d lines after the comment, want %d:\n%s", lines, want, text)
		}
	}
}

func TestATestNamesTenFilesAtMost(t *testing.T) {
	for files, want := range map[int]string{
		10: "    #   09.cfg:1-2\n    pytest",
		12: "    #   09.cfg:1-2\n    #   and lines of 2 more files\n    pytest",
	} {
		test := &Test{gained: map[string][]int{}}
		for i := range files {
			test.gained[fmt.Sprintf("%02d.cfg", i)] = []int{2, 1}
		}
		if text := test.python(); !strings.Contains(text, want) {
			t.Errorf("%d files give\n%s", files, text)
		}
	}
}

func TestANextHopIsWrittenAsTheFileReadsIt(t *testing.T) {
	ip := netip.MustParseAddr("10.0.0.1")
	for hop, want := range map[ifg.NextHop]string{
		{}:                        "discard",
		{IP: ip}:                  "10.0.0.1",
		{Interface: "e0"}:         "e0",
		{Interface: "e0", IP: ip}: "e0 10.0.0.1",
		{VRF: "BLUE"}:             "BLUE",
	} {
		if got := nextHopText(hop); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
