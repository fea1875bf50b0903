package collector

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/tasks"
)

// A Test is a question that a test asked, or a file of tested facts.
type Test struct {
	// Name describes it, like routes(network=10.0.0.0/8, nodes=r1).
	Name string
	// Asked holds each time that the question was asked.
	Asked  []batfish.Question
	Covers Covers
	// Broad is set if it fetches in bulk, so that the test may have looked at only some of its rows.
	Broad bool
	// Nodes holds the nodes that its rows are about, unless they are traces.
	Nodes map[string]bool
	Facts []ifg.Fact
}

// Covers says how a question counts. Its value appears in reports.
type Covers string

// The ways in which a question counts.
const (
	// CoversRows is for a question whose rows are the tested facts.
	CoversRows Covers = "rows"
	// CoversSpace is for one that proves something of a whole space, and covers what decides it.
	CoversSpace Covers = "space"
	// CoversNothing is for lint, and for what describes the snapshot.
	CoversNothing Covers = "nothing"
	// CoversUnknown comes with a gap.
	CoversUnknown Covers = "unknown"
)

// Tests reads the answers to the given questions. Questions that ask the same become one test.
func (n *Network) Tests(ctx context.Context, questions []batfish.Question, progress func(done, total int)) ([]Test, error) {
	byName := map[string][]batfish.Question{}
	asked := map[string]int{}
	for _, q := range questions {
		name := QuestionName(q)
		byName[name] = append(byName[name], q)
		// Batfish keeps one answer for a name. Pybatfish reuses a name of its own only for the same question.
		if asked[q.Name+" "+q.Reference]++; asked[q.Name+" "+q.Reference] == 2 && !madeUpName.MatchString(q.Name) {
			n.gap("question", q.Name, "the name was used more than once, and only its last answer can be read")
		}
	}
	names := slices.Sorted(maps.Keys(byName))
	tests := make([]Test, len(names))
	group, groupCtx := tasks.WithContext(ctx)
	group.SetLimit(1 + 4)
	tested := make(chan []ifg.Fact, len(names))
	var readers sync.WaitGroup
	readers.Add(len(names))
	group.Go(func() error {
		// A test that reads the BGP RIB may be about to hand it over.
		if n.fetchesWhole() || n.snapshot.Replaying() || slices.ContainsFunc(questions, readsBGPRIB) {
			return nil
		}
		return n.prefetch(groupCtx, tested)
	})
	claims := make([][]claim, len(names))
	done := 0
	for i, name := range names {
		group.Go(func() (err error) {
			defer readers.Done()
			r := &reading{Network: n, Test: &tests[i]}
			tests[i] = Test{Name: name, Asked: byName[name], Covers: CoversUnknown, Nodes: map[string]bool{}}
			err = r.read(groupCtx)
			claims[i] = r.claims
			tested <- tests[i].Facts
			n.mu.Lock()
			defer n.mu.Unlock()
			done++
			progress(done, len(names))
			return err
		})
	}
	readers.Wait()
	close(tested)
	if err := group.Wait(); err != nil {
		return nil, err
	}
	// A first pass queues every lookup, so that one wave serves all the questions.
	for _, c := range slices.Concat(claims...) {
		_, _ = c.find(n) // resolve meets any error again
	}
	for i := range tests {
		facts, err := n.resolve(ctx, tests[i].Name, claims[i])
		if err != nil {
			return nil, err
		}
		tests[i].Facts = append(tests[i].Facts, facts...)
	}
	return tests, nil
}

var madeUpName = regexp.MustCompile(`^__(.+)_[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// QuestionName describes a question by its parameters, which unlike Pybatfish's random name are the
// same in every run.
func QuestionName(q batfish.Question) string {
	name := q.Name
	if match := madeUpName.FindStringSubmatch(name); match != nil {
		name = match[1]
	}
	var params []string
	members(gjson.GetBytes(q.Definition, "instance.variables"), func(key string, variable gjson.Result) {
		if value := describe(variable.Get("value")); key == "community" { // SNMP's, a secret
			params = append(params, key+"=…")
		} else if value != "" && !isDefault(key, value) {
			params = append(params, key+"="+value)
		}
	})
	if slices.Sort(params); q.Reference != "" {
		params = append(params, "reference_snapshot="+q.Reference)
	}
	// A question may carry hundreds of routes. A digest of the rest keeps its name distinct.
	const longest = 240
	text := strings.Join(params, ", ")
	if len(text) > longest {
		digest := sha256.Sum256([]byte(text))
		text = fmt.Sprintf("%s… #%x", strings.ToValidUTF8(text[:longest], ""), digest[:6])
	}
	return name + "(" + text + ")"
}

func isDefault(key, value string) bool {
	return value == ".*" || key == "prefixMatchType" && value == "EXACT"
}

// describe writes a JSON value briefly, without what is null or empty.
func describe(value gjson.Result) string {
	if value.Type != gjson.JSON {
		return value.String()
	}
	var parts []string
	members(value, func(key string, member gjson.Result) {
		if text := describe(member); text != "" && value.IsArray() {
			parts = append(parts, text)
		} else if text != "" && key != "class" {
			parts = append(parts, key+"="+text)
		}
	})
	if len(parts) == 0 {
		return ""
	} else if value.IsArray() {
		return "[" + strings.Join(parts, ", ") + "]"
	}
	slices.Sort(parts)
	return "{" + strings.Join(parts, ", ") + "}"
}
