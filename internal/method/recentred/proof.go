package recentred

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
)

// prospect follows τ as it vanishes. Its doubt is τ/κ against the most that this has
// been, which is also about the share of noise in x and y as proofs.
type prospect struct {
	highTau      float64
	doubt, tried float64
	// The origin and the data at the start, which are free of the user's shifts.
	firstX, firstY, firstB, firstC []float64
}

const (
	firstDoubt = 1e-4 // at which proofs are first offered
	doubtFall  = 10   // between offers
)

// worthTrying updates the doubt, and reports whether it is time to offer proofs.
func (p *prospect) worthTrying(tau float64) bool {
	p.highTau = max(p.highTau, tau)
	if p.doubt = tau / p.highTau * tau / p.highTau; p.doubt > min(firstDoubt, p.tried/doubtFall) {
		return false
	}
	p.tried = p.doubt
	return true
}

// findClashes looks for rows that contradict each other, and for free columns that
// cancel at a gain, whatever the cones hold. The linear system then has no solution, so
// the run could not show it. But what the least-squares start misses, solved for again,
// grows along the system's null vector, which is the proof. primal and dual are the start's sizes.
func (o *oracle) findClashes(primal, dual float64) {
	const plain, solves = 1e-7, 2
	job := o.jobs[0]
	o.apply(o.work, o.ofSigma.x)
	clear(o.work[:o.Free])
	o.A.DotRows(o.team, job.Rows, o.work[:o.n])
	dense.Axpy(job.Rows, -1, o.b)
	if miss := dense.MaxAbs(job.Rows); miss > plain*min(primal, 1) {
		dense.Scale(job.Rows, -1, job.Rows)
		for range solves {
			clear(job.Columns)
			clear(job.Scalars)
			o.system.Solve(job)
		}
		if dense.MaxAbs(job.Rows) > 1e12*miss {
			o.clashY = slices.Clone(job.Rows)
		}
	}
	if miss := dense.MaxAbs(o.c[:o.Free]); miss > plain*min(dual, 1) {
		dense.Scale(job.Columns[:o.Free], -1, o.c[:o.Free])
		for range solves {
			clear(job.Scalars[copy(job.Scalars, job.Columns[:o.Free]):])
			clear(job.Columns)
			clear(job.Rows)
			o.system.Solve(job)
		}
		if clear(job.Columns[o.Free:]); dense.MaxAbs(job.Columns) > 1e12*miss {
			o.clashX = slices.Clone(job.Columns)
		}
	}
}

func (o *oracle) clashes() bool { return o.clashX != nil || o.clashY != nil }

// Proofs implements method.Prover.
func (m *Method) Proofs(context.Context) iter.Seq2[method.Claim, judge.Answer] {
	return func(yield func(method.Claim, judge.Answer) bool) {
		o, p := m.oracle, &m.prospect
		offer := func(ofPoint bool, ray []float64, noise float64) bool {
			if len(ray) == 0 {
				return true
			}
			a := m.proof(ofPoint, ray, noise)
			if a.X != nil {
				return yield(method.Ray, a)
			}
			return yield(method.NoPoint, a)
		}
		// A proof of infeasibility comes first. It is complete, where a ray still needs a point.
		sides := [2]bool{m.form.Dual, !m.form.Dual}
		if clashes := map[bool][]float64{true: o.clashX, false: o.clashY}; o.clashes() {
			o.clashX, o.clashY = nil, nil
			_ = offer(sides[0], clashes[sides[0]], 1e-10) && offer(sides[1], clashes[sides[1]], 1e-10)
			return
		}
		x, y := slices.Clone(m.x), slices.Clone(m.y)
		dense.Axpy(x[:o.Free], -1, p.firstX)
		dense.Axpy(y, -1, p.firstY)
		ofX, ofY := -dense.Dot(p.firstC, x), dense.Dot(p.firstB, y)
		if ofX+ofY < 1e-3*max(ofX, ofY) && p.doubt > 1e-9 {
			return // the objectives agree, so the answer may only be large
		}
		for _, ofPoint := range sides {
			gain, exact, plain := ofY, o.rayY, y
			if ofPoint {
				gain, exact, plain = ofX, o.rayX, x
			}
			root := math.Sqrt(p.doubt)
			if gain > 0 && !(offer(ofPoint, exact, p.doubt) && offer(ofPoint, plain, root) && offer(ofPoint, exact, root) && offer(ofPoint, plain, 0)) {
				return
			}
		}
	}
}

// proof returns what a ray of points or of multipliers shows, without the parts that
// are under noise times the largest.
func (m *Method) proof(ofPoint bool, ray []float64, noise float64) judge.Answer {
	f, floor := m.form, noise*dense.MaxAbs(ray)
	ray = slices.Clone(ray)
	if !ofPoint {
		dropSmall(ray, floor)
		return f.MultiplierRay(ray)
	}
	dropSmall(ray[:f.Free+f.Orthant], floor)
	for _, b := range m.oracle.curved {
		if dense.MaxAbs(b.Of(ray)) < floor {
			clear(b.Of(ray))
		}
	}
	return f.PointRay(f.Projected(ray))
}

func dropSmall(x []float64, floor float64) {
	for j, v := range x {
		if math.Abs(v) < floor {
			x[j] = 0
		}
	}
}
