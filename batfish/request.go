package batfish

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// A request is one HTTP call. Its path is already escaped.
type request struct {
	method, path string
	query        map[string]string
	body         []byte
	contentType  string
}

// A statusError is a response outside 2xx.
type statusError struct {
	address string
	status  int
	message string
}

func (e *statusError) Error() string {
	if e.status == http.StatusUnauthorized || e.status == http.StatusForbidden {
		return fmt.Sprintf("Batfish at %s refused the API key (HTTP %d): %s", e.address, e.status, e.message)
	}
	return fmt.Sprintf("Batfish at %s answered HTTP %d: %s", e.address, e.status, e.message)
}

func notFound(err error) bool {
	var status *statusError
	return errors.As(err, &status) && status.status == http.StatusNotFound
}

// open sends a request and returns the response body. It retries what is safe to repeat, which
// excludes POST: a second one could queue the same work twice.
func (c *Client) open(ctx context.Context, r request) (io.ReadCloser, error) {
	for attempt := 1; ; attempt++ {
		body, err := c.send(ctx, r)
		var status *statusError
		final := errors.As(err, &status) && status.status < http.StatusInternalServerError
		if err == nil || final || r.method == http.MethodPost || attempt == attempts || ctx.Err() != nil {
			return body, err
		}
		if sleep(ctx, firstBackoff<<(attempt-1)) != nil {
			return nil, err
		}
	}
}

func (c *Client) send(ctx context.Context, r request) (io.ReadCloser, error) {
	call := c.rest.R().SetContext(ctx).SetQueryParams(r.query)
	if r.body != nil {
		call.SetHeader("Content-Type", r.contentType).SetBody(r.body)
	}
	start := time.Now()
	response, err := call.Execute(r.method, r.path)
	if err != nil {
		var wrapper *url.Error
		if errors.As(err, &wrapper) {
			err = wrapper.Err
		}
		return nil, fmt.Errorf("cannot reach Batfish at %s: %w", c.address, cmp.Or(context.Cause(ctx), err))
	}
	if time.Since(start) < nearbyRoundTrip {
		c.nearby.Store(true)
	}
	body := response.RawBody()
	if response.IsSuccess() {
		return body, nil
	}
	defer func() { _ = body.Close() }()
	text, _ := io.ReadAll(io.LimitReader(body, 1<<20)) // the status alone is enough to report
	return nil, &statusError{c.address, response.StatusCode(), cmp.Or(rootCause(string(text)), response.Status())}
}

// do sends a request and returns the whole response.
func (c *Client) do(ctx context.Context, r request) ([]byte, error) {
	ctx, cancel := c.deadline(ctx)
	defer cancel()
	body, err := c.open(ctx, r)
	if err != nil {
		return nil, err
	}
	defer func() { _ = body.Close() }()
	data, err := io.ReadAll(body)
	if err != nil {
		return nil, fmt.Errorf("reading from Batfish at %s: %w", c.address, cmp.Or(context.Cause(ctx), err))
	}
	return data, nil
}

func (c *Client) getJSON(ctx context.Context, path string, query map[string]string) (gjson.Result, error) {
	data, err := c.do(ctx, request{method: http.MethodGet, path: path, query: query})
	if err != nil {
		return gjson.Result{}, err
	}
	if !gjson.ValidBytes(data) {
		return gjson.Result{}, fmt.Errorf("%s did not answer %s with JSON; is it Batfish's port?", c.address, path)
	}
	return gjson.ParseBytes(data), nil
}

func (c *Client) deadline(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, c.timeout, fmt.Errorf("no answer within the timeout of %s", c.timeout))
}

// acquire waits for one of some slots.
func acquire(ctx context.Context, slots chan struct{}) (release func(), err error) {
	select {
	case slots <- struct{}{}:
		return func() { <-slots }, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// route joins path segments, escaping each.
func route(segments ...string) string {
	var path strings.Builder
	for _, segment := range segments {
		path.WriteString("/" + url.PathEscape(segment))
	}
	return path.String()
}
