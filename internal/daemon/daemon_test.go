package daemon

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

// direct returns the coverage that a run with no daemon gives.
func direct(t *testing.T, url string) string {
	t.Helper()
	client, err := batfish.NewClient(batfish.Config{URL: url})
	scenario.Must(t, err)
	snapshot, err := client.Open(t.Context(), "", "")
	scenario.Must(t, err)
	result, err := pipeline.Run(t.Context(), snapshot, pipeline.Options{})
	scenario.Must(t, err)
	var text bytes.Buffer
	scenario.Must(t, result.Document.WriteJSON(&text))
	return text.String()
}

func TestCoverageOutlivesRestartsAndDeletion(t *testing.T) {
	server := playback.Campus(t)
	dir := t.TempDir()
	want := direct(t, server.URL)
	d := start(t, server, dir, Config{Quiet: time.Hour})
	d.await(snapshots, `"questions":5,"current":false`)
	d.stop()
	server.Restart()

	d = start(t, server, dir, Config{})
	d.await(snapshots, `"current":true`)
	server.Delete(playback.Snapshot)
	d.await(snapshots, `"deleted":true`)
	d.stop()

	d = start(t, server, dir, Config{})
	if got := d.want(200, "GET", campus+"/coverage", ""); got != want {
		t.Errorf("the daemon gives\n%s\nand a direct run\n%s", got, want)
	}
	d.shows(campus+"/report", "route-map FROM-OLD-ISP")
	d.shows("/metrics", `bfcov_lines{label="dead",network="campus"}`)
	d.want(409, "POST", campus+"/reset", "")
}

func TestEightClientsAtOnce(t *testing.T) {
	d := start(t, playback.Campus(t), t.TempDir(), Config{})
	var clients sync.WaitGroup
	for i := range 8 {
		clients.Go(func() {
			name := fmt.Sprint("client-", i)
			d.want(204, "POST", campus+"/tested?name="+name, "["+loopback+"]")
			d.shows(campus+"/coverage", name, `"incomplete": false`)
			d.want(200, "GET", "/metrics", "")
		})
	}
	clients.Wait()
	if got := len(d.document().Tests); got != 5+8 {
		t.Errorf("got %d tests, want 13", got)
	}
}

func TestRunEndsWhenItCannotServe(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	scenario.Must(t, err)
	scenario.Must(t, listener.Close())
	var logged bytes.Buffer
	config := connect(t, playback.Start(t), t.TempDir(), Config{Poll: time.Hour})
	config.Log = slog.New(slog.NewTextHandler(&logged, nil))
	if err := Run(t.Context(), listener, config); !errors.Is(err, net.ErrClosed) {
		t.Errorf("got %v", err)
	}
	contains(t, logged.String(), "msg=listening address="+listener.Addr().String(), "msg=stopped")
}

func TestAnErrorIsLoggedWhenItStartsAndNotWhileItLasts(t *testing.T) {
	d := byHand(t, playback.Start(t), Config{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	down := errors.New("down")
	outcomes := []error{down, down, errors.New("slow"), down, nil, down}
	err := d.every(ctx, func(context.Context) error {
		if len(outcomes) == 0 {
			cancel()
			panic("only an effect of stopping")
		}
		outcome := outcomes[0]
		outcomes = outcomes[1:]
		return outcome
	})
	scenario.Must(t, err)
	got := regexp.MustCompile(`error=.*`).FindAllString(d.logged.String(), -1)
	if want := []string{"error=down", "error=slow", "error=down", "error=down"}; !slices.Equal(got, want) {
		t.Errorf("it logged %q, want %q", got, want)
	}
}
