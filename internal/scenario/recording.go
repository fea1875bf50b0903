package scenario

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish"
)

// Oldest is the oldest Batfish that bfcov supports.
const Oldest = "2025.07.07"

// Recording returns the path of the scenario's recording.
func (s *Scenario) Recording() string { return path(s.Name + ".bfcov") }

// RecordingOf is Recording for a version of Batfish. The oldest has recordings of its own.
func (s *Scenario) RecordingOf(version string) string {
	if strings.HasPrefix(version, Oldest) {
		return path(filepath.Join(Oldest, s.Name+".bfcov"))
	}
	return s.Recording()
}

// Replay opens a recording.
func Replay(t testing.TB, file string) *batfish.Snapshot {
	t.Helper()
	data, err := os.ReadFile(file)
	Must(t, err)
	snapshot, err := batfish.Replay(bytes.NewReader(data))
	Must(t, err)
	return snapshot
}

// Replay opens a recording, which must be of the scenario's files and questions.
func (s *Scenario) Replay(t testing.TB, file string) *batfish.Snapshot {
	t.Helper()
	snapshot := Replay(t, file)
	found := slices.Concat(s.fileDifferences(t.Context(), snapshot), s.askDifferences(t.Context(), snapshot))
	if len(found) > 0 {
		t.Fatalf("%s is not a recording of %s as it stands:\n%s", file, s.Name, strings.Join(found, "\n"))
	}
	return snapshot
}

func (s *Scenario) fileDifferences(ctx context.Context, snapshot *batfish.Snapshot) (found []string) {
	recorded, err := snapshot.Files(ctx)
	if err != nil {
		return []string{err.Error()}
	}
	for _, name := range recorded {
		if s.Files[name] == nil {
			found = append(found, name+" is only in the recording")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		data, err := snapshot.File(ctx, name)
		switch {
		case !slices.Contains(recorded, name):
			found = append(found, name+" is not in the recording")
		case errors.Is(err, batfish.ErrNoAnswer):
			// A file that bfcov does not read, such as a host's, is recorded by its name alone.
		case !bytes.Equal(data, s.Files[name]):
			found = append(found, name+" has other text in the recording")
		}
	}
	return found
}

func (s *Scenario) askDifferences(ctx context.Context, snapshot *batfish.Snapshot) (found []string) {
	questions, err := snapshot.Questions(ctx, nil)
	if err != nil {
		return []string{err.Error()}
	}
	if len(questions) != len(s.Asks) {
		return []string{fmt.Sprintf("there are %d asks, and %d in the recording", len(s.Asks), len(questions))}
	}
	for i, text := range s.Asks {
		asked, err := parseAsk(text)
		if err != nil {
			return []string{err.Error()}
		}
		for _, difference := range asked.differences(questions[i]) {
			found = append(found, fmt.Sprintf("ask %d: %s", i+1, difference))
		}
		// A failure is recorded as its message. An answer that bfcov has no use for is not recorded.
		answer, recorded := snapshot.Recall("answer", questions[i].Name)
		failed := answer.Type == gjson.String
		if recorded && failed != asked.mustFail {
			found = append(found, fmt.Sprintf("ask %d: it must start with ! if it failed, and only then", i+1))
		}
	}
	return found
}
