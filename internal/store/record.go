package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	bolt "go.etcd.io/bbolt"

	"bfcov/batfish"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// An ID names one snapshot. Its name may stand for several over time.
type ID struct {
	Network  string    `json:"network"`
	Snapshot string    `json:"snapshot"`
	Created  time.Time `json:"created"`
}

// IDOf returns the ID of a snapshot.
func IDOf(s *batfish.Snapshot) ID { return ID{s.Network, s.Name, s.Created.UTC()} }

func (id ID) key() []byte {
	return fmt.Appendf(nil, "%s\x00%s\x00%d", id.Network, id.Snapshot, id.Created.UnixNano())
}

// Info sums up what the store has of a snapshot.
type Info struct {
	ID
	// Deleted is when the snapshot was found gone from Batfish.
	Deleted   time.Time `json:"deleted,omitzero"`
	Questions int       `json:"questions"`
	// Revision rises with each change to what was tested. Reported is that of the stored report, or 0.
	Revision int           `json:"revision"`
	Reported int           `json:"reported"`
	Summary  report.Counts `json:"summary"`
	// Unfinished counts the updates in a row that began and never ended.
	Unfinished int `json:"unfinished,omitzero"`
}

// IsDeleted reports whether the snapshot is gone from Batfish.
func (i Info) IsDeleted() bool { return !i.Deleted.IsZero() }

// Stale reports whether the stored report lags behind what was tested.
func (i Info) Stale() bool { return i.Reported != i.Revision }

// Each snapshot has a bucket with these keys. Values are compressed JSON, except in the memory.
const (
	infoKey     = "info"
	suiteKey    = "suite"
	documentKey = "document"
	detailsKey  = "details"
	// questionsKey is a bucket in the order of asking. A question that was reset keeps only its work ID.
	questionsKey = "questions"
	memoryKey    = "memory"
)

var errMissing = errors.New("the snapshot is no longer in the store")

// A Record is the part of the store that is about one snapshot.
type Record struct {
	db *bolt.DB
	id ID
}

// Record returns a snapshot's record, which need not exist yet.
func (s *Store) Record(id ID) Record { return Record{s.db, id} }

// List returns every snapshot, newest first.
func (s *Store) List() ([]Info, error) {
	all := []Info{}
	err := s.db.View(func(tx *bolt.Tx) error {
		snapshots := tx.Bucket(snapshotsBucket)
		return snapshots.ForEachBucket(func(key []byte) error {
			var info Info
			err := get(snapshots.Bucket(key), infoKey, &info)
			all = append(all, info)
			return err
		})
	})
	slices.SortStableFunc(all, func(a, b Info) int { return b.Created.Compare(a.Created) })
	return all, err
}

func (r Record) bucket(tx *bolt.Tx) *bolt.Bucket {
	return tx.Bucket(snapshotsBucket).Bucket(r.id.key())
}

func (r Record) view(read func(*bolt.Bucket) error) error {
	return r.db.View(func(tx *bolt.Tx) error {
		if bucket := r.bucket(tx); bucket != nil {
			return read(bucket)
		}
		return errMissing
	})
}

// update changes the record and its info in one transaction, making the record if need be.
func (r Record) update(change func(*bolt.Bucket, *Info) error) error {
	return r.db.Update(func(tx *bolt.Tx) error {
		bucket, err := tx.Bucket(snapshotsBucket).CreateBucketIfNotExists(r.id.key())
		if err != nil {
			return err
		}
		for _, name := range []string{questionsKey, memoryKey} {
			if _, err := bucket.CreateBucketIfNotExists([]byte(name)); err != nil {
				return err
			}
		}
		info := Info{ID: r.id, Revision: 1}
		if err := get(bucket, infoKey, &info); err != nil {
			return err
		}
		if err := change(bucket, &info); err != nil {
			return err
		}
		return put(bucket, infoKey, info)
	})
}

// SetDeleted notes when the snapshot was found gone, or with the zero time that it is there.
func (r Record) SetDeleted(at time.Time) error {
	return r.update(func(_ *bolt.Bucket, info *Info) error {
		info.Deleted = at
		return nil
	})
}

// SetUnfinished notes how many updates have begun and not ended. Saving a report ends them.
func (r Record) SetUnfinished(count int) error {
	return r.update(func(_ *bolt.Bucket, info *Info) error {
		info.Unfinished = count
		return nil
	})
}

