package diff

import (
	"strings"
	"testing"

	"bfcov/internal/report"
	"bfcov/internal/scenario"
)

// wantMarkdown takes ' for a backtick.
func wantMarkdown(t *testing.T, d *Diff, want string) {
	t.Helper()
	if got := d.Markdown(); got != strings.ReplaceAll(want, "'", "`") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestMarkdownPutsWhatFailsAGateFirst(t *testing.T) {
	d := sketch{baseline: true, text: `
		S- ip route 10.1.0.0 255.255.0.0 Null0
		.- ! A comment.
		SU access-list 1 permit any
		-W ip route 10.2.0.0 255.255.0.0 Null0
		-W ip route 10.3.0.0 255.255.0.0 Null0
		-D ip prefix-list A permit 10.0.0.0/8
		-. frobnicate
		-. ipv6 route 2001:db8::/32 Null0
		-. ipv6 route 2001:db9::/32 Null0
		UX interface Loopback0`}.judged(t)
	d.current.Summary = report.Counts{Considered: 4, Weak: 2}
	d.baseline.Summary = report.Counts{Considered: 4, Strong: 1}
	d.current.Incomplete = true
	d.deleted = []string{"gone"}
	d.others = []string{"README.md"}
	wantMarkdown(t, d, `## Configuration coverage: 50.0% (was 25.0%)

**Incomplete:** some questions could not be traced.

**Changed lines: 75.0% covered** (3 of 4: 1 strong, 2 weak, 0 uncovered, 1 dead).
That takes in 1 removed line, judged by the baseline.
**1 change not judged.**

| Changed and not judged | Why |
|---|---|
| 'r:5' | 'bfcov does not know what it does' |

| Changed and not tested | Element | Label |
|---|---|---|
| 'r:4' | 'line ip' | dead |

**2 elements lost coverage.**

| No longer tested | Element | Label |
|---|---|---|
| 'configs/r:1' | 'line access-list' | uncovered |
| 'configs/r:4' | 'line ip' | dead |

| Newly excluded |
|---|
| 'r:8' |

| Deleted |
|---|
| 'gone' |

| Warning |
|---|
| 'no test can notice the change to 2 lines of IPv6' |

| Changed and harmless | Why |
|---|---|
| 'r:2 (removed)' | it is a comment |
| 'r:6-7' | it is IPv6, which Batfish does not model, so no test can notice it |

| Changed, and no input of this snapshot |
|---|
| 'README.md' |
`)
}

func TestMarkdownLeavesOutWhatIsEmpty(t *testing.T) {
	now := withElements("a=S")
	now.Summary = report.Counts{Considered: 1, Strong: 1}
	wantMarkdown(t, compared(now, now), "## Configuration coverage: 100.0% (was 100.0%)\n\nNo element lost coverage.\n")

	d := compared(now, nil)
	scenario.Must(t, d.AddChanges(&Changes{}))
	wantMarkdown(t, d, "## Configuration coverage: 100.0%\n\nNo considered line was added or changed.\n")

	d = sketch{text: "\n-S ip route 10.1.0.0 255.255.0.0 Null0"}.judged(t)
	contains(t, d.Markdown(), "**Changed lines: 100.0% covered** (1 of 1: 1 strong, 0 weak, 0 uncovered, 0 dead).\n")
}

func TestALostElementIsShownByItsPathInTheRepository(t *testing.T) {
	contains(t, compared(withElements("a=U"), withElements("a=S")).Markdown(), "| `net/configs/r:1` | `route a` |")
}

func TestMarkdownFitsInAComment(t *testing.T) {
	withReason := func(length int) string {
		d := compared(withElements(""), nil)
		d.note("r", ruling{verdict: harmless, reason: strings.Repeat("x", length)}, at{})
		return d.Markdown()
	}
	room := 60_000 - len(withReason(0))
	if got := len(withReason(room)); got != 60_000 {
		t.Errorf("the longest text has %d bytes", got)
	}
	heading := compared(withElements(""), nil).Markdown()
	if got := withReason(room + 1); got != heading+"\nThe rest is too long to show.\n" {
		t.Errorf("got %.200s", got)
	}
}
