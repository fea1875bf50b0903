package diff

import (
	"testing"
)

func TestAnExcludedLineIsHarmlessOnlyIfItWasExcludedBefore(t *testing.T) {
	const (
		before = "it was excluded before this change"
		byThis = "the same change excludes it"
		added  = "\n-X ip route 10.1.0.0 255.255.0.0 Null0"
		kept   = "\nUX ip route 10.2.0.0 255.255.0.0 Null0"
	)
	renamed := `
		X- ip prefix-list A seq 5 permit 10.0.0.0/8
		-X ip prefix-list B seq 5 permit 10.0.0.0/8`
	checkSketches(t, map[string]sketch{
		"the same settings": {text: added + kept, want: "harmless r:1 " + before},
		"other settings":    {settingsChanged: true, text: added + kept, want: "unjudged r:1\nexcluded r:1-2."},
		"settings that the baseline shows to be other": {
			baseline: true, text: added + kept, want: "unjudged r:1 " + byThis + "\nexcluded r:1-2.",
		},
		"settings that the baseline shows to be the same": {baseline: true, text: added + `
			XX ip route 10.2.0.0 255.255.0.0 Null0
			UU ip route 10.3.0.0 255.255.0.0 Null0`, want: "harmless r:1 " + before},
		"a new directive elsewhere": {baseline: true, text: added + "\n-. ! bfcov: ignore" + kept, want: `
			harmless r:1 it was excluded before
			harmless r:2 it is a comment
			excluded r:3.`},
		"in place of a line that counted": {baseline: true, text: `
			S- ip route 10.9.0.0 255.255.0.0 Null0` + added, want: `
			tested r:1 (removed)
			unjudged r:1 the same change excludes it
			excluded r:1.`},
		"of an element that counted": {baseline: true, text: `
			SS interface Loopback0
			-X  shutdown`, want: "unjudged r:2 " + byThis + "\nexcluded r:2."},
		"in an old off within an element that counts": {baseline: true, text: `
			SS interface Loopback0
			..  ! bfcov: off
			-X  shutdown`, want: "harmless r:3 " + before},
		"in an old off, after a new one": {text: `
			.. ! bfcov: off
			-. ! bfcov: off` + added, want: `
			harmless r:2 it is a comment
			unjudged r:3 the same change excludes it
			excluded r:3.`},
		"of an element that was ignored": {text: `
			.. ! bfcov: ignore
			XX interface Loopback0
			-X  shutdown`, want: "harmless r:3 " + before},
		"in place of an ignored line": {
			text: "\n.. ! bfcov: ignore\nX- ip route 10.9.0.0 255.255.0.0 Null0" + added,
			want: "harmless r:2 " + before,
		},
		"between an ignore and its line": {
			text: "\n.. ! bfcov: ignore" + added + "\nXU ip route 10.9.0.0 255.255.0.0 Null0",
			want: "unjudged r:2 " + byThis + "\nexcluded r:2.",
		},
		"under a new name": {text: renamed, want: "unjudged r:1 " + byThis + "\nexcluded r:1."},
		"under a new name in an excluded file": {text: renamed, excludeFiles: []string{"configs/*"}, want: `
			harmless r:1 it was excluded before`},
		"in a file renamed into an exclusion": {
			oldPath: "configs/old", excludeFiles: []string{sketchPath}, text: added + kept,
			want: "unjudged r:1 " + byThis + "\nexcluded r:1-2.",
		},
		"in a file renamed within an exclusion": {
			oldPath: "configs/old", excludeFiles: []string{"configs/*"}, text: added + kept,
			want: "harmless r:1 " + before,
		},
		"with no file to tell how far a directive reaches": {hunksOnly: true, text: added + "\n-. ! bfcov: on", want: `
			unjudged r:1 the same change excludes it
			harmless r:2 it is a comment
			excluded r:1.`},
		"with no locator to tell": {format: "CISCO_ASA", text: added + kept + "\n-. ! bfcov: on", want: `
			unjudged r:1 the same change excludes it
			harmless r:3 it is a comment
			excluded r:1-2.`},
	})
}

func TestARemovedLineIsHarmlessIfItWasExcluded(t *testing.T) {
	const route = "\nX- ip route 10.1.0.0 255.255.0.0 Null0"
	const wasExcluded = "harmless r:1 (removed) it was excluded before this change"
	all := []string{"configs/*"}
	checkSketches(t, map[string]sketch{
		"by the baseline":  {text: route, baseline: true, want: wasExcluded},
		"by the settings":  {text: route, excludeFiles: all, want: wasExcluded},
		"by new ones":      {text: route, excludeFiles: all, settingsChanged: true, want: "unjudged r:1 (removed)"},
		"by nothing":       {text: route, want: "unjudged r:1 (removed)"},
		"without the file": {text: route, baseline: true, hunksOnly: true, want: wasExcluded},
	})
}
