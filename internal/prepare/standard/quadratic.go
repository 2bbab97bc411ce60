package standard

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// gatherCurvature sets the matrix P of the objective's x'Px/2, if it has one.
func (g *program) gatherCurvature() {
	var b *sparse.Builder
	for _, t := range g.Quadratic {
		if t.Row != model.InObjective || t.Coef == 0 {
			continue
		}
		if b == nil {
			b = sparse.NewBuilder(len(g.cost), len(g.cost))
			b.Grow(2 * len(g.Quadratic))
		}
		i, j := g.column[t.Left.Variable]+t.Left.Index, g.column[t.Right.Variable]+t.Right.Index
		b.Add(i, j, g.sense()*t.Coef)
		b.Add(j, i, g.sense()*t.Coef)
	}
	if b != nil {
		g.curvature = withoutZeros(b.Matrix())
	}
}

// squared returns how many columns column j is multiplied with in the objective.
func (g *program) squared(j int) int {
	if g.curvature == nil {
		return 0
	}
	return g.curvature.Start[j+1] - g.curvature.Start[j]
}

// squaresCones reports whether the objective is quadratic in an entry of a curved
// variable. Only the dual orientation can state that.
func (g *program) squaresCones() bool {
	return g.curvature != nil && g.curvature.Start[g.scalars] < len(g.curvature.Index)
}

// gradient returns that of the objective at a point, and its value there.
func (g *program) gradient(columns func() []float64) (gradient []float64, curved float64) {
	if g.curvature == nil {
		return g.cost, 0
	}
	gradient, at := slices.Clone(g.cost), columns()
	for j, x := range at {
		v := g.curvature.RowDot(j, at)
		gradient[j] += v
		curved += x * v / 2
	}
	return gradient, curved
}

// restrict returns P on n new columns. place gives each old column's new one, or -1,
// and its sign there. It returns nil if no entry is left.
func (g *program) restrict(n int, place func(j int) (int, float64)) *sparse.Matrix {
	if g.curvature == nil {
		return nil
	}
	b := sparse.NewBuilder(n, n)
	b.Grow(len(g.curvature.Index))
	for i := range g.curvature.Rows {
		index, value := g.curvature.Row(i)
		if len(index) == 0 {
			continue
		}
		row, sign := place(i)
		for k, j := range index {
			if column, other := place(int(j)); row >= 0 && column >= 0 {
				b.Add(row, column, sign*other*value[k])
			}
		}
	}
	if p := b.Matrix(); len(p.Index) > 0 {
		return p
	}
	return nil
}
