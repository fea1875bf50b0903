package locate

import (
	"slices"
	"strings"
)

// readJunos reads Junos in either form: braces or set commands.
func readJunos(doc *document) {
	tokens := tokenize(doc)
	// A captured prompt such as {master:0} puts braces into either form, so the majority decides.
	balance := 0
	for i, t := range tokens {
		if t.punctuation && t.text == ";" {
			balance++
		} else if t.text == "set" && (i == 0 || tokens[i-1].line < t.line) {
			balance--
		}
	}
	if balance > 0 {
		readBraces(doc, tokens)
	} else {
		readSet(doc, tokens)
	}
}

type token struct {
	text        string
	line        int
	punctuation bool
}

// tokenize splits Junos text into words and punctuation, and marks the lines that hold no word.
func tokenize(doc *document) []token {
	var tokens []token
	inComment := false
	for i := 0; i < len(doc.lines); i++ {
		doc.mark(Comment, i+1)
		for rest := doc.lines[i]; ; {
			if rest = strings.TrimLeft(rest, " \t"); inComment {
				var closed bool
				_, rest, closed = strings.Cut(rest, "*/")
				if inComment = !closed; closed {
					continue
				}
			}
			if rest == "" || rest[0] == '#' || rest[0] == '!' && rest == doc.lines[i] {
				break
			}
			t := token{line: i + 1}
			switch {
			case strings.HasPrefix(rest, "/*"):
				inComment, rest = true, rest[2:]
				continue
			case strings.IndexByte("{};[]", rest[0]) >= 0:
				t.text, t.punctuation, rest = rest[:1], true, rest[1:]
			case rest[0] == '"':
				t.text, rest = quoted(doc.lines, &i, rest[1:])
			default:
				end := strings.IndexAny(rest+" ", " \t{};[]")
				if closing := strings.IndexByte(rest, '>'); rest[0] == '<' && closing > 0 {
					end = closing + 1 // a wildcard may hold brackets
				}
				t.text, rest = rest[:end], rest[end:]
			}
			if tokens = append(tokens, t); !t.punctuation {
				doc.mark(Unmodelled, t.line)
			} else if doc.reasons[t.line-1] == Comment {
				doc.mark(Syntax, t.line)
			}
		}
	}
	return tokens
}

// quoted reads a string from after its opening quote. One that spans lines advances *index.
func quoted(lines []string, index *int, start string) (text, rest string) {
	for last, line := *index, start; ; line = lines[last] {
		for i := 0; i < len(line); i++ {
			switch line[i] {
			case '\\':
				i++
			case '"':
				*index = last
				return line[:i], line[i+1:]
			}
		}
		// A real string ends within a few lines; a stray quote must not swallow the file.
		const mostLines = 60
		if last++; last == len(lines) || last-*index > mostLines {
			return start, ""
		}
	}
}

func readBraces(doc *document, tokens []token) {
	type block struct {
		path     []string
		inactive bool
		opener   *statement
	}
	stack := []block{{}}
	var words []string
	var lines []int
	inactive := false
	for _, t := range tokens {
		switch outer := stack[len(stack)-1]; {
		case !t.punctuation:
			if len(lines) == 0 || lines[len(lines)-1] != t.line {
				lines = append(lines, t.line)
			}
			if len(words) > 0 || !strings.HasSuffix(t.text, ":") {
				words = append(words, t.text)
			} else if t.text == "inactive:" || t.text == "delete:" {
				inactive = true
			}
		case t.text == "}":
			if stack = stack[:max(1, len(stack)-1)]; outer.opener != nil {
				outer.opener.end = t.line
			}
			words, lines, inactive = nil, nil, false
		case t.text == "{" || t.text == ";":
			inner := block{path: slices.Concat(outer.path, words), inactive: inactive || outer.inactive}
			if inner.inactive {
				doc.mark(Inactive, lines...)
			} else if len(words) > 0 {
				inner.opener = &statement{lines: lines, words: inner.path, opener: t.text == "{"}
				doc.statements = append(doc.statements, inner.opener)
			}
			if t.text == "{" {
				stack = append(stack, inner)
			}
			words, lines, inactive = nil, nil, false
		}
	}
}

func readSet(doc *document, tokens []token) {
	var all []*statement
	for _, t := range tokens {
		if len(all) == 0 || all[len(all)-1].lines[0] != t.line {
			all = append(all, &statement{lines: []int{t.line}})
		}
		if s := all[len(all)-1]; !t.punctuation {
			s.words = append(s.words, t.text)
		}
	}
	all = slices.DeleteFunc(all, func(s *statement) bool { return len(s.words) < 2 })

	// A deactivation holds wherever it is written; a deletion only for what came before it.
	deactivated, deletedAt := map[string]bool{}, map[string]int{}
	for _, s := range all {
		switch path := " " + strings.Join(s.words[1:], " "); s.words[0] {
		case "deactivate", "activate":
			deactivated[path] = s.words[0] == "deactivate"
			doc.mark(Syntax, s.lines...)
		case "delete":
			deletedAt[path] = s.lines[0]
			doc.mark(Syntax, s.lines...)
		}
	}
	for _, s := range all {
		if s.words[0] != "set" {
			continue
		}
		s.words = s.words[1:]
		path, off := "", false
		for i := 0; i < len(s.words) && len(deactivated)+len(deletedAt) > 0 && !off; i++ {
			path += " " + s.words[i]
			off = deactivated[path] || deletedAt[path] > s.lines[0]
		}
		if off {
			doc.mark(Inactive, s.lines...)
		} else {
			doc.statements = append(doc.statements, s)
		}
	}
}
