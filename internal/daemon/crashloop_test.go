package daemon

import (
	"testing"
	"time"

	"bfcov/internal/playback"
	"bfcov/internal/store"
)

func TestASnapshotThatKeepsKillingTheDaemonWaitsForARequest(t *testing.T) {
	server := playback.Campus(t)
	dir := seen(t, server.URL, func(record store.Record) error { return record.SetUnfinished(mostUnfinished) })
	d := start(t, server.URL, dir, Config{Quiet: time.Millisecond})
	time.Sleep(time.Second)
	d.await(snapshots, `"current":false`)
	d.coverage()
	d.want(204, "POST", campus+"/tested", `{"node": "dc", "interface": "Loopback0"}`)
	d.await(snapshots, `"current":true`)
}
