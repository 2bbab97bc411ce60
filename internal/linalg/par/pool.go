package par

import (
	"sync/atomic"
	"time"
)

const (
	// helperShift splits a ticket: above it the number of workers that may
	// help, below it the number of parts not yet claimed.
	helperShift = 48
	partsMask   = 1<<helperShift - 1
	maxThreads  = 1 << 12

	// spinTime is how long an idle worker polls before it parks: a few times
	// the cost of waking it.
	spinTime = 200 * time.Microsecond
	// spinBatch is the number of polls between looks at the clock, or yields.
	spinBatch = 1 << 7
	// A waiting caller yields after yieldPolls polls, and naps after napPolls.
	// To yield sooner could move it to another core, away from its cache.
	yieldPolls = 32 * spinBatch
	napPolls   = 1024 * spinBatch
)

var shared pool

// pool hands out the parts of one job at a time. Workers read job and parts
// only while they hold a claimed part, when neither can change. The caller
// waits for claimed parts and never for a worker, so a worker that is slow to
// wake costs nothing.
type pool struct {
	busy    atomic.Bool
	workers []*worker
	_       [64]byte

	ticket  atomic.Uint64
	job     Job
	parts   int
	pending atomic.Int64 // parts, other than the first, not yet finished
	_       [64]byte
}

type worker struct {
	parked atomic.Bool
	wake   chan struct{}
}

// run executes job with the given number of helpers. The caller holds busy.
func (p *pool) run(helpers, parts int, job Job) {
	for len(p.workers) < helpers {
		w := &worker{wake: make(chan struct{}, 1)}
		p.workers = append(p.workers, w)
		go p.serve(w, len(p.workers))
	}
	p.job, p.parts = job, parts
	p.pending.Store(int64(parts - 1))
	p.ticket.Store(uint64(helpers)<<helperShift | uint64(parts-1))
	defer p.join()
	for _, w := range p.workers[:helpers] {
		if w.parked.Load() && w.parked.CompareAndSwap(true, false) {
			w.wake <- struct{}{}
		}
	}
	job.Do(0)
	p.drain(0)
}

// join waits for the claimed parts and frees the pool. Parts are left
// unclaimed only if the caller's own part panicked, and are then dropped.
func (p *pool) join() {
	if p.open(0) {
		p.pending.Add(-int64(p.ticket.Swap(0) & partsMask))
	}
	for polls := 1; p.pending.Load() != 0; polls++ {
		relax(polls)
	}
	p.job = nil
	p.busy.Store(false)
}

// admits reports whether a ticket has a part for the worker of the given rank.
// The caller's rank is 0.
func admits(ticket uint64, rank int) bool {
	return ticket&partsMask != 0 && ticket>>helperShift >= uint64(rank)
}

func (p *pool) open(rank int) bool { return admits(p.ticket.Load(), rank) }

// drain claims and runs parts until none is left.
func (p *pool) drain(rank int) {
	for t := p.ticket.Load(); admits(t, rank); t = p.ticket.Load() {
		if p.ticket.CompareAndSwap(t, t-1) {
			p.do(p.parts - int(t&partsMask))
		}
	}
}

func (p *pool) do(part int) {
	defer p.pending.Add(-1)
	p.job.Do(part)
}

func (p *pool) serve(w *worker, rank int) {
	for {
		for p.spin(rank) {
			p.drain(rank)
		}
		w.parked.Store(true)
		// A job published just before the store has not seen it.
		if p.open(rank) && w.parked.CompareAndSwap(true, false) {
			continue
		}
		<-w.wake
	}
}

// spin polls for work for spinTime, and reports whether any came.
func (p *pool) spin(rank int) bool {
	for start := time.Now(); time.Since(start) < spinTime; {
		for range spinBatch {
			if p.open(rank) {
				return true
			}
			pause()
		}
	}
	return false
}
