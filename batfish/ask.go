package batfish

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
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
	release, err := acquire(ctx, s.client.slots)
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
		err = s.answer(ctx, name)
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
