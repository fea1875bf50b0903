package trial

// This file runs the command once.

import (
	"context"
	"errors"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A process is the command, with a folder of its own for the plan, the output and the plugin's records.
type process struct {
	cmd *exec.Cmd
	dir string
	// signal, if not nil, is what the plugin waits on.
	signal *os.File
}

// A run is what came of a process.
type run struct {
	record
	// failure is nil if the command passed. status is -1 if a signal ended it.
	failure  error
	status   int
	timedOut bool
	took     time.Duration
	output   string
}

func (w *Worker) newProcess() (*process, error) {
	dir, err := os.MkdirTemp(w.copy.Spare, "run-")
	if err != nil {
		return nil, err
	}
	folder := w.suite.Folder
	cmd := shell(w.suite.Command)
	cmd.Dir = filepath.Join(w.copy.Dir, folder.Current)
	cmd.Env = append(w.copy.Environ(),
		"PWD="+cmd.Dir,
		"PYTHONDONTWRITEBYTECODE=1",
		"BFCOV_TRIAL="+dir,
		"BFCOV_SNAPSHOT_DIR="+filepath.Join(w.copy.Dir, folder.Root))
	cmd.Env = append(cmd.Env, w.variables()...)
	return &process{cmd: cmd, dir: dir}, nil
}

func (s Server) variables() []string {
	address := s.Address
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	parsed, _ := url.Parse(address) // the client has been made of it
	return []string{
		"BFCOV_BATFISH=" + address, "BFCOV_BATFISH_HOST=" + parsed.Hostname(), "BFCOV_BATFISH_PORT=" + parsed.Port(),
	}
}

func (p *process) start() error {
	output, err := os.Create(filepath.Join(p.dir, "output"))
	if err != nil {
		return err
	}
	p.cmd.Stdout, p.cmd.Stderr = output, output
	return errors.Join(p.cmd.Start(), output.Close())
}

// startWaiting has the plugin stop pytest before it reads any of the suite, until it is told to go.
func (p *process) startWaiting() error {
	theirs, ours, err := os.Pipe()
	if err != nil {
		return err
	}
	p.signal = ours
	p.cmd.ExtraFiles = []*os.File{theirs}
	p.cmd.Env = append(p.cmd.Env, "BFCOV_TRIAL_PIPE=3")
	return errors.Join(p.start(), theirs.Close())
}

func (p *process) begin(todo plan) error {
	if err := todo.write(p.dir); err != nil {
		return err
	}
	if p.signal == nil {
		return p.start()
	}
	_, _ = p.signal.Write([]byte{1}) // if it has ended, its status tells
	return p.signal.Close()
}

// discard ends a process that was never told to go.
func (p *process) discard() {
	_ = p.signal.Close()
	kill(p.cmd)
	_ = p.cmd.Wait()
}

// wait takes 0 for no time limit.
func (p *process) wait(ctx context.Context, limit time.Duration) (run, error) {
	limited := ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	start := time.Now()
	stop := context.AfterFunc(limited, func() { kill(p.cmd) })
	r := run{failure: p.cmd.Wait()}
	r.timedOut = !stop() && r.failure != nil
	r.took = time.Since(start)
	r.status = p.cmd.ProcessState.ExitCode()
	r.output = endOf(filepath.Join(p.dir, "output"))
	r.record = readRecords(p.dir)
	return r, ctx.Err()
}

// endOf returns the last lines of a file, or "" if it cannot be read.
func endOf(path string) string {
	const most = 256 << 10
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	_, err = file.Seek(-most, io.SeekEnd)
	data, _ := io.ReadAll(file)
	if err == nil {
		_, whole, _ := strings.Cut(string(data), "\n")
		return whole
	}
	return string(data)
}
