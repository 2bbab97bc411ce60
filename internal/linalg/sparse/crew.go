package sparse

import (
	"sync/atomic"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

// A phase is one pass over the tasks.
type phase int

const (
	factoring phase = iota
	forward
	backward
	unpermuting
)

// crew is the job of running a phase. Each of its parts is a thread, which takes
// tasks from the queue. A task waits only for those before it, which have started.
type crew struct {
	*Cholesky
	phase  phase
	shared bool
	next   atomic.Int32
}

func (c *Cholesky) run(threads int, p phase) {
	threads = max(1, min(threads, len(c.tasks)))
	for len(c.workers) < threads {
		c.workers = append(c.workers, c.newWorker())
	}
	c.crew.Cholesky, c.crew.phase, c.crew.shared = c, p, threads > 1
	c.crew.next.Store(0)
	for k := range c.progress {
		c.progress[k].Set(0)
	}
	par.Run(threads, threads, &c.crew)
}

// Do runs tasks until none is left.
func (r *crew) Do(part int) {
	w, count := r.workers[part], len(r.tasks)
	for {
		k := int(r.next.Add(1)) - 1
		if k >= count {
			return
		}
		if r.phase == backward {
			k = count - 1 - k
		}
		if r.shared {
			k = int(r.queue[k])
		}
		switch r.phase {
		case factoring:
			r.factorTask(w, k)
		case forward:
			r.forwardTask(w, k)
		case backward:
			r.backwardTask(w, k)
		case unpermuting:
			r.unpermute(par.Span(len(r.rank), count, k))
		}
	}
}
