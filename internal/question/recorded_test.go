package question_test

// This file has what the tests of readers share.

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
	"bfcov/internal/question"
	"bfcov/internal/scenario"
)

// A recording is a scenario as one version of Batfish answered it.
type recording struct {
	t *testing.T
	*batfish.Snapshot
}

// onEachVersion runs a test on a scenario's current recording, and on that of the oldest Batfish.
func onEachVersion(t *testing.T, name string, test func(recording)) {
	s := scenario.Load(t, name)
	for _, version := range []string{"current", scenario.Oldest} {
		t.Run(name+"/"+version, func(t *testing.T) { test(recording{t, scenario.Replay(t, s.RecordingOf(version))}) })
	}
}

func collect(rows *[]question.Row) batfish.RowFunc {
	return question.Every(func(row question.Row) { *rows = append(*rows, row) })
}

func (r recording) table(name string) (rows []question.Row) {
	r.t.Helper()
	scenario.Must(r.t, r.Table(r.t.Context(), name, batfish.Query{}, collect(&rows)))
	return rows
}

// question returns the scenario's ask at an index.
func (r recording) question(index int) batfish.Question {
	r.t.Helper()
	questions, err := r.Questions(r.t.Context(), func(string) bool { return false })
	scenario.Must(r.t, err)
	return questions[index]
}

func (r recording) answer(index int) (rows []question.Row) {
	r.t.Helper()
	scenario.Must(r.t, r.Answer(r.t.Context(), r.question(index), question.Verbatim, collect(&rows)))
	return rows
}

func (r recording) node(name string) question.Node {
	r.t.Helper()
	return find(r.t, mapped(r.table("viModel"), question.Row.Model), name)
}

// find returns the item whose field Name has a value.
func find[T any](t *testing.T, items []T, name string) T {
	t.Helper()
	isIt := func(item T) bool { return reflect.ValueOf(item).FieldByName("Name").String() == name }
	i := slices.IndexFunc(items, isIt)
	if i < 0 {
		t.Fatalf("there is no %s in %s", name, brief(items))
	}
	return items[i]
}

func mapped[T, U any](items []T, read func(T) U) (all []U) {
	for _, item := range items {
		all = append(all, read(item))
	}
	return all
}

func row(json string) question.Row { return question.RowOf(gjson.Parse(json)) }

// list gathers the results of a function.
func list(values ...any) []any { return values }

func (r recording) expect(got any, want string) {
	r.t.Helper()
	expect(r.t, got, want)
}

// expect compares a value, as brief writes it, with some text. Any white space counts as one space.
func expect(t *testing.T, got any, want string) {
	t.Helper()
	if text := brief(got); text != strings.Join(strings.Fields(want), " ") {
		t.Errorf("\n got %s\nwant %s", text, want)
	}
}

// brief writes a value without its fields that are zero or unexported.
func brief(value any) string {
	v := reflect.Indirect(reflect.ValueOf(value))
	if !v.IsValid() {
		return "nil"
	}
	var parts []string
	switch {
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, brief(v.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case v.Kind() == reflect.Struct && v.Type().PkgPath() != "net/netip":
		for field, member := range v.Fields() {
			if field.IsExported() && !member.IsZero() {
				parts = append(parts, field.Name+":"+brief(member.Interface()))
			}
		}
		return "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprint(v)
}
