package pipeline

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/internal/assertion"
	"bfcov/internal/report"
	"bfcov/internal/textfile"
)

// A Suite says which test asked which question. Batfish does not know.
type Suite struct {
	Tests []SuiteTest `json:"tests"`
	// Ignore names the questions that do not count.
	Ignore []string `json:"ignore"`
	// Only leaves out the questions that no test claims.
	Only bool `json:"only"`
	// Settled says that no reference book, node role or question's name has changed its meaning
	// among these questions, so that the last answer to each stands for all.
	Settled bool `json:"settled,omitzero"`
}

// A SuiteTest is a test or a fixture.
type SuiteTest struct {
	Name    string `json:"name"`
	Outcome string `json:"outcome"`
	// Questions holds the names under which Batfish stores them.
	Questions []string `json:"questions"`
	// Tested holds rows like those of a --tested file.
	Tested []json.RawMessage `json:"tested"`
	// Assertions is nil for a test that is not known to depend on any answer.
	Assertions *assertion.Set `json:"assertions,omitempty"`
}

var outcomes = []string{"", "passed", "failed", "error", report.Skipped}

// ReadSuite reads a suite from JSON.
func ReadSuite(data []byte) (*Suite, error) {
	var suite Suite
	decoder := json.NewDecoder(strings.NewReader(textfile.Decode(data)))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&suite); err != nil {
		return nil, fmt.Errorf(`expected JSON like {"tests": [{"name": "...", "questions": ["..."]}]}: %w`, err)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, errors.New("there is more after its first JSON value")
	}
	for i := range suite.Tests {
		if err := suite.Tests[i].normalise(); err != nil {
			return nil, err
		}
	}
	return &suite, nil
}

func (t *SuiteTest) normalise() error {
	if t.Name == "" {
		return errors.New("a test has no name")
	}
	t.Outcome = strings.ToLower(strings.TrimSpace(t.Outcome))
	if !slices.Contains(outcomes, t.Outcome) {
		return fmt.Errorf("the outcome of %s is %q, and must be passed, failed, error or skipped", t.Name, t.Outcome)
	}
	if t.Assertions == nil {
		return nil
	}
	if err := t.Assertions.Validate(); err != nil {
		return fmt.Errorf("the assertions of %s: %w", t.Name, err)
	}
	return nil
}

// Add takes in another suite. A test of the same name is replaced.
func (s *Suite) Add(other *Suite) {
	replaced := map[string]bool{}
	for _, test := range other.Tests {
		replaced[test.Name] = true
	}
	s.Tests = slices.DeleteFunc(s.Tests, func(t SuiteTest) bool { return replaced[t.Name] })
	s.Tests = append(s.Tests, other.Tests...)
	s.Ignore = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Ignore, other.Ignore))))
	s.Only = s.Only || other.Only
}

// Join takes in another suite of the same run. A test that both have keeps the questions of both.
func (s *Suite) Join(other *Suite) {
	s.Tests = append(s.Tests, other.Tests...)
	s.Ignore = append(s.Ignore, other.Ignore...)
	s.Only = s.Only || other.Only
	s.Settled = s.Settled && other.Settled
}

// askers maps each question's name to the tests that asked it and were not skipped.
func (s *Suite) askers() map[string][]string {
	askers := map[string][]string{}
	for _, test := range s.Tests {
		for _, question := range test.Questions {
			if test.Outcome != report.Skipped {
				askers[question] = append(askers[question], test.Name)
			}
		}
	}
	return askers
}

// Counted returns the questions that count.
func (s *Suite) Counted(questions []batfish.Question) []batfish.Question {
	askers := s.askers()
	ignored := map[string]bool{}
	for _, name := range s.Ignore {
		ignored[name] = true
	}
	for _, test := range s.Tests {
		for _, name := range test.Questions {
			ignored[name] = true // unless a test that was not skipped asked it
		}
	}
	return slices.DeleteFunc(slices.Clone(questions), func(q batfish.Question) bool {
		return askers[q.Name] == nil && (s.Only || ignored[q.Name])
	})
}

// missing returns the questions that a test claims and Batfish does not list.
func (s *Suite) missing(questions []batfish.Question) map[string][]string {
	askers := s.askers()
	for _, q := range questions {
		delete(askers, q.Name)
	}
	return askers
}

// TestedFile reads the test's rows. It returns nil if there are none.
func (t SuiteTest) TestedFile() (*collector.TestedFile, error) {
	if len(t.Tested) == 0 {
		return nil, nil
	}
	rows, err := json.Marshal(t.Tested)
	if err != nil {
		return nil, err
	}
	return collector.ReadTested("tested by "+t.Name, rows)
}
