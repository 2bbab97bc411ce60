package scsolve

import "math"

// watch notices that a run has stalled, or that it may have no answer to find.
type watch struct {
	began, progressed int     // rounds
	error, step       float64 // when it last progressed
	stages, failures  int
	trace             float64
}

const (
	// patience is the rounds that may pass without progress, besides half of those before.
	patience = 150
	// longestStep is the summed step past which a double cannot tell the weights apart.
	longestStep = 1e17
)

func newWatch(round int) *watch {
	return &watch{began: round, progressed: round, error: math.Inf(1)}
}

// note records a stage. A longer step counts as progress only if it is trusted:
// the relative gap can stay near one while the objective falls by many orders.
func (w *watch) note(round int, err, step float64, trusted bool) {
	w.stages++
	if err < 0.7*w.error || trusted && step > 2*w.step && step < longestStep {
		w.progressed, w.error, w.step = round, min(err, w.error), step
	}
}

func (w *watch) stalled(round int) bool {
	return round-w.progressed > patience+(w.progressed-w.began)/2
}

// suspectsNoPoint records a stage that was not restored. One such stage after
// good ones is more likely a step that was too long.
func (w *watch) suspectsNoPoint() bool {
	w.failures++
	return w.stages == 0 || w.failures > 1
}

// suspectsRay reports that the point has grown by orders since the first stage, or since the last such report.
func (w *watch) suspectsRay(trace float64) bool {
	grown := w.trace > 0 && trace > 1e3*w.trace
	if w.trace == 0 || grown {
		w.trace = 1 + trace
	}
	return grown
}
