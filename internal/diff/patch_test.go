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

func TestPlainDiff(t *testing.T) {
	got, err := ReadPatch([]byte(plainDiff))
	if want := (Patch{{path: "new/configs/r 1.cfg", oldPath: "new/configs/r 1.cfg", hunks: []Hunk{{4, 4, []string{"was"}, []string{"is", "added"}}}}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
	if got, _ := ReadPatch([]byte("--- r1.cfg  \n+++ r1.cfg  \n@@ -1 +1 @@  \n-a  \n+b  \n")); len(got) != 1 || got[0].path != "r1.cfg" {
		t.Errorf("with trailing spaces, got %+v", got)
	}
	for _, bad := range []string{"hostname r1\n", plainDiff + plainDiff} {
		if _, err := ReadPatch([]byte(bad)); err == nil {
			t.Errorf("no error for %q", bad)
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

// Whatever patch fits a file, each line of the new version is added or kept.
func FuzzJudge(f *testing.F) {
	f.Add(plainDiff, "a\nb\nkept\nis\nadded\nkept")
	f.Add("--- a\n+++ a\n@@ -1,2 +1,2 @@\n-! bfcov: off\n+banner x\n ip route 1.0.0.0/8 Null0\n", "banner x\nip route 1.0.0.0/8 Null0\nx")
	f.Fuzz(func(t *testing.T, text, file string) {
		patch, _ := ReadPatch([]byte(text))
		if len(patch) == 0 {
			return
		}
		const path = "configs/r1.cfg"
		change := Change{Path: path, OldPath: path, Shown: path, Hunks: patch[0].hunks}
		if change.setText(strings.Split(file, "\n")) == nil {
			lines := 0
			for range change.kept() {
				lines++
			}
			for _, h := range change.Hunks {
				lines += len(h.Added)
			}
			if lines != len(change.New) {
				t.Fatalf("%d of %d lines are accounted for", lines, len(change.New))
			}
		}
		for _, format := range []string{"CISCO_IOS", "JUNIPER", "CISCO_ASA"} {
			d := New(&report.Report{Document: &report.Document{Files: []report.File{{Path: path, Format: format}}}}, func(string) bool { return false })
			if err := d.AddChanges(&Changes{Files: []Change{change}}); err != nil || d.Changed.Covered() > 0 {
				t.Fatalf("with nothing covered, got %+v and %v", d.Changed, err)
			}
			d.Markdown()
		}
	})
}
