package daemon

import (
	"bufio"
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"bfcov/internal/report"
	"bfcov/internal/store"
)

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
		"GET /healthz":                         d.getHealth,
		"GET /metrics":                         d.getMetrics,
		"GET /openapi.yaml":                    getOpenAPI,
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

func (d *daemon) getHealth(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, map[string]any{"status": "ok", "batfish_reachable": d.reachable.Load()})
}

func (d *daemon) getMetrics(w http.ResponseWriter, r *http.Request) error {
	promhttp.HandlerFor(d.metrics.registry, promhttp.HandlerOpts{}).ServeHTTP(w, r)
	return nil
}

func getOpenAPI(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(openAPI) // the client has gone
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

func listingOf(info store.Info) listing {
	entry := listing{
		Name:      info.Snapshot,
		Created:   info.Created,
		Deleted:   info.IsDeleted(),
		Questions: info.Questions,
		Current:   !info.Stale(),
	}
	if info.Reported > 0 {
		entry.Summary = &info.Summary
	}
	return entry
}

func (d *daemon) getSnapshots(w http.ResponseWriter, r *http.Request) error {
	stored, err := d.Store.List()
	if err != nil {
		return err
	}
	network := r.PathValue("network")
	var listings []listing
	for _, info := range stored {
		superseded := slices.ContainsFunc(listings, func(newer listing) bool { return newer.Name == info.Snapshot })
		if info.Network == network && !superseded {
			listings = append(listings, listingOf(info))
		}
	}
	if listings == nil {
		return statusError{http.StatusNotFound, "bfcov has seen no snapshot of network " + network}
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
		if err := format.Fits(coverage); err != nil {
			return statusError{http.StatusConflict, err.Error()}
		}
		w.Header().Set("Content-Type", format.MediaType)
		out := bufio.NewWriterSize(w, 1<<16)
		if errors.Join(format.Write(out, coverage), out.Flush()) != nil {
			panic(http.ErrAbortHandler) // so that a part is not taken for the whole
		}
		return nil
	}
}
