package batfish

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/internal/tasks"
)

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

// Questions lists the questions answered on the snapshot so far, oldest first. It leaves out
// bfcov's own, and those whose work item skip returns true for; skip may be nil.
func (s *Snapshot) Questions(ctx context.Context, skip func(work string) bool) ([]Question, error) {
	return remembered(s, questionsSection, "list", func() ([]Question, error) {
		defer s.meter.wait()()
		completed, err := s.client.getJSON(ctx, s.path("completed_work"), nil)
		if err != nil {
			return nil, err
		}
		var questions []Question
		for _, work := range completed.Array() {
			id := work.Get("id").Str
			if strings.HasSuffix(work.Get("workType").Str, "ANSWERING") && !strings.HasPrefix(id, ownWork) && (skip == nil || !skip(id)) {
				questions = append(questions, Question{Work: id})
			}
		}
		group, ctx := tasks.WithContext(ctx)
		group.SetLimit(parallelism)
		for i := range questions {
			group.Go(func() error { return s.describe(ctx, &questions[i]) })
		}
		err = group.Wait()
		return slices.DeleteFunc(questions, func(q Question) bool { return q.Name == "" }), err
	})
}

func (s *Snapshot) describe(ctx context.Context, q *Question) error {
	work, err := s.client.getJSON(ctx, route("networks", s.Network, "work", q.Work), nil)
	if err != nil {
		return err
	}
	params := work.Get("workitem.requestParams")
	q.Name, q.Reference = params.Get("questionname").Str, params.Get("deltatestrig").Str
	if q.Name == "" {
		return nil
	}
	definition, err := s.client.getJSON(ctx, route("networks", s.Network, "questions", q.Name), nil)
	if notFound(err) {
		return nil
	}
	q.Definition = json.RawMessage(definition.Get("@ugly").Raw)
	return err
}

// A Decoder makes a row of its JSON, which it must not keep, as [gjson.ParseBytes] does.
type Decoder func(json []byte) gjson.Result

// Answer streams the rows that a test's question got. A recording or a memory keeps each row as
// decode gave it, which may be in a shorter form.
func (s *Snapshot) Answer(ctx context.Context, q Question, decode Decoder, each RowFunc) error {
	return s.recordRows(answerSection, strings.TrimSpace(q.Name+" "+q.Reference), each, func(each RowFunc) error {
		return s.keptRows("answer "+q.Work, each, func(each RowFunc) error { return s.fetchAnswer(ctx, q, decode, each) })
	})
}

func (s *Snapshot) fetchAnswer(ctx context.Context, q Question, decode Decoder, each RowFunc) error {
	release, err := acquire(ctx, s.client.slots)
	if err != nil {
		return err
	}
	defer release()
	ctx, cancel := s.client.deadline(ctx)
	defer cancel()
	if err = s.readAnswer(ctx, q.Name, q.Reference, decode, each); notFound(err) {
		return ErrAnswerGone
	}
	return err
}

// Query is the question with its variables filled in, ready to be asked again.
func (q Question) Query() Query {
	definition := gjson.ParseBytes(q.Definition)
	variables := definition.Get("instance.variables").Map()
	query := Query{Class: strings.TrimPrefix(definition.Get("class").Str, "org.batfish."), Params: map[string]any{}}
	for key, value := range definition.Map() {
		if key != "class" && key != "instance" {
			if filled := fill(value, variables); filled != nil {
				query.Params[key] = filled
			}
		}
	}
	return query
}

// fill replaces each "${name}" in a template's value. A variable with no value gives nil.
func fill(value gjson.Result, variables map[string]gjson.Result) any {
	if value.IsObject() {
		object := map[string]any{}
		for key, member := range value.Map() {
			if filled := fill(member, variables); filled != nil {
				object[key] = filled
			}
		}
		return object
	}
	if name, ok := strings.CutPrefix(value.Str, "${"); ok && strings.Index(name, "}") == len(name)-1 {
		return variables[strings.TrimSuffix(name, "}")].Get("value").Value()
	}
	if value.Type != gjson.String {
		return value.Value()
	}
	text := value.Str
	for name, variable := range variables {
		text = strings.ReplaceAll(text, "${"+name+"}", variable.Get("value").String())
	}
	return text
}
