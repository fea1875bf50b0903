package report

import (
	"io"
	"testing"
)

// Whatever is accepted as a report must merge and be written in every format.
func FuzzParse(f *testing.F) {
	f.Add(`{"schema":1,"summary":{"considered":1,"strong":1},"files":[{"path":"a"}],"tests":[{"name":"t","outcome":"failed"}],
		"questions":[{"name":"q","tests":[0]}],"elements":[{"file":"a","lines":[1],"label":"strong","tests":[0]}]}`)
	f.Add(`{"schema":1,"elements":[{"file":"a","lines":[1],"label":"strong","tests":[7]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := parse([]byte(text))
		if err != nil {
			return
		}
		twin, _ := parse([]byte(text))
		r := &Report{Document: doc}
		if err := r.Merge(&Report{Document: twin}); err == nil && r.Summary != twin.Summary {
			t.Errorf("merging %+v with itself gave %+v", twin.Summary, r.Summary)
		}
		for _, format := range formats {
			if err := format.Write(io.Discard, r); err != nil {
				t.Error(err)
			}
		}
	})
}
