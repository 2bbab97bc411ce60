package eja

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// weights is an automorphism of an orthant, and its own point.
type weights []float64

func (orthant) newMapping(point []float64, _ int) mapping { return weights(point) }

func (w weights) apply(dst, x []float64)   { dense.MulElem(dst, w, x) }
func (w weights) adjoint(dst, x []float64) { dense.MulElem(dst, w, x) }

func (w weights) move(_ []float64, _ frame, factors []float64) { dense.MulElem(w, w, factors) }

// lorentz is an automorphism of a batch of equal second-order cones. Each is a scale
// times the map that takes e to a unit: a point of determinant one. One entry of a
// unit is computed from the rest, so that rounding never takes it out of the cone.
type lorentz struct {
	n             int
	scales, units []float64
	step, moved   []float64 // one element of scratch each
}

func newLorentz(n int, point []float64) lorentz {
	l := lorentz{
		n: n, scales: make([]float64, len(point)/n), units: append([]float64(nil), point...),
		step: make([]float64, n), moved: make([]float64, n),
	}
	for k := range l.scales {
		l.scales[k] = 1
	}
	return l
}

// setStep sets step to cone k's part of v over the root of its determinant, which it returns.
func (l *lorentz) setStep(f *axisFrame, k int, factors []float64) float64 {
	low, high := factors[2*k], factors[2*k+1]
	root := math.Sqrt(low) * math.Sqrt(high)
	l.step[0] = (high + low) / (2 * root)
	scaleTo(l.step[1:], (high-low)/(2*root), f.axis(k))
	return root
}

// boosts is the symmetric choice, P(√w) for the point w.
type boosts struct{ lorentz }

func (c soc) newMapping(point []float64, _ int) mapping { return &boosts{newLorentz(int(c), point)} }

func boost(dst, x, w []float64, scale float64) {
	if len(w) == 3 {
		x, dst = x[:3], dst[:3]
		along := w[1]*x[1] + w[2]*x[2]
		shift := x[0] + along/(1+w[0])
		dst[0], dst[1], dst[2] = scale*(w[0]*x[0]+along), scale*(x[1]+shift*w[1]), scale*(x[2]+shift*w[2])
		return
	}
	along := dot(w[1:], x[1:])
	dst[0] = scale * (w[0]*x[0] + along)
	scaleTo(dst[1:], scale, x[1:])
	addScaled(dst[1:], scale*(x[0]+along/(1+w[0])), w[1:])
}

func (b *boosts) apply(dst, x []float64) {
	for k, scale := range b.scales {
		lo, hi := k*b.n, (k+1)*b.n
		boost(dst[lo:hi], x[lo:hi], b.units[lo:hi], scale)
	}
}

func (b *boosts) adjoint(dst, x []float64) { b.apply(dst, x) }

func (b *boosts) move(point []float64, f frame, factors []float64) {
	for k := range b.scales {
		w := b.units[k*b.n : (k+1)*b.n]
		b.scales[k] *= b.setStep(f.(*axisFrame), k, factors)
		boost(b.moved, b.step, w, 1)
		copy(w, b.moved)
		w[0] = math.Sqrt(1 + dot(w[1:], w[1:]))
		scaleTo(point[k*b.n:], b.scales[k], w)
	}
}

// shears is the triangular choice for rotated cones. With a = √2·w_q and h = √2·w_u,
//
//	(p, q, u) ↦ ((p + h·u + |h|²q/2) / a, aq, u + hq).
//
// It never adds p to q, so they may differ by any number of orders.
type shears struct{ lorentz }

func (c rotatedSOC) newMapping(point []float64, _ int) mapping {
	return &shears{newLorentz(int(c), point)}
}

func shear(dst, x, w []float64, scale float64) {
	a, u := math.Sqrt2*w[1], w[2:]
	dst[0] = scale * (x[0] + math.Sqrt2*dot(u, x[2:]) + dot(u, u)*x[1]) / a
	dst[1] = scale * a * x[1]
	scaleTo(dst[2:], scale, x[2:])
	addScaled(dst[2:], scale*math.Sqrt2*x[1], u)
}

func (s *shears) apply(dst, x []float64) {
	for k, scale := range s.scales {
		lo, hi := k*s.n, (k+1)*s.n
		shear(dst[lo:hi], x[lo:hi], s.units[lo:hi], scale)
	}
}

func (s *shears) adjoint(dst, x []float64) {
	for k, scale := range s.scales {
		lo, hi := k*s.n, (k+1)*s.n
		a, u := math.Sqrt2*s.units[lo+1], s.units[lo+2:hi]
		p := x[lo] / a
		dst[lo] = scale * p
		dst[lo+1] = scale * (dot(u, u)*p + a*x[lo+1] + math.Sqrt2*dot(u, x[lo+2:hi]))
		scaleTo(dst[lo+2:hi], scale, x[lo+2:hi])
		addScaled(dst[lo+2:hi], scale*math.Sqrt2*p, u)
	}
}

func (s *shears) move(point []float64, f frame, factors []float64) {
	for k := range s.scales {
		w, v := s.units[k*s.n:(k+1)*s.n], s.step
		s.scales[k] *= s.setStep(f.(*axisFrame), k, factors)
		// The smaller of p and q would cancel, so it comes from the determinant.
		if v[0], v[1] = rotate(v[0], v[1]); v[1] < v[0] {
			v[1] = (1 + dot(v[2:], v[2:])) / (2 * v[0])
		}
		shear(s.moved, v, w, 1)
		copy(w, s.moved)
		w[0] = (1 + dot(w[2:], w[2:])) / (2 * w[1])
		scaleTo(point[k*s.n:], s.scales[k], w)
	}
}
