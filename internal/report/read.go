package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bfcov/internal/textfile"
)

const maxReport = 2 << 30

// Read reads a report from its folder or its coverage.json, with the details of the HTML beside it if there is one.
func Read(path string) (*Report, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, jsonFile)
	}
	data, err := textfile.Read(path, maxReport)
	if errors.Is(err, fs.ErrNotExist) {
		if inner, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*", jsonFile)); inner != nil {
			return nil, fmt.Errorf("%w; name one of %s", err, strings.Join(inner, ", "))
		}
	}
	if err != nil {
		return nil, err
	}
	doc, err := parse([]byte(textfile.Decode(data)))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	r := &Report{Document: doc}
	if page, err := textfile.Read(filepath.Join(filepath.Dir(path), htmlFile), maxReport); err == nil {
		r.Details = detailsOf(page, doc)
		r.GapRules = r.gapRules()
	}
	return r, nil
}

func parse(data []byte) (*Document, error) {
	var doc Document
	err := json.Unmarshal(data, &doc)
	switch {
	case doc.Schema > Schema:
		return nil, fmt.Errorf("it has schema %d and this bfcov reads up to %d; upgrade bfcov", doc.Schema, Schema)
	case err != nil:
		return nil, fmt.Errorf("it is damaged or is not a coverage.json: %w", err)
	case doc.Schema < 1 || doc.Elements == nil:
		return nil, errors.New("it is not a coverage.json of bfcov")
	}
	unknown := func(test int) bool { return test < 0 || test >= len(doc.Tests) }
	for _, e := range doc.Elements {
		namesUnknownTest := slices.ContainsFunc(slices.Concat(e.Tests, e.NearMisses), unknown)
		if rank[e.Label] == 0 || len(e.Lines) == 0 || namesUnknownTest {
			return nil, fmt.Errorf("it is damaged at element %s of %s", e.Name, e.File)
		}
	}
	for _, q := range doc.Questions {
		if slices.ContainsFunc(q.Tests, unknown) {
			return nil, fmt.Errorf("it is damaged at question %s", q.Name)
		}
	}
	if slices.ContainsFunc(doc.Checks, func(c Check) bool { return unknown(c.Test) }) {
		return nil, errors.New("it is damaged: a check is by a test that it lacks")
	}
	stated := doc.Summary
	doc.Tally()
	// The plugin fills in the outcomes afterwards, and a test that did not pass checks nothing.
	if stated.Checked.Known && stated.Checked.Lines > doc.Summary.Checked.Lines {
		stated.Checked = doc.Summary.Checked
	}
	if doc.Summary != stated {
		return nil, errors.New("it is damaged: its summary does not fit its elements")
	}
	return &doc, nil
}
