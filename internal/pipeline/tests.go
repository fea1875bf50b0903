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
	// listing holds the tests and the files that list their facts outright.
	listing []collector.Asserter
	// near holds the near misses of each of tests.
	near [][]*ifg.Element
}

func readTests(
	ctx context.Context, network *collector.Network, questions []batfish.Question, options Options,
) (*readSuite, error) {
	s := &readSuite{outcomes: map[string]string{}}
	if err := s.addQuestions(ctx, network, questions, options); err != nil {
		return nil, err
	}
	for _, askers := range options.Suite.missing(questions) {
		const reason = "Batfish does not list a question that it asked; was Batfish restarted?"
		s.gaps = append(s.gaps, report.Gap{Kind: "question", Subject: askers[0], Reason: reason})
	}
	for _, file := range options.Tested {
		if err := s.addFile(ctx, network, file); err != nil {
			return nil, err
		}
	}
	for _, test := range options.Suite.Tests {
		s.outcomes[test.Name] = test.Outcome
		if err := s.addRows(ctx, network, test); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// addQuestions reads the answers to those that count. Questions that ask the same become one.
func (s *readSuite) addQuestions(
	ctx context.Context, network *collector.Network, questions []batfish.Question, options Options,
) error {
	counted := options.Suite.Counted(questions)
	askers := options.Suite.askers()
	askersOfSame := map[string][]string{}
	latest := map[string]batfish.Question{}
	for _, q := range counted {
		name := collector.QuestionName(q)
		askersOfSame[name] = append(askersOfSame[name], askers[q.Name]...)
		latest[name] = q
	}
	if options.Suite.Settled {
		counted = slices.Collect(maps.Values(latest))
	}
	tests, err := network.Tests(ctx, counted, options.stage("Reading the tests' answers"))
	for _, test := range tests {
		s.add(test, askersOfSame[test.Name])
	}
	return err
}

// addRows reads the facts that a test lists.
func (s *readSuite) addRows(ctx context.Context, network *collector.Network, test SuiteTest) error {
	if test.Outcome == report.Skipped || len(test.Tested) == 0 {
		return nil
	}
	file, err := test.TestedFile()
	if err != nil {
		s.gaps = append(s.gaps, report.Gap{Kind: "fact", Subject: test.Name, Reason: err.Error()})
		return nil
	}
	return s.addFile(ctx, network, file, test.Name)
}

func (s *readSuite) addFile(
	ctx context.Context, network *collector.Network, file *collector.TestedFile, askers ...string,
) error {
	test, err := network.Tested(ctx, file)
	s.add(test, askers)
	s.listing = append(s.listing, collector.Asserter{Name: append(askers, test.Name)[0], Facts: test.Facts})
	s.warnings = append(s.warnings, file.Warnings()...)
	return err
}

func (s *readSuite) add(test collector.Test, askers []string) {
	s.tests = append(s.tests, test)
	s.askers = append(s.askers, askers)
}

func (s *readSuite) facts() (all []ifg.Fact) {
	for _, test := range s.tests {
		all = append(all, test.Facts...)
	}
	return all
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
		question := report.Question{
			Name: test.Name, Covers: string(test.Covers), Broad: test.Broad, Facts: len(test.Facts),
		}
		for _, name := range slices.Compact(slices.Sorted(slices.Values(s.askers[i]))) {
			index, _ := slices.BinarySearch(names, name)
			question.Tests = append(question.Tests, index)
		}
		questions = append(questions, question)
	}
	return tests, questions
}
