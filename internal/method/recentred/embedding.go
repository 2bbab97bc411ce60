package recentred

import (
	"context"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/method/recentred/system"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// embedding is the homogeneous problem, in the learner's frame.
//
// Free coordinates and multipliers are measured from τ times an origin, which follows
// the run. So b and c shrink to what the cones must still supply, and no round
// subtracts large numbers to find small ones.
type embedding struct {
	*standard.Form
	system *system.System
	frame  *eja.Automorphism
	team   dense.Team
	n      int // the place of τ, after the form's coordinates
	curved []standard.Block
	weights

	originX, originY []float64
	b, c             []float64 // less the origin's part
	r, d             []float64 // the start's residuals; d[n] is minus φ's weight on τ
	turned           []float64 // d in the learner's frame: φ = r'y - ⟨turned, x⟩

	inexact []int32        // columns whose equation needs refining
	columns *sparse.Matrix // those of A

	jobs [3]*system.Job
	work []float64
}

// pair is a solution of the linear equations. x holds the free coordinates, x̂ and τ̂.
type pair struct {
	x, y  []float64
	sigma float64
}

func (e *embedding) newPair() *pair {
	return &pair{x: make([]float64, e.n+1), y: make([]float64, len(e.B))}
}

// add adds a multiple of another pair.
func (p *pair) add(factor float64, q *pair) {
	dense.Axpy(p.x, factor, q.x)
	dense.Axpy(p.y, factor, q.y)
	p.sigma += factor * q.sigma
}

func (p *pair) zero() {
	clear(p.x)
	clear(p.y)
	p.sigma = 0
}

func newEmbedding(f *standard.Form, sys *system.System, cone eja.Cone, threads int) *embedding {
	n, m := len(f.C), len(f.B)
	e := &embedding{
		Form: f, system: sys, team: dense.Team(threads), n: n, curved: slices.Concat(f.SOCs, f.Matrices),
		originX: make([]float64, f.Free), originY: make([]float64, m),
		b: make([]float64, m), c: make([]float64, n+1), r: make([]float64, m), d: make([]float64, n+1),
		turned: make([]float64, n+1), work: make([]float64, n+1), inexact: sys.Inexact(),
	}
	e.unit, e.roots = make([]float64, cone.Dim()), make([]float64, cone.Rank())
	e.resetWeights(cone)
	for k := range e.jobs {
		e.jobs[k] = sys.NewJob()
	}
	e.columns = columnsOf(f.A, e.inexact)
	return e
}

// columnsOf returns some columns of a, which ascend, as the rows of a matrix.
func columnsOf(a *sparse.Matrix, columns []int32) *sparse.Matrix {
	part := &sparse.Matrix{Rows: a.Rows, Cols: len(columns), Start: make([]int, a.Rows+1)}
	if len(columns) == 0 {
		return part.Transpose()
	}
	number := make([]int32, columns[len(columns)-1]+1)
	for k, j := range columns {
		number[j] = int32(k + 1)
	}
	for i := range a.Rows {
		index, value := a.Row(i)
		for k := 0; k < len(index) && int(index[k]) < len(number); k++ {
			if n := number[index[k]]; n > 0 {
				part.Index, part.Value = append(part.Index, n-1), append(part.Value, value[k])
			}
		}
		part.Start[i+1] = len(part.Index)
	}
	return part.Transpose()
}

// weight returns the learner's weight on τ.
func (e *embedding) weight() float64 { return e.frame.Point()[e.n-e.Free] }

func (e *embedding) tau(p *pair) float64 { return p.x[e.n] * e.weight() }

func (e *embedding) phi(p *pair) float64 { return dense.Dot(e.r, p.y) - dense.Dot(e.turned, p.x) }

// apply is T, and adjoint T*, on vectors that have their free coordinates.
func (e *embedding) apply(dst, x []float64) {
	e.frame.Apply(dst[copy(dst, x[:e.Free]):e.n+1], x[e.Free:])
}

func (e *embedding) adjoint(dst, s []float64) {
	e.frame.Adjoint(dst[copy(dst, s[:e.Free]):], s[e.Free:e.n+1])
}

func (e *embedding) factor(ctx context.Context) (lost int, err error) {
	logDets := e.frame.LogDeterminants()
	if e.Orthant > 0 {
		logDets = logDets[1:]
	}
	return e.system.Factor(ctx, e.frame.Point(), logDets)
}

// pose sets a job to the change that adds shift to p's total and restores its rows.
// shift covers the free coordinates too, where it is the change in Px - A'y.
// With fresh, p is zero but for τ and σ.
func (e *embedding) pose(job *system.Job, p *pair, shift []float64, fresh bool) {
	scalars, w := e.Free+e.Orthant, e.frame.Point()
	if shift == nil {
		clear(job.Scalars)
	} else {
		q := job.Scalars[copy(job.Scalars, shift[:e.Free]):]
		for k, v := range shift[e.Free:scalars] {
			q[k] = v / w[k]
		}
		dense.Axpy(p.x[scalars:e.n], 1, shift[scalars:e.n])
	}
	if fresh && scalars == e.n {
		clear(job.Columns)
	} else {
		e.apply(job.Columns, p.x)
	}
	dense.Scale(job.Rows, e.tau(p), e.b)
	dense.Axpy(job.Rows, -p.sigma, e.r)
	for i := 0; e.Q != nil && !fresh && i < len(e.B); i++ {
		job.Rows[i] -= e.Q.RowDot(i, p.y)
	}
}

// poseTotal is pose for the shift 2e of a pair that is zero. Te is at hand.
func (e *embedding) poseTotal(job *system.Job, p *pair) {
	scalars, w := e.Free+e.Orthant, e.frame.Point()
	clear(job.Rows)
	clear(job.Scalars[:e.Free])
	clear(job.Columns[:scalars])
	for k := range e.Orthant {
		job.Scalars[e.Free+k] = 2 / w[k]
	}
	dense.Scale(p.x[scalars:e.n], 2, e.unit[e.Orthant:e.n-e.Free])
	k := e.Orthant
	for _, b := range e.curved {
		part := b.Of(job.Columns)
		dense.Scale(part, 2*e.roots[k], w[b.Start-e.Free:][:len(part)])
		k += rankOf(b)
	}
}

// repose is pose for a pair that has been solved for, and is to have the given total.
func (e *embedding) repose(job *system.Job, p *pair, shift, total []float64) {
	e.pose(job, p, shift, false)
	tau, w := e.tau(p), e.frame.Point()
	for k, j := range e.inexact {
		q := e.columns.RowDot(k, p.y) - tau*e.c[j] + p.sigma*e.d[j]
		if at := int(j) - e.Free; at >= 0 {
			if q -= p.x[j] / w[at]; total != nil {
				q += total[at] / w[at]
			}
		}
		if e.P != nil {
			q -= e.P.RowDot(int(j), job.Columns)
		}
		job.Scalars[j] = q
	}
}

// take adds a solved job to p.
func (e *embedding) take(p *pair, job *system.Job) {
	scalars, w := e.Free+e.Orthant, e.frame.Point()
	dense.Axpy(p.y, 1, job.Rows)
	dense.Axpy(p.x[:e.Free], 1, job.Columns[:e.Free])
	x := p.x[e.Free:scalars]
	for k, v := range job.Columns[e.Free:scalars] {
		x[k] += v / w[k]
	}
	if scalars < e.n {
		e.adjoint(e.work, job.Columns)
		dense.Axpy(p.x[scalars:e.n], 1, e.work[scalars:e.n])
	}
}

// basis finds the three pairs that span a round's first answer: that of total 2e
// alone, that of σ = 1, and that of τ̂ = 1.
func (e *embedding) basis(ofTotal, ofSigma, ofTau *pair) {
	ofTotal.zero()
	e.poseTotal(e.jobs[0], ofTotal)

	ofSigma.zero()
	ofSigma.sigma = 1
	e.adjoint(e.turned, e.d)
	e.pose(e.jobs[1], ofSigma, e.turned, true)

	ofTau.zero()
	ofTau.x[e.n] = 1
	e.adjoint(e.work, e.c)
	dense.Scale(e.work, -e.weight(), e.work)
	e.pose(e.jobs[2], ofTau, e.work, true)

	e.system.Solve(e.jobs[:]...)
	for k, p := range [3]*pair{ofTotal, ofSigma, ofTau} {
		e.take(p, e.jobs[k])
	}
}

// moveOrigin adds x and y, times factor, to the origin.
func (e *embedding) moveOrigin(factor float64, x, y []float64) {
	free := x[:e.Free]
	dense.Axpy(e.originX, factor, free)
	dense.Axpy(e.originY, factor, y)
	e.d[e.n] -= factor * (dense.Dot(e.r, y) - dense.Dot(e.d[:e.Free], free))
	e.subtract(factor, free, y)
}

// resetData computes b and c anew, without the rounding of the origin's past.
func (e *embedding) resetData() {
	copy(e.b, e.B)
	copy(e.c, e.C)
	e.subtract(1, e.originX, e.originY)
}

func (e *embedding) subtract(factor float64, free, y []float64) {
	scaled := e.jobs[0].Rows
	dense.Scale(scaled, -factor, y)
	e.A.AddRows(e.team, e.c[:e.n], scaled)
	for i := 0; e.Q != nil && i < len(e.b); i++ {
		e.b[i] += e.Q.RowDot(i, scaled)
	}
	for j, v := range free { // the free columns lead the inexact ones
		addRow(e.b, -factor*v, e.columns, j)
		if e.P != nil {
			addRow(e.c, factor*v, e.P, j)
		}
	}
}

func addRow(dst []float64, factor float64, a *sparse.Matrix, i int) {
	index, value := a.Row(i)
	for k, j := range index {
		dst[j] += factor * value[k]
	}
}

// quadratic returns x'Mx, where nil is the matrix of zeros.
func quadratic(m *sparse.Matrix, x []float64) (sum float64) {
	for i := 0; m != nil && i < m.Rows; i++ {
		sum += x[i] * m.RowDot(i, x)
	}
	return sum
}
