package pipeline_test

import (
	"testing"

	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

func TestNearMisses(t *testing.T) {
	for _, c := range []struct {
		why, scenario string
		ask           int
		outcome       string
		want          []string
	}{
		{"a test that passed has none", "change-gate", 0, "passed", nil},
		{"nor has one that broke", "change-gate", 0, "error", nil},
		{"unused origins of routes", "change-gate", 0, "failed", []string{
			"r1 10.2.0.0/16 Null0", "wide 10.7.0.0/16 Null0",
		}},
		{"no entry comes before the first", "change-gate", 1, "failed", nil},
		{"a flow that is dropped may lack a route", "flows", 1, "failed", []string{"entry 10.0.0.0/8 Null0"}},
		{"a flow that is denied lacks none", "flows", 3, "failed", nil},
		{"an earlier entry, and what it uses", "flows", 4, "failed", []string{
			"lone object-group OLD-FARM", "lone 101: deny tcp any object-group OLD-FARM",
		}},
		{"earlier clauses, and their lists", "bgp-policies", 0, "failed", []string{
			"depot bgp static", "depot 100.64.2.0/24", "depot 5: permit 100.64.1.0", "hub bgp 172.16.0.1",
			"hub BACKUP", "hub GOODS", "hub 1", "hub SORT 5", "hub SORT 10", "hub SORT 20",
		}},
	} {
		question := asked(t, c.scenario)[c.ask].Name
		suite := suiteOf(t, `{"tests": [{"name": "a", "outcome": %q, "questions": [%q]}]}`, c.outcome, question)
		doc := run(t, c.scenario, pipeline.Options{Suite: suite}).Document
		missed := func(e report.Element) bool {
			if len(e.NearMisses) > 0 {
				equal(t, e.Name+" is missed by", e.NearMisses, []int{0})
			}
			return len(e.NearMisses) > 0
		}
		equal(t, c.why, elements(doc, missed), c.want)
	}
}
