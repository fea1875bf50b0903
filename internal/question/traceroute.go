package question

// This file has the questions that follow packets, and reads their paths.

import (
	"encoding/json"
	"net/netip"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/digest"
	"bfcov/internal/ipv4"
)

// Traceroute asks for the paths of a packet from each of some locations.
type Traceroute struct {
	Starts     []string
	Headers    string
	MostTraces int
	// RoundTrip follows the reply too, through the sessions that the packet set up.
	RoundTrip bool
}

// Query returns the question.
func (q Traceroute) Query() batfish.Query {
	class := "question.traceroute.TracerouteQuestion"
	if q.RoundTrip {
		class = "question.traceroute.BidirectionalTracerouteQuestion"
	}
	return batfish.Query{Class: class, Params: map[string]any{
		"startLocation": strings.Join(q.Starts, ","),
		"headers":       json.RawMessage(q.Headers),
		"maxTraces":     q.MostTraces,
	}}
}

// A Journey is a flow and the paths that it takes.
type Journey struct {
	Flow  Flow
	paths gjson.Result
}

// JourneyOf wraps what the public interfaces hand over.
func JourneyOf(flow, traces gjson.Result) Journey { return Journey{Flow{flow}, traces} }

// JSON returns the journey for the public interfaces.
func (j Journey) JSON() (flow, traces gjson.Result) { return j.Flow.json, j.paths }

// StartsWithFlow tells a row of traces without reading it all.
func (r Row) StartsWithFlow() bool {
	for name := range r.json.ForEach {
		return name.Str == "Flow"
	}
	return false
}

// Journey reads a row of traceroute or reachability that is not folded.
func (r Row) Journey() Journey { return JourneyOf(r.json.Get("Flow"), r.json.Get("Traces")) }

// RoundTrip reads a row of a bidirectional question. The reverse flow may not exist.
func (r Row) RoundTrip() (forward, reverse Journey) {
	forward = JourneyOf(r.json.Get("Forward_Flow"), r.json.Get("Forward_Traces"))
	reverse = JourneyOf(r.json.Get("Reverse_Flow"), r.json.Get("Reverse_Traces"))
	return forward, reverse
}

// A Path is one way that a packet goes.
type Path struct {
	Disposition string
	Hops        []Hop
}

// Paths returns the journey's paths.
func (j Journey) Paths() []Path {
	return listOf(j.paths, func(path gjson.Result) Path {
		hops := listOf(path.Get("hops"), func(hop gjson.Result) Hop { return Hop{hop} })
		return Path{Intern(path.Get("disposition").Str), hops}
	})
}

// ReadsHeaders reports whether any device on the way looked at more than the destination address.
func (j Journey) ReadsHeaders() bool {
	for _, path := range j.Paths() {
		for _, hop := range path.Hops {
			for _, step := range hop.Steps() {
				if kind := step.Kind(); kind == Filtering || kind == Translation || kind == PolicyRouting {
					return true
				}
			}
		}
	}
	return false
}

// A Hop is what one device did with a packet.
type Hop struct{ json gjson.Result }

// Digest is equal for hops that Batfish wrote alike.
func (h Hop) Digest() digest.Digest { return digest.Of(h.json.Raw) }

// Node returns the device's name.
func (h Hop) Node() string { return h.json.Get("node.name").Str }

// Steps returns what the device did, in order.
func (h Hop) Steps() []Step {
	return listOf(h.json.Get("steps"), func(step gjson.Result) Step { return Step{step.Raw} })
}

// A Step is one thing that a device did. Its kind says which of its methods apply.
type Step struct{ text string }

// A StepKind sorts steps by what they show.
type StepKind uint8

// The kinds of step.
const (
	OtherStep StepKind = iota
	Entering
	Leaving
	Accepting
	Routing
	Filtering
	Translation
	PolicyRouting
)

var stepKinds = map[string]StepKind{
	"EnterInputInterface": Entering,
	"ExitOutputInterface": Leaving,
	"Delivered":           Leaving,
	"ArpError":            Leaving,
	"Inbound":             Accepting,
	"Routing":             Routing,
	"Filter":              Filtering,
	"Transformation":      Translation,
	"Policy":              PolicyRouting,
}

// Kind returns the step's kind.
func (s Step) Kind() StepKind { return stepKinds[gjson.Get(s.text, "type").Str] }

// HidesPacket reports whether a step does not show the packet that it applies to. Its meaning then
// depends on earlier hops.
func (k StepKind) HidesPacket() bool { return k == Translation || k == PolicyRouting }

// Digest is equal for steps that Batfish wrote alike. A step does not always name its device.
func (s Step) Digest() digest.Digest { return digest.Of(s.text) }

func (s Step) detail(path string) gjson.Result { return gjson.Get(s.text, "detail."+path) }

// In returns the interface of an [Entering] step.
func (s Step) In() InterfaceID { return interfaceID(s.detail("inputInterface")) }

// Out returns the interface of a [Leaving] step.
func (s Step) Out() InterfaceID { return interfaceID(s.detail("outputInterface")) }

// Accepted returns the name of the interface of an [Accepting] step.
func (s Step) Accepted() string { return s.detail("interface").Str }

// Filter returns the filter of a [Filtering] step, and the packet as it met that.
func (s Step) Filter() (string, Flow) { return Intern(s.detail("filter").Str), Flow{s.detail("flow")} }

// Policy returns the policy of a [PolicyRouting] step.
func (s Step) Policy() string { return Intern(s.detail("policy").Str) }

// Changes returns what a [Translation] step rewrote.
func (s Step) Changes() []Change { return listOf(s.detail("flowDiffs"), changeOf) }

// A Lookup is a match in a main RIB. The routes' VRF is for the caller to set.
type Lookup struct {
	VRF, Out string
	Gateway  netip.Addr
	Routes   []*ifg.Route
}

// Lookup reads a [Routing] step.
func (s Step) Lookup() Lookup {
	var lookup Lookup
	for name, value := range gjson.Get(s.text, "detail").ForEach {
		switch name.Str {
		case "vrf":
			lookup.VRF = value.Str
		case "routes":
			for _, object := range value.ForEach {
				route := &ifg.Route{Tag: ifg.NoTag}
				decodeRoute(object, route)
				lookup.Routes = append(lookup.Routes, route)
			}
		case "forwardingDetail":
			lookup.Out = value.Get("outputInterface").Str
			lookup.Gateway = ipv4.Address(value.Get("resolvedNextHopIp").Str)
		}
	}
	return lookup
}
