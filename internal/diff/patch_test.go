package diff

import (
	"reflect"
	"strings"
	"testing"

	"bfcov/internal/report"
)

const plainDiff = `--- old/configs/r 1.cfg	2026-01-01 10:00:00.000000000 +0000
+++ new/configs/r 1.cfg	2026-01-02 10:00:00.000000000 +0000
@@ -3,3 +3,4 @@
 kept
-was
+is
+added
 kept
`

func TestAPatchReadsTheSameHoweverItWasSaved(t *testing.T) {
	const name = "new/configs/r 1.cfg"
	want := Patch{{path: name, oldPath: name, hunks: []Hunk{hunk(4, 4, "was", "is added")}}}
	for _, saved := range []string{
		plainDiff,
		"\ufeff" + plainDiff,
		utf16(t, plainDiff),
		strings.TrimSuffix(plainDiff, "\n"),
		strings.ReplaceAll(plainDiff, "\t", "    "),
		strings.ReplaceAll(plainDiff, "/", `\`),
	} {
		if got, err := ReadPatch([]byte(saved)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v and %v, want %+v", saved, got, err, want)
		}
	}
}

func TestReadPatch(t *testing.T) {
	const plain, byGit = "--- r\n+++ r\n", "diff --git a/r b/r\n"
	edited := func(hunks ...Hunk) Patch { return Patch{{path: "r", oldPath: "r", hunks: hunks}} }
	binary := Patch{{path: "r", oldPath: "r", binary: true}}
	link := Patch{{path: "r", oldPath: "r", link: true}}
	for name, c := range map[string]struct {
		text string
		want Patch
	}{
		"nothing":         {" \n", nil},
		"trailing spaces": {"--- r  \n+++ r  \n@@ -1 +1 @@  \n-a\n+b\n", edited(hunk(1, 1, "a", "b"))},
		"two hunks in a fragment": {
			plain + "@@ -1,4 +1,3 @@\n-a\n-b\n+c\n kept\n-d\n+e\n",
			edited(hunk(1, 1, "a b", "c"), hunk(4, 3, "d", "e")),
		},
		"empty ranges": {
			plain + "@@ -2,0 +3 @@\n+a\n@@ -7 +7,0 @@\n-b\n", edited(hunk(3, 3, "", "a"), hunk(7, 8, "b", "")),
		},
		"only a line end": {plain + "@@ -1 +1 @@\n-a\n\\ No newline at end of file\n+a\n", edited()},
		"only a mark":     {plain + "@@ -1 +1 @@\n-a\n+\ufeffa\n", edited()},
		"a mode":          {byGit + "old mode 100644\nnew mode 100755\n", edited()},
		"to a link":       {byGit + "old mode 100644\nnew mode 120000\n", link},
		"from a link":     {byGit + "old mode 120000\nnew mode 100644\n", link},
		"a copy": {
			"diff --git a/q b/r\nsimilarity index 100%\ncopy from q\ncopy to r\n", Patch{{path: "r", binary: true}},
		},
		"a binary, by git":  {byGit + "index 1..2 100644\nBinary files a/r and b/r differ\n", binary},
		"a binary, by diff": {"Binary files q and r differ\n", binary},
		"diff -q":           {"Files q and r differ\n", binary},
		"one side only":     {"Only in .: r\n", binary},
		"named twice":       {plain + "@@ -1 +1 @@\n-a\n+b\nFiles q and r differ\n", edited(hunk(1, 1, "a", "b"))},
		"two deletions": {
			"diff --git a/q b/q\ndeleted file mode 100644\n" + byGit + "deleted file mode 100644\n",
			Patch{{oldPath: "q"}, {oldPath: "r"}},
		},
	} {
		if got, err := ReadPatch([]byte(c.text)); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v and %v, want %+v", name, got, err, c.want)
		}
	}
}

func TestABadPatchIsRefusedWithoutQuotingIt(t *testing.T) {
	for text, want := range map[string]string{
		"hostname r1\n":       "it is not a unified diff",
		plainDiff + plainDiff: "it changes new/configs/r 1.cfg more than once; give one diff, not a series",
		strings.Replace(plainDiff, "-was", "password tulip", 1): "line 5: invalid line operation",
	} {
		if _, err := ReadPatch([]byte(text)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzReadPatch(f *testing.F) {
	f.Add([]byte(plainDiff))
	f.Fuzz(func(t *testing.T, data []byte) {
		if changes, err := ReadPatch(data); err != nil && changes != nil {
			t.Error("it gave both changes and an error")
		}
	})
}

func addedOrKept(change Change) (lines int) {
	for range change.kept() {
		lines++
	}
	for _, h := range change.Hunks {
		lines += len(h.Added)
	}
	return lines
}

// Whatever patch fits a file, each line of the new version is added or kept.
func FuzzJudge(f *testing.F) {
	f.Add(plainDiff, "a\nb\nkept\nis\nadded\nkept")
	const route = "ip route 1.0.0.0/8 Null0\n"
	f.Add("--- a\n+++ a\n@@ -1,2 +1,2 @@\n-! bfcov: off\n+banner x\n "+route, "banner x\n"+route+"x")
	f.Fuzz(func(t *testing.T, text, file string) {
		patch, _ := ReadPatch([]byte(text))
		if len(patch) == 0 {
			return
		}
		const path = "configs/r1.cfg"
		change := Change{Path: path, OldPath: path, Shown: path, Hunks: patch[0].hunks}
		fits := change.setText(strings.Split(file, "\n")) == nil
		if fits && addedOrKept(change) != len(change.New) {
			t.Fatalf("%d of %d lines are accounted for", addedOrKept(change), len(change.New))
		}
		for _, format := range []string{"CISCO_IOS", "JUNIPER", "CISCO_ASA"} {
			d := compared(withElements("", report.File{Path: path, Format: format}), nil)
			if err := d.AddChanges(&Changes{Files: []Change{change}}); err != nil || d.Changed.Covered() > 0 {
				t.Fatalf("with nothing covered, got %+v and %v", d.Changed, err)
			}
			d.Markdown()
		}
	})
}
