package scenario

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// An ask is a call on Pybatfish's bf.q.
type ask struct {
	kind     string
	mustFail bool
	params   params
}

// params holds a question's values by their paths, such as headers.dstIps.
type params map[string]string

// pybatfishDefaults are what it fills in for a parameter that is not given, besides zero values.
var pybatfishDefaults = map[string]string{
	"actions":         "success",
	"class":           "org.batfish.datamodel.questions.BgpRoute",
	"comparator":      "<",
	"edgeType":        "layer3",
	"ignoreGenerated": "true",
	"interfaces":      ".*",
	"names":           ".*",
	"nodes":           ".*",
	"prefixMatchType": "EXACT",
	"remoteNodes":     ".*",
	"returnFlowType":  "SUCCESS",
	"types":           ".*",
	"vrfs":            ".*",
}

var (
	pythonCall  = regexp.MustCompile(`^(!?)(\w+)\(.*\)$`)
	pythonToken = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^']*'|\w+\(|\)|\w+=|True|False|None`)
	jsonTokens  = map[string]string{")": "}", "True": "true", "False": "false", "None": "null"}
)

func parseAsk(text string) (ask, error) {
	call := pythonCall.FindStringSubmatch(text)
	arguments := pythonToken.ReplaceAllStringFunc(strings.TrimPrefix(text, "!"), jsonToken)
	if call == nil || !gjson.Valid(arguments) {
		return ask{}, errors.New(`expected a call with named, literal arguments, such as routes(nodes="r1")`)
	}
	parsed := ask{kind: call[2], mustFail: call[1] == "!", params: params{}}
	for name, value := range gjson.Parse(arguments).Map() {
		parsed.params.add(name, value)
	}
	return parsed, nil
}

// jsonToken turns a call into an object of its arguments, a token at a time.
func jsonToken(token string) string {
	switch token[len(token)-1] {
	case '"':
		return token
	case '\'':
		return strconv.Quote(token[1 : len(token)-1])
	case '(':
		return "{"
	case '=':
		return strconv.Quote(strings.TrimSuffix(token, "=")) + ":"
	}
	return jsonTokens[token]
}

// add takes a list of one for its item, since Pybatfish wraps some values in a list.
func (p params) add(path string, value gjson.Result) {
	switch {
	case value.IsObject():
		for name, member := range value.Map() {
			p.add(path+"."+name, member)
		}
	case value.IsArray() && len(value.Array()) == 1:
		p.add(path, value.Array()[0])
	case value.IsArray():
		for i, item := range value.Array() {
			p.add(fmt.Sprintf("%s[%d]", path, i), item)
		}
	case value.Type != gjson.Null:
		p[path] = value.String()
	}
}

// differences says how a question that Batfish stored is not this one.
func (a ask) differences(q batfish.Question) (found []string) {
	if !strings.HasPrefix(q.Name, "__"+a.kind+"_") {
		return []string{"the recording has " + q.Name}
	}
	recorded := params{}
	for name, variable := range gjson.GetBytes(q.Definition, "instance.variables").Map() {
		recorded.add(name, variable.Get("value"))
	}
	for _, path := range slices.Sorted(maps.Keys(a.params)) {
		if a.params[path] != recorded[path] {
			found = append(found, fmt.Sprintf("%s is %q in the recording", path, recorded[path]))
		}
	}
	for _, path := range slices.Sorted(maps.Keys(recorded)) {
		value := recorded[path]
		_, given := a.params[path]
		if !given && !isDefault(path, value) {
			found = append(found, fmt.Sprintf("the recording has %s=%q, and that is no default", path, value))
		}
	}
	return found
}

func isDefault(path, value string) bool {
	name := path[strings.LastIndex(path, ".")+1:]
	if usual, listed := pybatfishDefaults[name]; listed {
		return value == usual
	}
	return value == "0" || value == "false"
}
