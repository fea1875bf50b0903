package locate

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const maxDepth = 64

// readJSON reads SONiC's config_db.json. Each value, and each empty object, is a statement made of
// the keys that lead to it. A key that only opens a block is syntax, like the brace after it.
func readJSON(doc *document) {
	r := jsonReader{doc: doc, text: strings.Join(doc.lines, "\n"), line: 1}
	r.decoder = json.NewDecoder(strings.NewReader(r.text))
	r.decoder.UseNumber()
	for i := range doc.lines {
		doc.mark(Syntax, i+1)
	}
	// Batfish has parsed the file, or reported that it could not; what was read so far stands.
	_ = r.value(nil)
}

type jsonReader struct {
	doc     *document
	text    string
	decoder *json.Decoder
	// line is that of the offset up to which line breaks have been counted.
	line, counted int
}

func (r *jsonReader) value(path []string) error {
	if len(path) > maxDepth {
		return errors.New("too deep")
	}
	token, err := r.decoder.Token()
	if err != nil {
		return err
	}
	opening, nested := token.(json.Delim)
	if !nested {
		r.emit(slices.Concat(path, []string{fmt.Sprint(token)}))
		return nil
	}
	if !r.decoder.More() && r.atClosing() {
		r.emit(path)
	}
	for r.decoder.More() {
		if err := r.member(path, opening == '{'); err != nil {
			return err
		}
	}
	_, err = r.decoder.Token()
	return err
}

func (r *jsonReader) member(path []string, keyed bool) error {
	if !keyed {
		return r.value(path)
	}
	key, err := r.decoder.Token()
	if err != nil {
		return err
	}
	return r.value(slices.Concat(path, strings.Split(fmt.Sprint(key), "|")))
}

func (r *jsonReader) atClosing() bool {
	rest := r.text[r.decoder.InputOffset():]
	return strings.HasPrefix(rest, "}") || strings.HasPrefix(rest, "]")
}

func (r *jsonReader) emit(words []string) {
	offset := int(r.decoder.InputOffset())
	r.line += strings.Count(r.text[r.counted:offset], "\n")
	r.counted = offset
	r.doc.mark(Unmodelled, r.line)
	r.doc.statements = append(r.doc.statements, &statement{lines: []int{r.line}, words: words})
}

var trailingComma = regexp.MustCompile(`,(\s*[}\]])`)

func dropTrailingCommas(lines []string) []string {
	text := trailingComma.ReplaceAllString(strings.Join(lines, "\n"), "$1")
	return strings.Split(text, "\n")
}
