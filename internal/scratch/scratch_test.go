package scratch

import (
	"os"
	"path/filepath"
	"testing"
)

func TestNoNameLeadsOutOfTheFolder(t *testing.T) {
	for _, name := range []string{"../escaped", "configs/../../escaped"} {
		parent := t.TempDir()
		err := Files{name: []byte("x")}.Write(filepath.Join(parent, "snapshot"))
		if _, missing := os.Stat(filepath.Join(parent, "escaped")); err == nil || missing == nil {
			t.Errorf("%s was written", name)
		}
	}
}
