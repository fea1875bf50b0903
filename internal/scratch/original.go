package scratch

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"bfcov/batfish"
	"bfcov/internal/question"
)

// An Original is a snapshot of which copies are made.
type Original struct {
	Files
	Snapshot *batfish.Snapshot
	setup    batfish.Setup
}

// Read returns every file that the user uploaded, and how the snapshot was loaded.
func Read(ctx context.Context, snapshot *batfish.Snapshot) (*Original, error) {
	o := &Original{Files: Files{}, Snapshot: snapshot}
	paths, err := snapshot.Files(ctx)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		o.Files[path], err = snapshot.File(ctx, path)
		if err != nil {
			return nil, err
		}
	}
	o.setup, err = snapshot.Setup(ctx)
	return o, err
}

// Load loads some files as the original was loaded. Call remove when done.
func (o *Original) Load(
	ctx context.Context, client *batfish.Client, files Files,
) (copied *batfish.Snapshot, remove func(), err error) {
	return client.ScratchWith(ctx, files, o.setup)
}

// Check fails if an unedited copy would be another network. That can only be once Batfish has
// forgotten the original's extra_args, and is then told by comparing their models.
func (o *Original) Check(ctx context.Context, client *batfish.Client) error {
	if o.setup.Known() {
		return nil
	}
	want, err := modelOf(ctx, o.Snapshot)
	if err != nil {
		return err
	}
	copied, remove, err := o.Load(ctx, client, o.Files)
	if err != nil {
		return err
	}
	defer remove()
	got, err := modelOf(ctx, copied)
	if err != nil {
		return err
	}
	for _, node := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
		if got[node] != want[node] {
			return fmt.Errorf("an unchanged copy of snapshot %s differs from it on %s; it was probably loaded with "+
				"extra_args, which Batfish has forgotten since it restarted, so load it again", o.Snapshot, node)
		}
	}
	return nil
}

// modelOf returns a digest of each node's model.
func modelOf(ctx context.Context, snapshot *batfish.Snapshot) (map[string][sha256.Size]byte, error) {
	nodes := map[string][sha256.Size]byte{}
	err := snapshot.Ask(ctx, question.Model, question.Every(func(node question.Row) {
		nodes[node.Model().Name] = sha256.Sum256([]byte(node.Text()))
	}))
	return nodes, err
}
