package scenario

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"testing"
)

// FatTree returns the benchmark's suite on the smallest fat-tree whose RIBs are not fetched whole.
// It has no marks: the plain path is its oracle.
func FatTree(t testing.TB) *Scenario {
	t.Helper()
	const k = 6
	dir := t.TempDir()
	generate := exec.CommandContext(t.Context(), "python3", Root("bench", "fattree.py"), fmt.Sprint(k), dir)
	if output, err := generate.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	s := &Scenario{
		Name:  "fat-tree",
		Files: map[string][]byte{},
		Asks:  []string{`routes(network="0.0.0.0/0")`, `routes(nodes="/^spine/", network="10.0.0.0/8")`},
	}
	Must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			s.Files[name], err = fs.ReadFile(os.DirFS(dir), name)
		}
		return err
	}))
	// The last pod is left out, so that its prefixes are covered weakly, by the aggregate alone.
	for pod := range k - 1 {
		for leaf := range k / 2 {
			headers := fmt.Sprintf(`HeaderConstraints(dstIps="leaf-%d-%d[Ethernet2]")`, pod, leaf)
			s.Asks = append(s.Asks, `traceroute(startLocation="/^leaf/[Loopback0]", headers=`+headers+`)`)
		}
	}
	return s
}

// FatTreeRecording returns the path of the fat-tree's recording, by the plain path or the tuned one.
func FatTreeRecording(plain bool) string {
	if plain {
		return path("fat-tree-plain.bfcov")
	}
	return path("fat-tree.bfcov")
}
