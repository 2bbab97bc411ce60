package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

const (
	relaxedHeap = 64 << 20 // bytes that may fill up before anything is collected
	leanPercent = 40       // a large heap is mostly numbers, so collecting it often costs little
)

// relaxCollector spares a small solve every collection, and keeps a large one
// close to its live memory. GOGC or GOMEMLIMIT in the environment overrides it.
func relaxCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(relaxedHeap)
	// The first collection finds this object dead, and so ends the relaxed start.
	runtime.AddCleanup(new(*byte), func(struct{}) {
		debug.SetGCPercent(leanPercent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, struct{}{})
}
