package factored

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/tall"
	"github.com/scsolve/scsolve/internal/prepare/gram"
)

// metric says what is large and what is small, for each row of the factor and of
// the problem. The penalties and the preconditioner follow from it, so the method
// does not depend on the units of a row, and little on those of a variable.
type metric struct {
	prior     []float64 // the length that the data suggest for each row of V
	size      []float64 // the same, given the point
	stiffness []float64 // about the diagonal of S, but positive
	reach     []float64 // a diagonal that is above S and above -S
	// firstStiffness is the usual stiffness times the squared size, at the start.
	firstStiffness float64

	// The preconditioner inverts, for each row v of V, Diag(1/weight) + radial·vv'.
	weight dense.Matrix
	radial []float64
	stiff  *tall.Symmetric // the penalty on each sampled entry
}

func newMetric(s *loss) *metric {
	f, n := s.form, s.form.Order
	return &metric{
		prior: priorSizes(f), size: make([]float64, n), stiffness: make([]float64, n), reach: make([]float64, n),
		radial: make([]float64, n), stiff: s.sampled.Twin(),
	}
}

// ends returns the row of X that each sampled entry is in.
func ends(f *gram.Form) []int32 {
	first := make([]int32, len(f.Pairs.Index))
	for i := range f.Order {
		for k := f.Pairs.Start[i]; k < f.Pairs.Start[i+1]; k++ {
			first[k] = int32(i)
		}
	}
	return first
}

// priorSizes takes a length from the rows that limit a sum of diagonal entries.
// Where there is none, it takes the one that fits all the limits on the whole.
func priorSizes(f *gram.Form) []float64 {
	first, square := ends(f), make([]float64, f.Order)
	var logs, count float64
	for k := range f.Lower {
		limit := 0.0
		for _, b := range []float64{f.Lower[k], f.Upper[k]} {
			if !math.IsInf(b, 0) {
				limit = max(limit, math.Abs(b))
			}
		}
		index, value := f.Rows.Row(k)
		diagonal, total, norm := true, 0.0, 0.0
		for at, p := range index {
			diagonal = diagonal && int(p) < len(first) && first[p] == f.Pairs.Index[p] && value[at]*value[0] > 0
			coef := math.Abs(value[at])
			if int(p) >= len(first) {
				u := f.Outers[int(p)-len(first)].Value
				coef *= dense.Dot(u, u)
			}
			total, norm = total+coef, norm+coef*coef
		}
		if limit == 0 || norm == 0 {
			continue
		}
		if !diagonal {
			logs, count = logs+math.Log(limit/math.Sqrt(norm))+offDiagonal, count+1
			continue
		}
		logs, count = logs+math.Log(limit/total), count+1
		for at, p := range index {
			if share := limit / (math.Abs(value[at]) * float64(len(index))); square[first[p]] == 0 || share < square[first[p]] {
				square[first[p]] = share
			}
		}
	}
	usual := math.Exp(logs / max(count, 1))
	for i, v := range square {
		if v == 0 {
			v = usual
		}
		square[i] = math.Sqrt(v)
	}
	return square
}

// offDiagonal is the logarithm of how much a diagonal entry is taken to exceed the others.
const offDiagonal = 0.7

// measure sets the sizes from the point and the stiffness from the loss.
func (m *metric) measure(l *lagrangian) {
	n, level := l.v.Rows, 0.0
	for i := range n {
		m.size[i] = 0
		for _, v := range l.v.Row(i) {
			m.size[i] += v * v
		}
		level += m.size[i] / (m.prior[i] * m.prior[i]) / float64(n)
	}
	level = max(level, 0.01)
	for i, square := range m.size {
		m.size[i] = math.Sqrt(0.7*square + 0.3*level*m.prior[i]*m.prior[i])
	}
	// These are of the matrix scaled by the sizes.
	diagonal, sum, squares := m.stiffness, m.reach, make([]float64, n)
	clear(diagonal)
	clear(sum)
	l.eachEntry(func(i, j int, value float64) {
		if value = math.Abs(value) * m.size[i] * m.size[j]; i == j {
			diagonal[i] += value
			return
		}
		sum[i], sum[j], squares[i], squares[j] = sum[i]+value, sum[j]+value, squares[i]+value*value, squares[j]+value*value
	})
	for o, u := range l.form.Outers {
		var one, two float64
		for k, i := range u.Index {
			one, two = one+math.Abs(u.Value[k])*m.size[i], two+u.Value[k]*u.Value[k]*m.size[i]*m.size[i]
		}
		for k, i := range u.Index {
			own := math.Abs(l.outer[o]*u.Value[k]) * m.size[i]
			sum[i], squares[i] = sum[i]+own*one, squares[i]+own*own*two
		}
	}
	var logs, count float64
	for i := range n {
		m.reach[i], m.stiffness[i] = diagonal[i]+sum[i], max(diagonal[i], math.Sqrt(sum[i]*math.Sqrt(squares[i])), sum[i]/4)
		if m.stiffness[i] > 0 && i%(1+n/512) == 0 {
			logs, count = logs+math.Log(m.stiffness[i]), count+1
		}
	}
	usual := math.Exp(logs / max(count, 1))
	if m.firstStiffness == 0 {
		m.firstStiffness = usual
	}
	floor := 0.1 * max(usual, m.firstStiffness/10)
	for i, size := range m.size {
		m.stiffness[i], m.reach[i] = max(m.stiffness[i], floor)/(size*size), max(m.reach[i], floor)/(size*size)
	}
}

