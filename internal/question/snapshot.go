package question

// This file has the questions about a snapshot's files and model.

import (
	"regexp"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// The questions that take no parameters.
var (
	Model                = batfish.Query{Class: "question.VIModelQuestionPlugin$VIModelQuestion"}
	ParseStatuses        = batfish.Query{Class: "question.initialization.FileParseStatusQuestion"}
	ParseWarnings        = batfish.Query{Class: "question.initialization.ParseWarningQuestion"}
	DefinedStructures    = batfish.Query{Class: "question.definedstructures.DefinedStructuresQuestion"}
	ReferencedStructures = batfish.Query{Class: "question.referencedstructures.ReferencedStructuresQuestion"}
)

// A ParseStatus says what Batfish made of a file.
type ParseStatus struct {
	File, Status, Format string
	Nodes                []string
}

// Skipped reports whether the file was meant to give no device.
func (s ParseStatus) Skipped() bool { return s.Status == "EMPTY" || s.Status == "IGNORED" }

// Failed reports whether Batfish could make nothing of the file.
func (s ParseStatus) Failed() bool {
	return !s.Skipped() && s.Status != "PASSED" && s.Status != "PARTIALLY_UNRECOGNIZED"
}

// ParseStatus reads a row of [ParseStatuses].
func (r Row) ParseStatus() ParseStatus {
	return ParseStatus{
		File:   r.json.Get("File_Name").Str,
		Status: r.json.Get("Status").Str,
		Format: r.json.Get("File_Format").Str,
		Nodes:  stringsOf(r.json.Get("Nodes.#.name")),
	}
}

// A ParseWarning is Batfish's remark on a line.
type ParseWarning struct {
	File         string
	Line         int
	Unrecognized bool
	// Invalid is set if Batfish knows the syntax, and drops the line for a value.
	Invalid bool
}

var invalidValue = regexp.MustCompile(`^(Expected .* in range|Invalid )`)

// ParseWarning reads a row of [ParseWarnings].
func (r Row) ParseWarning() ParseWarning {
	return ParseWarning{
		File:         r.json.Get("Filename").Str,
		Line:         int(r.json.Get("Line").Int()),
		Unrecognized: r.json.Get("Comment").Str == "This syntax is unrecognized",
		Invalid:      invalidValue.MatchString(r.json.Get("Comment").Str),
	}
}

// A Structure is something that a file defines or names. Each vendor spells Type in its own way.
type Structure struct {
	Type, Name string
	Lines      []int
}

// Structure reads a row of [DefinedStructures] or [ReferencedStructures].
func (r Row) Structure() (file string, s Structure) {
	source := r.json.Get("Source_Lines")
	s = Structure{Type: r.json.Get("Structure_Type").Str, Name: r.json.Get("Structure_Name").Str}
	for _, line := range source.Get("lines").Array() {
		if line.Int() > 0 { // built-in structures are at line 0
			s.Lines = append(s.Lines, int(line.Int()))
		}
	}
	return source.Get("filename").Str, s
}

func structureID(id gjson.Result) Structure {
	return Structure{Type: id.Get("structureType").Str, Name: id.Get("structureName").Str}
}
