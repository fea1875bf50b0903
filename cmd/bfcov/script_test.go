package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

var update = flag.Bool("update", false, "rewrite the files that scripts compare with")

// TestMain puts the test binary on the path as bfcov.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"bfcov": main}) }

// TestScripts runs testdata/script. Each script has an empty Batfish of its own in $BFCOV_BATFISH,
// the demo's recording in $DEMO, and the scenarios' recordings in the folder $SCENARIOS.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                "testdata/script",
		Setup:              setUpScript,
		UpdateScripts:      *update,
		RequireUniqueNames: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":   taking(2, exits),
			"batfish": taking(1, controlBatfish),
			"replace": taking(3, replaceInFile),
			"private": taking(1, isPrivate),
		},
	})
}

type scriptBatfish struct {
	*playback.Batfish
	loaded *playback.Loaded
}

// recorder makes scripts take turns while they record, since they share the real Batfish and the tape.
var recorder sync.Mutex

func setUpScript(env *testscript.Env) error {
	t := env.T().(testing.TB)
	if playback.Upstream() != "" {
		recorder.Lock()
		t.Cleanup(recorder.Unlock)
	}
	server := playback.Start(t)
	t.Cleanup(func() {
		if contents := fmt.Sprint(server.Contents()); strings.Contains(contents, "__bfcov_") {
			t.Errorf("Batfish is left with %s", contents)
		}
	})
	env.Values["batfish"] = &scriptBatfish{Batfish: server}
	env.Setenv("BFCOV_BATFISH", server.URL)
	env.Setenv("DEMO", scenario.Root("cmd", "bfcov", "demo.bfcov"))
	env.Setenv("SCENARIOS", scenario.Root("internal", "scenario", "testdata"))
	env.Setenv("GORACE", "atexit_sleep_ms=0") // or each process lingers for a second
	return nil
}

// taking makes a command that needs some arguments, and cannot be negated.
func taking(least int, run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < least {
			ts.Fatalf("this takes no ! and at least %d arguments", least)
		}
		run(ts, args)
	}
}

// exits STATUS PROGRAM ARGS... runs a program that must fail with that status.
func exits(ts *testscript.TestScript, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	var failed *exec.ExitError
	if !errors.As(err, &failed) || strconv.Itoa(failed.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// controlBatfish has these forms:
//
//	batfish campus                 runs the suite of examples/campus
//	batfish load NAME              loads one of playback's networks
//	batfish ask TEMPLATE [JSON]    asks a question of that
//	batfish rewrite PATH OLD NEW   changes the replies for some paths; PATH and OLD are patterns
//	batfish refuse REQUEST         refuses the requests that fit a pattern
func controlBatfish(ts *testscript.TestScript, args []string) {
	server := ts.Value("batfish").(*scriptBatfish)
	switch args[0] {
	case "campus":
		server.Ask(always)
	case "load":
		server.loaded = server.Load(args[1])
	case "ask":
		server.loaded.Ask(strings.Join(args[1:], " "))
	case "rewrite":
		old := regexp.MustCompile(args[2])
		change := func(body string) string { return old.ReplaceAllString(body, args[3]) }
		server.Inject(playback.Rewrite(args[1], change))
	case "refuse":
		server.Inject(playback.Refuse(args[1]))
	default:
		ts.Fatalf("there is no batfish %s", args[0])
	}
}

// replace FILE OLD NEW replaces the first OLD in a file.
func replaceInFile(ts *testscript.TestScript, args []string) {
	before, after, found := strings.Cut(ts.ReadFile(args[0]), args[1])
	if !found {
		ts.Fatalf("%s has no %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(before+args[2]+after), 0o644))
}

// private PATTERN checks that there is one such file, which only its owner can read.
func isPrivate(ts *testscript.TestScript, args []string) {
	paths, err := filepath.Glob(ts.MkAbs(args[0]))
	if err != nil || len(paths) != 1 {
		ts.Fatalf("found %q, %v", paths, err)
	}
	info, err := os.Stat(paths[0])
	ts.Check(err)
	if mode := info.Mode().Perm(); mode != 0o600 {
		ts.Fatalf("%s has mode %v", paths[0], mode)
	}
}
