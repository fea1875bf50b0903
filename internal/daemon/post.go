package daemon

// This file holds the routes that change what was tested.

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"

	"bfcov/collector"
	"bfcov/internal/pipeline"
	"bfcov/internal/store"
)

const maxBody = 64 << 20

// post stores what a body says was tested. The reply is sent once that is on disk.
func (d *daemon) post(read func(*http.Request, []byte) (*pipeline.Suite, error)) handle {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := readBody(w, r)
		if err != nil {
			return err
		}
		suite, err := read(r, body)
		if err != nil {
			return statusError{http.StatusBadRequest, err.Error()}
		}
		return d.change(w, r, func(record store.Record) error { return record.AddSuite(suite) })
	}
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		message := fmt.Sprintf("the body is larger than the limit of %d MiB", maxBody>>20)
		return nil, statusError{http.StatusRequestEntityTooLarge, message}
	}
	if err != nil {
		return nil, statusError{http.StatusBadRequest, err.Error()}
	}
	return body, nil
}

func readTests(_ *http.Request, body []byte) (*pipeline.Suite, error) {
	suite, err := pipeline.ReadSuite(body)
	if err != nil {
		return nil, err
	}
	for _, test := range suite.Tests {
		if _, err := test.TestedFile(); err != nil {
			return nil, err
		}
	}
	return suite, nil
}

func readTested(r *http.Request, body []byte) (*pipeline.Suite, error) {
	file, err := collector.ReadTested("the body", body)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(body)
	name := cmp.Or(r.URL.Query().Get("name"), fmt.Sprintf("posted %x", digest[:6]))
	return &pipeline.Suite{Tests: []pipeline.SuiteTest{{Name: name, Tested: file.Rows()}}}, nil
}

func (d *daemon) reset(w http.ResponseWriter, r *http.Request) error {
	return d.change(w, r, store.Record.Reset)
}

func (d *daemon) change(w http.ResponseWriter, r *http.Request, apply func(store.Record) error) error {
	info, err := d.find(r.Context(), r.PathValue("network"), r.PathValue("snapshot"))
	if err != nil {
		return err
	}
	if info.IsDeleted() {
		const message = "the snapshot has been deleted from Batfish, so its coverage can no longer change"
		return statusError{http.StatusConflict, message}
	}
	if err := apply(d.Store.Record(info.ID)); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
