package recording

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"bfcov/batfish/internal/source"
)

// A counter answers each call with how many it has had, so that what was kept differs from what is fresh.
type counter struct {
	calls int
	err   error
}

func (c *counter) next() string {
	c.calls++
	return fmt.Sprint(c.calls)
}

func (c *counter) Files(context.Context) ([]string, error)      { return []string{c.next()}, c.err }
func (c *counter) File(context.Context, string) ([]byte, error) { return []byte(c.next()), c.err }

func (c *counter) Questions(context.Context, func(string) bool) ([]source.Question, error) {
	return []source.Question{{Name: c.next()}}, c.err
}

func (c *counter) Answer(ctx context.Context, _ source.Question, _ source.Decoder, each source.RowFunc) error {
	return c.Ask(ctx, source.Query{}, each)
}

func (c *counter) Table(ctx context.Context, _ string, query source.Query, each source.RowFunc) error {
	return c.Ask(ctx, query, each)
}

func (c *counter) Ask(_ context.Context, _ source.Query, each source.RowFunc) error {
	if err := each(gjson.Parse(c.next())); err != nil {
		return err
	}
	return c.err
}

// readAll gives the results of Files, File, Questions, Answer, Table and Ask, with ! for an error.
func readAll(t *testing.T, s source.Source) string {
	var got []string
	note := func(value string, err error) {
		if err != nil {
			value = "!"
		}
		got = append(got, value)
	}
	var row string
	keep := func(r gjson.Result) error {
		row = r.Raw
		return nil
	}
	paths, err := s.Files(t.Context())
	note(strings.Join(paths, ""), err)
	data, err := s.File(t.Context(), "f")
	note(string(data), err)
	questions, err := s.Questions(t.Context(), nil)
	note(append(questions, source.Question{})[0].Name, err)
	err = s.Answer(t.Context(), source.Question{Work: "w", Name: "q"}, gjson.ParseBytes, keep)
	note(row, err)
	err = s.Table(t.Context(), "t", source.Query{}, keep)
	note(row, err)
	err = s.Ask(t.Context(), source.Query{}, keep)
	note(row, err)
	return strings.Join(got, " ")
}

func wantReads(t *testing.T, what string, s source.Source, want string) {
	t.Helper()
	if got := readAll(t, s); got != want {
		t.Errorf("%s gave %s, want %s", what, got, want)
	}
}

func TestWhatIsRecordedIsReplayed(t *testing.T) {
	r := New()
	wantReads(t, "an empty replay", Replay(nil), "! ! ! ! ! !")
	recorder := Record(&counter{}, r)
	wantReads(t, "recording", recorder, "1 2 3 4 5 6")
	wantReads(t, "the replay", Replay(r), "1 2 3 4 5 !")
	wantReads(t, "recording again", recorder, "1 2 7 8 9 10")
}

func TestACacheKeepsTheNetworkAndNotTheTests(t *testing.T) {
	earlier, r := New(), New()
	readAll(t, Record(&counter{}, earlier))
	r.Inherit(earlier)
	wantReads(t, "what was inherited", Replay(r), "1 2 ! ! 5 !")
	wantReads(t, "the cache", Cache(Record(&counter{calls: 10}, r), r), "1 2 11 12 5 13")
}

func TestAFailedQuestionIsReplayedButNotCached(t *testing.T) {
	for _, failure := range []error{source.NoAnswer("no such node"), source.ErrAnswerGone} {
		r := New()
		wantReads(t, "recording", Record(&counter{err: failure}, r), "! ! ! ! ! !")
		if err := r.GetRows(tableSection, "t", nil); err != failure {
			t.Errorf("the replay failed with %v, want %v", err, failure)
		}
		wantReads(t, "the cache", Cache(&counter{}, r), "1 2 3 4 5 6")
	}
}

func TestALostConnectionIsNotRecorded(t *testing.T) {
	r := New()
	readAll(t, Record(&counter{err: errors.New("connection reset")}, r))
	if len(r.sections) > 0 {
		t.Errorf("it holds %v", r.sections)
	}
}

func TestAComparisonIsRecordedApartFromItsPlainQuestion(t *testing.T) {
	r := New()
	recorder := Record(&counter{}, r)
	for _, reference := range []string{"", "before"} {
		q := source.Question{Name: "q", Reference: reference}
		if err := recorder.Answer(t.Context(), q, nil, func(gjson.Result) error { return nil }); err != nil {
			t.Fatal(err)
		}
	}
	if keys := r.Keys(answerSection); !slices.Equal(keys, []string{"q", "q before"}) {
		t.Errorf("the keys are %q", keys)
	}
}

type mapMemory struct {
	values map[string][]byte
	err    error
}

func (m mapMemory) Get(key string) ([]byte, error) { return m.values[key], m.err }

func (m mapMemory) Put(key string, value []byte) error {
	m.values[key] = value
	return nil
}

func TestAMemoryKeepsWhatNeverChanges(t *testing.T) {
	memory := mapMemory{values: map[string][]byte{}}
	wantReads(t, "a failing Batfish", Remember(&counter{err: source.ErrNoAnswer}, memory), "! ! ! ! ! !")
	wantReads(t, "the first run", Remember(&counter{}, memory), "1 2 3 4 5 6")
	wantReads(t, "the second", Remember(&counter{calls: 10}, memory), "1 2 11 4 5 12")
	// Stores of the first release hold these keys.
	for _, key := range []string{"input list", "file f", "answer w", "table t"} {
		if memory.values[key] == nil {
			t.Errorf("nothing is kept under %q", key)
		}
	}
	memory.values["table t"] = memory.values["table t"][:8]
	wantReads(t, "a cut value", Remember(&counter{}, memory), "1 2 1 4 ! 2")
	memory.err = errors.New("unreadable")
	wantReads(t, "a broken memory", Remember(&counter{}, memory), "! ! 1 ! ! 2")
}

func TestRowsComeBackWholeAndOnlyLargeAnswersArePacked(t *testing.T) {
	for count, packed := range map[int]bool{0: false, 3: false, 20_000: true} {
		var want, got []int64
		r := New()
		err := r.PutRows("s", "k", func(gjson.Result) error { return nil }, func(each source.RowFunc) (err error) {
			for i := range int64(count) {
				want = append(want, i*i)
				err = errors.Join(err, each(gjson.Parse(fmt.Sprintf("{\n\"n\": %d}", i*i))))
			}
			return err
		})
		err = errors.Join(err, r.GetRows("s", "k", func(row gjson.Result) error {
			got = append(got, row.Get("n").Int())
			return nil
		}))
		if recorded, _ := r.Get("s", "k"); err != nil || recorded.IsObject() != packed || !slices.Equal(got, want) {
			t.Errorf("of %d rows, got %d and %v; packed is %v", count, len(got), err, recorded.IsObject())
		}
		stop := errors.New("stop")
		if err := r.GetRows("s", "k", func(gjson.Result) error { return stop }); count > 0 && err != stop {
			t.Errorf("of %d rows, the reader's error became %v", count, err)
		}
	}
}