// penalize gives each row the penalty under which it is firmness times as stiff as the loss.
func (m *metric) penalize(l *lagrangian, firmness float64) {
	f, give := l.form, make([]float64, len(l.cost))
	// Where rows far outnumber unknowns, the multipliers keep what an inexact step
	// leaves in them, and only gentle penalties lead to ones that are a proof.
	firmness /= math.Pow(max(1, float64(len(l.rows))/float64(f.Order)/2), 0.6)
	l.each(f.Order, 4*len(give), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for k := f.Pairs.Start[i]; k < f.Pairs.Start[i+1]; k++ {
				j := int(f.Pairs.Index[k])
				if give[k] = m.size[j]*m.size[j]/m.stiffness[i] + m.size[i]*m.size[i]/m.stiffness[j]; i == j {
					give[k] *= 2
				}
			}
		}
	})
	for o, u := range f.Outers {
		var size, soft float64
		for k, i := range u.Index {
			size, soft = size+u.Value[k]*u.Value[k]*m.size[i]*m.size[i], soft+u.Value[k]*u.Value[k]/m.stiffness[i]
		}
		give[len(f.Pairs.Index)+o] = 4 * size * soft
	}
	l.each(len(l.rows), 4*len(f.Rows.Index), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			sum := 0.0
			index, value := f.Rows.Row(k)
			for at, p := range index {
				sum += value[at] * value[at] * give[p]
			}
			if sum == 0 {
				sum = 1
			}
			l.rows[k].penalty = 2 * firmness / sum
		}
	})
}

// condition sets the preconditioner, from the diagonal blocks of the Lagrangian's
// Hessian. The columns of V should be orthogonal.
func (m *metric) condition(l *lagrangian) {
	f, v := l.form, l.v
	if m.weight.Cols != v.Cols {
		m.weight = dense.New(v.Rows, v.Cols)
	}
	firm := func(sample int) (sum float64) {
		index, value := l.readers.Row(sample)
		for at, k := range index {
			if r := &l.rows[k]; r.lower == r.upper || l.price[k] != 0 {
				sum += 2 * r.penalty * value[at] * value[at]
			}
		}
		return sum
	}
	squares := l.d
	l.each(v.Rows, l.work(v), func(lo, hi int) {
		dense.MulElem(span(squares, lo, hi), span(v, lo, hi), span(v, lo, hi))
		for i := lo; i < hi; i++ {
			m.radial[i] = 0
			for k := f.Pairs.Start[i]; k < f.Pairs.Start[i+1]; k++ {
				if m.stiff.Value[k] = firm(k); int(f.Pairs.Index[k]) == i {
					m.radial[i], m.stiff.Value[k] = m.stiff.Value[k], 0
				}
			}
			for c, w := 0, m.weight.Row(i); c < len(w); c++ {
				w[c] = m.stiffness[i]
			}
		}
	})
	uv := l.project(v)
	for o, u := range f.Outers {
		by := firm(len(f.Pairs.Index) + o)
		for k := 0; k < len(u.Index) && by > 0; k++ {
			for c, w := 0, m.weight.Row(int(u.Index[k])); c < len(w); c++ {
				w[c] += by * u.Value[k] * u.Value[k] * uv.Row(o)[c] * uv.Row(o)[c]
			}
		}
	}
	l.each(v.Rows, l.work(v), func(lo, hi int) {
		m.stiff.AddProduct(m.weight, squares, lo, hi)
		w := span(m.weight, lo, hi)
		for k := range w {
			w[k] = 1 / w[k]
		}
	})
}

// holds reports whether a penalty holds the length of row i, whose square is given.
func (m *metric) holds(i int, square float64) bool { return m.radial[i]*square > 0.01*m.stiffness[i] }

// holdsLengths reports whether the problem's rows do little else than that.
func (m *metric) holdsLengths(l *lagrangian) bool {
	held, priced := 0, 0
	for i, size := range m.size {
		if m.holds(i, size*size) {
			held++
		}
	}
	for _, price := range l.price {
		if price != 0 {
			priced++
		}
	}
	return priced <= held+held/10
}

// apply sets the rows [lo, hi) of dst to the preconditioner times those of x, which may be dst.
func (m *metric) apply(dst, x, v dense.Matrix, lo, hi int) {
	tall.Divide(dst, x, m.weight, v, m.radial, lo, hi)
}
