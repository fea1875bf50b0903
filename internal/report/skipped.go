package report

import "slices"

// Skipped is the outcome of a test that cannot fail the run: one that was skipped, or is expected to fail.
const Skipped = "skipped"

// DropSkipped takes back what skipped tests cover. They cover something only if they were traced
// before their outcome was known.
func (d *Document) DropSkipped() {
	dropped := map[int]bool{}
	for i := range d.Elements {
		e := &d.Elements[i]
		e.Tests = slices.DeleteFunc(e.Tests, func(test int) bool {
			dropped[test] = d.Tests[test].Outcome == Skipped
			return dropped[test]
		})
		if len(e.Tests) == 0 && e.Label.Covered() {
			e.Label, e.BroadOnly = Uncovered, false
		}
	}
	for test, was := range dropped {
		if was {
			const reason = "it was traced before it was skipped; its own lines no longer count, " +
				"but one that it shares may be weak and shown as strong"
			d.Gaps = append(d.Gaps, Gap{Kind: "question", Subject: d.Tests[test].Name, Reason: reason})
		}
	}
	d.Tally()
}

// Vouched reports whether any of some tests passed, or may have.
func (d *Document) Vouched(tests []int) bool {
	return slices.ContainsFunc(tests, func(test int) bool {
		outcome := d.Tests[test].Outcome
		return outcome == "passed" || outcome == ""
	})
}
