package tasks

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
)

func TestAPanicReachesTheCallerThroughEveryLevel(t *testing.T) {
	group, ctx := WithContext(t.Context())
	group.Go(func() error {
		<-ctx.Done()
		return nil
	})
	group.Go(func() error {
		var inner WaitGroup
		inner.Go(func() { panic("deep down") })
		inner.Wait()
		return nil
	})
	var caught *Panic
	if err := group.Wait(); !errors.As(err, &caught) || err.Error() != "internal error: deep down" {
		t.Fatalf("got %v", err)
	}
	if !strings.Contains(string(caught.Stack), "tasks_test.go") {
		t.Errorf("the stack does not show where it happened:\n%s", caught.Stack)
	}
}

var errFailed = errors.New("failed")

func TestCatchPassesOnWhatATaskReturns(t *testing.T) {
	for _, want := range []error{nil, errFailed} {
		if got := Catch(func() error { return want }); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestAPanicThatIsRaisedAgainKeepsItsFirstStack(t *testing.T) {
	first := &Panic{Cause: "a bug", Stack: []byte("where it began")}
	if got := Catch(func() error { panic(first) }); got != first {
		t.Errorf("got %#v", got)
	}
}

func TestTheFirstErrorEndsAGroupsContext(t *testing.T) {
	group, ctx := WithContext(t.Context())
	group.Go(func() error { return errFailed })
	if err := group.Wait(); err != errFailed || context.Cause(ctx) != errFailed {
		t.Errorf("got %v, and the context ended with %v", err, context.Cause(ctx))
	}
}

func TestAGroupWithNoContextGoesOnAfterAFailure(t *testing.T) {
	group := NewGroup()
	group.SetLimit(1)
	ran := false
	group.Go(func() error { return errFailed })
	group.Go(func() error {
		ran = true
		return nil
	})
	if err := group.Wait(); err != errFailed || !ran {
		t.Errorf("got %v; the second task ran: %v", err, ran)
	}
}

func TestAWaitGroupWaitsForEveryTask(t *testing.T) {
	var group WaitGroup
	var ran atomic.Int32
	for range 3 {
		group.Go(func() { ran.Add(1) })
	}
	group.Wait()
	if ran.Load() != 3 {
		t.Errorf("%d of 3 tasks ran", ran.Load())
	}
}
