package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// Answer returns the user's point and multipliers for the form's x and y. The
// point is in its cones and bounds and has its trace, and the multipliers have
// their signs and are in their cones.
func (s *Problem) Answer(x, y []float64) judge.Answer {
	x, y = s.unscale(x, y)
	a := judge.Answer{X: s.point(x, y, false)}
	cost, _ := s.program.gradient(func() []float64 { return s.orientation.point(x, y, false) })
	a.Y, a.Z = s.multipliers(x, y, cost)
	return a
}

// PointRay returns what a ray of the form's points proves of the user's problem:
// an improving ray in X or, in the dual orientation, infeasibility in Y and Z.
func (s *Problem) PointRay(x []float64) judge.Answer {
	p := findParts(s.Form)
	return s.ray(p.best(p.ofColumn, x, s.C, -1), nil, !s.Dual)
}

// MultiplierRay is PointRay for a ray of the form's multipliers, which proves the opposite.
func (s *Problem) MultiplierRay(y []float64) judge.Answer {
	p := findParts(s.Form)
	return s.ray(nil, p.best(p.ofRow, y, s.B, 1), s.Dual)
}

func (s *Problem) ray(x, y []float64, improving bool) (a judge.Answer) {
	x, y = s.unscale(x, y)
	if improving {
		a.X = s.point(x, y, true)
		normalize(nil, a.X)
	} else {
		a.Y, a.Z = s.multipliers(x, y, nil)
		normalize(a.Y, a.Z)
	}
	return a
}

// normalize scales a proof, exactly, so that its largest entry is near one.
func normalize(y []float64, values []judge.Value) {
	parts := [][]float64{y}
	for _, v := range values {
		parts = append(parts, v.Data)
	}
	largest := 0.0
	for _, part := range parts {
		for _, v := range part {
			largest = max(largest, math.Abs(v))
		}
	}
	for _, part := range parts {
		dense.Scale(part, 1/unitOr(largest), part)
	}
}

func (s *Problem) unscale(x, y []float64) (_, _ []float64) {
	if x != nil && s.origin != nil {
		x = spread(x, s.origin, len(s.unsplit.C))
	} else {
		x = slices.Clone(x)
	}
	y = slices.Clone(y)
	for _, r := range slices.Backward(s.reductions) {
		x, y = r.restore(x, y)
	}
	for j := range x {
		x[j] *= s.scaling.x[j]
	}
	for i := range y {
		y[i] *= s.scaling.y[i]
	}
	if s.folding != nil {
		return s.folding.unfold(x, y)
	}
	return x, y
}

func (s *Problem) point(x, y []float64, ray bool) []judge.Value {
	g := s.program
	columns := s.orientation.point(x, y, ray)
	for j := range g.scalars {
		lower, upper := g.lower[j], g.upper[j]
		if ray {
			lower, upper = recession(lower), recession(upper)
		}
		columns[j] = min(max(columns[j], lower), upper)
	}
	values := make([]judge.Value, len(g.Variables))
	for k := range values {
		v, start := &g.Variables[k], g.column[k]
		if flat(v.Cone, v.Size) && v.Cone.Parts() > 1 {
			values[k].Data = append([]float64{columns[start]}, make([]float64, v.Cone.Parts()-1)...)
			continue
		}
		end := start + v.Cone.Len(v.Size)
		values[k].Data = columns[start:end:end]
		if s.Dual && !flat(v.Cone, v.Size) {
			s.project(v.Cone, v.Size, values[k].Data)
		}
	}
	if !ray {
		g.fitTrace(values)
	}
	return values
}

func recession(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

// Projected returns the point of the form's cones that is nearest to x.
func (s *Problem) Projected(x []float64) []float64 {
	x = slices.Clone(x)
	if summands := s.Summands(); len(summands) > 0 {
		s.clip(eja.Sum(summands...), x[s.Free:])
	}
	return x
}

// project moves x to the nearest point of its cone.
func (s *Problem) project(c model.Cone, size int, x []float64) { s.clip(cones.Algebra(c, size), x) }

func (s *Problem) clip(cone eja.Cone, x []float64) {
	spectrum := eja.NewSpectrum(cone, s.threads)
	if spectrum.Decompose(x) != nil {
		return // x is not finite, and no check will pass it
	}
	if least, _ := spectrum.Extremes(); least >= 0 {
		return
	}
	values := slices.Clone(spectrum.Values())
	for i, v := range values {
		values[i] = max(v, 0)
	}
	spectrum.Compose(x, values)
}

// fitTrace gives the point its trace, to rounding. Each entry moves in proportion
// to its distance from its nearer bound, or for a cone, to its own size.
func (g *program) fitTrace(values []judge.Value) {
	if g.Trace.Kind == model.FreeTrace {
		return
	}
	for range 60 {
		trace := 0.0
		for k, value := range values {
			v := &g.Variables[k]
			cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { trace += coef * value.Data[index] })
		}
		lack := g.Trace.Value - trace
		if math.Abs(lack) <= cancellation*trace || lack > 0 && g.Trace.Kind == model.CappedTrace {
			return
		}
		room := g.spread(values, lack > 0, 0)
		if room <= 0 || math.IsNaN(room) {
			return
		}
		g.spread(values, lack > 0, max(lack/room, -1))
	}
}

// spread moves each part of the point by fraction of its room, and returns the trace of all the room.
func (g *program) spread(values []judge.Value, up bool, fraction float64) (total float64) {
	for k, value := range values {
		v := &g.Variables[k]
		if v.Cone > model.NonNeg {
			cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { total += coef * value.Data[index] })
			dense.Scale(value.Data, 1+fraction, value.Data)
		} else if v.Cone == model.NonNeg {
			for i, x := range value.Data {
				lower, upper := g.lower[g.column[k]+i], g.upper[g.column[k]+i]
				room := x - lower
				if up {
					room = min(room+cancellation*g.Trace.Value, upper-x)
				}
				total += room
				value.Data[i] = min(max(x+fraction*room, lower), upper)
			}
		}
	}
	return total
}

func (s *Problem) multipliers(x, y, cost []float64) ([]float64, []judge.Value) {
	g := s.program
	rows, z := s.orientation.multipliers(x, y, cost)
	for i, v := range rows {
		if v > 0 && math.IsInf(g.min[i], 0) || v < 0 && math.IsInf(g.max[i], 0) {
			rows[i] = 0
		}
	}
	for k, data := range z {
		if c := &g.ConeConstraints[k]; data != nil && !s.Dual {
			s.project(c.Cone, c.Size, data)
		}
	}
	if len(g.steps) > 0 {
		g.postsolve(rows, g.reducedCost(rows, z, cost))
	}
	for _, r := range g.rotations {
		r.back(z[r.constraint])
	}
	values, row := make([]judge.Value, len(z)), len(g.Rows)
	for k, data := range z {
		if end := row + g.ConeConstraints[k].Size; data == nil {
			data, row = rows[row:end:end], end
		}
		values[k].Data = data
	}
	return rows[:len(g.Rows):len(g.Rows)], values
}
