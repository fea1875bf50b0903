package diff

import (
	"reflect"
	"testing"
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
