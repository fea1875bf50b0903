package batfish

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"bfcov/internal/tasks"
)

// A live is the source that reads a snapshot from Batfish, and keeps nothing.
type live struct {
	client            *Client
	network, snapshot string
	meter             *meter
	// reference, if not empty, is the snapshot that its own questions compare with.
	reference string
}

func (l live) networkPath(segments ...string) string {
	return route("networks", l.network) + route(segments...)
}

func (l live) snapshotPath(segments ...string) string {
	return l.networkPath("snapshots", l.snapshot) + route(segments...)
}

func (l live) Files(ctx context.Context) ([]string, error) {
	list, err := l.client.getJSON(ctx, l.snapshotPath("input", "list"), nil)
	paths := []string{}
	for _, key := range list.Get("#.key").Array() {
		paths = append(paths, key.Str)
	}
	slices.Sort(paths)
	return paths, err
}

func (l live) File(ctx context.Context, path string) ([]byte, error) {
	release, err := acquire(ctx, l.client.slots)
	if err != nil {
		return nil, err
	}
	defer release()
	defer l.meter.wait()()
	query := map[string]string{"key": path}
	return l.client.do(ctx, request{method: http.MethodGet, path: l.snapshotPath("input"), query: query})
}

func (l live) Questions(ctx context.Context, skip func(work string) bool) ([]Question, error) {
	defer l.meter.wait()()
	completed, err := l.client.getJSON(ctx, l.snapshotPath("completed_work"), nil)
	if err != nil {
		return nil, err
	}
	var questions []Question
	for _, work := range completed.Array() {
		id := work.Get("id").Str
		ofTest := strings.HasSuffix(work.Get("workType").Str, "ANSWERING") && !isOwnWork(id)
		if ofTest && (skip == nil || !skip(id)) {
			questions = append(questions, Question{Work: id})
		}
	}
	group, ctx := tasks.WithContext(ctx)
	group.SetLimit(parallelism)
	for i := range questions {
		group.Go(func() error { return l.describe(ctx, &questions[i]) })
	}
	err = group.Wait()
	return slices.DeleteFunc(questions, func(q Question) bool { return q.Name == "" }), err
}

// describe fills in a question of which only the work item is known.
func (l live) describe(ctx context.Context, q *Question) error {
	params, err := l.workParams(ctx, q.Work)
	if err != nil {
		return err
	}
	q.Name = params["questionname"].Str
	q.Reference = params["deltatestrig"].Str
	if q.Name == "" {
		return nil
	}
	definition, err := l.client.getJSON(ctx, l.networkPath("questions", q.Name), nil)
	if notFound(err) {
		return nil
	}
	q.Definition = json.RawMessage(definition.Get("@ugly").Raw)
	return err
}

func (l live) Answer(ctx context.Context, q Question, decode Decoder, each RowFunc) error {
	release, err := acquire(ctx, l.client.slots)
	if err != nil {
		return err
	}
	defer release()
	ctx, cancel := l.client.deadline(ctx)
	defer cancel()
	err = l.readAnswer(ctx, q.Name, q.Reference, decode, each)
	if notFound(err) {
		return ErrAnswerGone
	}
	return err
}

func (l live) Table(ctx context.Context, _ string, query Query, each RowFunc) error {
	return l.Ask(ctx, query, each)
}
