package scenario

import (
	"bytes"
	"crypto/rand"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"bfcov/batfish"
)

// Live returns the address of a running Batfish, or skips the test.
func Live(t testing.TB) string {
	t.Helper()
	address := os.Getenv("BFCOV_BATFISH")
	if address == "" {
		t.Skip("set BFCOV_BATFISH to run against a live Batfish")
	}
	return address
}

// Rerecording reports whether live tests should replace the recordings.
func Rerecording() bool { return os.Getenv("BFCOV_RERECORD") != "" }

// Network returns a name for a network in a live Batfish, and deletes it after the test.
func Network(t testing.TB, address string) string {
	network := "bfcov-test-" + strings.ToLower(rand.Text()[:8])
	t.Cleanup(func() {
		request, err := http.NewRequest(http.MethodDelete, address+"/v2/networks/"+network, nil)
		Must(t, err)
		request.Header.Set("X-Batfish-Apikey", strings.Repeat("0", 32))
		request.Header.Set("X-Batfish-Version", "0")
		response, err := http.DefaultClient.Do(request)
		Must(t, err)
		Must(t, response.Body.Close())
	})
	return network
}

// Dir writes the scenario's snapshot into a new folder.
func (s *Scenario) Dir(t testing.TB) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "snapshot")
	for name, data := range s.Files {
		Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		Must(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	}
	return dir
}

// Ask loads the snapshot into a network of a live Batfish and asks its questions, with Pybatfish as
// a user would.
func (s *Scenario) Ask(t testing.TB, address, network string) {
	t.Helper()
	script := Root("scripts", "ask.py")
	cmd := exec.CommandContext(t.Context(), "python3", script, address, network, s.Name, s.Dir(t))
	cmd.Stdin = strings.NewReader(strings.Join(s.Asks, "\n"))
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("asking with Pybatfish: %v\n%s", err, output)
	}
}

// Record asks the questions in a live Batfish, or skips the test, and opens the snapshot for recording.
func (s *Scenario) Record(t testing.TB) *batfish.Snapshot {
	t.Helper()
	address := Live(t)
	network := Network(t, address)
	s.Ask(t, address, network)
	client, err := batfish.NewClient(batfish.Config{URL: address})
	Must(t, err)
	snapshot, err := client.Open(t.Context(), network, s.Name)
	Must(t, err)
	snapshot.Record()
	_, err = snapshot.Questions(t.Context(), nil) // Replay compares them, even if there are none
	Must(t, err)
	return snapshot
}

// Save returns what a live snapshot has recorded, and puts it in a file too if tests are rerecording.
func Save(t testing.TB, snapshot *batfish.Snapshot, file string) *bytes.Buffer {
	t.Helper()
	var recording bytes.Buffer
	Must(t, snapshot.Save(&recording))
	if Rerecording() {
		Must(t, os.WriteFile(file, recording.Bytes(), 0o644))
	}
	return &recording
}
