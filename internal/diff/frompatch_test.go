package diff

import (
	"os"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

// addingRoute is a patch that adds the tested route to r1, under some name.
func addingRoute(name string) string {
	return "--- " + name + "\n+++ " + name + "\n@@ -12,0 +13 @@\n+" + testedRoute
}

func renaming(from, to string) string {
	return "diff --git a/" + from + " b/" + to + "\nsimilarity index 100%\n" +
		"rename from " + from + "\nrename to " + to + "\n"
}

func TestAPatchMayNameAFileInManyWays(t *testing.T) {
	p := changed(t)
	write(t, "templates/r1.cfg", "")
	t.Chdir("net/hosts")
	for name, want := range map[string]string{
		r1:                         addsTestedRoute,
		"new/" + r1:                addsTestedRoute,
		"../configs/r1.cfg":        addsTestedRoute,
		"new/../configs/r1.cfg":    addsTestedRoute,
		"somewhere/configs/r1.cfg": addsTestedRoute,
		"somewhere/r1.cfg":         addsTestedRoute,
		"templates/r1.cfg":         "",
		"new/templates/r1.cfg":     "",
		"somewhere/r9.cfg":         "",
	} {
		t.Run(name, func(t *testing.T) { wantRulings(t, p.byPatch(addingRoute(name)), want) })
	}
}

func TestAFileNeedNotBeReadToBeKnownAsNoInput(t *testing.T) {
	const tooLargeToRead = "templates/r1.cfg"
	p := changed(t)
	write(t, tooLargeToRead, "")
	scenario.Must(t, os.Truncate(tooLargeToRead, maxConfig+1))
	wantRulings(t, p.byPatch(addingRoute(tooLargeToRead)))
}

func TestAPatchOfAnotherVersionIsRefused(t *testing.T) {
	p := changed(t)
	for _, file := range []string{wall, "net/configs/missing.cfg"} {
		_, err := p.patchChanges(addingRoute(file))
		failsWith(t, err, "the patch is of another version of "+file)
	}
}

func TestWhatAPatchDoesNotShowIsNotJudged(t *testing.T) {
	const (
		gone   = "net/configs/gone.cfg"
		header = "diff --git a/" + gone + " b/" + gone + "\n"
	)
	p := changed(t)
	for name, c := range map[string]struct{ patch, want string }{
		"a folder": {"Only in net: hosts\n", "unjudged net/hosts the patch does not show its lines"},
		"a binary": {
			"Binary files old/" + r1 + " and new/" + r1 + " differ\n", "unjudged r1.cfg the patch does not",
		},
		"a binary that is no input": {"Only in net: logo.png\n", ""},
		"a move in":                 {renaming("notes/r1.txt", r1), "unjudged r1.cfg it was moved into the snapshot"},
		"a move out": {
			renaming(gone, "notes/gone.txt"), "unjudged gone.cfg it is gone, and the patch does not show",
		},
		"a deleted binary": {
			header + "deleted file mode 100644\nBinary files a/" + gone + " and /dev/null differ\n",
			"unjudged gone.cfg it is gone",
		},
		"a deleted link": {
			header + "deleted file mode 120000\n--- a/" + gone + "\n+++ /dev/null\n@@ -1 +0,0 @@\n-target\n",
			"unjudged gone.cfg it is gone",
		},
		"a part of a deleted file": {
			"--- " + gone + "\n+++ /dev/null\n@@ -5 +0,0 @@\n-hostname gone\n",
			"unjudged gone.cfg the patch does not show all its lines",
		},
	} {
		t.Run(name, func(t *testing.T) { wantRulings(t, p.byPatch(c.patch), c.want) })
	}
}

func TestALinkInAPatchIsNotJudged(t *testing.T) {
	p := changed(t)
	scenario.Must(t, os.Symlink("../../outside.cfg", "net/configs/link.cfg"))
	write(t, "outside.cfg", "hostname outside\n")
	commitAll(t)
	wantRulings(t, p.byPatch(runGit(t, "diff", "main", "--", "net")), "unjudged link.cfg it is a symbolic link")
}

func TestAnUntrackedFileThatAPatchLeavesOutIsNotJudged(t *testing.T) {
	p := changed(t, was(r1, testedRoute, ""), lacked(juno))
	wantRulings(t, p.byPatch(runGit(t, "diff")), addsTestedRoute, "unjudged juno.conf it is untracked")
}

func TestAnUntrackedFileIsNotMissedIfThePatchHasItOrGitTracksNoneOfTheSnapshot(t *testing.T) {
	for _, untracked := range []string{r1, "net"} {
		wantRulings(t, changed(t, lacked(untracked)).byPatch(addingRoute(r1)), addsTestedRoute)
	}
}

func TestSettingsThatAPatchDoesNotFitMayHaveChanged(t *testing.T) {
	p := changed(t)
	write(t, "bfcov.yaml", "fail-under: 1\n")
	for _, patch := range []string{addingRoute("bfcov.yaml"), "Only in .: bfcov.yaml\n"} {
		changes, err := p.patchChanges(patch + addingRoute("README.md"))
		if err != nil || !changes.Exclusions {
			t.Errorf("%s gives %+v and %v", patch, changes, err)
		}
	}
}

func TestAPatchWithNoCheckout(t *testing.T) {
	for line, want := range map[string]string{
		testedRoute:                 addsTestedRoute,
		untestedRoute:               addsUntestedRoute,
		"! A comment.\n":            "harmless r1.cfg:3 it is a comment",
		"routemap TYPO permit 10\n": "unjudged r1.cfg:16 Batfish does not recognise it",
	} {
		p := changed(t, was(r1, line, ""))
		patch := runGit(t, "diff")
		lacked("net")(t)
		p.now.PathPrefix = "wrong"
		wantRulings(t, p.byPatch(patch), want)
	}
}

func TestWithNoCheckoutAFileGoesByItsNameIfOnlyOneHasIt(t *testing.T) {
	p := changed(t)
	wasAt(r1, "r1.cfg")(t)
	lacked("net")(t)
	wantRulings(t, p.byPatch(addingRoute("r1.cfg")), addsTestedRoute)

	p.now.Files[0].Path = strings.Replace(r1, "net/configs", "configs/other", 1)
	wantRulings(t, p.byPatch(addingRoute("r1.cfg")))
}
