//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

// process makes a command. Unless blocks is 0, no file that it writes can be longer, as on a full disk.
func process(t *testing.T, blocks int, args ...string) *exec.Cmd {
	script := `exec "$0" "$@"`
	if blocks > 0 {
		script = fmt.Sprint("ulimit -f ", blocks, "; ", script)
	}
	return exec.CommandContext(t.Context(), "sh", append([]string{"-c", script, "bfcov"}, args...)...)
}

type daemonProcess struct {
	*exec.Cmd
	snapshot string
}

func serve(t *testing.T, blocks int, batfish, data string) daemonProcess {
	t.Helper()
	cmd := process(t, blocks, "serve", "--batfish", batfish, "--data", data,
		"--listen=127.0.0.1:0", "--poll=10ms", "--quiet=10ms")
	log, err := cmd.StderrPipe()
	scenario.Must(t, err)
	scenario.Must(t, cmd.Start())
	first, _ := bufio.NewReader(log).ReadString('\n')
	if !gjson.Get(first, "address").Exists() {
		t.Fatalf("the daemon did not start: %s", first)
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	address := gjson.Get(first, "address").Str
	return daemonProcess{cmd, "http://" + address + "/v1/networks/campus/snapshots/current/"}
}

func (d daemonProcess) call(method, route, body string) (int, string) {
	request, _ := http.NewRequest(method, d.snapshot+route, strings.NewReader(body))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

const testedRow = `[{"node": "dc", "interface": "Loopback0"}]`

func (d daemonProcess) post(name string) bool {
	status, _ := d.call("POST", "tested?name="+name, testedRow)
	return status == http.StatusNoContent
}

func (d daemonProcess) kill() {
	_ = d.Process.Kill()
	_ = d.Wait()
}

// holds checks that a daemon has the example's whole coverage, and the acknowledged posts.
func (d daemonProcess) holds(t *testing.T, acknowledged []string) {
	t.Helper()
	status, text := d.call("GET", "coverage", "")
	whole := !gjson.Get(text, "incomplete").Bool() && gjson.Get(text, "summary.strong").Int() == 92
	if status != http.StatusOK || !whole || len(acknowledged) == 0 {
		t.Fatalf("after %d posts, got %d %.300s", len(acknowledged), status, text)
	}
	for _, name := range acknowledged {
		if !strings.Contains(text, `"name":"`+name+`"`) {
			t.Errorf("%s was acknowledged and is lost", name)
		}
	}
	scenario.Must(t, d.Process.Signal(os.Interrupt))
	scenario.Must(t, d.Wait())
}

func TestKilledDaemonLosesNothingAcknowledged(t *testing.T) {
	playback.Faulty(t)
	server, data, random := playback.Campus(t), t.TempDir(), rand.New(rand.NewPCG(1, 0))
	var acknowledged []string
	for round := range 100 {
		d := serve(t, 0, server.URL, data)
		var client sync.WaitGroup
		client.Go(func() {
			for i := 0; d.post(fmt.Sprint("post-", round, "-", i)); i++ {
				acknowledged = append(acknowledged, fmt.Sprint("post-", round, "-", i))
				d.call("GET", "coverage", "")
			}
		})
		time.Sleep(time.Duration(random.IntN(250)) * time.Millisecond)
		d.kill()
		client.Wait()
	}
	serve(t, 0, server.URL, data).holds(t, acknowledged)
}

func TestDaemonOnAFullDisk(t *testing.T) {
	playback.Faulty(t)
	server, data := playback.Campus(t), t.TempDir()
	d := serve(t, 2048, server.URL, data)
	var acknowledged []string
	random := rand.New(rand.NewPCG(1, 0))
	for {
		name := ""
		for range 2000 { // long, and random so that it does not compress
			name += fmt.Sprintf("%x", random.Uint64())
		}
		status, text := d.call("POST", "tested?name="+name, testedRow)
		if status != http.StatusNoContent {
			if status != http.StatusServiceUnavailable || !strings.Contains(text, "file too large") {
				t.Errorf("got %d %s", status, text)
			}
			break
		}
		acknowledged = append(acknowledged, name)
	}
	d.kill()
	serve(t, 0, server.URL, data).holds(t, acknowledged)
}

func TestFullDiskKeepsTheEarlierReport(t *testing.T) {
	args, out := replay(t, "lists")
	bfcov(t, 0, args...)
	before, _ := filepath.Glob(filepath.Join(out, "*"))
	earlier := readText(t, out, "coverage.json")
	// There is room for coverage.json, but not for index.html.
	output, err := process(t, 40, "demo", "--out", out).CombinedOutput()
	if err == nil {
		t.Fatal("it succeeded")
	}
	contains(t, string(output), "index.html", "file too large")
	now, _ := filepath.Glob(filepath.Join(out, "*"))
	if readText(t, out, "coverage.json") != earlier || !slices.Equal(now, before) {
		t.Errorf("the report changed, or %v became %v", before, now)
	}
}

func TestInterruptedVerifyCleansUp(t *testing.T) {
	playback.Faulty(t)
	server := playback.Campus(t)
	before := server.Contents()
	cmd := process(t, 0, "verify", "--batfish", server.URL)
	started := make(chan struct{})
	server.Inject(on("GET /networks/__bfcov_", always, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		<-started
		_ = cmd.Process.Signal(os.Interrupt)
		hang(w, r, next)
	}))
	var output strings.Builder
	cmd.Stderr = &output
	scenario.Must(t, cmd.Start())
	close(started)
	if err := cmd.Wait(); err == nil || cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("it ended with %v", err)
	}
	contains(t, output.String(), "Recomputing", "bfcov: interrupted")
	if left := server.Contents(); !slices.Equal(left, before) {
		t.Errorf("Batfish is left with %v", left)
	}
}
