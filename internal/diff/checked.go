package diff

// This file counts the changed lines that a test would miss.

import (
	"fmt"

	"bfcov/internal/report"
)

// noteChecked takes a changed line that is tested or untested. One that was removed goes by the baseline.
func (d *Diff) noteChecked(file string, where at) {
	version := d.current
	if where.removed && d.baseline != nil {
		version = d.baseline
	}
	if !d.current.KnowsAssertions() {
		return
	}
	isOfVersion := where.removed == (version == d.baseline)
	if f := version.files[file]; f != nil && isOfVersion && f.IsChecked(where.line) {
		d.ChangedChecked++
	} else {
		d.unchecked = append(d.unchecked, placeText(file, where))
	}
}

func placeText(file string, where at) string {
	if where.removed {
		return fmt.Sprintf("%s:%d (removed)", file, where.line)
	}
	return fmt.Sprintf("%s:%d", file, where.line)
}

func (d *Diff) checkedTotals() string {
	if d.Changed == nil || d.Changed.Considered == 0 || !d.current.KnowsAssertions() {
		return ""
	}
	whole := d.Changed.Considered
	return fmt.Sprintf("\n**Changed lines: %s checked** (%d of %d, without which a test would fail).\n",
		report.Percent(d.ChangedChecked, whole), d.ChangedChecked, whole)
}
