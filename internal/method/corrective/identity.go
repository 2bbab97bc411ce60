package corrective

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// findIdentity returns u with A'u = e, and the trace b'u that the rows then fix,
// or nil if a few iterations of least squares find none. r and q are scratch of x's length.
func findIdentity(team dense.Team, f *standard.Form, r, q []float64) (u []float64, trace float64) {
	const iterations, exact, settled = 25, 1e-26, 1e-6
	clear(r)
	f.TraceTerms(func(index int, coef float64) { r[index] = coef })
	size := dense.Dot(r, r)
	m := len(f.B)
	u, p, s := make([]float64, m), make([]float64, m), make([]float64, m)
	left, previous := size, 1.0
	for range iterations {
		f.A.DotRows(team, s, r)
		gradient := dense.Dot(s, s)
		if gradient <= settled*left {
			break
		}
		dense.Scale(p, gradient/previous, p)
		dense.Axpy(p, 1, s)
		f.Adjoint(team, q, p)
		step := gradient / dense.Dot(q, q)
		dense.Axpy(u, step, p)
		dense.Axpy(r, -step, q)
		if left, previous = dense.Dot(r, r), gradient; left <= exact*size {
			if trace = dense.Dot(f.B, u); trace > 1e-9 {
				return u, trace
			}
			break
		}
	}
	return nil, 0
}

// findTraceRow is findIdentity for a u with one entry. e is scratch of x's length.
func findTraceRow(f *standard.Form, e []float64) (u []float64, trace float64) {
	clear(e)
	terms := 0
	f.TraceTerms(func(index int, coef float64) { e[index], terms = coef, terms+1 })
	for i, b := range f.B {
		index, value := f.A.Row(i)
		if len(index) != terms || terms == 0 {
			continue
		}
		ratio, same := e[index[0]]/value[0], true
		for k, j := range index {
			same = same && e[j] == ratio*value[k]
		}
		if same && ratio*b > 0 {
			u = make([]float64, len(f.B))
			u[i] = ratio
			return u, ratio * b
		}
	}
	return nil, 0
}
