package batfish

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/tidwall/gjson"
)

// nearbyRoundTrip is the longest at which it pays to take turns; see [Snapshot.answer].
const nearbyRoundTrip = 10 * time.Millisecond

// answer has Batfish answer a stored question.
//
// Batfish notices that work has ended, and starts the next in its queue, only every 0.1 s. It does
// start work at once if it is idle when that is queued. So questions take turns here and not in
// its queue, and each looks for earlier signs of its end.
func (s *Snapshot) answer(ctx context.Context, question string) error {
	params := map[string]string{"answer": "", "questionname": question}
	if !s.client.nearby.Load() {
		return s.work(ctx, params, nil)
	}
	release, err := acquire(ctx, s.client.turn)
	if err != nil {
		return fmt.Errorf("waiting for Batfish at %s: %w", s.client.address, err)
	}
	defer release()
	return s.work(ctx, params, func(task gjson.Result) bool {
		if task.IsObject() { // it is there from Batfish's first look, and always current
			return task.Get("status").Str == "TerminatedNormally"
		}
		_, err := s.client.do(ctx, s.answerRequest(http.MethodHead, question, ""))
		return err == nil
	})
}

// work queues a work item on the snapshot and waits for it to end. ended, if not nil, may tell that
// of running work before its status does.
func (s *Snapshot) work(ctx context.Context, params map[string]string, ended func(task gjson.Result) bool) error {
	var random [12]byte
	_, _ = rand.Read(random[:]) // never fails
	id := fmt.Sprintf("%s%x-%x-%x-%x", ownWork, random[:2], random[2:4], random[4:6], random[6:])
	params["testrig"] = s.Name
	item, err := json.Marshal(map[string]any{"id": id, "containerName": s.Network, "testrigName": s.Name, "requestParams": params})
	if err != nil {
		return err
	}
	queue := route("networks", s.Network, "work")
	_, queueErr := s.client.do(ctx, request{method: http.MethodPost, path: queue, body: item, contentType: "application/json"})

	// Poll even if queueing seemed to fail: only the response may have been lost.
	for start := time.Now(); ; {
		status, err := s.client.getJSON(ctx, queue+route(id), nil)
		switch {
		case err != nil && queueErr != nil:
			return queueErr
		case notFound(err):
			return fmt.Errorf("the Batfish at %s forgot a question it was working on; was it restarted?", s.client.address)
		case err != nil:
			return err
		}
		switch code := status.Get("workstatuscode").Str; code {
		case "TERMINATEDNORMALLY":
			return nil
		case "TERMINATEDABNORMALLY", "TERMINATEDBYUSER", "ASSIGNMENTERROR", "REQUEUEFAILURE":
			return s.workFailure(ctx, code, status.Get("task.errMessage").Str)
		case "ASSIGNED", "CHECKINGSTATUS":
			if ended != nil && ended(status.Get("task")) {
				return nil
			}
		}
		if err := sleep(ctx, min(4*time.Millisecond+time.Since(start)/40, time.Second)); err != nil {
			return fmt.Errorf("waiting for Batfish at %s: %w", s.client.address, err)
		}
	}
}

// workFailure explains failed work. If the snapshot itself failed to parse or to converge, no
// other question will fare better, so that error is not an ErrNoAnswer.
func (s *Snapshot) workFailure(ctx context.Context, code, message string) error {
	if metadata, err := s.client.getJSON(ctx, s.path(), nil); err == nil {
		state := metadata.Get("initializationMetadata")
		stage := map[string]string{"PARSING_FAIL": "parse", "DATAPLANING_FAIL": "compute the data plane of"}
		if what, failed := stage[state.Get("currentStatus").Str]; failed {
			return kindError{ErrUnusable, fmt.Sprintf("Batfish could not %s snapshot %s: %s", what, s, rootCause(state.Get("errMessage").Str))}
		}
	}
	if message == "" {
		return noAnswer("Batfish ended the work with " + code)
	}
	return noAnswer(rootCause(message))
}
