package question

// This file has the questions about a snapshot's files and model.

import (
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
	File, Status string
	Nodes        []string
}

// Skipped reports whether the file was meant to give no device.
func (s ParseStatus) Skipped() bool { return s.Status == "EMPTY" || s.Status == "IGNORED" }

// ParseStatus reads a row of [ParseStatuses].
func (r Row) ParseStatus() ParseStatus {
	return ParseStatus{
		File:   r.json.Get("File_Name").Str,
		Status: r.json.Get("Status").Str,
		Nodes:  stringsOf(r.json.Get("Nodes.#.name")),
	}
}

// A ParseWarning is Batfish's remark on a line.
type ParseWarning struct {
	File         string
	Line         int
	Unrecognized bool
}

// ParseWarning reads a row of [ParseWarnings].
func (r Row) ParseWarning() ParseWarning {
	return ParseWarning{
		File:         r.json.Get("Filename").Str,
		Line:         int(r.json.Get("Line").Int()),
		Unrecognized: r.json.Get("Comment").Str == "This syntax is unrecognized",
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
