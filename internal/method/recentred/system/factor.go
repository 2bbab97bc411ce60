package system

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// lostPivot is the share of its diagonal entry under which a pivot is all rounding.
// Its unknown then stays at zero.
const lostPivot = 1e-16

// Factor forms and factors the system at a point of the cones, which has no free
// coordinates. logDets holds the log-determinant of each second-order cone's part.
// It returns the number of pivots lost.
func (s *System) Factor(ctx context.Context, point, logDets []float64) (lost int, err error) {
	s.point, s.logDets = point, logDets
	s.setWeights()
	par.Run(s.threads, s.parts(float64(len(s.columns.base))), s.jobs.cones)
	par.Run(s.threads, s.parts(float64(4*len(s.meets))), s.jobs.rows)
	s.sumPanel()
	if err := s.sumBlocks(ctx); err != nil {
		return 0, err
	}
	for i, floored := range s.floored {
		d := &s.values[s.diagonal(i)]
		if *d += s.Ridge * *d; floored {
			*d += s.RowFloor
		}
	}
	s.setNodes()
	if s.lower != nil {
		return s.factor.FactorWithin(ctx, s.threads, s.values, lostPivot)
	}
	return s.factorDense(), nil
}

// parts returns how many threads share a pass of that many steps.
func (s *System) parts(steps float64) int {
	if steps < 2e4 {
		return 1
	}
	return s.threads
}

func (s *System) diagonal(i int) int {
	if s.lower == nil {
		return i * (s.matrix.Stride + 1)
	}
	return s.lower.Start[i+1] - 1
}

func (s *System) setWeights() {
	free := s.form.Free
	for j, p := range s.curvature[:free] {
		s.inverse[j] = p + s.ColumnFloor
	}
	for k, w := range s.point[:s.form.Orthant] {
		s.inverse[free+k] = s.curvature[free+k] + 1/(w*w)
	}
	for k := range s.boxes {
		b := &s.boxes[k]
		b.weight, b.own = b.slackCoef*b.slackCoef/s.inverse[b.slack], s.inverse[b.column]
		s.inverse[b.column] += b.coef * b.coef / b.weight
	}
	for j, v := range s.inverse {
		s.columns.weight[j] = 1 / v
	}
}

func (s *System) setCones(part int) {
	c := s.columns
	lo, hi := par.Span(len(c.cones), s.parts(float64(len(c.base))), part)
	for k := lo; k < hi; k++ {
		l := &c.cones[k]
		c.setCone(l, s.point[l.Start-s.form.Free:][:l.Size], math.Exp(s.logDets[k]))
	}
}

// sumRows sets the rows' part of the matrix to Q and the products of the short columns.
func (s *System) sumRows(part int) {
	const chunk = 64
	c, step := s.columns, chunk*s.parts(float64(4*len(s.meets)))
	sums := s.scratch[part].sums
	clear(sums)
	for lo := part * chunk; lo < len(s.rows); lo += step {
		for i := lo; i < min(lo+chunk, len(s.rows)); i++ {
			if s.lower == nil {
				sums = s.matrix.Row(i)
				clear(sums[:i+1])
			}
			for _, meet := range s.meets[s.meetStart[i]:s.meetStart[i+1]] {
				first, end := c.Start[meet.column], meet.entry+1
				value := c.Value[first:end]
				v := c.weight[meet.column] * value[len(value)-1]
				if len(value) >= dense.LongSparse {
					dense.AxpySparse(sums, v, c.Index[first:end], value)
					continue
				}
				for e, k := range c.Index[first:end] {
					sums[k] += v * value[e]
				}
			}
			if s.q != nil {
				index, value := s.q.Row(i)
				for e, k := range index {
					if int(k) <= i {
						sums[k] += value[e]
					}
				}
			}
			if s.lower != nil {
				first, end := s.lower.Start[i], s.lower.Start[i+1]
				values := s.values[first:end]
				for e, k := range s.lower.Index[first:end] {
					values[e], sums[k] = sums[k], 0
				}
			}
		}
	}
}

// addRow adds the products of a clique's row a with its rows up to a.
func (s *System) addRow(q *clique, a int, sums []float64) {
	sums = sums[:a+1]
	if s.lower != nil {
		for b, at := range q.place[triangle(a):][:len(sums)] {
			s.values[at] += sums[b]
		}
		return
	}
	i, stride := int(q.rows[a]), s.matrix.Stride
	for b, k := range q.rows[:len(sums)] {
		s.values[max(i, int(k))*stride+min(i, int(k))] += sums[b]
	}
}

