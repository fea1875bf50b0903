package diff

// This file runs git, and reads an earlier commit.

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"bfcov/internal/textfile"
)

// git runs a command in a folder, and returns its output.
func git(ctx context.Context, dir string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if cause, _, _ := strings.Cut(stderr.String(), "\n"); err != nil && cause != "" {
		return output, errors.New(cause)
	}
	return output, err
}

// fields splits the output of a command that was given -z.
func fields(output []byte) []string {
	return strings.FieldsFunc(string(output), func(r rune) bool { return r == 0 })
}

// listFiles returns the files that git tracks, and those that it would offer to.
func listFiles(ctx context.Context, top string) (tracked, fresh []string, err error) {
	cached, cachedErr := git(ctx, top, "ls-files", "-z")
	others, othersErr := git(ctx, top, "ls-files", "-z", "--others", "--exclude-standard")
	return fields(cached), fields(others), errors.Join(cachedErr, othersErr)
}

// A commit gives its files as a checkout would, through any symbolic links.
type commit struct {
	id, top  string
	process  *exec.Cmd
	requests io.WriteCloser
	replies  *bufio.Reader
}

// openMergeBase opens the commit at which the current branch left a ref.
func openMergeBase(ctx context.Context, top, ref string) (*commit, error) {
	if strings.HasPrefix(ref, "-") {
		return nil, fmt.Errorf("%q is not a git ref", ref)
	}
	id, err := git(ctx, top, "merge-base", ref, "HEAD")
	if _, failedSilently := errors.AsType[*exec.ExitError](err); failedSilently {
		err = errors.New("they have no common history; is the clone shallow?")
	}
	if err != nil {
		return nil, fmt.Errorf("git cannot compare with %s: %w", ref, err)
	}
	c := &commit{id: strings.TrimSpace(string(id)), top: top}
	c.process = exec.CommandContext(ctx, "git", "cat-file", "--batch", "--follow-symlinks")
	c.process.Dir = top
	requests, inErr := c.process.StdinPipe()
	replies, outErr := c.process.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	c.requests = requests
	c.replies = bufio.NewReader(replies)
	return c, c.process.Start()
}

// close has nothing to report: each reply has been checked.
func (c *commit) close() {
	_ = c.process.Process.Kill()
	_ = c.process.Wait()
}

// An object is a blob or a tree. Its kind is anything else if the commit has no such path.
type object struct {
	id, kind string
	data     []byte
}

func (c *commit) object(file string) (object, error) {
	if !filepath.IsLocal(file) || strings.ContainsAny(file, "\r\n") {
		return object{}, nil
	}
	if _, err := fmt.Fprintf(c.requests, "%s:%s\n", c.id, file); err != nil {
		return object{}, fmt.Errorf("reading from git: %w", err)
	}
	header, err := c.replies.ReadString('\n')
	if err != nil {
		return object{}, fmt.Errorf("reading from git: %w", err)
	}
	// It is "ID KIND SIZE", "PATH missing", or such as "dangling SIZE".
	words := strings.Fields(header)
	size, err := strconv.Atoi(words[len(words)-1])
	if err != nil {
		return object{}, nil
	}
	if size > maxConfig {
		return object{}, fmt.Errorf("%s was larger than the limit of %d MiB", file, maxConfig>>20)
	}
	data := make([]byte, size+len("\n"))
	_, err = io.ReadFull(c.replies, data)
	return object{id: words[0], kind: words[len(words)-2], data: data[:size]}, err
}

func (c *commit) inputs(root string) ([]string, error) {
	return listInputs(func(file string) (names []string, isFile bool, err error) {
		found, err := c.object(path.Join(root, file))
		if found.kind != "tree" {
			return nil, found.kind == "blob", err
		}
		// Each entry is "MODE NAME\0" and an ID in binary.
		for rest := found.data; len(rest) > 0; {
			entry, after, _ := bytes.Cut(rest, []byte{0})
			_, name, _ := strings.Cut(string(entry), " ")
			names = append(names, name)
			rest = after[min(len(after), len(found.id)/2):]
		}
		return names, false, err
	})
}

// read returns a file's lines. filtered has git treat it as on a checkout, which may decrypt it.
func (c *commit) read(ctx context.Context, file string, filtered bool) ([]string, error) {
	found, err := c.object(file)
	if err != nil || found.kind != "blob" {
		return nil, err
	}
	if filtered {
		found.data, err = git(ctx, c.top, "cat-file", "--filters", "--path="+file, found.id)
	}
	return textfile.Lines(found.data), err
}
