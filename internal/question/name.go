package question

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

var madeUpName = regexp.MustCompile(`^__(.+)_[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// HasMadeUpName reports whether Pybatfish named a question. It reuses such a name only for the same question.
func HasMadeUpName(q batfish.Question) bool { return madeUpName.MatchString(q.Name) }

// Name describes a question by its parameters, which unlike Pybatfish's random name are the same in
// every run.
func Name(q batfish.Question) string {
	name := q.Name
	if match := madeUpName.FindStringSubmatch(name); match != nil {
		name = match[1]
	}
	params := describeVariables(gjson.GetBytes(q.Definition, "instance.variables"))
	if q.Reference != "" {
		params = append(params, "reference_snapshot="+q.Reference)
	}
	return name + "(" + abridged(strings.Join(params, ", ")) + ")"
}

func describeVariables(variables gjson.Result) []string {
	var params []string
	for key, variable := range variables.ForEach {
		name := key.String()
		value := describe(variable.Get("value"))
		isDefault := value == "" || value == ".*" || name == "prefixMatchType" && value == "EXACT"
		if name == "community" { // SNMP's, a secret
			params = append(params, name+"=…")
		} else if !isDefault {
			params = append(params, name+"="+value)
		}
	}
	slices.Sort(params)
	return params
}

// abridged serves a question that carries hundreds of routes. A digest keeps its name distinct.
func abridged(text string) string {
	const longest = 240
	if len(text) <= longest {
		return text
	}
	digest := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%s… #%x", strings.ToValidUTF8(text[:longest], ""), digest[:6])
}

// describe writes a JSON value briefly, without what is null or empty.
func describe(value gjson.Result) string {
	if value.Type != gjson.JSON {
		return value.String()
	}
	var parts []string
	for key, member := range value.ForEach {
		text := describe(member)
		switch {
		case text == "":
		case value.IsArray():
			parts = append(parts, text)
		case key.String() != "class":
			parts = append(parts, key.String()+"="+text)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	if value.IsArray() {
		return "[" + strings.Join(parts, ", ") + "]"
	}
	slices.Sort(parts)
	return "{" + strings.Join(parts, ", ") + "}"
}
