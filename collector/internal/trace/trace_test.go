package trace_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
	"bfcov/collector/internal/rib"
	"bfcov/collector/internal/trace"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

// A recording has two readers of one network.
type recording struct {
	snapshot     *batfish.Snapshot
	tuned, plain *trace.Reader
}

func open(t *testing.T, file string) recording {
	t.Helper()
	snapshot := scenario.Replay(t, file)
	network, err := model.Load(t.Context(), snapshot, &gap.List{})
	scenario.Must(t, err)
	ribs, err := rib.New(snapshot, network)
	scenario.Must(t, err)
	r := recording{snapshot, trace.NewReader(network, ribs), trace.NewReader(network, ribs)}
	r.plain.Plain()
	return r
}

// answers returns the rows that have traces, of each answer that has some.
func (r recording) answers(t *testing.T) (all [][]string) {
	questions, err := r.snapshot.Questions(t.Context(), nil)
	scenario.Must(t, err)
	for _, q := range questions {
		var rows []string
		_ = r.snapshot.Answer(t.Context(), q, question.Verbatim, func(row gjson.Result) error { // some have none
			if row.Get("Traces").Exists() {
				rows = append(rows, row.Raw)
			}
			return nil
		})
		if len(rows) > 0 {
			all = append(all, rows)
		}
	}
	return all
}

func rowOf(text string) question.Row { return question.RowOf(gjson.Parse(text)) }

func TestFoldedAndSharedTracesGiveTheSamePaths(t *testing.T) {
	folded, refused, filtered := 0, 0, 0
	for _, s := range scenario.All(t) {
		r := open(t, s.Recording())
		for _, rows := range r.answers(t) {
			fold := question.FoldingFrom(0)
			answer := r.tuned.Answer()
			for _, text := range rows {
				row := question.RowOf(fold([]byte(text)))
				want, errWant := r.plain.Paths(rowOf(text).Journey())
				shared, errShared := r.tuned.Paths(rowOf(text).Journey())
				got, errGot := answer.Paths(row)
				scenario.Must(t, errors.Join(errWant, errShared, errGot))
				if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(shared, want) {
					t.Errorf("%s: folded %v, shared %v, want %v", s.Name, got, shared, want)
				}
				if _, isFolded := row.Folded(); !isFolded {
					refused++
				} else if slices.ContainsFunc(got[0].Hops, func(h *ifg.Hop) bool { return len(h.Filters) > 0 }) {
					filtered++
				} else {
					folded++
				}
			}
		}
	}
	if min(folded, refused, filtered) == 0 {
		t.Errorf("the scenarios had %d traces that fold, %d with NAT and %d with filters", folded, refused, filtered)
	}
}

func TestOnlyPlainReadsEveryTraceInFull(t *testing.T) {
	r := open(t, scenario.Load(t, "flows").Recording())
	text := r.answers(t)[0][0]
	large := text + strings.Repeat(" ", 8<<10)
	for reader, shortcuts := range map[*trace.Reader]bool{r.tuned: true, r.plain: false} {
		if _, folded := question.RowOf(reader.Decoder()([]byte(large))).Folded(); folded != shortcuts {
			t.Errorf("with shortcuts %v, folded is %v", shortcuts, folded)
		}
		first, errFirst := reader.Paths(rowOf(text).Journey())
		second, errSecond := reader.Paths(rowOf(text).Journey())
		scenario.Must(t, errors.Join(errFirst, errSecond))
		a, b := first[0].Hops[0], second[0].Hops[0]
		if (a == b) != shortcuts || (&a.Lookups[0] == &b.Lookups[0]) != shortcuts {
			t.Errorf("with shortcuts %v, got the hops %p and %p", shortcuts, a, b)
		}
	}
}

func describe(path *ifg.Path) string {
	words := []string{fmt.Sprint(path.From, " ", path.Source, ">", path.Destination)}
	note := func(format string, args ...any) { words = append(words, fmt.Sprintf(format, args...)) }
	for _, hop := range path.Hops {
		note("\n\t%s", hop.Device.Name)
		for role, iface := range []*ifg.Interface{hop.In, hop.Out, hop.Accepted} {
			if iface != nil {
				note("%s=%s", []string{"in", "out", "accepted"}[role], iface.Name)
			}
		}
		for _, lookup := range hop.Lookups {
			for _, route := range lookup.Routes {
				note("route=%s", route.Prefix)
			}
			if lookup.Gateway.IsValid() {
				note("via=%s", lookup.Gateway)
			}
		}
		for _, filter := range hop.Filters {
			note("\n\t\tfilter=%s,%v", filter.Filter, filter.In == hop.In)
		}
		if hop.PacketPolicy != nil {
			note("policy=%s", hop.PacketPolicy.Filter)
		}
		for _, nat := range hop.Translations {
			seen := gjson.GetMany(nat.Packet.Headers, "srcIps", "dstIps")
			note("\n\t\tnat=%v,%s>%s,of=%s", nat.Source, nat.Old, nat.New, seen)
		}
	}
	note("%s", path.Disposition)
	return strings.ReplaceAll(strings.Join(words, " "), " \n", "\n")
}

