package simulate

// This file wraps the simulations with the snapshot's recording. Each row is kept under its whole
// input, so that a recording does not depend on what was shared or batched.

import (
	"fmt"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/simulate/internal/walker"
)

const (
	policySection = "testRoutePolicies"
	filterSection = "testFilters"
	probeSection  = "traceroute"
)

func (s *Simulator) recall(section, key string) (question.Row, bool) {
	row, ok := s.snapshot.Recall(section, key)
	return question.RowOf(row), ok
}

// kept returns a row if it is going to be recorded. Others are not worth their memory.
func (s *Simulator) kept(row question.Row) question.Row {
	if s.snapshot.Recording() {
		return row
	}
	return question.Row{}
}

func (s *Simulator) inRecording() bool { return s.snapshot.Recording() || s.snapshot.Recalls() }

func (s *Simulator) recordedPolicy(input *ifg.PolicyInput, policy *walker.Policy) (policyAnswer, error) {
	if !s.inRecording() {
		return s.sharedPolicy(input, policy)
	}
	key := policyRecordKey(input)
	if row, ok := s.recall(policySection, key); ok && s.snapshot.Recalls() {
		return policyAnswer{PolicyResult: row.PolicyResult()}, nil
	}
	answer, err := s.sharedPolicy(input, policy)
	if err == nil {
		s.snapshot.Remember(policySection, key, answer.row.JSON())
	}
	return answer, err
}

func policyRecordKey(input *ifg.PolicyInput) string {
	direction := "out"
	if input.Import {
		direction = "in"
	}
	peer := ""
	if input.Session != nil {
		peer = input.Session.RemoteIP.String()
	}
	route := question.InputOf(input.Route).JSON()
	return strings.Join([]string{input.Device.Name, input.Policy, direction, peer, route}, " ")
}

func (s *Simulator) recordedFilter(f ifg.FilterInput) (filterAnswer, error) {
	if !s.inRecording() {
		return s.queuedFilter(f)
	}
	key := strings.Join([]string{f.Device.Name, f.Filter, ingress(f), f.Headers}, " ")
	if row, ok := s.recall(filterSection, key); ok && s.snapshot.Recalls() {
		return filterAnswer{Verdict: s.verdict(f.Device, row)}, nil
	}
	answer, err := s.queuedFilter(f)
	if err == nil {
		s.snapshot.Remember(filterSection, key, answer.row.JSON())
	}
	return answer, err
}

func (p probe) recordKey() string {
	return fmt.Sprint(p.from.Device.Name, " ", p.from.Name, " ", p.destination)
}

// recallProbes answers those that it can, and removes them. Reading a path adds its routes to the
// RIBs, so unlike the others a probe is recalled only during a fetch.
func (s *Simulator) recallProbes(pending map[probe]*ifg.Interface) {
	for p := range pending {
		if row, ok := s.recall(probeSection, p.recordKey()); ok {
			s.answerProbe(p, row.Journey())
			delete(pending, p)
		}
	}
}

func (s *Simulator) rememberProbe(p probe, row question.Row) {
	s.snapshot.Remember(probeSection, p.recordKey(), row.JSON())
}
