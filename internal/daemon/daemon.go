// Package daemon watches a Batfish, keeps the coverage of each snapshot up to date, and serves it.
package daemon

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/store"
	"bfcov/internal/tasks"
)

const shutdownTimeout = 5 * time.Second

// Config sets up a daemon.
type Config struct {
	Client *batfish.Client
	Store  *store.Store
	Log    *slog.Logger
	// Network, if not empty, is the only one watched.
	Network string
	// Poll is the time between looks at Batfish. Quiet is how long tests must have paused before
	// coverage is updated. Retention is how long a deleted snapshot is kept; 0 is for ever.
	Poll, Quiet, Retention time.Duration
	// Options is the base of every run.
	Options pipeline.Options
	// Token, if not empty, is required of clients. Hosts are the names that they may use for the
	// daemon, besides loopback.
	Token string
	Hosts []string
}

type daemon struct {
	Config
	metrics *metrics
	// reachable is whether the last look at Batfish succeeded.
	reachable atomic.Bool

	// looking is held while Batfish's lists are compared with the store. It guards watches.
	looking sync.Mutex
	watches map[store.ID]*watch
	// covering admits one run of the pipeline at a time, which bounds memory.
	covering chan struct{}
	// failed holds when each update in the background failed. Only updateStale uses it.
	failed map[attempt]time.Time

	mu       sync.Mutex
	lastTest time.Time
	// yield cancels the update that is running in the background, if any.
	yield context.CancelFunc
}

func newDaemon(config Config) *daemon {
	d := &daemon{
		Config:   config,
		watches:  map[store.ID]*watch{},
		covering: make(chan struct{}, 1),
		failed:   map[attempt]time.Time{},
		lastTest: time.Now(),
		yield:    func() {},
	}
	d.metrics = newMetrics(d)
	return d
}

// Run serves on a listener until ctx ends, and returns once nothing uses the store any more.
func Run(ctx context.Context, listener net.Listener, config Config) error {
	d := newDaemon(config)
	group, ctx := tasks.WithContext(ctx)
	server := &http.Server{
		Handler:           d.handler(),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ErrorLog:          slog.NewLogLogger(d.Log.Handler(), slog.LevelWarn),
	}
	d.Log.Info("listening", "address", listener.Addr().String())
	group.Go(func() error {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	group.Go(func() error { return d.every(ctx, d.sweep) })
	group.Go(func() error { return d.every(ctx, d.updateStale) })
	group.Go(func() error {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
		defer cancel()
		if server.Shutdown(grace) != nil {
			return server.Close()
		}
		return nil
	})
	defer d.Log.Info("stopped")
	return group.Wait()
}

// every repeats a step until ctx ends. It logs an error when it starts, not each time it recurs.
func (d *daemon) every(ctx context.Context, step func(context.Context) error) error {
	last := ""
	for {
		err := tasks.Catch(func() error { return step(ctx) })
		if err == nil {
			last = ""
		} else if ctx.Err() == nil && err.Error() != last {
			last = err.Error()
			d.Log.Warn("will try again", "error", last)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(d.Poll):
		}
	}
}

// testsAreRunning gets bfcov's questions out of their way.
func (d *daemon) testsAreRunning() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.lastTest = time.Now()
	d.yield()
}

// whenQuiet returns a context that ends when tests start, or false if they have not paused for long enough.
func (d *daemon) whenQuiet(ctx context.Context) (context.Context, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if time.Since(d.lastTest) < d.Quiet {
		return nil, false
	}
	d.yield()
	ctx, d.yield = context.WithCancel(ctx)
	return ctx, true
}
