package compare

import (
	"cmp"
	"slices"
	"time"
)

// The columns that are no peers: scsolve, and another build of it.
const (
	ownName      = "scsolve"
	baselineName = "baseline"
)

// shift is added to both times of a ratio, so that the shortest runs do not rule a mean.
const shift = 10 * time.Millisecond

func shiftedRatio(a, b time.Duration) float64 { return float64(a+shift) / float64(b+shift) }

// result holds the runs on one problem.
type result struct {
	*settings
	name      string
	reference reference
	runs      map[string]outcome // by solver
}

// allPeers lists the peers in the order of the table.
var allPeers = slices.Concat(programPeers(), libraryPeers())

// peers returns the peers that ran.
func (r result) peers() (names []string) {
	for _, s := range allPeers {
		if _, ran := r.runs[s.name]; ran {
			names = append(names, s.name)
		}
	}
	return names
}

// truth returns the reference or, if there is none, the first peer's answer, or
// failing that scsolve's.
func (r result) truth() reference {
	for _, name := range append(r.peers(), ownName) {
		if o := r.runs[name]; r.reference.status == "" && o.decides() {
			return reference{answer: o.answer, peer: name}
		}
	}
	return r.reference
}

// accurate reports whether a solver's answer agrees with the truth, within 10 eps.
func (r result) accurate(name string) bool { return r.truth().accepts(r.runs[name].answer, r.eps) }

// finished reports whether a run's time counts. The solvers' tolerances mean
// different things, so a claim of optimal is taken at its word, unless that is strict.
func (r result) finished(name string) bool {
	return r.accurate(name) || !r.strict && r.runs[name].status == optimal && r.truth().status == optimal
}

// time returns a run's time. A peer that is a program can only be timed whole, with
// its reading, and beside one so is scsolve.
func (r result) time(name string) time.Duration {
	for _, s := range allPeers {
		if _, ran := r.runs[s.name]; ran && !s.isLibrary() {
			return r.runs[name].wall
		}
	}
	return r.runs[name].time
}

// cost is the time of a finished run, and the limit for any other. A run that was
// cut off might have finished the next moment, so it costs only what it had used.
func (r result) cost(name string) time.Duration {
	if r.finished(name) || r.runs[name].status == cutOff {
		return min(r.time(name), r.timeLimit)
	}
	return r.timeLimit
}

// fastest returns the solver that finished first among the named ones.
func (r result) fastest(names []string) (best string, found bool) {
	for _, name := range names {
		if r.finished(name) && (!found || r.time(name) < r.time(best)) {
			best, found = name, true
		}
	}
	return best, found
}

// ratio is scsolve's cost over another's.
type ratio struct {
	value  float64
	atMost bool // the other was cut off, so the true ratio may be smaller
}

// ratio compares scsolve with the fastest of the named solvers, if they all ran.
func (r result) ratio(names []string) (ratio, bool) {
	if _, ran := r.runs[ownName]; !ran || len(names) == 0 {
		return ratio{}, false
	}
	best, found := r.fastest(names)
	if !found {
		best = slices.MinFunc(names, func(a, b string) int { return cmp.Compare(r.cost(a), r.cost(b)) })
	}
	return ratio{shiftedRatio(r.cost(ownName), r.cost(best)), r.runs[best].status == cutOff}, true
}

func (r result) toPeers() (ratio, bool) { return r.ratio(r.peers()) }

// toBaseline leaves out a problem that the baseline could not read.
func (r result) toBaseline() (ratio, bool) {
	if o, ran := r.runs[baselineName]; !ran || o.status == failed {
		return ratio{}, false
	}
	return r.ratio([]string{baselineName})
}
