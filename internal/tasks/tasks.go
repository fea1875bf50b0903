// Package tasks runs goroutines whose panics reach the caller. A panic in a bare goroutine ends the
// process, and with it a daemon that has other snapshots to serve.
package tasks

import (
	"context"
	"fmt"
	"runtime/debug"

	"golang.org/x/sync/errgroup"
)

// A Panic is a bug in bfcov, as an error.
type Panic struct {
	Cause any
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprint("internal error: ", p.Cause) }

// Catch calls a function, and returns its error or its [Panic].
func Catch(task func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Panic:
			err = cause
		default:
			err = &Panic{cause, debug.Stack()}
		}
	}()
	return task()
}

// A Group is an [errgroup.Group] in which a panic is an error.
type Group struct{ *errgroup.Group }

// WithContext returns a group, and a context that ends with its first error or with Wait.
func WithContext(ctx context.Context) (Group, context.Context) {
	group, ctx := errgroup.WithContext(ctx)
	return Group{group}, ctx
}

// NewGroup returns a group whose tasks go on when one fails.
func NewGroup() Group { return Group{&errgroup.Group{}} }

// Go starts a task.
func (g Group) Go(task func() error) {
	g.Group.Go(func() error { return Catch(task) })
}

// A WaitGroup runs tasks that cannot fail. The zero value is ready for use.
type WaitGroup struct{ group errgroup.Group }

// Go starts a task.
func (w *WaitGroup) Go(task func()) {
	Group{&w.group}.Go(func() error {
		task()
		return nil
	})
}

// Wait waits for all tasks, and then panics if one did.
func (w *WaitGroup) Wait() {
	if err := w.group.Wait(); err != nil {
		panic(err)
	}
}
