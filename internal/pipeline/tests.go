package pipeline

import (
	"context"
	"maps"
	"slices"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/report"
)

// A readSuite holds what was tested, and by whom.
type readSuite struct {
	tests []collector.Test
	// askers holds, for each of tests, the names of the tests that asked.
	askers   [][]string
	outcomes map[string]string
	gaps     []report.Gap
	warnings []string
	// near holds the near misses of some of tests.
	near map[int][]*ifg.Element
}

func readTests(ctx context.Context, network *collector.Network, questions []batfish.Question, options Options) (*readSuite, error) {
	counted := options.Suite.Counted(questions)
	askersOf := map[string][]string{}
	latest := map[string]batfish.Question{}
	askers := options.Suite.askers()
	for _, q := range counted {
		name := collector.QuestionName(q)
		askersOf[name] = append(askersOf[name], askers[q.Name]...)
		latest[name] = q
	}
	if options.Suite.Settled {
		counted = slices.Collect(maps.Values(latest))
	}
	tests, err := network.Tests(ctx, counted, options.stage("Reading the tests' answers"))
	if err != nil {
		return nil, err
	}
	s := &readSuite{tests: tests, outcomes: map[string]string{}}
	for _, test := range tests {
		s.askers = append(s.askers, askersOf[test.Name])
	}
	for _, names := range options.Suite.missing(questions) {
		s.gaps = append(s.gaps, report.Gap{Kind: "question", Subject: names[0], Reason: "Batfish does not list a question that it asked; was Batfish restarted?"})
	}
	add := func(file *collector.TestedFile, askers ...string) error {
		test, err := network.Tested(ctx, file)
		s.warnings = append(s.warnings, file.Warnings()...)
		s.tests, s.askers = append(s.tests, test), append(s.askers, askers)
		return err
	}
	for _, file := range options.Tested {
		if err := add(file); err != nil {
			return nil, err
		}
	}
	for _, test := range options.Suite.Tests {
		s.outcomes[test.Name] = test.Outcome
		if test.Outcome == report.Skipped {
			continue
		}
		if file, err := test.TestedFile(); err != nil {
			s.gaps = append(s.gaps, report.Gap{Kind: "fact", Subject: test.Name, Reason: err.Error()})
		} else if file != nil {
			if err := add(file, test.Name); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

// describe lists the tests by name, and the questions in the order of s.tests.
func (s *readSuite) describe() (tests []report.Test, questions []report.Question) {
	outcomes := maps.Clone(s.outcomes)
	for i, test := range s.tests {
		if len(s.askers[i]) == 0 {
			s.askers[i] = []string{test.Name}
			outcomes[test.Name] = s.outcomes[test.Name]
		}
	}
	names := slices.Sorted(maps.Keys(outcomes))
	for _, name := range names {
		tests = append(tests, report.Test{Name: name, Outcome: outcomes[name]})
	}
	for i, test := range s.tests {
		question := report.Question{Name: test.Name, Covers: string(test.Covers), Broad: test.Broad, Facts: len(test.Facts)}
		for _, name := range slices.Compact(slices.Sorted(slices.Values(s.askers[i]))) {
			index, _ := slices.BinarySearch(names, name)
			question.Tests = append(question.Tests, index)
		}
		questions = append(questions, question)
	}
	return tests, questions
}
