package system

import "github.com/scsolve/scsolve/internal/linalg/dense"

// Job is one right-hand side, and then its solution.
type Job struct {
	// Rows less A times Columns is r. Solve sets Rows to δy, and Columns to δx on the
	// scalars and A'δy on the other cones, where δx is H times that.
	Rows, Columns []float64
	// Scalars is q, which is zero on the other cones. Solve destroys it.
	Scalars []float64

	side  []float64 // of the factored matrix
	boxes []boxSide
}

type boxSide struct{ row, column float64 }

// NewJob returns a job of zeros. Its Columns have room for one more.
func (s *System) NewJob() *Job {
	return &Job{
		Rows: make([]float64, len(s.form.B)), Columns: make([]float64, len(s.form.C), len(s.form.C)+1), Scalars: make([]float64, s.scalars),
		side: make([]float64, len(s.rows)+len(s.nodes)), boxes: make([]boxSide, len(s.boxes)),
	}
}

// Inexact returns the scalar columns whose equation Solve meets only as well as the
// factor and its regularisation allow. It meets the others' to rounding.
func (s *System) Inexact() []int32 {
	var columns []int32
	for j := range s.scalars {
		if j < s.form.Free || s.node[j] >= 0 {
			columns = append(columns, int32(j))
		}
	}
	return columns
}

// Solve solves the jobs with the last factor.
func (s *System) Solve(jobs ...*Job) {
	s.sides = s.sides[:0]
	for _, job := range jobs {
		s.reduce(job)
		s.sides = append(s.sides, job.side)
	}
	if s.lower != nil {
		s.factor.SolveMany(s.threads, s.sides...)
	}
	for _, job := range jobs {
		if s.lower == nil {
			s.solveDense(job.side)
		}
		s.expand(job)
	}
}

func (s *System) reduce(job *Job) {
	x, q, weight, m := job.Columns, job.Scalars, s.columns.weight[:s.scalars], len(s.rows)
	for k := range s.boxes {
		b := &s.boxes[k]
		r := job.Rows[b.row] - b.coef*x[b.column] - b.slackCoef*(x[b.slack]+weight[b.slack]*q[b.slack])
		job.boxes[k] = boxSide{r, q[b.column]}
		q[b.column] += b.coef * r / b.weight
	}
	for k, j := range s.nodes {
		if job.side[m+k] = 0; int(j) < s.scalars {
			job.side[m+k], q[j] = -q[j], 0
		}
	}
	for j, w := range weight {
		x[j] += w * q[j]
	}
	s.a.DotRows(dense.Team(s.threads), job.side[:m], x)
	for r, i := range s.rows {
		job.side[r] = job.Rows[i] - job.side[r]
	}
}

func (s *System) expand(job *Job) {
	x, q, weight, m := job.Columns, job.Scalars, s.columns.weight[:s.scalars], len(s.rows)
	y := job.side[:m]
	for r, i := range s.rows {
		job.Rows[i] = y[r]
	}
	if s.at.Rows == len(x) {
		s.at.DotRows(dense.Team(s.threads), x, y)
	} else {
		clear(x)
		s.a.AddRows(dense.Team(s.threads), x, y)
	}
	for k := range s.boxes {
		job.boxes[k].column += x[s.boxes[k].column]
	}
	for j, w := range weight {
		x[j] = w * (q[j] + x[j])
	}
	for k, j := range s.nodes {
		if int(j) < s.scalars {
			x[j] = job.side[m+k]
		}
	}
	for k := range s.boxes {
		b, side := &s.boxes[k], job.boxes[k]
		// Each of the two equations for the multiplier cancels where the other does not.
		price := (side.row - b.coef*x[b.column]) / b.weight
		if b.coef*b.coef > b.own*b.weight {
			pull := b.own*x[b.column] - side.column
			if s.form.P != nil && s.node[b.column] >= 0 {
				pull += s.form.P.RowDot(int(b.column), x) - s.curvature[b.column]*x[b.column]
			}
			price = pull / b.coef
		}
		job.Rows[b.row], x[b.slack] = price, weight[b.slack]*(q[b.slack]+b.slackCoef*price)
	}
}
