package gram

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// Answer returns the problem's answer for a factor v of X, the values of the
// form's rows there, and their multipliers y.
func (f *Form) Answer(v dense.Matrix, values, y []float64) judge.Answer {
	whole := dense.New(len(f.place), v.Cols)
	for i, at := range f.place {
		if at != absent {
			copy(whole.Row(i), v.Row(int(at)))
		}
	}
	prices := make([]float64, len(f.row))
	for r, at := range f.row {
		prices[r] = y[at]
	}
	for _, s := range f.slacks {
		whole.Row(int(s.at))[0] = math.Sqrt(max((s.limit-values[f.row[s.row]])/s.coef, 0))
		prices[s.row] += s.price
	}
	var a judge.Answer
	if f.Dual {
		a = f.dual.answer(f.p, whole, prices)
	} else {
		a = f.primal.answer(f.p, whole, prices)
	}
	f.settle(a)
	return a
}

func (r *primal) answer(p *model.Problem, v dense.Matrix, y []float64) judge.Answer {
	a := judge.Answer{Y: y[:len(p.Rows):len(p.Rows)]}
	for k := range r.variables {
		a.X = append(a.X, r.variables[k].value(v))
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		z := make([]float64, c.Cone.Len(c.Size))
		for entry := range z {
			z[entry] = y[r.start[k]+freeEntry(c, entry)] / copies(c, entry)
		}
		raise(c.Cone, c.Size, z)
		a.Z = append(a.Z, judge.Value{Data: z})
	}
	return a
}

func (r *dual) answer(p *model.Problem, v dense.Matrix, y []float64) judge.Answer {
	a := judge.Answer{Y: (&piece{cone: model.Free, size: len(r.rows), scalars: r.rows}).value(v).Data}
	dense.Scale(y, -1, y)
	for k, variable := range p.Variables {
		x := y[r.start[k]:][:variable.Size:variable.Size]
		raise(variable.Cone, variable.Size, x)
		a.X = append(a.X, judge.Value{Data: x})
	}
	for k := range r.constraints {
		a.Z = append(a.Z, r.constraints[k].value(v))
	}
	return a
}

// raise moves x into its cone along the identity. x stems from multipliers, which
// are in the cone only in the limit.
func raise(cone model.Cone, size int, x []float64) {
	switch cone {
	case model.NonNeg:
		for i, v := range x {
			x[i] = max(v, 0)
		}
	case model.SOC:
		x[0] = max(x[0], math.Sqrt(dense.Dot(x[1:], x[1:])))
	case model.RotatedSOC:
		by := max(math.Hypot(x[0]-x[1], math.Sqrt(2*dense.Dot(x[2:], x[2:])))-x[0]-x[1], 0) / 2
		x[0], x[1] = x[0]+by, x[1]+by
	case model.PSD:
		least, _, err := new(dense.Eigen).Extremes(dense.View(size, size, x))
		for i := 0; i < size && err == nil && least < 0; i++ {
			x[i*size+i] -= least
		}
	}
}

// settle makes the point meet its bounds and its trace exactly, as a verdict demands.
func (f *Form) settle(a judge.Answer) {
	p := f.p
	trace, floor := 0.0, 0.0
	for k := range p.Variables {
		v, x := &p.Variables[k], a.X[k]
		if v.Cone <= model.NonNeg {
			for i, value := range x.Data {
				lower, upper := cones.Bounds(v, i)
				if x.Data[i] = max(min(value, upper), lower); v.Cone == model.NonNeg && !scalable(v, i) {
					floor += x.Data[i]
				}
			}
		}
		if x.Factor != nil {
			trace += dense.Dot(x.Factor, x.Factor)
		} else {
			cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { trace += coef * x.Data[index] })
		}
	}
	by := (p.Trace.Value - floor) / (trace - floor)
	if p.Trace.Kind == model.FreeTrace || p.Trace.Kind == model.CappedTrace && by >= 1 || !(by >= 0 && by <= math.MaxFloat64) {
		return
	}
	for k := range p.Variables {
		v, x := &p.Variables[k], a.X[k]
		dense.Scale(x.Factor, math.Sqrt(by), x.Factor)
		for i := range x.Data {
			if v.Cone > model.NonNeg || v.Cone == model.NonNeg && scalable(v, i) {
				x.Data[i] *= by
			}
		}
	}
}

// scalable reports whether the bounds of a NonNeg entry are those of its cone.
func scalable(v *model.Variable, i int) bool {
	lower, upper := cones.Bounds(v, i)
	return lower == 0 && math.IsInf(upper, 1)
}

// Inject is the inverse of Answer. A matrix that is held whole is cut to width
// columns. What the answer does not hold, such as a slack, is left at zero. The
// factor is empty if the answer holds nothing of it.
func (f *Form) Inject(a judge.Answer, width int) (v dense.Matrix, y []float64) {
	pieces, values := f.primal.variables, a.X
	if f.Dual {
		pieces, values = f.dual.constraints, a.Z
	}
	if len(values) == 0 {
		return v, nil
	}
	factors, columns := make([]dense.Matrix, len(values)), 1
	for k := range values {
		if pieces[k].cone > model.NonNeg {
			factors[k] = pieces[k].factor(values[k], width)
			columns = max(columns, factors[k].Cols)
		}
	}
	whole := dense.New(len(f.place), columns)
	for k, factor := range factors {
		for i := range factor.Rows {
			copy(whole.Row(pieces[k].first+i), factor.Row(i))
		}
		for i, s := range pieces[k].scalars {
			s.set(whole, values[k].Data[i])
		}
	}
	prices := make([]float64, len(f.row))
	if f.Dual {
		f.dual.inject(a, whole, prices)
	} else {
		f.primal.inject(f.p, a, prices)
	}
	for _, s := range f.slacks {
		prices[s.row] -= s.price
	}
	v, y = dense.New(f.Order, columns), make([]float64, len(prices))
	for i, at := range f.place {
		if at != absent {
			copy(v.Row(int(at)), whole.Row(i))
		}
	}
	for r, at := range f.row {
		y[at] = prices[r]
	}
	return v, y
}

func (r *primal) inject(p *model.Problem, a judge.Answer, y []float64) {
	copy(y, a.Y)
	for k, z := range a.Z {
		c := &p.ConeConstraints[k]
		for entry, v := range z.Data {
			y[r.start[k]+freeEntry(c, entry)] = v * copies(c, entry)
		}
	}
}

func (r *dual) inject(a judge.Answer, v dense.Matrix, y []float64) {
	for i, price := range a.Y {
		r.rows[i].set(v, price)
	}
	for k, x := range a.X {
		dense.Scale(y[r.start[k]:][:len(x.Data)], -1, x.Data)
	}
}
