package walker

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/dlclark/regexp2"
	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// regex compiles a Java regular expression. Go's own engine cannot take time exponential in the
// input, so the backtracking one is only for what it lacks, such as look-around.
func regex(pattern string) func(*run, string) bool {
	compiled := sync.OnceValue(func() func(*run, string) bool {
		if plain, err := regexp.Compile(pattern); err == nil {
			return func(_ *run, text string) bool { return plain.MatchString(text) }
		}
		doubt := unknownTest[string]("the regular expression " + pattern)
		full, err := regexp2.Compile(pattern, regexp2.None)
		if err != nil {
			return doubt
		}
		full.MatchTimeout = time.Second
		return func(r *run, text string) bool {
			found, err := full.MatchString(text)
			return found || err != nil && doubt(r, text)
		}
	})
	return func(r *run, text string) bool { return compiled()(r, text) }
}

// members returns the AS numbers of one hop of a path.
func members(hop string) []string { return strings.Split(strings.Trim(hop, "{}()[]"), ",") }

func (c *compiler) matchASPath(n node) statement {
	c.has(ASPath)
	if n.class == "LegacyMatchAsPath" {
		name := n.m["expr"].Get("name").Str
		permits := acl(c.definition("asPathAccessLists", name).Get("lines"), func(line gjson.Result) func(*run, string) bool {
			return regex(line.Get("regex").Str)
		})
		return c.listed(name, test(func(r *run) bool { return permits(r, r.visible().ASPath) }), ifg.KindASPathList)
	}
	holds := c.asPathTest(n.m["asPathMatchExpr"])
	deduped := parse(n.m["asPathExpr"]).class == "DedupedAsPath"
	return c.listed(n.m["asPathMatchExpr"].Get("name").Str, test(func(r *run) bool {
		hops := strings.Fields(r.visible().ASPath)
		if deduped {
			hops = slices.Compact(hops)
		}
		// A route that is not BGP has no path to match, not even an empty one.
		return (r.visible().Origin != "" || r.readIntermediate) && holds(r, hops)
	}), ifg.KindASPathList)
}

func (c *compiler) asPathTest(value gjson.Result) func(*run, []string) bool {
	switch n := parse(value); n.class {
	case "AsPathMatchAny":
		return some(n.m["disjuncts"], c.asPathTest)
	case "AsPathMatchExprReference":
		return c.asPathTest(c.definition("asPathMatchExprs", n.m["name"].Str))
	case "AsPathMatchRegex":
		matches := regex(n.m["regex"].Str)
		return func(r *run, hops []string) bool { return matches(r, strings.Join(hops, " ")) }
	case "HasAsPathLength":
		holds := c.numberTest(n.m["comparison"])
		return func(r *run, hops []string) bool {
			outside := slices.DeleteFunc(slices.Clone(hops), func(hop string) bool { return hop[0] == '(' || hop[0] == '[' })
			return holds(r, int64(len(outside)))
		}
	case "AsSetsMatchingRanges":
		ranges, atStart, atEnd := n.m["asRanges"].Array(), n.m["anchorStart"].Bool(), n.m["anchorEnd"].Bool()
		return func(_ *run, hops []string) bool {
			for start := 0; start+len(ranges) <= len(hops); start++ {
				run := hops[start : start+len(ranges)]
				if (!atStart || start == 0) && (!atEnd || start+len(ranges) == len(hops)) && slices.EqualFunc(run, ranges, inRange) {
					return true
				}
			}
			return false
		}
	default:
		return unknownTest[[]string](n.class)
	}
}

func inRange(hop string, asRange gjson.Result) bool {
	end := func(name string, unbounded, inwards int64) int64 {
		if value := asRange.Get(name + "Endpoint"); !value.Exists() {
			return unbounded
		} else if asRange.Get(name+"BoundType").Str == "OPEN" {
			return value.Int() + inwards
		}
		return asRange.Get(name + "Endpoint").Int()
	}
	low, high := end("lower", 0, 1), end("upper", math.MaxUint32, -1)
	return slices.ContainsFunc(members(hop), func(member string) bool {
		as, err := strconv.ParseInt(member, 10, 64)
		return err == nil && low <= as && as <= high
	})
}

func (c *compiler) setASPath(n node) statement {
	c.has(ASPath)
	list := c.asList(parse(n.m["expr"]))
	return func(r *run) result {
		given, hops := list(r), strings.Fields(r.output.ASPath)
		switch n.class {
		case "PrependAsPath":
			hops = append(given, hops...)
		case "ExcludeAsPath":
			hops = slices.DeleteFunc(hops, func(hop string) bool { return slices.Contains(given, hop) })
		case "RemovePrivateAs":
			hops = slices.DeleteFunc(hops, private)
		default:
			r.guess(n.class)
		}
		path := strings.Join(hops, " ")
		return r.set(func(route *ifg.Route) { route.ASPath = path })
	}
}

func private(hop string) bool {
	as, _ := strconv.ParseInt(members(hop)[0], 10, 64) // Batfish wrote it
	return 64512 <= as && as <= 65534 || 4200000000 <= as && as <= 4294967294
}

func (c *compiler) asList(n node) func(*run) []string {
	items, times := n.m["list"].Array(), func(*run) int64 { return 1 }
	if n.class == "MultipliedAs" {
		items, times = []gjson.Result{n.m["expr"]}, c.number(n.m["number"])
	}
	var numbers []func(*run) int64
	for _, item := range items {
		numbers = append(numbers, c.number(item))
	}
	return func(r *run) []string {
		var list []string
		for _, as := range numbers {
			list = append(list, strconv.FormatInt(as(r), 10))
		}
		return slices.Repeat(list, int(times(r)))
	}
}
