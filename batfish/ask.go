package batfish

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"time"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

const (
	// ownPrefix starts the names of bfcov's questions and scratch networks.
	ownPrefix      = "__bfcov_"
	cleanupTimeout = 5 * time.Second
)

func (l live) Ask(ctx context.Context, query Query, each RowFunc) error {
	release, err := acquire(ctx, l.client.slots)
	if err != nil {
		return err
	}
	defer release()
	ctx, cancel := l.client.deadline(ctx)
	defer cancel()

	name := ownPrefix + rand.Text()
	definition, err := definitionOf(query, name)
	if err != nil {
		return err
	}
	defer l.client.discard(ctx, l.networkPath("questions", name))

	workErr := l.uploadAndAnswer(ctx, name, definition)
	if workErr != nil && !errors.Is(workErr, ErrNoAnswer) {
		return workErr
	}
	// A failed question's answer names the cause better than its status does.
	readErr := l.readAnswer(ctx, name, l.reference, gjson.ParseBytes, each)
	namesNoCause := readErr == nil || notFound(readErr)
	if workErr != nil && namesNoCause {
		return workErr
	}
	return readErr
}

func definitionOf(query Query, name string) ([]byte, error) {
	definition := map[string]any{
		"class":    source.ClassPrefix + query.Class,
		"instance": map[string]string{"instanceName": name},
	}
	maps.Copy(definition, query.Params)
	return json.Marshal(definition)
}

func (l live) uploadAndAnswer(ctx context.Context, name string, definition []byte) error {
	l.meter.questions.Add(1)
	defer l.meter.wait()()
	path := l.networkPath("questions", name)
	upload := request{method: http.MethodPut, path: path, body: definition, contentType: binaryContent}
	if err := l.client.create(ctx, upload); err != nil {
		return err
	}
	return l.answer(ctx, name)
}

// create sends a request that makes something of bfcov's own. It lets the request finish after a
// cancellation, or the thing might appear after the attempt to discard it.
func (c *Client) create(ctx context.Context, r request) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	lingering, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	defer cancel(nil)
	stop := context.AfterFunc(ctx, func() {
		time.AfterFunc(cleanupTimeout, func() { cancel(context.Cause(ctx)) })
	})
	defer stop()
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
