package tasks

import (
	"errors"
	"strings"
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
