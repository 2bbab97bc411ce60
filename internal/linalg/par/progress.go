package par

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Progress is a count that one part of a job raises and later parts wait for.
// It fills a cache line, so that the counts in a slice do not slow each other.
type Progress struct {
	count atomic.Int64
	_     [56]byte
}

// Set publishes the count, and with it all that the goroutine has written.
func (p *Progress) Set(count int) { p.count.Store(int64(count)) }

// Await returns once the count is at least the given one.
func (p *Progress) Await(count int) {
	for polls := 1; p.count.Load() < int64(count); polls++ {
		relax(polls)
	}
}

// relax follows a poll that failed. A long wait first yields, and then naps.
func relax(polls int) {
	switch {
	case polls < yieldPolls || polls%spinBatch != 0:
		pause()
	case polls < napPolls:
		runtime.Gosched()
	default:
		time.Sleep(spinTime / 4)
	}
}
