package question

import (
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

// A Trace tells what a route or a packet matched in a policy or a filter. A line of the model's
// filters, and a clause of its policies, has the same links.
type Trace struct{ json gjson.Result }

// TraceOf wraps what the public interfaces hand over.
func TraceOf(json gjson.Result) Trace { return Trace{json} }

// JSON returns the trace for the public interfaces.
func (t Trace) JSON() gjson.Result { return t.json }

// Steps returns the text of each step, with the steps within it following.
func (t Trace) Steps() []string {
	var steps []string
	for _, tree := range t.json.Array() {
		steps = append(steps, strings.Join(stringsOf(tree.Get("traceElement.fragments.#.text")), ""))
		steps = append(steps, Trace{tree.Get("children")}.Steps()...)
	}
	return steps
}

// A Link points from a trace to the configuration. It is to a structure, to a pair of zones, or to
// a policy-map and perhaps one of its classes.
type Link struct {
	Structure        Structure
	FromZone, ToZone string
	PolicyMap, Class string
	// DefaultPolicy is set in place of the others where no policy of a firewall matched.
	DefaultPolicy bool
}

// Links returns the trace's links, in order.
func (t Trace) Links() []Link {
	var finder linkFinder
	finder.visit(t.json)
	// Only the first policy-map counts, and a class does not name its own.
	for i, link := range finder.links {
		if link.PolicyMap != "" || link.Class != "" {
			finder.links[i].PolicyMap = finder.policyMap
		}
	}
	return finder.links
}

type linkFinder struct {
	links     []Link
	policyMap string
}

func (f *linkFinder) visit(container gjson.Result) {
	for name, value := range container.ForEach {
		switch {
		case name.Str == "vendorStructureId":
			f.links = append(f.links, Link{Structure: structureID(value)})
		case name.Str == "text" && value.Str == "Matched default policy":
			f.links = append(f.links, Link{DefaultPolicy: true})
		case name.Str == "text" && strings.Contains(value.Str, "'"):
			f.readProse(value.Str)
		case value.Type == gjson.JSON:
			f.visit(value)
		}
	}
}

// The trace of an IOS zone-based firewall names its parts only in prose.
var (
	zonePairText  = regexp.MustCompile(`from zone '(.+)' to '(.+)' `)
	policyMapText = regexp.MustCompile(`by policy-map: '([^']+)'`)
	classMapText  = regexp.MustCompile(`by class-map: '([^']+)'`)
)

func (f *linkFinder) readProse(text string) {
	policyMap := policyMapText.FindStringSubmatch(text)
	if policyMap != nil && f.policyMap == "" {
		f.policyMap = policyMap[1]
	}
	if zones := zonePairText.FindStringSubmatch(text); zones != nil {
		f.links = append(f.links, Link{FromZone: zones[1], ToZone: zones[2]})
	} else if class := classMapText.FindStringSubmatch(text); class != nil {
		f.links = append(f.links, Link{Class: class[1]})
	} else if policyMap != nil {
		f.links = append(f.links, Link{PolicyMap: policyMap[1]})
	}
}
