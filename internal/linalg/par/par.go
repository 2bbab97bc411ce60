package par

import "runtime"

// Job is work in parts. A part may wait only for work that has already started.
type Job interface {
	Do(part int)
}

// Func makes a Job of a function. A closure passed to Run escapes to the heap,
// so hot loops should build theirs once.
type Func func(part int)

// Do calls f.
func (f Func) Do(part int) { f(part) }

// Run calls job.Do(part) once for each part in [0, parts), on at most threads
// goroutines including the caller's, and returns when all calls have returned.
// Parts start in ascending order, and the caller always runs part 0.
func Run(threads, parts int, job Job) {
	if threads > 1 && parts > 1 && shared.busy.CompareAndSwap(false, true) {
		shared.run(min(threads, parts, runtime.GOMAXPROCS(0), maxThreads)-1, parts, job)
		return
	}
	for part := range parts {
		job.Do(part)
	}
}

// Span returns the part-th of parts nearly equal ranges that cover [0, n).
func Span(n, parts, part int) (lo, hi int) {
	size, extra := n/parts, n%parts
	return part*size + min(part, extra), (part+1)*size + min(part+1, extra)
}

// Threads resolves a thread setting: zero or less means GOMAXPROCS.
func Threads(requested int) int {
	if requested <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return requested
}

// Split calls do on ranges that cover [0, n), a few for each thread. It allocates,
// so it suits passes that are long; how the range is cut must not affect the result.
func Split(threads, n int, do func(lo, hi int)) {
	parts := min(n, 4*threads)
	if threads <= 1 || parts <= 1 {
		do(0, n)
		return
	}
	Run(threads, parts, Func(func(part int) { do(Span(n, parts, part)) }))
}
