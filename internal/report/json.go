package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/tidwall/gjson"
)

// WriteJSON writes coverage.json with one entry of each list a line, which diffs and greps well.
func (d *Document) WriteJSON(w io.Writer) error {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(d); err != nil {
		return err
	}
	out := &printer{w: w}
	separator := "{"
	gjson.ParseBytes(compact.Bytes()).ForEach(func(key, value gjson.Result) bool {
		out.printf("%s\n  %s: ", separator, key.Raw)
		separator = ","
		if !value.IsArray() || value.Raw == "[]" {
			out.printf("%s", value.Raw)
			return true
		}
		inner := "["
		value.ForEach(func(_, entry gjson.Result) bool {
			out.printf("%s\n    %s", inner, entry.Raw)
			inner = ","
			return true
		})
		out.printf("\n  ]")
		return true
	})
	out.printf("\n}\n")
	return out.err
}

// A printer keeps the first error of a run of writes.
type printer struct {
	w   io.Writer
	err error
}

func (p *printer) printf(format string, args ...any) {
	if p.err == nil {
		_, p.err = fmt.Fprintf(p.w, format, args...)
	}
}
