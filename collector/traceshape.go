package collector

import (
	"strings"

	"github.com/tidwall/gjson"
)

// A trace is the text of one trace's parts.
type trace struct {
	disposition string
	hops        []string
}

// tracesOf finds the traces in a row of traceroute without parsing them, if they are where Batfish puts them.
func tracesOf(row gjson.Result) gjson.Result {
	_, rest, _ := strings.Cut(row.Raw, `},"Traces":`)
	if end := strings.LastIndex(rest, `],"TraceCount":`); end > 0 && !strings.Contains(rest[end+2:], ",") {
		return gjson.Parse(rest[:end+1])
	}
	return row.Get("Traces")
}

func parseTraces(list gjson.Result) (traces []trace) {
	for _, value := range list.Array() {
		t := trace{disposition: value.Get("disposition").Str}
		for _, hop := range value.Get("hops").Array() {
			t.hops = append(t.hops, hop.Raw)
		}
		traces = append(traces, t)
	}
	return traces
}

// cutTraces is parseTraces by searching for the text that starts a trace or a hop, which is many
// times faster; a ping mesh on 180 routers has 500 MB of traces. That text cannot occur inside a
// JSON string. It could start a nested object, so the caller checks that each new hop is valid JSON.
func cutTraces(list string) (traces []trace, ok bool) {
	const traceStart, hopsStart, hopStart = `{"disposition":"`, `","hops":[`, `{"node":`
	if list, ok = strings.CutPrefix(list, "["+traceStart); !ok || !strings.HasSuffix(list, "]}]") {
		return nil, false
	}
	for text := range strings.SplitSeq(strings.TrimSuffix(list, "]}]"), "]},"+traceStart) {
		disposition, hops, _ := strings.Cut(text, hopsStart)
		if !strings.HasPrefix(hops, hopStart) || strings.ContainsAny(disposition, `"\`) {
			return nil, false
		}
		t := trace{disposition, make([]string, 0, 6)}
		for end := 0; end >= 0; hops = hops[min(end+2, len(hops)):] {
			if end = strings.Index(hops, "},"+hopStart); end >= 0 {
				t.hops = append(t.hops, hops[:end+1])
			} else {
				t.hops = append(t.hops, hops)
			}
		}
		traces = append(traces, t)
	}
	return traces, true
}
