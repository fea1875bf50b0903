package walker

import (
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/question"
)

// numbersIn returns the AS numbers of one hop of a path.
func numbersIn(hop string) []int64 {
	var numbers []int64
	for text := range strings.SplitSeq(strings.Trim(hop, "{}()[]"), ",") {
		number, _ := strconv.ParseInt(text, 10, 64) // Batfish wrote it
		numbers = append(numbers, number)
	}
	return numbers
}

func inConfederation(hop string) bool { return hop[0] == '(' || hop[0] == '[' }

func private(hop string) bool {
	as := numbersIn(hop)[0]
	return 64512 <= as && as <= 65534 || 4200000000 <= as && as <= 4294967294
}

func regexLine(line expr) test[string] { return regex(line.Word()) }

func (c *compiler) matchASPathList(e expr) statement {
	c.has(ASPath)
	name := e.Operand().Name()
	permits := acl(c.definition(question.ASPathAccessLists, name).Expr().Lines(), regexLine)
	condition := when(func(r *run) bool { return permits(r, r.visible().ASPath) })
	return c.listed(name, condition, ifg.KindASPathList)
}

func (c *compiler) matchASPath(e expr) statement {
	c.has(ASPath)
	holds := c.asPathTest(e.Test())
	deduplicated := e.Subject().Class == "DedupedAsPath"
	condition := when(func(r *run) bool {
		hops := strings.Fields(r.visible().ASPath)
		if deduplicated {
			hops = slices.Compact(hops)
		}
		// A route that is not BGP has no path to match, not even an empty one.
		return r.seesBGP() && holds(r, hops)
	})
	return c.listed(e.Test().Name(), condition, ifg.KindASPathList)
}

func (c *compiler) asPathTest(e expr) test[[]string] {
	switch e.Class {
	case "AsPathMatchAny":
		return some(e.Operands(), c.asPathTest)
	case "AsPathMatchExprReference":
		return c.asPathTest(c.definition(question.ASPathMatchExprs, e.Name()).Expr())
	case "AsPathMatchRegex":
		matches := regex(e.Word())
		return func(r *run, hops []string) bool { return matches(r, strings.Join(hops, " ")) }
	case "HasAsPathLength":
		holds := c.numberTest(e.Test())
		return func(r *run, hops []string) bool {
			counted := slices.DeleteFunc(slices.Clone(hops), inConfederation)
			return holds(r, int64(len(counted)))
		}
	case "AsSetsMatchingRanges":
		return hopsInRanges(e.ASRanges())
	}
	return unknownTest[[]string](e.Class)
}

// hopsInRanges looks for consecutive hops, each in its range.
func hopsInRanges(ranges []question.ASRange, atStart, atEnd bool) test[[]string] {
	return func(_ *run, hops []string) bool {
		for start := 0; start+len(ranges) <= len(hops); start++ {
			end := start + len(ranges)
			anchored := (!atStart || start == 0) && (!atEnd || end == len(hops))
			if anchored && slices.EqualFunc(hops[start:end], ranges, inRange) {
				return true
			}
		}
		return false
	}
}

func inRange(hop string, r question.ASRange) bool {
	return slices.ContainsFunc(numbersIn(hop), func(as int64) bool { return r.First <= as && as <= r.Last })
}

func (c *compiler) setASPath(e expr) statement {
	c.has(ASPath)
	list := c.asList(e.Operand())
	class := e.Class
	return func(r *run) result {
		given := list(r)
		hops := strings.Fields(r.output.ASPath)
		switch class {
		case "PrependAsPath":
			hops = append(given, hops...)
		case "ExcludeAsPath":
			hops = slices.DeleteFunc(hops, func(hop string) bool { return slices.Contains(given, hop) })
		case "RemovePrivateAs":
			hops = slices.DeleteFunc(hops, private)
		default:
			r.guess(class)
		}
		path := strings.Join(hops, " ")
		return r.set(func(route *ifg.Route) { route.ASPath = path })
	}
}

func (c *compiler) asList(e expr) func(*run) []string {
	items := e.Operands()
	times := func(*run) int64 { return 1 }
	if e.Class == "MultipliedAs" {
		items = []expr{e.Operand()}
		times = c.number(e.Quantity())
	}
	numbers := compileAll(items, c.number)
	return func(r *run) []string {
		var list []string
		for _, as := range numbers {
			list = append(list, strconv.FormatInt(as(r), 10))
		}
		return slices.Repeat(list, int(times(r)))
	}
}
