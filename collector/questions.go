package collector

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/sync/errgroup"

	"bfcov/batfish"
	"bfcov/ifg"
)

// A Test is a question that a test asked, or a file of tested facts.
type Test struct {
	// Name describes it, like routes(network=10.0.0.0/8, nodes=r1).
	Name  string
	Facts []ifg.Fact
}

// Tests reads the answers to the given questions. Questions that ask the same become one test.
func (n *Network) Tests(ctx context.Context, questions []batfish.Question, progress func(done, total int)) ([]Test, error) {
	byName := map[string]batfish.Question{}
	asked := map[string]int{}
	for _, q := range questions {
		byName[testName(q)] = q
		// Batfish keeps one answer for a name. Pybatfish reuses a name of its own only for the same question.
		if asked[q.Name+" "+q.Reference]++; asked[q.Name+" "+q.Reference] == 2 && !madeUpName.MatchString(q.Name) {
			n.gap("question", q.Name, "the name was used more than once, and only its last answer can be read")
		}
	}
	names := slices.Sorted(maps.Keys(byName))
	tests := make([]Test, len(names))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(4)
	done := 0
	for i, name := range names {
		group.Go(func() (err error) {
			tests[i], err = n.test(ctx, name, byName[name])
			n.mu.Lock()
			defer n.mu.Unlock()
			done++
			progress(done, len(names))
			return err
		})
	}
	return tests, group.Wait()
}

// A reading turns one question's answer into facts.
type reading struct {
	*Network
	question batfish.Question
	params   map[string]any
	facts    []ifg.Fact
	// nodes holds the nodes that the answer has routes of.
	nodes map[string]bool
}

func (r *reading) add(facts ...ifg.Fact) { r.facts = append(r.facts, facts...) }

func (r *reading) addElements(elements []*ifg.Element) {
	for _, e := range elements {
		r.add(e)
	}
}

func (r *reading) param(name string) string {
	if value := r.params[name]; value != nil {
		return fmt.Sprint(value)
	}
	return ""
}

func (n *Network) test(ctx context.Context, name string, q batfish.Question) (Test, error) {
	test := Test{Name: name}
	kind, known := questionKinds[q.Class()]
	switch {
	case len(q.Definition) == 0:
		n.gap("question", name, "it was deleted from Batfish before bfcov read it")
		return test, nil
	case !known || q.Reference != "" && kind.row != nil:
		n.gap("question", name, "bfcov cannot tell what this kind of question covers")
		return test, nil
	case kind.row == nil:
		return test, nil
	}
	r := &reading{Network: n, question: q, params: q.Query().Params, nodes: map[string]bool{}}
	if kind.before != nil {
		if err := kind.before(ctx, r); err != nil {
			return test, err
		}
	}
	complete := true
	err := n.snapshot.Answer(ctx, q, func(row gjson.Result) error {
		if err := kind.row(r, row); err != nil {
			complete = false
			n.gap("question", name, "%v", err)
		}
		return nil
	})
	if errors.Is(err, batfish.ErrNoAnswer) {
		n.gap("question", name, "it has no answer: %v", err)
		return test, nil
	}
	if err == nil && complete && kind.after != nil {
		kind.after(r)
	}
	test.Facts = r.facts
	return test, err
}

var madeUpName = regexp.MustCompile(`^__(.+)_[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// testName describes a question by its parameters, which unlike Pybatfish's random name are the
// same in every run.
func testName(q batfish.Question) string {
	name := q.Name
	if match := madeUpName.FindStringSubmatch(name); match != nil {
		name = match[1]
	}
	var params []string
	members(gjson.GetBytes(q.Definition, "instance.variables"), func(key string, variable gjson.Result) {
		if value := describe(variable.Get("value")); value != "" && !isDefault(key, value) {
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
