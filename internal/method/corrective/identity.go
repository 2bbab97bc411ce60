package corrective

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// findIdentity returns u with A'u = e, so that the rows fix the trace at b'u > 0. It
// is nil unless one row does so or, where there are matrices, a few iterations of least squares find it.
func findIdentity(f *standard.Form, threads int) []float64 {
	const products, exact, settled, leastTrace = 25, 1e-26, 1e-29, 1e-9
	e, terms := make([]float64, len(f.C)), 0
	f.TraceTerms(func(index int, coef float64) { e[index], terms = coef, terms+1 })
	u := make([]float64, len(f.B))
	for i, b := range f.B {
		if index, value := f.A.Row(i); len(index) == terms && terms > 0 {
			ratio, same := e[index[0]]/value[0], true
			for k, j := range index {
				same = same && e[j] == ratio*value[k]
			}
			if same && ratio*b > 0 {
				u[i] = ratio
				return u
			}
		}
	}
	if len(f.Matrices) == 0 {
		return nil
	}
	team, sum, rhs := dense.Team(threads), make([]float64, len(e)), make([]float64, len(u))
	f.A.DotRows(team, rhs, e)
	multiply := func(dst, y []float64) {
		f.Adjoint(team, sum, y)
		f.A.DotRows(team, dst, sum)
	}
	new(iterate.CG).Solve(context.Background(), u, rhs, multiply, iterate.Plain, iterate.Within(settled*dense.Dot(rhs, rhs)), products)
	f.Adjoint(team, sum, u)
	if dense.Axpy(sum, -1, e); dense.Dot(sum, sum) <= exact*dense.Dot(e, e) && dense.Dot(f.B, u) > leastTrace {
		return u
	}
	return nil
}
