package batfish

import (
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"slices"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

// A Setup is all that shapes a snapshot's answers besides its files: the extra_args that it was
// loaded with, and its network's reference books and node roles.
type Setup struct {
	// parsing is nil if Batfish has forgotten how the snapshot was loaded.
	parsing, dataPlane map[string]string
	books              []gjson.Result
	roles              gjson.Result
}

// Known reports whether Batfish still knew the extra_args, which it forgets when it restarts.
func (s Setup) Known() bool { return s.parsing != nil }

// Setup reads the setup of a live snapshot.
func (s *Snapshot) Setup(ctx context.Context) (setup Setup, err error) {
	if s.Replaying() {
		return setup, source.NoAnswer("a recording does not hold how its snapshot was loaded")
	}
	l := s.live()
	completed, err := l.client.getJSON(ctx, l.snapshotPath("completed_work"), nil)
	if err != nil {
		return setup, err
	}
	for _, work := range completed.Array() {
		switch work.Get("workType").Str {
		case "PARSING":
			setup.parsing, err = l.extraArgs(ctx, work.Get("id").Str)
		case "DATAPLANING":
			setup.dataPlane, err = l.extraArgs(ctx, work.Get("id").Str)
		}
		if err != nil {
			return setup, err
		}
	}
	library, err := l.client.getJSON(ctx, l.networkPath("referencelibrary"), nil)
	if err != nil {
		return setup, err
	}
	setup.books = library.Get("books").Array()
	setup.roles, err = l.client.getJSON(ctx, l.networkPath("noderoles"), nil)
	return setup, err
}

// usualArgs say what a work item is, and not how to do it.
var usualArgs = []string{"testrig", "container", "si", "sv", "initinfo", "dp"}

func (l live) extraArgs(ctx context.Context, id string) (map[string]string, error) {
	params, err := l.workParams(ctx, id)
	args := map[string]string{}
	for name, value := range params {
		if !slices.Contains(usualArgs, name) {
			args[name] = value.String()
		}
	}
	return args, err
}

// describe is equal for equal setups.
func (s Setup) describe() []byte {
	var books []string
	for _, book := range s.books {
		books = append(books, book.Raw)
	}
	slices.Sort(books)
	dataPlane := map[string]string{}
	maps.Copy(dataPlane, s.dataPlane)
	text, _ := json.Marshal([]any{s.parsing, dataPlane, books, s.roles.Raw}) // strings always encode
	return text
}

// apply sets up a snapshot that has only been uploaded, in a network of its own.
func (s Setup) apply(ctx context.Context, to live) error {
	put := func(value gjson.Result, path ...string) error {
		call := request{method: http.MethodPut, body: []byte(value.Raw), contentType: jsonContent}
		call.path = to.networkPath(path...)
		_, err := to.client.do(ctx, call)
		return err
	}
	for _, book := range s.books {
		if err := put(book, "referencelibrary", book.Get("name").Str); err != nil {
			return err
		}
	}
	if len(s.roles.Get("roleMappings").Array()) > 0 {
		if err := put(s.roles, "noderoles"); err != nil {
			return err
		}
	}
	parse := map[string]string{"si": "", "sv": ""}
	maps.Copy(parse, s.parsing)
	if err := to.work(ctx, parse, nil); err != nil || len(s.dataPlane) == 0 {
		return err
	}
	compute := map[string]string{"dp": ""}
	maps.Copy(compute, s.dataPlane)
	return to.work(ctx, compute, nil)
}
