package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// A progress shows a bar on a terminal, and one line a stage in a log. A failure to show it is
// no reason to stop, so write errors are dropped.
type progress struct {
	w        io.Writer
	terminal bool
	stage    string
	bar      *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	file, ok := w.(*os.File)
	return &progress{w: w, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

func (p *progress) show(stage string, done, total int) {
	if stage != p.stage {
		p.close()
		p.stage = stage
		if !p.terminal {
			_, _ = fmt.Fprintln(p.w, stage)
		}
	}
	if !p.terminal {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total+1,
			progressbar.OptionSetWriter(p.w),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionSetWidth(30),
			progressbar.OptionThrottle(80*time.Millisecond),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetRenderBlankState(true),
		)
	}
	// The bar stops for good once full, and the total may yet grow.
	p.bar.ChangeMax(total + 1)
	_ = p.bar.Set(done)
}

func (p *progress) close() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}

// stagePrinter shows the stages of work that has no measure of progress.
func stagePrinter(cmd *cobra.Command) func(string) {
	return func(stage string) { cmd.PrintErrln(stage) }
}
