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
		if c := m.clash; c.found() {
			const rounding = 1e-10
			if m.clash = (clash{}); offer(sides[0], c.ray(sides[0]), rounding) {
				offer(sides[1], c.ray(sides[1]), rounding)
			}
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