func TestPaths(t *testing.T) {
	var got []string
	for _, name := range []string{"flows", "nat-and-zones"} {
		r := open(t, scenario.Load(t, name).Recording())
		for _, text := range slices.Concat(r.answers(t)...) {
			paths, err := r.tuned.Paths(rowOf(text).Journey())
			scenario.Must(t, err)
			for _, path := range paths {
				got = append(got, describe(path))
			}
		}
	}
	if text := strings.Join(got, "\n"); text != strings.TrimSpace(wantedPaths) {
		t.Errorf("got\n%s", text)
	}
}

const wantedPaths = `
entry 10.1.0.9>10.7.0.1
	entry in=GigabitEthernet0/2 out=GigabitEthernet0/0 route=10.7.0.0/16 via=172.16.1.2
	twin__configs__sites__a__twin.cfg in=GigabitEthernet0/0 route=10.7.0.0/16
		filter=7,true NULL_ROUTED
entry 10.1.0.9>10.7.0.1
	entry in=GigabitEthernet0/2 out=GigabitEthernet0/1 route=10.7.0.0/16 via=172.16.2.2
	twin__configs__sites__b__twin (new).cfg in=GigabitEthernet0/0 accepted=Loopback0
		filter=7,true ACCEPTED
entry 10.1.0.1>10.66.0.1
	entry route=10.66.0.0/16 NULL_ROUTED
lone 10.2.0.9>8.8.8.8
	lone in=GigabitEthernet0/0 NO_ROUTE
lone 10.3.0.9>8.8.8.8
	lone in=GigabitEthernet0/1
		filter=WEB,true DENIED_IN
desk 10.1.0.9>203.0.113.80
	desk out=eth0 route=0.0.0.0/0 via=10.1.0.1
	steer in=Ethernet1/1 out=Ethernet1/2 route=172.16.0.0/30 policy=STEER
	office in=GigabitEthernet0/0 out=GigabitEthernet0/1 route=203.0.113.0/24 via=172.16.1.2
		filter=~ZONE_OUTGOING_ACL~OUTSIDE~,true
		nat=true,10.1.0.9>198.51.100.10,of=[10.1.0.9 203.0.113.80]
	wall in=ge-0/0/0.0 out=ge-0/0/1.0 route=10.2.0.0/24
		filter=~SECURITY_POLICIES_TO~ge-0/0/1.0,true
		nat=false,203.0.113.80>10.2.0.80,of=[198.51.100.10 203.0.113.80]
	web in=eth0 accepted=eth0
		filter=filter::INPUT,true ACCEPTED
`

func TestWhatTheModelLacksIsAnError(t *testing.T) {
	r := open(t, scenario.Load(t, "flows").Recording())
	text := r.answers(t)[0][0]
	node := gjson.Get(text, "Flow.ingressNode").Str
	for _, c := range []struct{ old, replacement, want string }{
		{`"ingressNode":"`, `"ingressNode":"no-`, "the model has no VRF "},
		{`"name":"` + node, `"name":"nowhere`, "a trace crosses nowhere, which the model does not have"},
		{`"vrf":"default"`, `"vrf":"red"`, "the model has no VRF red on " + node},
		{`"network":"`, `"network":"x`, "a trace has a route on " + node + " with no valid network"},
	} {
		damaged := []byte(strings.ReplaceAll(text, c.old, c.replacement))
		for _, decode := range []batfish.Decoder{question.Verbatim, question.FoldingFrom(0)} {
			_, err := r.tuned.Answer().Paths(question.RowOf(decode(damaged)))
			if err == nil || !strings.HasPrefix(err.Error(), c.want) {
				t.Errorf("with %s, got %v", c.replacement, err)
			}
		}
	}
}

func TestDamagedFoldedTracesAreErrors(t *testing.T) {
	reader := open(t, scenario.Load(t, "flows").Recording()).tuned
	row := func(hops, paths string) question.Row {
		return rowOf(`{"Flow":{"ingressNode":"lone","ingressVrf":"default"},` +
			`"Parts":["LOOP",{"name":"lone"},{"type":"Loop"}],"Hops":[` + hops + `],"Paths":[` + paths + `]}`)
	}
	sound := row("[1,2]", "[0,0]")
	if paths, err := reader.Answer().Paths(sound); err != nil || len(paths) != 1 {
		t.Fatalf("got %v and %v", paths, err)
	}
	for _, hops := range []string{"[3,2]", "[1,3]", "[0,2]"} {
		answer := reader.Answer()
		_, errDamaged := answer.Paths(row(hops, "[0,0]"))
		_, errNext := answer.Paths(sound)
		if errDamaged == nil || errNext == nil {
			t.Errorf("the hop %s gave %v, and the next row %v", hops, errDamaged, errNext)
		}
	}
	for _, paths := range []string{"[3,0]", "[0,1]", "[0,99999999999999999999]", "[0]"} {
		if got, err := reader.Answer().Paths(row("[1,2]", paths)); err == nil {
			t.Errorf("the path %s gave %v", paths, got)
		}
	}
}
