package daemon

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"bfcov/collector"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
	"bfcov/internal/store"
)

const maxBody = 64 << 20

//go:embed openapi.yaml
var openAPI []byte

// routes is the API. A test holds it to openapi.yaml.
func (d *daemon) routes() map[string]handle {
	const snapshot = "/v1/networks/{network}/snapshots/{snapshot}"
	return map[string]handle{
		"GET /v1/networks":                     d.getNetworks,
		"GET /v1/networks/{network}/snapshots": d.getSnapshots,
		"GET " + snapshot + "/coverage":        d.getReport("json"),
		"GET " + snapshot + "/report":          d.getReport("html"),
		"POST " + snapshot + "/tests":          d.post(readTests),
		"POST " + snapshot + "/tested":         d.post(readTested),
		"POST " + snapshot + "/reset":          d.reset,
		"GET /healthz": func(w http.ResponseWriter, _ *http.Request) error {
			return reply(w, http.StatusOK, map[string]any{"status": "ok", "batfish_reachable": d.reachable.Load()})
		},
		"GET /metrics": func(w http.ResponseWriter, r *http.Request) error {
			promhttp.HandlerFor(d.metrics.registry, promhttp.HandlerOpts{}).ServeHTTP(w, r)
			return nil
		},
		"GET /openapi.yaml": func(w http.ResponseWriter, _ *http.Request) error {
			w.Header().Set("Content-Type", "application/yaml")
			_, _ = w.Write(openAPI) // the client has gone
			return nil
		},
	}
}

func (d *daemon) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, route := range d.routes() {
		mux.Handle(pattern, route)
	}
	return d.guard(mux)
}

// A handle turns its error into a JSON response.
type handle func(http.ResponseWriter, *http.Request) error

type statusError struct {
	status  int
	message string
}

func (e statusError) Error() string { return e.message }

func (h handle) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		known := statusError{status: http.StatusServiceUnavailable}
		errors.As(err, &known)
		_ = reply(w, known.status, map[string]string{"error": err.Error()})
	}
}

func reply(w http.ResponseWriter, status int, body any) error {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
	return nil
}

func (d *daemon) getNetworks(w http.ResponseWriter, _ *http.Request) error {
	stored, err := d.Store.List()
	if err != nil {
		return err
	}
	names := []string{}
	for _, info := range stored {
		names = append(names, info.Network)
	}
	slices.Sort(names)
	return reply(w, http.StatusOK, map[string]any{"networks": slices.Compact(names)})
}

// A listing is a snapshot as the API shows it.
type listing struct {
	Name      string         `json:"name"`
	Created   time.Time      `json:"created"`
	Deleted   bool           `json:"deleted"`
	Questions int            `json:"questions"`
	Current   bool           `json:"current"`
	Summary   *report.Counts `json:"summary"`
}

func (d *daemon) getSnapshots(w http.ResponseWriter, r *http.Request) error {
	stored, err := d.Store.List()
	if err != nil {
		return err
	}
	var listings []listing
	for _, info := range stored {
		if info.Network != r.PathValue("network") || slices.ContainsFunc(listings, func(newer listing) bool { return newer.Name == info.Snapshot }) {
			continue
		}
		entry := listing{Name: info.Snapshot, Created: info.Created, Deleted: !info.Deleted.IsZero(), Questions: info.Questions, Current: !info.Stale()}
		if info.Reported > 0 {
			entry.Summary = &info.Summary
		}
		listings = append(listings, entry)
	}
	if listings == nil {
		return statusError{http.StatusNotFound, "bfcov has seen no snapshot of network " + r.PathValue("network")}
	}
	return reply(w, http.StatusOK, map[string]any{"snapshots": listings})
}

func (d *daemon) getReport(defaultFormat string) handle {
	return func(w http.ResponseWriter, r *http.Request) error {
		format, err := report.FormatCalled(cmp.Or(r.URL.Query().Get("format"), defaultFormat))
		if err != nil {
			return statusError{http.StatusBadRequest, err.Error()}
		}
		coverage, err := d.coverage(r.Context(), r.PathValue("network"), r.PathValue("snapshot"))
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", format.MediaType)
		out := bufio.NewWriterSize(w, 1<<16)
		if errors.Join(format.Write(out, coverage), out.Flush()) != nil {
			panic(http.ErrAbortHandler) // so that a part is not taken for the whole
		}
		return nil
	}
}

// post stores what a body says was tested. The reply is sent once that is on disk.
func (d *daemon) post(read func(*http.Request, []byte) (*pipeline.Suite, error)) handle {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
		if tooLarge := (*http.MaxBytesError)(nil); errors.As(err, &tooLarge) {
			return statusError{http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is larger than the limit of %d MiB", maxBody>>20)}
		}
		var suite *pipeline.Suite
		if err == nil {
			suite, err = read(r, body)
		}
		if err != nil {
			return statusError{http.StatusBadRequest, err.Error()}
		}
		return d.change(w, r, func(record store.Record) error { return record.AddSuite(suite) })
	}
}

func readTests(_ *http.Request, body []byte) (*pipeline.Suite, error) {
	suite, err := pipeline.ReadSuite(body)
	if err != nil {
		return nil, err
	}
	for _, test := range suite.Tests {
		if _, err := test.TestedFile(); err != nil {
			return nil, err
		}
	}
	return suite, nil
}

func readTested(r *http.Request, body []byte) (*pipeline.Suite, error) {
	file, err := collector.ReadTested("the body", body)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(body)
	name := cmp.Or(r.URL.Query().Get("name"), fmt.Sprintf("posted %x", digest[:6]))
	return &pipeline.Suite{Tests: []pipeline.SuiteTest{{Name: name, Tested: file.Rows()}}}, nil
}

func (d *daemon) reset(w http.ResponseWriter, r *http.Request) error {
	return d.change(w, r, store.Record.Reset)
}

func (d *daemon) change(w http.ResponseWriter, r *http.Request, apply func(store.Record) error) error {
	info, err := d.find(r.Context(), r.PathValue("network"), r.PathValue("snapshot"))
	if err != nil {
		return err
	} else if !info.Deleted.IsZero() {
		return statusError{http.StatusConflict, "the snapshot has been deleted from Batfish, so its coverage can no longer change"}
	} else if err := apply(d.Store.Record(info.ID)); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
