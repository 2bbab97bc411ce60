package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// Diagonal is the form min <Cost, X> with diag X fixed and X semidefinite. X is
// the problem's one variable, or the multiplier of its one matrix inequality.
//
// An entry that is only capped counts as fixed if its own cost is not positive:
// raising it to the cap then keeps X semidefinite, and costs nothing.
type Diagonal struct {
	Cost     *sparse.Matrix
	Diagonal []float64

	p     *model.Problem
	sense float64
	dual  bool
	// For each diagonal entry, the row or the term of x that fixes it, and its coefficient there.
	by     []model.Term
	capped []bool
	place  []int // its row in the problem's block
	order  int   // of that block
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
	for i, b := range d.Diagonal {
		if b <= 0 || math.IsInf(b, 0) {
			return nil
		}
		index, value := d.Cost.Row(i)
		if k, found := slices.BinarySearch(index, int32(i)); d.capped[i] && found && value[k] > 0 {
			return nil
		}
	}
	return d
}

// begin reports whether a block of order n with that many costs qualifies.
func (d *Diagonal) begin(n, costs int) bool {
	if n < sketchedOrder || 2*float64(costs) > sketchedDensity*float64(n)*float64(n) {
		return false
	}
	d.Diagonal, d.by, d.capped, d.place = make([]float64, n), make([]model.Term, n), make([]bool, n), make([]int, n)
	return true
}

func addSymmetric(b *sparse.Builder, i, j int, v float64) {
	b.Add(i, j, v/2)
	b.Add(j, i, v/2)
}

func (d *Diagonal) readVariable() bool {
	p := d.p
	n := p.Variables[0].Size
	if len(p.Variables) != 1 || p.Variables[0].Cone != model.PSD || len(p.Rows) != n || !d.begin(n, len(p.Objective.Terms)) {
		return false
	}
	d.order = n
	for r, row := range p.Rows {
		if len(row.Terms) != 1 {
			return false
		}
		t := row.Terms[0]
		i := t.Index / n
		if t.Index%n != i || t.Coef == 0 || d.by[i].Coef != 0 {
			return false
		}
		lower, upper := cones.Limits(row.Min, row.Max)
		if lower, upper = lower/t.Coef, upper/t.Coef; t.Coef < 0 {
			lower, upper = upper, lower
		}
		if lower > upper {
			return false
		}
		d.by[i], d.Diagonal[i], d.capped[i], d.place[i] = model.Term{Index: r, Coef: t.Coef}, upper, lower < upper, i
	}
	cost := sparse.NewBuilder(n, n)
	for _, t := range p.Objective.Terms {
		addSymmetric(cost, t.Index/n, t.Index%n, d.sense*t.Coef)
	}
	d.Cost = cost.Matrix()
	return true
}

func (d *Diagonal) readInequality() bool {
	p := d.p
	c := &p.ConeConstraints[0]
	start := []int{0}
	for k, v := range p.Variables {
		if v.Cone != model.Free || v.Lower != nil || v.Upper != nil {
			return false
		}
		start = append(start, start[k]+v.Size)
	}
	n, order := start[len(p.Variables)], c.Size
	if len(p.ConeConstraints) != 1 || len(p.Rows) != 0 || c.Cone != model.PSD || len(c.Terms) != order || !d.begin(n, len(c.Constants)) {
		return false
	}
	d.order = order
	scalar := d.readTerms(c, start)
	if scalar == nil {
		return false
	}
	for _, t := range p.Objective.Terms {
		j := start[t.Variable] + t.Index
		d.Diagonal[j] += d.sense * t.Coef / d.by[j].Coef
	}
	cost := sparse.NewBuilder(n, n)
	for _, h := range c.Constants {
		addSymmetric(cost, scalar[h.Entry/order], scalar[h.Entry%order], multiplicity(model.PSD, order, h.Entry)*h.Value)
	}
	d.Cost = cost.Matrix()
	return true
}

// readTerms gives each scalar of x its entry on the inequality's diagonal, and
// returns the scalar of each entry, or nil. A scalar may have further entries in
// rows that hold nothing else: they are the slacks of a cap.
func (d *Diagonal) readTerms(c *model.ConeConstraint, start []int) (scalar []int) {
	order := c.Size
	scalar = make([]int, order)
	taken, hasCost := make([]bool, order), make([]bool, order)
	for _, h := range c.Constants {
		hasCost[h.Entry/order], hasCost[h.Entry%order] = true, true
	}
	for _, t := range c.Terms {
		i, j := t.Entry/order, start[t.Variable]+t.Index
		if t.Entry%order != i || t.Coef == 0 || taken[i] {
			return nil
		}
		scalar[i], taken[i] = j, true
		if earlier := d.by[j].Coef; earlier != 0 {
			if earlier > 0 != (t.Coef > 0) || hasCost[i] && hasCost[d.place[j]] {
				return nil
			}
			if d.capped[j] = true; !hasCost[i] {
				continue
			}
		}
		d.by[j], d.place[j] = t.Term, i
	}
	if slices.ContainsFunc(d.by, func(t model.Term) bool { return t.Coef == 0 }) {
		return nil
	}
	return scalar
}

// Figures returns the problem's objective and bound for the form's two bounds.
func (d *Diagonal) Figures(lower, upper float64) (objective, bound float64) {
	if d.dual {
		lower, upper = -upper, -lower
	}
	return d.sense*upper + d.p.Objective.Constant, d.sense*lower + d.p.Objective.Constant
}

// Order returns that of the problem's block, which may hold slacks beside X.
func (d *Diagonal) Order() int { return d.order }

// Answer returns the problem's answer for a factor of X and the multipliers y of
// its diagonal. The block is multiplied out if whole is set.
func (d *Diagonal) Answer(factor, y []float64, whole bool) judge.Answer {
	x, width := judge.Value{Factor: factor}, len(factor)/len(y)
	if d.order > len(y) || !slices.IsSorted(d.place) {
		x.Factor = make([]float64, d.order*width)
		for j, i := range d.place {
			copy(x.Factor[i*width:], factor[j*width:(j+1)*width])
		}
	}
	if whole {
		x = judge.Value{Data: Expand(x, d.order)}
	}
	y = slices.Clone(y)
	for i, capped := range d.capped {
		if capped {
			y[i] = min(y[i], 0) // it can be above only by rounding
		}
	}
	if !d.dual {
		a := judge.Answer{X: []judge.Value{x}, Y: make([]float64, len(y))}
		for i, by := range d.by {
			a.Y[by.Index] = y[i] / by.Coef
		}
		return a
	}
	a := judge.Answer{X: make([]judge.Value, len(d.p.Variables)), Z: []judge.Value{x}}
	for k := range a.X {
		a.X[k].Data = make([]float64, d.p.Variables[k].Size)
	}
	for i, by := range d.by {
		a.X[by.Variable].Data[by.Index] = -y[i] / by.Coef
	}
	return a
}

// Inject is the inverse of Answer.
func (d *Diagonal) Inject(a judge.Answer) (y, factor []float64) {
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
	if x.Factor == nil {
		x.Factor, _ = Factor(x.Data, d.order, int(math.Sqrt(float64(2*len(y)))), 1e-7)
	}
	width := len(x.Factor) / d.order
	factor = slices.Grow(factor, len(y)*width)
	for _, i := range d.place {
		factor = append(factor, x.Factor[i*width:(i+1)*width]...)
	}
	return y, factor
}
