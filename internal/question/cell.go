package question

// This file reads the cells of a Pybatfish frame that pandas saved as JSON. Each function reports
// false for a cell that is plain text.

import (
	"github.com/tidwall/gjson"

	"bfcov/ifg"
)

// NodeCell reads a node's name.
func NodeCell(cell string) (string, bool) {
	object := gjson.Parse(cell)
	return object.Get("name").Str, object.IsObject()
}

// InterfaceCell reads an interface.
func InterfaceCell(cell string) (InterfaceID, bool) {
	object := gjson.Parse(cell)
	return interfaceID(object), object.IsObject()
}

// NextHopCell reads a next hop.
func NextHopCell(cell string) (ifg.NextHop, bool) {
	object := gjson.Parse(cell)
	return nextHopOf(object), object.IsObject()
}

// LinesCell reads a file's name and a list of its lines, such as "[1, 2]".
func LinesCell(cell string) (file, lines string, ok bool) {
	object := gjson.Parse(cell)
	return object.Get("filename").Str, object.Get("lines").Raw, object.IsObject()
}
