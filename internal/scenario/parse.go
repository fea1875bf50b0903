package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"bfcov/collector"
	"bfcov/internal/report"
)

var marks = map[string]report.Label{"S": report.Strong, "W": report.Weak, "U": report.Uncovered, "D": report.Dead}

// looksLikeHeader is loose, so that a misspelt header does not pass as prose.
var looksLikeHeader = regexp.MustCompile(`^[\w-]+\s*:`)

type parser struct {
	*Scenario
	// savedAs holds the encodings of the files that are yet to come.
	savedAs map[string]string
	// untested is set if a header gives a reason why nothing is tested.
	untested bool
}

func parse(name string, data []byte) (*Scenario, error) {
	s := &Scenario{
		Name:   name,
		Files:  map[string][]byte{},
		Lines:  map[string][]string{},
		Labels: map[string]map[int]report.Label{},
	}
	p := &parser{Scenario: s, savedAs: map[string]string{}}
	archive := txtar.Parse(data)
	if err := p.readComment(string(archive.Comment)); err != nil {
		return nil, err
	}
	for _, file := range archive.Files {
		if err := p.readFile(file.Name, string(file.Data)); err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name, err)
		}
	}
	return s, p.checkWhole()
}

// readComment reads prose, and then nothing but headers.
func (p *parser) readComment(comment string) error {
	inHeaders := false
	for line := range strings.Lines(comment) {
		line = strings.TrimSpace(line)
		inHeaders = inHeaders || looksLikeHeader.MatchString(line)
		if !inHeaders || line == "" {
			continue
		}
		if err := p.readHeader(line); err != nil {
			return fmt.Errorf("%q: %w", line, err)
		}
	}
	return nil
}

func (p *parser) readHeader(line string) error {
	key, value, _ := strings.Cut(line, ": ")
	switch key {
	case "ask":
		p.Asks = append(p.Asks, value)
		_, err := parseAsk(value)
		return err
	case "gap":
		p.Gaps = append(p.Gaps, value)
	case "untested":
		p.untested = true
	case "displaced":
		count, err := strconv.Atoi(value)
		if err != nil || count < 1 || p.Displaced > 0 {
			return errors.New("expected one positive number")
		}
		p.Displaced = count
	case "saved-as":
		encoding, file, _ := strings.Cut(value, " ")
		if p.savedAs[file] != "" {
			return errors.New("the file already has an encoding")
		}
		p.savedAs[file] = encoding
	default:
		return errors.New("unknown header")
	}
	return nil
}

func (p *parser) readFile(name, marked string) error {
	if p.Labels[name] != nil {
		return errors.New("there are two files of this name")
	}
	lines, labels, err := splitMargin(marked)
	if err != nil {
		return err
	}
	p.Lines[name] = lines
	p.Labels[name] = labels

	text, err := encode(strings.Join(lines, "\n")+"\n", p.savedAs[name])
	if err != nil {
		return err
	}
	delete(p.savedAs, name)
	if strings.HasPrefix(name, "tested.") {
		return p.readTested(name, text)
	}
	p.Files[name] = []byte(text)
	return nil
}

func (p *parser) readTested(name, text string) error {
	tested, err := collector.ReadTested(name, []byte(text))
	if err != nil {
		return err
	}
	if len(tested.Rows()) == 0 {
		return errors.New("it has no rows")
	}
	p.Tested = append(p.Tested, tested)
	return nil
}

func splitMargin(marked string) (lines []string, labels map[int]report.Label, err error) {
	labels = map[int]report.Label{}
	for line := range strings.Lines(marked) {
		line = strings.TrimSuffix(line, "\n")
		margin := line[:min(2, len(line))]
		lines = append(lines, line[len(margin):])
		mark := strings.TrimRight(margin, " ")
		if mark == "" {
			continue
		}
		label, known := marks[mark]
		if !known {
			return nil, nil, fmt.Errorf("line %d has the unknown margin %q", len(lines), margin)
		}
		labels[len(lines)] = label
	}
	return lines, labels, nil
}

func encode(text, savedAs string) (string, error) {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	switch savedAs {
	case "":
		return text, nil
	case "crlf":
		return crlf, nil
	case "bom":
		return "\ufeff" + text, nil
	case "utf-16":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	case "latin-1":
		return charmap.ISO8859_1.NewEncoder().String(text)
	}
	return "", fmt.Errorf("unknown encoding %q", savedAs)
}

func (p *parser) checkWhole() error {
	for file := range p.savedAs {
		return fmt.Errorf("saved-as names %q, which is not among the files", file)
	}
	marked := 0
	for file := range p.Files {
		marked += len(p.Labels[file])
	}
	tested := len(p.Asks) > 0 || len(p.Tested) > 0
	switch {
	case len(p.Files) == 0:
		return errors.New("the snapshot has no files")
	case marked == 0:
		return errors.New("no line is marked")
	case tested && p.untested:
		return errors.New("a header says untested, and something is tested")
	case !tested && !p.untested:
		return errors.New("nothing is tested: there is no ask and no tested file")
	}
	return nil
}
