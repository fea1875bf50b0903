package batfish

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

const (
	// ownWork starts the IDs of bfcov's work, so that a listing can skip it without a request each.
	ownWork = "bfc0bfc0-"
	// nearbyRoundTrip is the longest at which it pays to take turns; see [live.answer].
	nearbyRoundTrip = 10 * time.Millisecond
)

func isOwnWork(id string) bool { return strings.HasPrefix(id, ownWork) }

func newWorkID() string {
	var random [12]byte
	_, _ = rand.Read(random[:]) // never fails
	return fmt.Sprintf("%s%x-%x-%x-%x", ownWork, random[:2], random[2:4], random[4:6], random[6:])
}

// answer has Batfish answer a stored question.
//
// Batfish notices that work has ended, and starts the next in its queue, only every 0.1 s. It does
// start work at once if it is idle when that is queued. So questions take turns here and not in
// its queue, and each looks for earlier signs of its end.
func (l live) answer(ctx context.Context, question string) error {
	params := map[string]string{"answer": "", "questionname": question}
	if l.reference != "" {
		params["deltatestrig"], params["differential"] = l.reference, ""
	}
	if !l.client.nearby.Load() {
		return l.work(ctx, params, nil)
	}
	release, err := acquire(ctx, l.client.turn)
	if err != nil {
		return l.interrupted(err)
	}
	defer release()
	return l.work(ctx, params, func(task gjson.Result) bool {
		if task.IsObject() { // it is there from Batfish's first look, and always current
			return task.Get("status").Str == "TerminatedNormally"
		}
		_, err := l.client.do(ctx, l.answerRequest(http.MethodHead, question, l.reference))
		return err == nil
	})
}

func (l live) interrupted(cause error) error {
	return fmt.Errorf("waiting for Batfish at %s: %w", l.client.address, cause)
}

// work queues a work item on the snapshot and waits for it to end. ended, if not nil, may tell that
// of running work before its status does.
func (l live) work(ctx context.Context, params map[string]string, ended func(task gjson.Result) bool) error {
	id := newWorkID()
	queueErr := l.queue(ctx, id, params)

	// Poll even if queueing seemed to fail: only the response may have been lost.
	for start := time.Now(); ; {
		status, err := l.client.getJSON(ctx, l.networkPath("work", id), nil)
		switch {
		case err != nil && queueErr != nil:
			return queueErr
		case notFound(err):
			return fmt.Errorf("the Batfish at %s forgot a question it was working on; was it restarted?",
				l.client.address)
		case err != nil:
			return err
		}
		switch code := status.Get("workstatuscode").Str; code {
		case "TERMINATEDNORMALLY":
			return nil
		case "TERMINATEDABNORMALLY", "TERMINATEDBYUSER", "ASSIGNMENTERROR", "REQUEUEFAILURE":
			return l.workFailure(ctx, code, status.Get("task.errMessage").Str)
		case "ASSIGNED", "CHECKINGSTATUS":
			if ended != nil && ended(status.Get("task")) {
				return nil
			}
		}
		pause := min(4*time.Millisecond+time.Since(start)/40, time.Second)
		if err := sleep(ctx, pause); err != nil {
			return l.interrupted(err)
		}
	}
}

func (l live) queue(ctx context.Context, id string, params map[string]string) error {
	params["testrig"] = l.snapshot
	item, _ := json.Marshal(map[string]any{ // strings always encode
		"id":            id,
		"containerName": l.network,
		"testrigName":   l.snapshot,
		"requestParams": params,
	})
	post := request{method: http.MethodPost, path: l.networkPath("work"), body: item, contentType: jsonContent}
	_, err := l.client.do(ctx, post)
	return err
}

// workParams returns what a work item was queued with.
func (l live) workParams(ctx context.Context, id string) (map[string]gjson.Result, error) {
	work, err := l.client.getJSON(ctx, l.networkPath("work", id), nil)
	return work.Get("workitem.requestParams").Map(), err
}

// failedStages says what Batfish could not do with a snapshot in some states.
var failedStages = map[string]string{"PARSING_FAIL": "parse", "DATAPLANING_FAIL": "compute the data plane of"}

// workFailure explains failed work. If the snapshot itself failed to parse or to converge, no
// other question will fare better, so that error is not an ErrNoAnswer.
func (l live) workFailure(ctx context.Context, code, message string) error {
	metadata, _ := l.client.getJSON(ctx, l.snapshotPath(), nil) // without it, the work's own message serves
	state := metadata.Get("initializationMetadata")
	if stage, failed := failedStages[state.Get("currentStatus").Str]; failed {
		cause := rootCause(state.Get("errMessage").Str)
		why := fmt.Sprintf("Batfish could not %s snapshot %s/%s: %s", stage, l.network, l.snapshot, cause)
		return source.Error(ErrUnusable, why)
	}
	if message == "" {
		return source.NoAnswer("Batfish ended the work with " + code)
	}
	return source.NoAnswer(rootCause(message))
}
