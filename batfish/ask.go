package batfish

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

const (
	// ownPrefix starts the names of bfcov's questions and scratch networks.
	ownPrefix = "__bfcov_"
	// ownWork starts the IDs of bfcov's work, so that a listing can skip it without a request each.
	ownWork        = "bfc0bfc0-"
	cleanupTimeout = 5 * time.Second
)

// A Query is a question to ask.
type Query struct {
	// Class is the question's Java class, less the leading "org.batfish.".
	Class  string
	Params map[string]any
}

// A RowFunc receives each row of a table, or each node of the vendor-independent model.
type RowFunc func(row gjson.Result) error

// AnyOf returns a Batfish specifier for exactly the given names of nodes, interfaces, policies or filters.
func AnyOf(names ...string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strings.ReplaceAll(regexp.QuoteMeta(name), "/", `\/`)
	}
	return "/^(" + strings.Join(quoted, "|") + ")$/"
}

var plainName = regexp.MustCompile(`^[A-Za-z][\w.-]*$`)

// Specifier returns a name as a specifier that people can read.
func Specifier(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return quoted(name)
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `\"`) + `"` }

// Location returns the specifier of an interface as the place where a packet starts.
func Location(node, iface string) string {
	return quoted(node) + "[" + quoted(iface) + "]"
}

// Ask has Batfish answer a query, streams the rows to each, and deletes the question. The answer
// is not recorded: batching is the caller's business, so the caller uses [Snapshot.Remember].
func (s *Snapshot) Ask(ctx context.Context, query Query, each RowFunc) error {
	if s.client == nil {
		return noAnswer("the recording does not hold this answer")
	}
	release, err := s.client.acquire(ctx)
	if err != nil {
		return err
	}
	defer release()
	ctx, cancel := s.client.deadline(ctx)
	defer cancel()

	name := ownPrefix + rand.Text()
	body := map[string]any{"class": "org.batfish." + query.Class, "instance": map[string]string{"instanceName": name}}
	maps.Copy(body, query.Params)
	question, err := json.Marshal(body)
	if err != nil {
		return err
	}
	path := route("networks", s.Network, "questions", name)
	defer s.client.discard(ctx, path)

	s.meter.questions.Add(1)
	done := s.meter.wait()
	err = s.client.create(ctx, request{method: http.MethodPut, path: path, body: question, contentType: "application/octet-stream"})
	if err == nil {
		err = s.work(ctx, map[string]string{"answer": "", "questionname": name})
	}
	done()
	if err != nil && !errors.Is(err, ErrNoAnswer) {
		return err
	}
	// A failed question's answer names the cause better than its status does.
	if readErr := s.readAnswer(ctx, name, "", gjson.ParseBytes, each); err == nil || !notFound(readErr) && readErr != nil {
		return readErr
	}
	return err
}

// Table is Ask for a question that is asked whole, once a run. It is recorded under name.
func (s *Snapshot) Table(ctx context.Context, name string, query Query, each RowFunc) error {
	return s.recordRows(tableSection, name, each, func(each RowFunc) error {
		return s.keptRows("table "+name, each, func(each RowFunc) error { return s.Ask(ctx, query, each) })
	})
}

// create sends a request that makes something of bfcov's own. It lets the request finish after a
// cancellation, or the thing might appear after the attempt to discard it.
func (c *Client) create(ctx context.Context, r request) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	lingering, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	defer cancel(nil)
	defer context.AfterFunc(ctx, func() { time.AfterFunc(cleanupTimeout, func() { cancel(context.Cause(ctx)) }) })()
	_, err := c.do(lingering, r)
	return err
}

// discard deletes something of bfcov's own, also after cancellation. A leftover is harmless, and
// whatever prevented the deletion surfaces in the request that follows.
func (c *Client) discard(ctx context.Context, path string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTimeout)
	defer cancel()
	_, _ = c.do(ctx, request{method: http.MethodDelete, path: path})
}

// work queues a work item on the snapshot and waits for it to end.
func (s *Snapshot) work(ctx context.Context, params map[string]string) error {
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
		}
		if err := sleep(ctx, min(10*time.Millisecond+time.Since(start)/40, time.Second)); err != nil {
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
