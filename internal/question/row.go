// Package question is the only one that knows the JSON of Batfish's questions, rows and model. It
// makes queries from typed values, and reads rows into typed values.
//
// Reading is lenient, as Batfish's versions differ: what a row lacks is the zero value. What is
// large is a view, read only when it is used.
package question

import (
	"cmp"
	"regexp"
	"strings"
	"sync"
	"unique"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// A Row is a row of an answer, or a node of the model. It has a method for each kind of question.
type Row struct{ json gjson.Result }

// RowOf wraps what [batfish.Snapshot] and the public interfaces hand over.
func RowOf(json gjson.Result) Row { return Row{json} }

// JSON returns the row for [batfish.Snapshot] and the public interfaces.
func (r Row) JSON() gjson.Result { return r.json }

// Text returns the row as Batfish wrote it, to compare or hash.
func (r Row) Text() string { return r.json.Raw }

var fileName = regexp.MustCompile(`"filename" ?: ?"[^"]*"`)

// TextWithoutFiles is [Row.Text] less the names of the files in which things are defined.
func (r Row) TextWithoutFiles() string { return fileName.ReplaceAllString(r.json.Raw, "") }

// Each adapts a reader of rows to [batfish.Snapshot].
func Each(read func(Row) error) batfish.RowFunc {
	return func(json gjson.Result) error { return read(Row{json}) }
}

// Every is [Each] for a reader that cannot fail.
func Every(read func(Row)) batfish.RowFunc {
	return func(json gjson.Result) error {
		read(Row{json})
		return nil
	}
}

// Verbatim decodes each row as it is.
var Verbatim batfish.Decoder = gjson.ParseBytes

// Node returns the name of the node that the row is about.
func (r Row) Node() string {
	if node := r.json.Get("Node"); node.Exists() {
		return Intern(cmp.Or(node.Str, node.Get("name").Str))
	}
	return Intern(r.json.Get("Interface.hostname").Str)
}

// VRF returns the name of the VRF that the row is about.
func (r Row) VRF() string { return r.json.Get("VRF").Str }

// An InterfaceID names an interface of some node.
type InterfaceID struct{ Node, Name string }

func interfaceID(pair gjson.Result) InterfaceID {
	return InterfaceID{pair.Get("hostname").Str, pair.Get("interface").Str}
}

// Generated reports whether Batfish made up a policy or a filter, to join the user's own.
func Generated(name string) bool { return strings.HasPrefix(name, "~") }

// Intern copies a string out of its row, so that the row can be freed and equal strings are shared.
func Intern(s string) string {
	if s == "" {
		return ""
	}
	return unique.Make(s).Value()
}

func stringsOf(array gjson.Result) []string {
	var all []string
	for _, item := range array.Array() {
		all = append(all, item.String())
	}
	return all
}

// listOf reads each item of an array.
func listOf[T any](array gjson.Result, read func(gjson.Result) T) []T {
	var all []T
	for _, item := range array.Array() {
		all = append(all, read(item))
	}
	return all
}

// memberMaps saves growing a map for each of tens of thousands of flows, interfaces and peers.
var memberMaps = sync.Pool{New: func() any { return map[string]gjson.Result{} }}

// borrowMembers returns an object's members in a map that is for [returnMembers] to take back. Of two
// with one name, the first is kept.
func borrowMembers(object gjson.Result) map[string]gjson.Result {
	members := memberMaps.Get().(map[string]gjson.Result)
	for name, value := range object.ForEach {
		if _, repeated := members[name.Str]; !repeated {
			members[name.Str] = value
		}
	}
	return members
}

func returnMembers(members map[string]gjson.Result) {
	clear(members)
	memberMaps.Put(members)
}

// membersOf reads each member of an object, in Batfish's order, which is sorted.
func membersOf[T any](object gjson.Result, read func(name string, value gjson.Result) T) []T {
	var all []T
	for name, value := range object.ForEach {
		all = append(all, read(name.String(), value))
	}
	return all
}

func namesOf(object gjson.Result) []string {
	return membersOf(object, func(name string, _ gjson.Result) string { return name })
}

// shortClass drops the package and any outer class from a Java class's name.
func shortClass(class string) string { return class[strings.LastIndexAny(class, ".$")+1:] }
