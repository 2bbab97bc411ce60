package standard

import (
	"math"

	"github.com/scsolve/scsolve/internal/check"
	"github.com/scsolve/scsolve/internal/sparse"
	"github.com/scsolve/scsolve/model"
)

// Diagonal is the form min <Cost, X> with diag X fixed and X semidefinite. X is
// the problem's one variable, or the multiplier of its one matrix inequality.
type Diagonal struct {
	Cost     *sparse.Matrix
	Diagonal []float64

	p     *model.Problem
	sense float64
	dual  bool
	// For each diagonal entry, the row or the term of x that fixes it, and its coefficient there.
	by []model.Term
}

const (
	// sketchedOrder is the least order, and sketchedDensity the greatest share of
	// nonzero costs, at which a sketch pays.
	sketchedOrder   = 64
	sketchedDensity = 0.25
)

// FindDiagonal returns the problem in that form, or nil if it has none or is too small or dense.
func FindDiagonal(p *model.Problem) *Diagonal {
	if p.Objective == nil || p.Trace.Kind != model.FreeTrace {
		return nil
	}
	d := &Diagonal{p: p, sense: (&program{Problem: p}).sense(), dual: len(p.ConeConstraints) > 0}
	read := d.readVariable
	if d.dual {
		read = d.readInequality
	}
	if !read() {
		return nil
	}
	for _, b := range d.Diagonal {
		if b <= 0 || math.IsInf(b, 0) {
			return nil
		}
	}
	return d
}

// begin reports whether a block of order n with that many fixings and costs qualifies.
func (d *Diagonal) begin(n, fixings, costs int) bool {
	if n < sketchedOrder || fixings != n || 2*float64(costs) > sketchedDensity*float64(n)*float64(n) {
		return false
	}
	d.Diagonal, d.by = make([]float64, n), make([]model.Term, n)
	return true
}

// claim records what fixes the entry at index, and returns its place on the
// diagonal, or -1 if it is not there or is taken.
func (d *Diagonal) claim(index int, by model.Term) int {
	n := len(d.by)
	i := index / n
	if index%n != i || by.Coef == 0 || d.by[i].Coef != 0 {
		return -1
	}
	d.by[i] = by
	return i
}

func addSymmetric(b *sparse.Builder, n, index int, v float64) {
	b.Add(index/n, index%n, v/2)
	b.Add(index%n, index/n, v/2)
}

func (d *Diagonal) readVariable() bool {
	p := d.p
	n := p.Variables[0].Size
	if len(p.Variables) != 1 || p.Variables[0].Cone != model.PSD || !d.begin(n, len(p.Rows), len(p.Objective.Terms)) {
		return false
	}
	for r, row := range p.Rows {
		if len(row.Terms) != 1 || row.Min != row.Max {
			return false
		}
		i := d.claim(row.Terms[0].Index, model.Term{Index: r, Coef: row.Terms[0].Coef})
		if i < 0 {
			return false
		}
		d.Diagonal[i] = row.Min / row.Terms[0].Coef
	}
	cost := sparse.NewBuilder(n, n)
	for _, t := range p.Objective.Terms {
		addSymmetric(cost, n, t.Index, d.sense*t.Coef)
	}
	d.Cost = cost.Matrix()
	return true
}

func (d *Diagonal) readInequality() bool {
	p := d.p
	c := &p.ConeConstraints[0]
	if len(p.ConeConstraints) != 1 || len(p.Rows) != 0 || c.Cone != model.PSD || !d.begin(c.Size, len(c.Terms), len(c.Constants)) {
		return false
	}
	start := []int{0}
	for k, v := range p.Variables {
		if v.Cone != model.Free || v.Lower != nil || v.Upper != nil {
			return false
		}
		start = append(start, start[k]+v.Size)
	}
	if start[len(p.Variables)] != c.Size {
		return false
	}
	place := make([]int, c.Size) // of each scalar on the diagonal, plus one
	for _, t := range c.Terms {
		j, i := start[t.Variable]+t.Index, d.claim(t.Entry, t.Term)
		if i < 0 || place[j] != 0 {
			return false
		}
		place[j] = i + 1
	}
	for _, t := range p.Objective.Terms {
		i := place[start[t.Variable]+t.Index] - 1
		d.Diagonal[i] += d.sense * t.Coef / d.by[i].Coef
	}
	cost := sparse.NewBuilder(c.Size, c.Size)
	for _, h := range c.Constants {
		addSymmetric(cost, c.Size, h.Entry, multiplicity(model.PSD, c.Size, h.Entry)*h.Value)
	}
	d.Cost = cost.Matrix()
	return true
}

// Figures returns the problem's objective and bound for the form's two bounds.
func (d *Diagonal) Figures(lower, upper float64) (objective, bound float64) {
	if d.dual {
		lower, upper = -upper, -lower
	}
	return d.sense*upper + d.p.Objective.Constant, d.sense*lower + d.p.Objective.Constant
}

// Answer returns the problem's answer for X and the multipliers y of its diagonal.
func (d *Diagonal) Answer(x check.Value, y []float64) check.Answer {
	if !d.dual {
		a := check.Answer{X: []check.Value{x}, Y: make([]float64, len(y))}
		for i, by := range d.by {
			a.Y[by.Index] = y[i] / by.Coef
		}
		return a
	}
	a := check.Answer{X: make([]check.Value, len(d.p.Variables)), Z: []check.Value{x}}
	for k := range a.X {
		a.X[k].Data = make([]float64, d.p.Variables[k].Size)
	}
	for i, by := range d.by {
		a.X[by.Variable].Data[by.Index] = -y[i] / by.Coef
	}
	return a
}

// Inject is the inverse of Answer.
func (d *Diagonal) Inject(a check.Answer) (y, factor []float64) {
	y = make([]float64, len(d.by))
	for i, by := range d.by {
		if d.dual {
			y[i] = -a.X[by.Variable].Data[by.Index] * by.Coef
		} else {
			y[i] = a.Y[by.Index] * by.Coef
		}
	}
	x := a.X[0]
	if d.dual {
		x = a.Z[0]
	}
	if x.Factor != nil {
		return y, x.Factor
	}
	factor, _ = Factor(x.Data, len(y), int(math.Sqrt(float64(2*len(y)))), 1e-7)
	return y, factor
}
