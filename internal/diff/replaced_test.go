package diff

import (
	"fmt"
	"strings"
	"testing"
)

func TestAnEditedLineIsToldFromARemovedOne(t *testing.T) {
	const unlocated = "CISCO_ASA"
	checkSketches(t, map[string]sketch{
		"any two lines of one element": {baseline: true, text: `
			SS interface Loopback0
			U-  shutdown
			-S  ip address 10.0.0.1 255.255.255.255`, want: `
			tested r:2 strong`},
		"two lines for one": {baseline: true, text: `
			SS interface Loopback0
			U-  shutdown
			U-  mtu 1400
			-S  mtu 1500`, want: `
			untested r:3 (removed) uncovered
			tested r:2 strong`},
		"similar routes": {text: `
			U- ip route 10.1.0.0 255.255.0.0 Null0
			-S ip route 10.2.0.0 255.255.0.0 Null0`, want: `
			tested r:1 strong`},
		"similar routes that a baseline tells apart": {baseline: true, text: `
			U- ip route 10.1.0.0 255.255.0.0 Null0
			-S ip route 10.2.0.0 255.255.0.0 Null0`, want: `
			untested r:1 (removed) uncovered
			tested r:1 strong`},
		"similar lines of two kinds": {text: `
			U- ip prefix-list A permit 10.0.0.0/8
			-S ip as-path access-list A permit 10.0.0.0/8`, want: `
			unjudged r:1 (removed)
			tested r:1 strong`},
		"a line of an element that stays": {text: `
			SS ip prefix-list A seq 5 permit 10.0.0.0/8
			S- ip prefix-list A seq 9 permit 11.0.0.0/8
			-S ip prefix-list B seq 9 permit 11.0.0.0/8`, want: `
			unjudged r:2 (removed)
			tested r:2 strong`},
		"a line for an element that was there": {text: `
			SS ip prefix-list B seq 5 permit 10.0.0.0/8
			S- ip prefix-list A seq 9 permit 11.0.0.0/8
			-S ip prefix-list B seq 9 permit 11.0.0.0/8`, want: `
			unjudged r:2 (removed)
			tested r:2 strong`},
		"a line that moved within its element": {baseline: true, text: `
			SS interface Loopback0
			U-  mtu 1400
			SS  shutdown
			-S  mtu  1400`, want: `
			tested r:3 strong`},
		"two lines that moved to one place": {text: `
			.- frobnicate
			.- frobnicate
			.. ! A comment.
			-. frobnicate`, want: `
			unjudged r:2 (removed)
			unjudged r:2 bfcov does not know`},
		"a line that moved is no edit of another": {text: `
			.- frobnicate a
			.. ! A comment.
			.- frobnicate b
			-. frobnicate a`, want: `
			unjudged r:3 (removed)
			unjudged r:2 bfcov does not know`},
		"a line that moved to another element": {baseline: true, text: `
			SS interface Loopback0
			U-  shutdown
			SS interface Loopback1
			-S  shutdown`, want: `
			untested r:2 (removed) uncovered
			tested r:3 strong`},
		"a line that was uncommented": {text: `
			.- ! ip route 10.1.0.0 255.255.0.0 Null0
			-S ip route 10.1.0.0 255.255.0.0 Null0`, want: `
			harmless r:1 (removed) it is a comment
			tested r:1 strong`},
		"one element by the reports": {format: unlocated, baseline: true, text: `
			U- route a b c
			-S route x y z`, want: `
			tested r:1 strong`},
		"two elements by the reports": {format: unlocated, baseline: true, text: `
			U- route a b c
			-S nat a b c
			-. route a b d`, want: `
			untested r:1 (removed) uncovered
			tested r:1 strong
			unjudged r:2 bfcov does not know`},
	})
}

func TestAnEditIsLookedForWithinFiftyLines(t *testing.T) {
	comments := func(count int) string { return strings.Repeat("\n-. !", count) }
	const old, edited = "\n.- frobnicate a", "\n-. frobnicate b"
	const otherOld, otherEdited = "\n.- twiddle c", "\n-. twiddle d"
	for name, c := range map[string]struct {
		text  string
		found bool
	}{
		"49 lines on":             {old + comments(49) + edited, true},
		"50 lines on":             {old + comments(50) + edited, false},
		"49 on from the last one": {otherOld + old + comments(9) + otherEdited + comments(49) + edited, true},
		"50 lines back":           {otherOld + old + edited + comments(48) + otherEdited, true},
		"51 lines back": {
			"\n.- spin e" + otherOld + old + edited + "\n-. spin f" + comments(48) + otherEdited, false,
		},
	} {
		removed := strings.Contains(fmt.Sprint(rulings(sketch{text: c.text}.judged(t))), "(removed)")
		if removed == c.found {
			t.Errorf("%s: taken for removed: %v", name, removed)
		}
	}
}

func TestResemble(t *testing.T) {
	for _, c := range []struct {
		old, now string
		want     bool
	}{
		{"10 permit ip any", "10 deny tcp host", true},
		{"10 permit ip any", "20 deny tcp host", false},
		{"a b c d", "a x y z", false},
		{"a b c d", "a b y z", true},
		{"a b c d", "a b x y z", false},
		{"a b c d e", "a b y z", false},
		{"a", "", false},
	} {
		if got := resemble(strings.Fields(c.old), strings.Fields(c.now)); got != c.want {
			t.Errorf("%q and %q: got %v", c.old, c.now, got)
		}
	}
}
