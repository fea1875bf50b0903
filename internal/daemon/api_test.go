package daemon

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/playback"
	"bfcov/internal/report"
	"bfcov/internal/scenario"
	"bfcov/internal/store"
)

const blankRow = `{"node": "dc", "network": "\u2003"}`

func TestAPostedTestClaimsItsQuestions(t *testing.T) {
	d, server := watching(t, Config{})
	contents := server.Contents()
	routes := contents[slices.IndexFunc(contents, func(name string) bool { return strings.Contains(name, "__routes") })]
	const suite = `{"tests": [{"name": "default route", "outcome": "failed", "questions": [%q]}]}`
	d.want(204, "POST", campus+"/tests", fmt.Sprintf(suite, path.Base(routes)))
	doc := d.document()
	claimed := slices.ContainsFunc(doc.Tests, func(test report.Test) bool {
		return test.Name == "default route" && test.Covered > 0
	})
	if !claimed || len(doc.Tests) != 5 || len(doc.Suspects) == 0 {
		t.Errorf("got tests %v and %d suspects", doc.Tests, len(doc.Suspects))
	}
}

func TestOnlyWhatIsPostedAfterAResetCounts(t *testing.T) {
	d, _ := watching(t, Config{})
	for query, name := range map[string]string{"?name=lab": "lab", "": "posted 582038c541b5"} {
		d.want(204, "POST", campus+"/reset", "")
		d.want(204, "POST", campus+"/tested"+query, "node;type;name\ndc;interface;Loopback0\n")
		doc := d.document()
		if doc.Summary.Strong != 2 || len(doc.Tests) != 1 || doc.Tests[0].Name != name {
			t.Errorf("got %+v by %v, want the 2 lines of Loopback0 by %s", doc.Summary, doc.Tests, name)
		}
	}
}

func TestABadRequestIsRefusedAndChangesNothing(t *testing.T) {
	d, _ := watching(t, Config{})
	d.want(400, "POST", campus+"/tested", "node,network\ndc,10.0.0.300/8\n")
	d.want(400, "POST", campus+"/tested", blankRow)
	d.want(400, "POST", campus+"/tests", `{"tests": [{"name": "blank", "tested": [`+blankRow+`]}]}`)
	d.want(400, "POST", campus+"/tests", `{"test": []}`)
	d.want(400, "POST", campus+"/tests", `{"tests": [{"name": "x", "tested": [`+strings.Repeat("[", 1e6))
	d.want(400, "GET", campus+"/report?format=pdf", "")
	contains(t, d.want(413, "POST", campus+"/tested", strings.Repeat(" ", maxBody+1)), "the limit of 64 MiB")
	contains(t, d.want(404, "POST", snapshots+"/other/reset", ""), "has snapshot other of network campus")
	d.want(404, "POST", "/v1/networks/other/snapshots/current/reset", "")
	contains(t, d.want(404, "GET", "/v1/networks/other/snapshots", ""), "no snapshot of network other")
	d.wantProgress(stale)
}

func TestEachRouteNamesItsMediaType(t *testing.T) {
	d, _ := watching(t, Config{})
	for path, want := range map[string]struct{ mediaType, text string }{
		campus + "/coverage":             {"application/json", `"schema": 1`},
		campus + "/coverage?format=lcov": {"text/plain", "SF:configs/"},
		campus + "/report":               {"text/html", "<!doctype html>"},
		"/v1/networks":                   {"application/json", `{"networks":["campus"]}`},
		"/openapi.yaml":                  {"application/yaml", "openapi:"},
	} {
		_, header, text := d.call("GET", path, "")
		contains(t, header.Get("Content-Type"), want.mediaType)
		contains(t, header.Get("X-Content-Type-Options"), "nosniff")
		contains(t, text, want.text)
	}
}

// keep stores a snapshot that Batfish does not have. It has a question, and coverage unless that is nil.
func (d stepped) keep(network, name string, day int, coverage *report.Report) {
	d.t.Helper()
	id := store.ID{Network: network, Snapshot: name, Created: time.Date(2026, 1, day, 0, 0, 0, 0, time.UTC)}
	record := d.Store.Record(id)
	scenario.Must(d.t, record.AddQuestions([]batfish.Question{{Work: "1", Name: "routes"}}))
	if coverage != nil {
		scenario.Must(d.t, record.SaveReport(2, coverage))
	}
}

func summary(counts report.Counts) *report.Report {
	return &report.Report{Document: &report.Document{Summary: counts}}
}

func TestListingsAndMetricsShowTheNewestSnapshots(t *testing.T) {
	d := byHand(t, playback.Start(t), Config{})
	d.keep("lab", "a", 1, summary(report.Counts{Strong: 9}))
	d.keep("core", "a", 2, summary(report.Counts{Strong: 7}))
	d.keep("lab", "a", 3, summary(report.Counts{Considered: 10, Strong: 1, Weak: 2, Uncovered: 3, Dead: 4}))
	d.keep("lab", "b", 4, nil)

	d.shows("/v1/networks", `{"networks":["core","lab"]}`)
	d.shows("/v1/networks/lab/snapshots", `{"snapshots":[`+
		`{"name":"b","created":"2026-01-04T00:00:00Z","deleted":false,"questions":1,"current":false,"summary":null},`+
		`{"name":"a","created":"2026-01-03T00:00:00Z","deleted":false,"questions":1,"current":true,`+
		`"summary":{"considered":10,"strong":1,"weak":2,"uncovered":3,"dead":4}}]}`)
	d.shows("/metrics",
		`bfcov_lines{label="strong",network="core"} 7`,
		`bfcov_lines{label="strong",network="lab"} 1`,
		`bfcov_lines{label="weak",network="lab"} 2`,
		`bfcov_lines{label="uncovered",network="lab"} 3`,
		`bfcov_lines{label="dead",network="lab"} 4`)
}

func TestAReportOfTheFirstReleaseIsMaskedAnew(t *testing.T) {
	for show, want := range map[bool]string{false: "isis password <masked>", true: "isis password tulip"} {
		d := byHand(t, playback.Start(t), Config{Options: pipeline.Options{ShowSecrets: show}})
		old := summary(report.Counts{})
		old.Details = &report.Details{Sources: map[string][]string{"r1.cfg": {"isis password tulip"}}}
		d.keep("lab", "a", 1, old)
		coverage, err := d.coverage(t.Context(), "lab", "a")
		scenario.Must(t, err)
		if got := coverage.Details.Sources["r1.cfg"][0]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAStoreThatFailsIsReportedEverywhere(t *testing.T) {
	d, _ := watching(t, Config{})
	scenario.Must(t, d.Store.Close())
	for _, path := range []string{"/v1/networks", snapshots, campus + "/coverage"} {
		contains(t, d.want(503, "GET", path, ""), "database not open")
	}
	d.want(500, "GET", "/metrics", "")
	contains(t, fmt.Sprint(d.sweep(t.Context())), "database not open")
	contains(t, fmt.Sprint(d.updateStale(t.Context())), "database not open")
}

func TestOpenAPIHasEveryRoute(t *testing.T) {
	var spec struct{ Paths map[string]map[string]any }
	scenario.Must(t, yaml.Unmarshal(openAPI, &spec))
	var described []string
	for path, methods := range spec.Paths {
		for method := range methods {
			if method != "parameters" {
				described = append(described, strings.ToUpper(method)+" "+path)
			}
		}
	}
	slices.Sort(described)
	if served := slices.Sorted(maps.Keys((&daemon{}).routes())); !slices.Equal(described, served) {
		t.Errorf("openapi.yaml describes %v", described)
	}
}
