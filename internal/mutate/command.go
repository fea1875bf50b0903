package mutate

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"

	"bfcov/internal/scratch"
	"bfcov/internal/secrets"
	"bfcov/internal/trial"
)

// A commandJudge runs the user's suite, which finds the mutant's folder in BFCOV_SNAPSHOT_DIR.
type commandJudge struct {
	command, batfish string
	// mask hides secrets in the command's output.
	mask func(string) string
}

func (j commandJudge) notices(ctx context.Context, _ *Mutant, files scratch.Files) (string, error) {
	_, err := j.run(ctx, files)
	_, failed := errors.AsType[*exec.ExitError](err)
	if failed && ctx.Err() == nil {
		return trial.TheCommand, nil
	}
	return "", err
}

// passes makes sure of a run with no mutation. If that fails, a failure on a mutant says nothing.
func (j commandJudge) passes(ctx context.Context, files scratch.Files) error {
	const shown = 2000
	output, err := j.run(ctx, files)
	if err != nil {
		text := j.mask(secrets.Text(string(output))) // before it is cut, perhaps within a secret
		end := text[max(0, len(text)-shown):]
		return fmt.Errorf("the command fails on the unchanged snapshot: %w\n%s", err, end)
	}
	return nil
}

func (j commandJudge) run(ctx context.Context, files scratch.Files) ([]byte, error) {
	parent, err := os.MkdirTemp("", "bfcov-mutant-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(parent) }()
	dir := filepath.Join(parent, "snapshot")
	if err := files.Write(dir); err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "sh", "-c", j.command)
	if runtime.GOOS == "windows" {
		cmd = exec.CommandContext(ctx, "cmd", "/C", j.command)
	}
	cmd.Env = append(os.Environ(), "BFCOV_SNAPSHOT_DIR="+dir, "BFCOV_BATFISH="+j.batfish)
	cmd.WaitDelay = time.Second
	return cmd.CombinedOutput()
}
