package playback

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/internal/atomicfile"
	"bfcov/internal/scenario"
)

// A tape holds what a real Batfish answered.
type tape struct {
	// Responses are keyed by what was asked of which files, since clients make names up.
	Responses map[string]response
	// Suite holds the requests by which Pybatfish loaded examples/campus and asked its questions.
	Suite []request
}

type request struct {
	Method, URL, ContentType string
	Body                     []byte
}

type response struct {
	Status int
	Body   string
}

func testdata(path ...string) string {
	return scenario.Root("internal", "playback", "testdata", filepath.Join(path...))
}

func tapePath() string { return testdata("campus.tape") }

func loadTape() (*tape, error) {
	t := &tape{Responses: map[string]response{}}
	data, err := os.ReadFile(tapePath())
	if errors.Is(err, fs.ErrNotExist) {
		return t, nil
	}
	if err != nil {
		return nil, err
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return t, json.NewDecoder(unzipped).Decode(t)
}

// save adds to the tape on disk, which another server may have added to since it was loaded.
func (t *tape) save() error {
	merged, err := loadTape()
	if err != nil {
		return err
	}
	maps.Copy(merged.Responses, t.Responses)
	// A status holds Batfish's own command line, which tells of the recording machine and which no client reads.
	for key, value := range merged.Responses {
		if args := gjson.Get(value.Body, "task.args"); strings.HasPrefix(key, "status ") && args.IsArray() {
			merged.Responses[key] = response{value.Status, strings.Replace(value.Body, args.Raw, "[]", 1)}
		}
	}
	merged.Suite = t.Suite
	return atomicfile.Write(tapePath(), 0o644, func(w io.Writer) error {
		zipped, _ := gzip.NewWriterLevel(w, gzip.BestCompression) // the level is valid
		return errors.Join(json.NewEncoder(zipped).Encode(merged), zipped.Close())
	})
}

// filesDigest identifies an uploaded snapshot by its files, whatever its top folder is called.
func filesDigest(archive []byte) string {
	var files []string
	if zipped, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive))); err == nil {
		for _, file := range zipped.File {
			if _, path, _ := strings.Cut(file.Name, "/"); !file.FileInfo().IsDir() {
				files = append(files, fmt.Sprint(path, file.CRC32))
			}
		}
	}
	slices.Sort(files)
	return digest([]byte(strings.Join(files, "\n")))
}

// questionDigest identifies a question by what it asks, whatever it is called and whichever Pybatfish wrote it.
func questionDigest(definition []byte) string {
	var question map[string]any
	_ = json.Unmarshal(definition, &question) // Batfish is the judge of that
	instance, _ := question["instance"].(map[string]any)
	variables, _ := instance["variables"].(map[string]any)
	values := map[string]any{}
	for name, variable := range variables {
		if fields, _ := variable.(map[string]any); fields["value"] != nil {
			values[name] = essence(fields["value"])
		}
	}
	question["instance"] = values
	canonical, _ := json.Marshal(question) // it came from JSON
	return digest(canonical)
}

// essence drops the members of objects that are empty or zero.
func essence(value any) any {
	switch value := value.(type) {
	case []any:
		for i := range value {
			value[i] = essence(value[i])
		}
	case map[string]any:
		for key, member := range value {
			value[key] = essence(member)
			if slices.Contains([]string{"<nil>", "[]", "0"}, fmt.Sprint(member)) {
				delete(value, key)
			}
		}
	}
	return value
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data))[:16] }
