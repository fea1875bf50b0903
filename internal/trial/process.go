package trial

// This file starts the command, and waits for a run to end.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// A process is the command. It ends with its first run, unless the plugin forks it for each.
type process struct {
	cmd   *exec.Cmd
	ended chan struct{}
	// requests asks for another fork, and statuses has the exit status of each.
	requests *os.File
	statuses chan int
}

// A run is what came of the command, once.
type run struct {
	record
	// status is negative if a signal ended it.
	status   int
	timedOut bool
	took     time.Duration
	output   string
}

func (r run) passed() bool { return r.status == 0 }

func startProcess(cmd *exec.Cmd, mayFork bool) (*process, error) {
	p := &process{cmd: cmd, ended: make(chan struct{}), statuses: make(chan int, 1)}
	var err error
	if mayFork {
		err = p.offerPipes()
	}
	if err == nil {
		err = cmd.Start()
	}
	for _, theirs := range cmd.ExtraFiles {
		_ = theirs.Close()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the command: %w", err)
	}
	go func() {
		_ = cmd.Wait() // its state has all that matters
		close(p.ended)
	}()
	return p, nil
}

func (p *process) offerPipes() error {
	theirRequests, requests, requestErr := os.Pipe()
	statuses, theirStatuses, statusErr := os.Pipe()
	if err := errors.Join(requestErr, statusErr); err != nil {
		return err
	}
	p.requests = requests
	p.cmd.ExtraFiles = []*os.File{theirRequests, theirStatuses}
	p.cmd.Env = append(p.cmd.Env, "BFCOV_TRIAL_PIPES=3,4")
	go func() {
		defer func() { _ = statuses.Close() }()
		for lines := bufio.NewScanner(statuses); lines.Scan(); {
			if status, err := strconv.Atoi(lines.Text()); err == nil {
				p.statuses <- status
			}
		}
	}()
	return nil
}

func (p *process) again() error {
	_, err := p.requests.Write([]byte{1})
	return err
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// wait takes 0 for no time limit.
func (p *process) wait(ctx context.Context, limit time.Duration) (r run) {
	var late <-chan time.Time
	if limit > 0 {
		late = time.After(limit)
	}
	start := time.Now()
	r.status = -1
	select {
	case r.status = <-p.statuses:
	case <-p.ended:
		r.status = p.cmd.ProcessState.ExitCode()
	case <-late:
		r.timedOut = true
		p.close()
	case <-ctx.Done():
		p.close()
	}
	r.took = time.Since(start)
	return r
}

func (p *process) close() {
	if !p.hasEnded() {
		kill(p.cmd)
	}
	<-p.ended
	if p.requests != nil {
		_ = p.requests.Close()
	}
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
