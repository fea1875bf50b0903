// Package assertion describes what a test's verdict depends on, and the lines that this needs.
package assertion

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"slices"
)

// The ways in which the search for a test's assertions can end.
const (
	Complete = "complete"
	// Sampled is for one that a budget cut short.
	Sampled = "sampled"
	// Unstable is for a test that did not pass again on unaltered answers.
	Unstable = "unstable"
	NotRerun = "not rerun"
)

// Set holds the assertions of one test.
type Set struct {
	Status string  `json:"status"`
	Reason string  `json:"reason,omitempty"`
	Checks []Check `json:"checks"`
}

// A Check is one thing about an answer without which a test fails. It has Rows, Absent or Empty.
type Check struct {
	// Question is the name under which Batfish stores it.
	Question string `json:"question"`
	// At is where the test fails, such as test_bgp.py:12.
	At string `json:"at,omitempty"`
	// Rows are as Batfish wrote them. Any one of them must be there, unless a Column is set.
	Rows []json.RawMessage `json:"rows,omitempty"`
	// Column names the cell of the one row that must be as it is, or after a dot a part of the cell.
	Column string `json:"column,omitempty"`
	// Values, if not nil, narrows a cell that is a list to some of its items.
	Values []string `json:"values,omitzero"`
	Absent *Route   `json:"absent,omitempty"`
	// Empty is set if the answer must have no rows.
	Empty bool `json:"empty,omitempty"`
}

// OfCell makes the check of a cell, or with no column of a row's being there.
func OfCell(question, row, column string) Check {
	return Check{Question: question, Rows: []json.RawMessage{json.RawMessage(row)}, Column: column}
}

// A Route is one that a VRF must not have. If Longer is set, it stands for those within the prefix.
type Route struct {
	Node    string       `json:"node"`
	VRF     string       `json:"vrf"`
	Network netip.Prefix `json:"network"`
	Longer  bool         `json:"longer,omitempty"`
}

// Validate checks all that can be checked without a snapshot.
func (s *Set) Validate() error {
	if !slices.Contains([]string{Complete, Sampled, Unstable, NotRerun}, s.Status) {
		return fmt.Errorf("their status is %q, and must be complete, sampled, unstable or not rerun", s.Status)
	}
	for i, c := range s.Checks {
		if err := c.validate(); err != nil {
			return fmt.Errorf("check %d %w", i+1, err)
		}
	}
	return nil
}

func (c Check) validate() error {
	given := slices.DeleteFunc([]bool{len(c.Rows) > 0, c.Absent != nil, c.Empty}, func(has bool) bool { return !has })
	switch {
	case c.Question == "":
		return errors.New("names no question")
	case len(given) != 1:
		return errors.New("must have just one of rows, absent and empty")
	case c.Column != "" && len(c.Rows) != 1:
		return errors.New("has a column, and so must have one row")
	case c.Absent != nil && !c.Absent.Network.Addr().Is4():
		return errors.New("needs an IPv4 network")
	}
	return nil
}

// A Finding is some lines of one file that a check needs.
type Finding struct {
	// What describes the check, and At is its own.
	What, At string
	File     string
	Lines    []int
}

// An Outlook is what could be checked in one file.
type Outlook struct {
	// Settings holds the lines that a test can check though they are not considered.
	Settings []int
	// Hints says what a test would have to assert to check a line, where that is known.
	Hints map[int]string
}