func (s *System) sumPanel() {
	r, beta := len(s.panel.rows), 0.0
	product := dense.View(r, r, s.product)
	for left := s.inPanel; len(left) > 0; beta = 1 {
		strip := s.strip.Slice(0, min(len(left), s.strip.Rows), 0, r)
		for k, j := range left[:strip.Rows] {
			row, root := strip.Row(k), math.Sqrt(s.columns.weight[j])
			index, value := s.columns.Row(int(j))
			if len(index) == r {
				dense.Scale(row, root, value)
				continue
			}
			clear(row)
			for e, i := range index {
				row[s.inStrip[i]] = root * value[e]
			}
		}
		dense.MulLower(s.threads, product, 1, strip, dense.T, strip, dense.N, beta)
		left = left[strip.Rows:]
	}
	for a := range r {
		s.addRow(&s.panel, a, product.Row(a))
	}
}

func (s *System) pointOf(b *block) []float64 {
	return s.point[b.Start-s.form.Free:][:b.Cone.Len(b.Size)]
}

// sumBlocks adds the blocks in their order, so that threads change no sum.
func (s *System) sumBlocks(ctx context.Context) error {
	par.Run(s.threads, min(s.threads, len(s.small)), s.jobs.small)
	for _, b := range s.blocks {
		if b.sums != nil {
			for a := range b.rows {
				s.addRow(&b.clique, a, b.sums[triangle(a):])
			}
			continue
		}
		if s.block = b; b.images.Data != nil {
			b.setRoot(s.threads, s.pointOf(b))
		}
		par.Run(s.threads, s.threads, s.jobs.large)
		if r := len(b.rows); b.images.Data != nil {
			product := dense.View(r, r, s.product)
			dense.MulLower(s.threads, product, 2, b.images, dense.N, b.images, dense.T, 0)
			for a := range r {
				s.addRow(&b.clique, a, product.Row(a))
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (s *System) sumSmall(part int) {
	for k := part; k < len(s.small); k += s.threads {
		b := s.small[k]
		for a := range b.rows {
			b.row(b.sums[triangle(a):], a, s.pointOf(b), &s.scratch[part])
		}
	}
}

func (s *System) sumLarge(part int) {
	b, mine := s.block, &s.scratch[part]
	for a := part; a < len(b.rows); a += s.threads {
		if b.images.Data != nil {
			b.setImage(a, mine)
		} else {
			b.row(mine.sums, a, s.pointOf(b), mine)
			s.addRow(&b.clique, a, mine.sums)
		}
	}
}

func (s *System) setNodes() {
	for _, j := range s.nodes {
		i := int(s.node[j])
		index, value := s.columns.Row(int(j))
		coupled, coupling := s.couplings(int(j))
		if s.lower != nil {
			row := s.values[s.lower.Start[i]:]
			dense.Scale(row[copy(row, value):][:len(coupling)], -1, coupling)
		} else {
			row := s.matrix.Row(i)
			clear(row)
			for e, k := range index {
				row[k] = value[e]
			}
			for e, k := range coupled {
				row[s.node[k]] = -coupling[e]
			}
		}
		s.values[s.diagonal(i)] = -(1 + s.Ridge) / s.columns.weight[j]
	}
}

// factorDense factors the rows, and then minus what that leaves of the nodes.
func (s *System) factorDense() (lost int) {
	m, n := len(s.rows), s.matrix.Rows
	guarded := func(panel dense.Matrix) {
		for i := range panel.Cols {
			s.floor[i] = lostPivot * panel.Row(i)[i]
		}
		lost += dense.CholeskyGuarded(s.threads, panel, s.floor[:panel.Cols])
	}
	if m > 0 {
		guarded(s.matrix.Slice(0, n, 0, m))
	}
	if n > m {
		below, corner := s.matrix.Slice(m, n, 0, m), s.matrix.Slice(m, n, m, n)
		dense.MulLower(s.threads, corner, 1, below, dense.N, below, dense.T, -1)
		guarded(corner)
	}
	return lost
}

func (s *System) solveDense(x []float64) {
	m, n := len(s.rows), s.matrix.Rows
	top := s.matrix.Slice(0, m, 0, m)
	dense.Forward(top, x[:m])
	if n > m {
		for i := m; i < n; i++ {
			x[i] = dense.Dot(s.matrix.Row(i)[:m], x[:m]) - x[i]
		}
		dense.CholeskySolve(s.matrix.Slice(m, n, m, n), x[m:])
		for i := m; i < n; i++ {
			dense.Axpy(x[:m], -x[i], s.matrix.Row(i)[:m])
		}
	}
	dense.Backward(top, x[:m])
}
