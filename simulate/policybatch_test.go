package simulate

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

// distinct returns inputs that no policy of the lab can share.
func (l *lab) distinct(node, policy string, first, count int) []ifg.PolicyInput {
	var inputs []ifg.PolicyInput
	for i := first; i < first+count; i++ {
		input := l.input(node, policy, fmt.Sprintf("10.%d.%d.0/24", i/256, i%256))
		input.Route.Metric = int64(i)
		inputs = append(inputs, input)
	}
	return inputs
}

func (o *oracle) questions() string {
	var texts []string
	for _, q := range o.asked {
		texts = append(texts, fmt.Sprint(q.Nodes, q.Policies, len(q.Routes)))
	}
	slices.Sort(texts)
	return strings.Join(texts, ", ")
}

func TestJobsShareAQuestionUnlessThatWastesMoreRows(t *testing.T) {
	l := newLab(t).replayed(t)
	for name, c := range map[string]struct {
		inputs [][]ifg.PolicyInput
		want   string
	}{
		"the same routes": {
			[][]ifg.PolicyInput{l.distinct("a", "PREFIX", 0, 500), l.distinct("b", "PREFIX", 0, 500)},
			"[a b] [PREFIX] 500",
		},
		"199 rows wasted": {
			[][]ifg.PolicyInput{l.distinct("a", "PREFIX", 0, 100), l.distinct("b", "PREFIX", 100, 99)},
			"[a b] [PREFIX] 199",
		},
		"200 rows wasted": {
			[][]ifg.PolicyInput{l.distinct("a", "PREFIX", 0, 100), l.distinct("b", "PREFIX", 100, 100)},
			"[a] [PREFIX] 100, [b] [PREFIX] 100",
		},
		"every name is run on every node": {
			[][]ifg.PolicyInput{l.distinct("a", "METRIC", 0, 99), l.distinct("b", "PREFER", 0, 99)},
			"[a b] [METRIC PREFER] 99",
		},
		"which can cost too much": {
			[][]ifg.PolicyInput{l.distinct("a", "METRIC", 0, 100), l.distinct("b", "PREFER", 0, 100)},
			"[a] [METRIC] 100, [b] [PREFER] 100",
		},
		"the largest answer": {
			[][]ifg.PolicyInput{l.distinct("a", "PREFIX", 0, 5000), l.distinct("b", "PREFIX", 0, 5000)},
			"[a b] [PREFIX] 5000",
		},
		"a job too large for one": {
			[][]ifg.PolicyInput{l.distinct("a", "PREFIX", 0, 10_001)},
			"[a] [PREFIX] 1, [a] [PREFIX] 10000",
		},
	} {
		o := l.oracle()
		_, err := outcomesOf(o.Simulator, slices.Concat(c.inputs...)...)
		if got := o.questions(); got != c.want || err != nil {
			t.Errorf("%s: asked %s, want %s; %v", name, got, c.want, err)
		}
	}
}

func TestEqualRunsAskEqualQuestions(t *testing.T) {
	l := newLab(t).replayed(t)
	inputs := slices.Concat(
		l.distinct("a", "PREFIX", 0, 9), l.distinct("b", "METRIC", 0, 9), l.distinct("a", "METRIC", 0, 9),
	)
	asked := func() string {
		o := l.oracle()
		_, err := outcomesOf(o.Simulator, inputs...)
		scenario.Must(t, err)
		return fmt.Sprint(o.asked)
	}
	first := asked()
	slices.Reverse(inputs)
	if second := asked(); first != second {
		t.Errorf("asked %s, and then %s", first, second)
	}
}

func TestAPolicyThatBatfishFailsIsWalkedAndSpoilsNoOther(t *testing.T) {
	l := newLab(t).replayed(t)
	o := l.oracle()
	o.fault = func(q question.TestPolicies) error {
		if slices.Contains(q.Policies, "MARK") {
			return batfish.ErrNoAnswer
		}
		return nil
	}
	var inputs []ifg.PolicyInput
	for _, policy := range []string{"MARK", "METRIC", "PREFER"} {
		inputs = append(inputs, l.input("a", policy, "10.1.0.0/16"))
	}
	outcomes, err := outcomesOf(o.Simulator, inputs...)
	scenario.Must(t, err)
	const want = "[a] [MARK METRIC PREFER] 2, [a] [MARK METRIC] 2, [a] [MARK] 1, [a] [METRIC] 1, [a] [PREFER] 1"
	if got := o.questions(); got != want {
		t.Errorf("asked %s, want %s", got, want)
	}
	for i, input := range inputs {
		walked := len(outcomes[i][0].Config) > 0 // the oracle's rows have no trace
		if !sameOutcome(outcomes[i], o.walk(input)) || walked != (input.Policy == "MARK") {
			t.Errorf("%s: got %+v", input, outcomes[i])
		}
	}
}

func TestAnyOtherErrorEndsTheFetch(t *testing.T) {
	l := newLab(t).replayed(t)
	lost := errors.New("connection lost")
	for _, answered := range []int{0, 1} {
		o := l.oracle()
		o.fault = func(question.TestPolicies) error {
			if len(o.asked) > answered {
				return lost
			}
			return batfish.ErrNoAnswer
		}
		_, err := outcomesOf(o.Simulator, l.input("a", "MARK", "10.1.0.0/16"), l.input("a", "TAG", "10.1.0.0/16"))
		if !errors.Is(err, lost) || len(o.asked) != answered+1 {
			t.Errorf("got %v after %d questions", err, len(o.asked))
		}
	}
}
