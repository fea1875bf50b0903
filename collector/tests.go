package collector

import (
	"context"
	"encoding/json"

	"bfcov/batfish"
	"bfcov/collector/internal/asked"
	"bfcov/collector/internal/tested"
	"bfcov/internal/question"
)

type (
	// A Test is a question that a test asked, or a file of tested facts. It has a Name, each time
	// that it was Asked, how it Covers, whether it is Broad, the Nodes of its rows, and its Facts.
	Test = asked.Test
	// Covers says how a question counts. Its value appears in reports.
	Covers = asked.Covers
)

// The ways in which a question counts.
const (
	// CoversRows is for a question whose rows are the tested facts.
	CoversRows = asked.CoversRows
	// CoversSpace is for one that proves something of a whole space, and covers what decides it.
	CoversSpace = asked.CoversSpace
	// CoversNothing is for lint, and for what describes the snapshot.
	CoversNothing = asked.CoversNothing
	// CoversUnknown comes with a gap.
	CoversUnknown = asked.CoversUnknown
)

// Tests reads the answers to the given questions. Questions that ask the same become one test.
func (n *Network) Tests(
	ctx context.Context, questions []batfish.Question, progress func(done, total int),
) ([]Test, error) {
	return asked.Tests(ctx, n.state, questions, progress)
}

// QuestionName describes a question by its parameters, which unlike Pybatfish's random name are the
// same in every run.
func QuestionName(q batfish.Question) string { return question.Name(q) }

// KeepAnswer puts a question's answer into the snapshot's memory, if covering it takes the answer.
//
// Deprecated: for bfcov's own use.
func KeepAnswer(ctx context.Context, snapshot *batfish.Snapshot, q batfish.Question) error {
	return asked.KeepAnswer(ctx, snapshot, q)
}

// A TestedFile lists facts that were tested by other means: another tool, or a live device.
type TestedFile struct{ file tested.File }

// ReadTested reads JSON or CSV, and checks all that can be checked without a snapshot.
func ReadTested(name string, data []byte) (*TestedFile, error) {
	file, err := tested.Read(name, data)
	if err != nil {
		return nil, err
	}
	return &TestedFile{*file}, nil
}

// Warnings names the columns that look like ones that bfcov reads, and were not used. Their rows
// may count for more than was tested. It also tells of a file with no rows.
func (f *TestedFile) Warnings() (warnings []string) { return f.file.Warnings() }

// Rows returns the file's entries in a form that [ReadTested] reads again.
func (f *TestedFile) Rows() []json.RawMessage { return f.file.Rows() }

// Tested finds the facts that a file lists. Each entry that the snapshot lacks is a gap.
func (n *Network) Tested(ctx context.Context, file *TestedFile) (Test, error) {
	facts, err := n.state.Resolve(ctx, file.file.Claims)
	return Test{Name: file.file.Name, Covers: CoversRows, Facts: facts}, err
}
