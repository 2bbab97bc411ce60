package standard

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// program is the problem over one vector of columns, to be minimised. Scalar
// columns come first. Cones of rank one count as scalars, and constraints in them
// as rows. The curved cone constraints stay in the model.
type program struct {
	*model.Problem
	column       []int // each variable's first
	scalars      int
	lower, upper []float64 // of each scalar; equal once it is fixed
	cost         []float64
	curvature    *sparse.Matrix // of the objective, or nil
	rotations    []rotation

	// a holds the user's rows, then the entries of flat cone constraints, then the trace.
	a         *sparse.Matrix
	min, max  []float64
	dropped   []bool
	grain     float64 // see judge.Grain; 0 until it is needed
	multiples []step  // the rows that repeat others; nil until they have been sought
	steps     []step  // what presolve did, in order

	ties [][]tie // of each cone constraint's entries; nil if it has none
	tied []bool  // of each scalar
}

// flat reports whether a cone is an orthant, or free, in disguise.
func flat(c model.Cone, size int) bool { return c <= model.NonNeg || size == 1 }

// coordinates returns the number of independent entries of a member of the cone.
func coordinates(c model.Cone, size int) int {
	if parts := c.Parts(); parts > 0 {
		return size + parts*size*(size-1)/2
	}
	return size
}

// eachCoordinate visits the indices that a term may name, in order.
func eachCoordinate(c model.Cone, size int, visit func(index int)) {
	for index := range c.Len(size) {
		if c.Parts() == 0 {
			visit(index)
		} else if row, j := index/size, index%size; row%size < j || row == j {
			visit(index)
		}
	}
}

func newProgram(p *model.Problem, like *program) *program {
	p, rotations := unmask(p)
	g := &program{Problem: p, rotations: rotations, column: make([]int, len(p.Variables))}
	for k := range p.Variables {
		if v := &p.Variables[k]; flat(v.Cone, v.Size) {
			g.scalars += v.Size
		}
	}
	g.lower, g.upper = make([]float64, 0, g.scalars), make([]float64, 0, g.scalars)
	for k := range p.Variables {
		v := &p.Variables[k]
		if !flat(v.Cone, v.Size) {
			continue
		}
		g.column[k] = len(g.lower)
		for i := range v.Size {
			lower, upper := 0.0, math.Inf(1)
			if v.Cone <= model.NonNeg {
				lower, upper = cones.Bounds(v, i)
			}
			g.lower, g.upper = append(g.lower, lower), append(g.upper, upper)
		}
	}
	columns := g.scalars
	for k := range p.Variables {
		if v := &p.Variables[k]; !flat(v.Cone, v.Size) {
			g.column[k] = columns
			columns += v.Cone.Len(v.Size)
		}
	}
	g.cost = make([]float64, columns)
	if o := p.Objective; o != nil {
		for _, t := range o.Terms {
			g.cost[g.col(t)] += g.sense() * t.Coef
		}
	}
	if g.gatherLimits(); like != nil {
		g.curvature, g.a, g.multiples = like.curvature, like.a, like.multiples
	} else {
		g.gatherCurvature()
		g.gatherRows(columns)
	}
	return g
}

func (g *program) col(t model.Term) int { return g.column[t.Variable] + t.Index }

func (g *program) sense() float64 {
	if g.Objective != nil && g.Objective.Sense == model.Max {
		return -1
	}
	return 1
}

func (g *program) fixed(j int) bool { return j < g.scalars && g.lower[j] == g.upper[j] }

func (g *program) gatherLimits() {
	g.min, g.max = make([]float64, 0, len(g.Rows)+1), make([]float64, 0, len(g.Rows)+1)
	limit := func(lower, upper float64) { g.min, g.max = append(g.min, lower), append(g.max, upper) }
	for i := range g.Rows {
		limit(cones.Limits(g.Rows[i].Min, g.Rows[i].Max))
	}
	for k := range g.ConeConstraints {
		if c := &g.ConeConstraints[k]; flat(c.Cone, c.Size) {
			first := len(g.min)
			for range c.Size {
				limit(0, math.Inf(1))
			}
			for _, h := range c.Constants {
				g.min[first+h.Entry] -= h.Value
			}
		}
	}
	switch g.Trace.Kind {
	case model.FixedTrace:
		limit(g.Trace.Value, g.Trace.Value)
	case model.CappedTrace:
		limit(math.Inf(-1), g.Trace.Value)
	case model.FreeTrace:
	}
	g.dropped = make([]bool, len(g.min))
}

func (g *program) gatherRows(columns int) {
	b := sparse.NewBuilder(len(g.min), columns)
	b.Grow(g.terms())
	for i := range g.Rows {
		for _, t := range g.Rows[i].Terms {
			b.Add(i, g.col(t), t.Coef)
		}
	}
	row := len(g.Rows)
	for k := range g.ConeConstraints {
		c := &g.ConeConstraints[k]
		if !flat(c.Cone, c.Size) {
			continue
		}
		for _, t := range c.Terms {
			b.Add(row+t.Entry, g.col(t.Term), t.Coef)
		}
		row += c.Size
	}
	if g.Trace.Kind != model.FreeTrace {
		for k := range g.Variables {
			v := &g.Variables[k]
			cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { b.Add(row, g.column[k]+index, coef) })
		}
	}
	g.a = withoutZeros(b.Matrix())
}

// terms counts those of the rows and of the flat cone constraints.
func (g *program) terms() (n int) {
	for i := range g.Rows {
		n += len(g.Rows[i].Terms)
	}
	for k := range g.ConeConstraints {
		if c := &g.ConeConstraints[k]; flat(c.Cone, c.Size) {
			n += len(c.Terms)
		}
	}
	return n
}

// formEntries estimates how many the form will have, in either orientation.
func (g *program) formEntries() int {
	n := len(g.a.Index) + len(g.min) + 2*g.scalars
	for k := range g.ConeConstraints {
		if c := &g.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			n += (1 + c.Cone.Parts()) * (len(c.Terms) + len(c.Constants))
		}
	}
	return n
}

func withoutZeros(a *sparse.Matrix) *sparse.Matrix {
	kept, from := 0, 0
	for i := range a.Rows {
		for ; from < a.Start[i+1]; from++ {
			if a.Value[from] != 0 {
				a.Index[kept], a.Value[kept] = a.Index[from], a.Value[from]
				kept++
			}
		}
		a.Start[i+1] = kept
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
	return a
}

// liveLimits returns a row's limits less its fixed columns. What cancels to
// rounding is zero.
func (g *program) liveLimits(i int) (lower, upper float64) {
	var sum, size float64
	index, value := g.a.Row(i)
	for k, j := range index {
		if g.fixed(int(j)) {
			sum += value[k] * g.lower[j]
			size += math.Abs(value[k] * g.lower[j])
		}
	}
	less := func(limit float64) float64 {
		if math.Abs(limit-sum) <= cancellation*size {
			return 0
		}
		return limit - sum
	}
	return less(g.min[i]), less(g.max[i])
}

// cancellation is the relative size under which a difference is taken for rounding.
const cancellation = 1e-14
