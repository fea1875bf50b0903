package source

import (
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"
)

// ClassPrefix starts the Java class of every question.
const ClassPrefix = "org.batfish."

// A Query is a question to ask.
type Query struct {
	// Class is the question's Java class, less the leading "org.batfish.".
	Class  string
	Params map[string]any
}

// A Question is one that a test asked and Batfish has finished with.
type Question struct {
	// Work is the ID of the work item that answered it.
	Work string `json:"work"`
	// Name is the name it is stored under. Pybatfish makes up __routes_<UUID> and the like.
	Name string `json:"name"`
	// Reference is the snapshot that a differential question compares with.
	Reference string `json:"reference,omitempty"`
	// Definition is the question as uploaded. It is empty if the question has since been deleted.
	Definition json.RawMessage `json:"definition,omitempty"`
}

// Query is the question with its variables filled in, ready to be asked again.
func (q Question) Query() Query {
	definition := gjson.ParseBytes(q.Definition)
	template := definition.Map()
	delete(template, "class")
	delete(template, "instance")
	return Query{
		Class:  strings.TrimPrefix(definition.Get("class").Str, ClassPrefix),
		Params: fillMembers(template, definition.Get("instance.variables").Map()),
	}
}

func fillMembers(template, variables map[string]gjson.Result) map[string]any {
	object := map[string]any{}
	for key, member := range template {
		if filled := fill(member, variables); filled != nil {
			object[key] = filled
		}
	}
	return object
}

// fill replaces each "${name}" in a template's value. A variable with no value gives nil.
func fill(value gjson.Result, variables map[string]gjson.Result) any {
	if value.IsObject() {
		return fillMembers(value.Map(), variables)
	}
	if value.Type != gjson.String {
		return value.Value()
	}
	text := value.Str
	name, opens := strings.CutPrefix(text, "${")
	onlyVariable := opens && strings.Index(name, "}") == len(name)-1
	if onlyVariable { // it keeps its type
		return variables[strings.TrimSuffix(name, "}")].Get("value").Value()
	}
	for name, variable := range variables {
		text = strings.ReplaceAll(text, "${"+name+"}", variable.Get("value").String())
	}
	return text
}
