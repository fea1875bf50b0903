package fold

import (
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

const (
	hopA = `{"node":{"name":"a"},"steps":[{"type":"Originate"},{"type":"Routing","detail":{"vrf":"},{\"node\":"}}]}`
	hopB = `{"node":{"name":"b"},"steps":[{"type":"Originate"}]}`
)

func row(traces ...string) string {
	for i, hops := range traces {
		traces[i] = `{"disposition":"ACCEPTED","hops":[` + hops + `]}`
	}
	return `{"Flow":{"dstIp":"10.0.0.1"},"Traces":[` + strings.Join(traces, ",") + `],"TraceCount":2}`
}

// roundTrip folds some rows, and checks that each one folded unfolds to the very same text.
func roundTrip(t *testing.T, rows ...string) (folded []string) {
	t.Helper()
	folder := Folder{Refuses: func(part string) bool { return strings.Contains(part, "Refused") }}
	var parts, hops []string
	join := func(from []string, indexes []int) string {
		var items []string
		for _, i := range indexes {
			items = append(items, from[i])
		}
		return strings.Join(items, ",")
	}
	for _, want := range rows {
		text, ok := folder.Fold([]byte(want))
		folded = append(folded, text)
		if !ok {
			continue
		}
		read := Read(gjson.Parse(text))
		for _, part := range read.Parts.Array() {
			parts = append(parts, part.Raw)
		}
		for node, steps := range Indexes(read.Hops) {
			hops = append(hops, `{"node":`+parts[node]+`,"steps":[`+join(parts, steps)+`]}`)
		}
		var traces []string
		for disposition, path := range Indexes(read.Paths) {
			traces = append(traces, `{"disposition":`+parts[disposition]+`,"hops":[`+join(hops, path)+`]}`)
		}
		got := `{"Flow":` + read.Flow.Raw + `,"Traces":[` + strings.Join(traces, ",") +
			`],"TraceCount":` + gjson.Get(text, "TraceCount").Raw + "}"
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	return folded
}

func TestEachStepAndHopAppearsOnce(t *testing.T) {
	folded := roundTrip(t, row(hopA+","+hopB, hopA), row(hopB))
	// Equal steps on two nodes stay apart.
	first := folded[0]
	once := strings.Count(first, "Routing") == 1 && strings.Count(first, "Originate") == 2
	if !once || !strings.Contains(first, `"Paths":[[0,0,1],[0,0]]`) {
		t.Errorf("the first row is %s", first)
	}
	if !strings.Contains(folded[1], `"Parts":[],"Hops":[],"Paths":[[0,1]]`) {
		t.Errorf("the second row is %s", folded[1])
	}
}

func TestARowThatIsRefusedDoesNotSpoilTheNext(t *testing.T) {
	for name, refused := range map[string]string{
		"a refused step": row(hopA + `,{"node":{"name":"b"},"steps":[{"type":"Originate"},{"type":"Refused"}]}`),
		"a nested step":  row(hopA + `,{"node":{"name":"b"},"steps":[{"type":"X","detail":[{},{"type":"Y"}]}]}`),
		"a nested hop":   row(hopA + `,{"node":{"name":"b"},"steps":[{"type":"X","detail":[{},{"node":1}]}]}`),
		"no steps":       row(hopA + `,{"node":{"name":"b"},"steps":[]}`),
		"no traces":      row(),
		"another column": strings.Replace(row(hopA), `"TraceCount":2`, `"TraceCount":2,"More":1`, 1),
		"not traces":     `{"Node":{"name":"a"}}`,
	} {
		if folded := roundTrip(t, refused, row(hopB+","+hopA)); folded[0] != "" || folded[1] == "" {
			t.Errorf("%s: got %q", name, folded)
		}
	}
}

func FuzzFold(f *testing.F) {
	f.Add(row(hopA+","+hopB, hopA), row(hopB))
	f.Add(row(`{"node":{},"steps":[{"a":1},{"node":2}]}`), row(hopA))
	f.Fuzz(func(t *testing.T, first, second string) {
		// Batfish writes no space between tokens, and the decoder passes on only valid rows.
		compact := func(row string) bool { return gjson.Valid(row) && gjson.Get(row, "@ugly").Raw == row }
		if compact(first) && compact(second) {
			roundTrip(t, first, second)
		}
	})
}