// Remove forgets the snapshot.
func (r Record) Remove() error {
	return r.db.Update(func(tx *bolt.Tx) error { return tx.Bucket(snapshotsBucket).DeleteBucket(r.id.key()) })
}

// AddQuestions adds questions that have been answered.
func (r Record) AddQuestions(questions []batfish.Question) error {
	return r.update(func(bucket *bolt.Bucket, info *Info) error {
		info.Revision++
		info.Questions += len(questions)
		list := bucket.Bucket([]byte(questionsKey))
		for _, q := range questions {
			position, err := list.NextSequence()
			if err != nil {
				return err
			}
			key := binary.BigEndian.AppendUint64(nil, position)
			if err := put(list, string(key), q); err != nil {
				return err
			}
		}
		return nil
	})
}

// AddSuite adds tests and tested facts.
func (r Record) AddSuite(added *pipeline.Suite) error {
	return r.update(func(bucket *bolt.Bucket, info *Info) error {
		info.Revision++
		var suite pipeline.Suite
		if err := get(bucket, suiteKey, &suite); err != nil {
			return err
		}
		suite.Add(added)
		return put(bucket, suiteKey, suite)
	})
}

// Reset makes all that was tested so far stop counting.
func (r Record) Reset() error {
	return r.update(func(bucket *bolt.Bucket, info *Info) error {
		*info = Info{ID: info.ID, Deleted: info.Deleted, Revision: info.Revision + 1}
		err := blankQuestions(bucket.Bucket([]byte(questionsKey)))
		for _, key := range []string{suiteKey, documentKey, detailsKey} {
			err = errors.Join(err, bucket.Delete([]byte(key)))
		}
		return err
	})
}

// blankQuestions leaves of each question its work ID, so that it is not saved again.
func blankQuestions(list *bolt.Bucket) error {
	blanked := map[string]batfish.Question{} // a bucket must not change during ForEach
	err := list.ForEach(func(key, value []byte) error {
		var q batfish.Question
		err := decode(value, &q)
		blanked[string(key)] = batfish.Question{Work: q.Work}
		return err
	})
	for key, q := range blanked {
		err = errors.Join(err, put(list, key, q))
	}
	return err
}

// Tested is what was tested on a snapshot, as of one revision.
type Tested struct {
	Info
	Asked []batfish.Question
	Suite pipeline.Suite
	// Seen holds the work IDs of all questions, also of those that were reset.
	Seen map[string]bool
}

// Tested reads what was tested.
func (r Record) Tested() (Tested, error) {
	t := Tested{Asked: []batfish.Question{}, Seen: map[string]bool{}}
	err := r.view(func(bucket *bolt.Bucket) error {
		err := bucket.Bucket([]byte(questionsKey)).ForEach(func(_, value []byte) error {
			var q batfish.Question
			err := decode(value, &q)
			t.Seen[q.Work] = true
			if q.Name != "" {
				t.Asked = append(t.Asked, q)
			}
			return err
		})
		return errors.Join(err, get(bucket, infoKey, &t.Info), get(bucket, suiteKey, &t.Suite))
	})
	return t, err
}

// SaveReport stores the report of a revision.
func (r Record) SaveReport(revision int, coverage *report.Report) error {
	return r.update(func(bucket *bolt.Bucket, info *Info) error {
		info.Reported = revision
		info.Summary = coverage.Summary
		info.Unfinished = 0
		return errors.Join(put(bucket, documentKey, coverage.Document), put(bucket, detailsKey, coverage.Details))
	})
}

// Report returns the stored report, which is empty if there is none.
func (r Record) Report() (*report.Report, error) {
	coverage := &report.Report{Document: &report.Document{}}
	err := r.view(func(bucket *bolt.Bucket) error {
		return errors.Join(get(bucket, documentKey, coverage.Document), get(bucket, detailsKey, &coverage.Details))
	})
	return coverage, err
}

// Get and Put make a record a [batfish.Memory].
func (r Record) Get(key string) (value []byte, err error) {
	err = r.view(func(bucket *bolt.Bucket) error {
		value = bytes.Clone(bucket.Bucket([]byte(memoryKey)).Get([]byte(key)))
		return nil
	})
	return value, err
}

// Put shares a transaction with the calls that overlap it.
func (r Record) Put(key string, value []byte) error {
	return r.db.Batch(func(tx *bolt.Tx) error {
		if bucket := r.bucket(tx); bucket != nil {
			return bucket.Bucket([]byte(memoryKey)).Put([]byte(key), value)
		}
		return errMissing
	})
}
