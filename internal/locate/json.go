package locate

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// readJSON reads SONiC's config_db.json. Each value, and each empty object, is a statement made of
// the keys that lead to it. A key that only opens a block is syntax, like the brace after it.
func readJSON(doc *document) {
	text := strings.Join(doc.lines, "\n")
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	line, counted := 1, 0
	emit := func(words []string) {
		offset := int(decoder.InputOffset())
		line, counted = line+strings.Count(text[counted:offset], "\n"), offset
		doc.mark(Unmodelled, line)
		doc.statements = append(doc.statements, &statement{lines: []int{line}, words: words})
	}
	var value func(path []string) error
	value = func(path []string) error {
		token, err := decoder.Token()
		opening, nested := token.(json.Delim)
		if err != nil || len(path) > maxDepth {
			return fmt.Errorf("unreadable: %w", err)
		} else if !nested {
			emit(slices.Concat(path, []string{fmt.Sprint(token)}))
			return nil
		} else if !decoder.More() && strings.ContainsAny(text[decoder.InputOffset():][:min(1, len(text)-int(decoder.InputOffset()))], "}]") {
			emit(path)
		}
		for decoder.More() {
			member := path
			if opening == '{' {
				key, err := decoder.Token()
				if err != nil {
					return err
				}
				member = slices.Concat(path, strings.Split(fmt.Sprint(key), "|"))
			}
			if err := value(member); err != nil {
				return err
			}
		}
		_, err = decoder.Token()
		return err
	}
	for i := range doc.lines {
		doc.mark(Syntax, i+1)
	}
	// Batfish has parsed the file, or reported that it could not; what was read so far stands.
	_ = value(nil)
}

const maxDepth = 64
