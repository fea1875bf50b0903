package main

import (
	"strings"
	"testing"
)

func TestALogGetsEachStageOnce(t *testing.T) {
	var log strings.Builder
	p := newProgress(&log)
	p.show("first", 0, 2)
	p.show("first", 1, 2)
	p.show("second", 0, 1)
	p.close()
	if got := log.String(); got != "first\nsecond\n" {
		t.Errorf("got %q", got)
	}
}

func TestATerminalGetsABarThatOutlastsItsFirstTotal(t *testing.T) {
	var screen strings.Builder
	p := &progress{w: &screen, terminal: true}
	p.show("first", 1, 1)
	p.show("first", 2, 5)
	if state := p.bar.State(); p.bar.IsFinished() || state.CurrentNum != 2 || state.Max != 6 {
		t.Errorf("the bar is %+v", state)
	}
	p.show("second", 0, 1)
	p.close()
	shown := screen.String()
	contains(t, shown, "\rfirst ", "\rsecond ")
	if strings.Contains(shown, "\n") || !strings.HasSuffix(shown, " \r") {
		t.Errorf("something stays on the screen: %q", shown)
	}
}
