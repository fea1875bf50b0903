package walker

import (
	"math"
	"strings"
)

// number compiles an integer or an AS number.
func (c *compiler) number(e expr) func(*run) int64 {
	switch e.Class {
	case "AsnValue":
		return c.number(e.Quantity())
	case "Uint32HighLowExpr":
		high, low := c.halves(e)
		return func(r *run) int64 { return high(r)<<16 | low(r) }
	case "IgpCost", "IncrementMetric", "DecrementMetric":
		change := e.Change()
		return func(r *run) int64 { return clamped(r.input.Route.Metric + change) }
	case "IncrementLocalPreference", "DecrementLocalPreference":
		change := e.Change()
		return func(r *run) int64 { return clamped(int64(r.beforeOutput().LocalPref) + change) }
	case "AutoAs", "LastAs", "LocalAs", "RemoteAs":
		c.has(ASPath | SessionAS)
		class := e.Class
		return func(r *run) int64 { return r.contextualAS(class) }
	}
	literal := e.Literal()
	return func(*run) int64 { return literal }
}

func (c *compiler) halves(e expr) (high, low func(*run) int64) {
	highExpr, lowExpr := e.Halves()
	return c.number(highExpr), c.number(lowExpr)
}

func clamped(n int64) int64 { return min(max(n, 0), math.MaxUint32) }

// contextualAS takes the automatic AS for the neighbour's on import, and for the local one on export.
func (r *run) contextualAS(class string) int64 {
	autoNeighbor := class == "AutoAs" && r.input.Import
	hops := strings.Fields(r.visible().ASPath)
	switch {
	case len(hops) > 0 && (class == "LastAs" || autoNeighbor):
		return numbersIn(hops[0])[0]
	case class == "RemoteAs" || autoNeighbor:
		return int64(r.session().RemoteAS)
	}
	return int64(r.session().LocalAS)
}

func (c *compiler) numberTest(e expr) test[int64] {
	if strings.HasSuffix(e.Class, "MatchAll") {
		return all(e.Operands(), c.numberTest)
	}
	return c.comparison(e.Comparator(), e.Operand())
}

func (c *compiler) comparison(comparator string, operand expr) test[int64] {
	right := c.number(operand)
	return func(r *run, left int64) bool {
		switch comparator {
		case "GE":
			return left >= right(r)
		case "GT":
			return left > right(r)
		case "LE":
			return left <= right(r)
		case "LT":
			return left < right(r)
		}
		return left == right(r)
	}
}
