package factored

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/tall"
)

// row is the oracle's account of one row.
type row struct {
	value        float64 // at the learner's point
	y, penalty   float64
	lower, upper float64
}

// priceAt returns the row's weight in the loss if its value were a.
func (r *row) priceAt(a float64) float64 {
	if r.lower == r.upper {
		return r.y - r.penalty*(a-r.lower)
	}
	if p := r.y - r.penalty*(a-r.lower); p > 0 {
		return p
	}
	if p := r.y - r.penalty*(a-r.upper); p < 0 {
		return p
	}
	return 0
}

// lagrangian is the augmented Lagrangian at the learner's point, and along a direction.
type lagrangian struct {
	*loss
	rows         []row
	inequalities []int32
	units        []float32 // the largest entry of each row's matrix, if that is under 1
	price        []float64 // the rows' weights in the loss
	// strain is Σ (price - y)²/penalty, the violation in the units of the objective.
	strain float64

	v, restV dense.Matrix // the learner's factor, and rest times it
	gradient dense.Matrix // SV

	d, restD dense.Matrix // the direction, likewise
	samples  []tall.Change
	changes  []tall.Change // of each row's value
}

func newLagrangian(s *loss) *lagrangian {
	f := s.form
	l := &lagrangian{loss: s, rows: make([]row, len(f.Lower)), price: make([]float64, len(f.Lower))}
	l.samples, l.changes = make([]tall.Change, len(s.cost)), make([]tall.Change, len(f.Lower))
	l.units = make([]float32, len(l.rows))
	for at, k := range s.readers.Index {
		l.units[k] = max(l.units[k], float32(min(math.Abs(s.readers.Value[at]), 1)))
	}
	for k := range l.rows {
		if l.units[k] == 0 {
			l.units[k] = 1
		}
		if l.rows[k].lower, l.rows[k].upper = f.Lower[k], f.Upper[k]; f.Lower[k] != f.Upper[k] {
			l.inequalities = append(l.inequalities, int32(k))
		}
	}
	return l
}

// adopt finds the rows' values at a new factor. The prices and the gradient are left stale.
func (l *lagrangian) adopt(v dense.Matrix) {
	if l.v = v; l.d.Cols != v.Cols {
		l.gradient, l.d = dense.New(v.Rows, v.Cols), dense.New(v.Rows, v.Cols)
		if l.rest != nil {
			l.restV, l.restD = dense.New(v.Rows, v.Cols), dense.New(v.Rows, v.Cols)
		}
	}
	copy(l.d.Data, v.Data)
	l.trace()
	copy(l.restV.Data, l.restD.Data)
	for k, c := range l.changes {
		l.rows[k].value = c.Bend
	}
}

// quartic is c[0]·t + c[1]·t² + c[2]·t³ + c[3]·t⁴.
type quartic sums

// trace finds how the rows change along the direction, and returns the change of
// the Lagrangian if no inequality were priced otherwise than now.
func (l *lagrangian) trace() quartic {
	v, d, pairs := l.v, l.d, l.form.Pairs
	own := l.sum(v.Rows, l.work(v), func(lo, hi int) (s sums) {
		tall.Sample(l.samples, pairs, v, d, lo, hi)
		s[0] = 2 * dense.Dot(span(l.gradient, lo, hi), span(d, lo, hi))
		diagonal, all := 0.0, 0.0
		for i := lo; i < hi; i++ {
			if k := pairs.Start[i]; k < pairs.Start[i+1] && int(pairs.Index[k]) == i {
				diagonal += l.sampled.Value[k] * l.samples[k].Bend
			}
		}
		samples := l.samples[pairs.Start[lo]:pairs.Start[hi]]
		for k, value := range l.sampled.Value[pairs.Start[lo]:pairs.Start[hi]] {
			all += value * samples[k].Bend
		}
		if s[1] = 2*all - diagonal; l.rest != nil {
			clear(span(l.restD, lo, hi))
			l.rest.AddProduct(l.restD, d, lo, hi)
			s[1] += dense.Dot(span(l.restD, lo, hi), span(d, lo, hi))
		}
		return s
	})
	uv, ud := l.project(v), l.project(d)
	for o, weight := range l.outer {
		c := tall.Change{Slope: 2 * dense.Dot(uv.Row(o), ud.Row(o)), Bend: dense.Dot(ud.Row(o), ud.Row(o))}
		l.samples[len(pairs.Index)+o] = c
		own[1] += weight * c.Bend
	}
	a := l.form.Rows
	penalty := l.sum(a.Rows, 2*(len(a.Index)+a.Rows), func(lo, hi int) sums {
		var ss, sb, bb float64
		at := a.Start[lo]
		for k := lo; k < hi; k++ {
			var slope, bend float64
			for end := a.Start[k+1]; at < end; at++ {
				c, coef := l.samples[a.Index[at]], a.Value[at]
				slope, bend = slope+coef*c.Slope, bend+coef*c.Bend
			}
			l.changes[k] = tall.Change{Slope: slope, Bend: bend}
			if r := &l.rows[k]; r.lower == r.upper {
				ss, sb, bb = ss+r.penalty*slope*slope, sb+r.penalty*slope*bend, bb+r.penalty*bend*bend
			}
		}
		return sums{ss, sb, bb}
	})
	return quartic{own[0], own[1] + penalty[0]/2, penalty[1], penalty[2] / 2}
}

// follow brings the rows' values and prices to where a step t has taken the learner.
func (l *lagrangian) follow(t float64) {
	l.strain = l.sum(len(l.rows), 3*len(l.rows), func(lo, hi int) sums {
		strain, changes, price := 0.0, l.changes[lo:hi], l.price[lo:hi]
		for k := range changes {
			r := &l.rows[lo+k]
			r.value += t * (changes[k].Slope + t*changes[k].Bend)
			price[k] = r.priceAt(r.value)
			strain += (price[k] - r.y) * (price[k] - r.y) / r.penalty
		}
		return sums{strain}
	})[0]
	l.setPrices(l.price)
}

// differentiate writes the gradient after a step t, and adds up what then returns
// for each range of rows that is done.
func (l *lagrangian) differentiate(t float64, then func(lo, hi int) sums) sums {
	uv := l.project(l.v)
	return l.sum(l.v.Rows, l.work(l.v), func(lo, hi int) sums {
		if l.rest == nil {
			clear(span(l.gradient, lo, hi))
		} else {
			dense.Axpy(span(l.restV, lo, hi), t, span(l.restD, lo, hi))
			copy(span(l.gradient, lo, hi), span(l.restV, lo, hi))
		}
		l.addSampled(l.gradient, l.v, uv, lo, hi)
		return then(lo, hi)
	})
}
