package factored

import "github.com/scsolve/scsolve/internal/linalg/dense"

// secant is an earlier direction s, and what the step along it added to the gradient.
type secant struct {
	s, y     dense.Matrix
	step, sy float64
	share    float64 // of y that the recursion took from the gradient
}

// memory turns gradients into directions by limited-memory BFGS.
type memory struct {
	secants []secant // the newest first; those beyond kept are spare
	kept    int
}

func (h *memory) forget(v dense.Matrix) {
	if h.kept = 0; len(h.secants) > 0 && h.secants[0].s.Cols == v.Cols {
		return
	}
	h.secants = make([]secant, 3)
	for k := range h.secants {
		h.secants[k] = secant{s: dense.New(v.Rows, v.Cols), y: dense.New(v.Rows, v.Cols)}
	}
}

// learn finds the gradient after a step t, and remembers the step. It returns the
// gradient's square in the preconditioner's norm. A step of 0 means that the prices changed.
func (h *memory) learn(l *lagrangian, m *metric, t float64) (square float64) {
	if t == 0 {
		return l.differentiate(0, func(lo, hi int) sums {
			m.apply(l.d, l.gradient, l.v, lo, hi)
			return sums{dense.Dot(span(l.d, lo, hi), span(l.gradient, lo, hi))}
		})[0]
	}
	p := h.secants[len(h.secants)-1]
	p.y, l.gradient = l.gradient, p.y
	p.s, l.d = l.d, p.s
	s := l.differentiate(t, func(lo, hi int) sums {
		y, g := span(p.y, lo, hi), span(l.gradient, lo, hi)
		dense.Axpy(y, -1, g)
		m.apply(l.d, l.gradient, l.v, lo, hi)
		return sums{dense.Dot(span(l.d, lo, hi), g), dense.Dot(span(p.s, lo, hi), y)}
	})
	// y is held negated.
	p.step, p.sy = t, -s[1]
	copy(h.secants[1:], h.secants)
	if h.secants[0], h.kept = p, min(h.kept+1, len(h.secants)); !(p.sy > 0) {
		h.kept = 0
	}
	return s[0]
}

// direct sets the direction, by the two-loop recursion. solve applies the
// preconditioner in place, or is nil to use the metric's.
func (h *memory) direct(l *lagrangian, m *metric, solve func(dense.Matrix)) {
	d, kept := l.d, h.secants[:h.kept]
	sweep := func(next dense.Matrix, do func(d []float64, lo, hi int)) float64 {
		return l.sum(d.Rows, len(d.Data), func(lo, hi int) sums {
			if do(span(d, lo, hi), lo, hi); next.Data == nil {
				return sums{}
			}
			return sums{dense.Dot(span(d, lo, hi), span(next, lo, hi))}
		})[0]
	}
	change := func(d []float64, lo, hi int) { dense.Scale(d, -1, span(l.gradient, lo, hi)) }
	for k := range kept {
		p := &kept[k]
		p.share = sweep(p.s, change) / p.sy
		change = func(d []float64, lo, hi int) { dense.Axpy(d, p.share, span(p.y, lo, hi)) }
	}
	if first := change; solve == nil {
		change = func(rows []float64, lo, hi int) {
			first(rows, lo, hi)
			m.apply(d, d, l.v, lo, hi)
		}
	} else {
		sweep(dense.Matrix{}, first)
		solve(d)
		change = func([]float64, int, int) {}
	}
	for k := len(kept) - 1; k >= 0; k-- {
		p := &kept[k]
		by := p.share*p.step + sweep(p.y, change)/p.sy
		change = func(d []float64, lo, hi int) { dense.Axpy(d, by, span(p.s, lo, hi)) }
	}
	sweep(dense.Matrix{}, change)
}
