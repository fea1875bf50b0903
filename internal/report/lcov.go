package report

import (
	"io"
	"maps"
	"slices"
)

// writeLCOV gives a covered line one hit and any other considered line none; LCOV has no weak or dead.
func writeLCOV(w io.Writer, r *Report) error {
	out := &printer{w: w}
	for i := range r.Files {
		file := &r.Files[i]
		labels := file.Labels()
		if len(labels) == 0 { // genhtml rejects a record with no lines
			continue
		}
		out.printf("TN:\nSF:%s\n", Printable(r.RepositoryPath(file.Path)))
		for _, line := range slices.Sorted(maps.Keys(labels)) {
			out.printf("DA:%d,%d\n", line, hits(labels[line]))
		}
		out.printf("LF:%d\nLH:%d\nend_of_record\n", len(labels), file.Counts().Covered())
	}
	return out.err
}

func hits(label Label) int {
	if label.Covered() {
		return 1
	}
	return 0
}
