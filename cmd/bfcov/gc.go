package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// tuneGC suits the garbage collector to a run, unless the user has.
func tuneGC(replay bool) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	if replay {
		putOffGC()
		return
	}
	// A live run mostly waits for Batfish, so it can spare time for collecting garbage sooner.
	debug.SetGCPercent(50)
}

// putOffGC lets the heap grow until the first collection, since most of what a replay makes stays in use.
var putOffGC = sync.OnceFunc(func() {
	percent := debug.SetGCPercent(-1)
	limit := debug.SetMemoryLimit(640 << 20)
	runtime.AddCleanup(new([32]byte), func(struct{}) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}, struct{}{})
})
