// Package batfish speaks Batfish's REST API: it reads what tests asked, asks questions of its own,
// and records what it learns so that a run can be replayed with no Batfish.
package batfish

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-resty/resty/v2"
	"github.com/tidwall/gjson"
)

const (
	defaultAPIKey  = "00000000000000000000000000000000"
	defaultTimeout = 30 * time.Minute
	// clientVersion is required by Batfish, which only checks that it is present.
	clientVersion = "2025.7.7"
	// contactTimeout bounds the first request, which is cheap, so a wrong address fails quickly.
	contactTimeout = 15 * time.Second
	attempts       = 3
	firstBackoff   = 200 * time.Millisecond
	// parallelism is how many requests are in flight at once. Batfish computes one answer at a
	// time, but its polling delays and downloads overlap.
	parallelism = 6
)

// Config says how to reach Batfish. Only URL is required.
type Config struct {
	URL      string        // such as http://127.0.0.1:9996
	APIKey   string        // Batfish's default key if empty
	CAFile   string        // PEM certificates to trust besides the system's
	Insecure bool          // accept any TLS certificate
	Timeout  time.Duration // for one question, from asking to the last row; 30 minutes if zero
}

// A Client is a connection to one Batfish. It is safe for concurrent use.
type Client struct {
	rest    *resty.Client
	address string
	timeout time.Duration
	// slots bounds the questions in flight, and turn those that are queued in Batfish.
	slots, turn chan struct{}
	// nearby is set once a request has had a quick reply.
	nearby atomic.Bool
}

// NewClient checks the configuration. It does not contact Batfish.
func NewClient(config Config) (*Client, error) {
	address := config.URL
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	base, err := url.Parse(address)
	if err != nil || base.Host == "" || (base.Scheme != "http" && base.Scheme != "https") {
		return nil, fmt.Errorf("%q is not a Batfish address; write it like http://127.0.0.1:9996", withoutUser(config.URL))
	}
	base.Path = strings.TrimSuffix(strings.TrimSuffix(base.Path, "/"), "/v2")
	trust, err := tlsConfig(config)
	if err != nil {
		return nil, err
	}
	rest := resty.New().
		SetTransport(&http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			DialContext:         (&net.Dialer{Timeout: 4 * time.Second}).DialContext,
			TLSClientConfig:     trust,
			MaxIdleConnsPerHost: 2 * parallelism,
			IdleConnTimeout:     20 * time.Second,
			// Compressing an answer costs Batfish more time than sending it.
			DisableCompression: true,
		}).
		SetBaseURL(base.String()+"/v2").
		SetHeader("X-Batfish-Apikey", cmp.Or(config.APIKey, defaultAPIKey)).
		SetHeader("X-Batfish-Version", clientVersion).
		// A redirect would carry the API key to another host.
		SetRedirectPolicy(resty.NoRedirectPolicy()).
		SetDisableWarn(true).
		SetDoNotParseResponse(true)
	return &Client{
		rest:    rest,
		address: withoutUser(base.String()),
		timeout: cmp.Or(config.Timeout, defaultTimeout),
		slots:   make(chan struct{}, parallelism),
		turn:    make(chan struct{}, 1),
	}, nil
}

// withoutUser drops the credentials of an address, even of one that is malformed.
func withoutUser(address string) string {
	at := strings.LastIndex(address, "@")
	if scheme, _, found := strings.Cut(address[:at+1], "://"); found {
		return scheme + "://" + address[at+1:]
	}
	return address[at+1:]
}

func tlsConfig(config Config) (*tls.Config, error) {
	trust := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: config.Insecure}
	if config.CAFile == "" {
		return trust, nil
	}
	pem, err := os.ReadFile(config.CAFile)
	if err != nil {
		return nil, fmt.Errorf("reading the CA file: %w", err)
	}
	if trust.RootCAs, err = x509.SystemCertPool(); err != nil {
		trust.RootCAs = x509.NewCertPool()
	}
	if !trust.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s holds no PEM certificate", config.CAFile)
	}
	return trust, nil
}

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
