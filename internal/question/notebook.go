package question

import (
	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// A Notebook is the part of a [batfish.Snapshot] in which those who batch their questions record
// the rows, each under a key that does not depend on the batch.
type Notebook interface {
	Recording() bool
	Recalls() bool
	Remember(section, key string, value gjson.Result)
	Recall(section, key string) (gjson.Result, bool)
	Recalled(section string) []string
	RememberRows(section, key string, each batfish.RowFunc, fetch func(batfish.RowFunc) error) error
	RecallRows(section, key string, each batfish.RowFunc) error
}

// Mark is recorded under a key that says all by itself.
var Mark = Row{gjson.Parse("true")}
