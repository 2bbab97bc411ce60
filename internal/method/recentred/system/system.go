package system

import (
	"context"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// System is the linear system of one form. It depends on A, P and Q, and not on b or c.
type System struct {
	Regularisation

	form    *standard.Form
	threads int
	scalars int
	rows    []int32        // of the form, without its boxes
	a, at   *sparse.Matrix // A on those rows; the transpose of its vector part
	q       *sparse.Matrix // Q on those rows, or nil
	boxes   []box
	columns *columns
	blocks  []*block
	*layout

	curvature []float64 // the diagonal of P
	inverse   []float64 // of each scalar's weight
	floored   []bool

	values  []float64
	matrix  dense.Matrix // values, if the layout is dense
	floor   []float64
	strip   dense.Matrix // some columns of the panel
	inStrip []int32
	product []float64
	small   []*block
	scratch []scratch

	// The call in progress.
	point, logDets []float64
	block          *block
	sides          [][]float64
	jobs           struct{ cones, rows, small, large par.Func }
}

// Regularisation keeps pivots from vanishing.
type Regularisation struct {
	// Ridge is added to each diagonal entry, relative to it.
	Ridge float64
	// The floors are added to pivots that may have nothing else: a free column's, and
	// that of a row that is empty or beside a node.
	ColumnFloor, RowFloor float64
}

// box is a row of two entries, one of them a slack that is in no other row.
type box struct {
	row, column, slack int32
	coef, slackCoef    float64
	weight             float64 // the slack's part of the row's diagonal
	own                float64 // the inverse of the column's weight without the box
}

// New analyses the system of a form. It fails if that needs more than limit bytes.
func New(ctx context.Context, f *standard.Form, threads int, limit int64) (*System, error) {
	s := &System{form: f, threads: threads, scalars: f.Free + f.Orthant}
	s.curvature, s.inverse = make([]float64, s.scalars), make([]float64, s.scalars)
	for j := 0; f.P != nil && j < s.scalars; j++ {
		index, value := f.P.Row(j)
		if e, found := slices.BinarySearch(index, int32(j)); found {
			s.curvature[j] = value[e]
		}
	}
	s.findBoxes()
	s.a, s.q = selectRows(f.A, s.rows, f.A.Cols), nil
	if f.Q != nil {
		s.q = selectRows(f.Q, s.rows, f.Q.Cols)
		number := make([]int32, len(f.B))
		for r, i := range s.rows {
			number[i] = int32(r)
		}
		s.q = &sparse.Matrix{Rows: s.q.Rows, Cols: s.q.Rows, Start: s.q.Start, Index: slices.Clone(s.q.Index), Value: s.q.Value}
		for e, i := range s.q.Index {
			s.q.Index[e] = number[i]
		}
	}
	s.at = selectRows(f.A, s.rows, f.Vectors()).Transpose()
	s.columns, s.blocks = newColumns(f, s.at), newBlocks(f, s.rows)
	var err error
	if s.layout, err = s.chooseLayout(ctx, float64(limit)); err != nil {
		return nil, err
	}
	s.allocate()
	s.jobs.cones, s.jobs.rows, s.jobs.small, s.jobs.large = s.setCones, s.sumRows, s.sumSmall, s.sumLarge
	return s, nil
}

// Cost returns the work of one factorisation, and of one solve, in multiply-adds of a dense product.
func (s *System) Cost() (factor, solve float64) {
	factor, entries := s.cost, square(len(s.rows)+len(s.nodes))/8
	if s.lower != nil {
		entries = float64(s.factor.Nonzeros()) / 2
	}
	for _, b := range s.blocks {
		if b.images.Data != nil {
			factor += square(len(b.rows)) * float64(b.images.Cols) / 2
			factor += 4 * float64(len(b.pivots)) * square(b.Size)
		} else {
			factor += scatterCost * b.work
		}
	}
	return factor, scatterCost * 2 * (entries + float64(len(s.a.Index)))
}

func (s *System) findBoxes() {
	f := s.form
	count, taken := make([]int32, s.scalars), make([]bool, s.scalars)
	for _, j := range f.A.Index {
		if int(j) < s.scalars {
			count[j]++
		}
	}
	s.rows = make([]int32, 0, len(f.B))
	for i := range f.B {
		index, value := f.A.Row(i)
		if len(index) == 2 && int(index[1]) < s.scalars && (f.Q == nil || f.Q.Start[i] == f.Q.Start[i+1]) {
			slack := 1
			if count[index[1]] > 1 {
				slack = 0
			}
			if j, k := index[1-slack], index[slack]; count[k] == 1 && !s.mustStay(int(k)) && !taken[j] {
				taken[j] = true
				s.boxes = append(s.boxes, box{row: int32(i), column: j, slack: k, coef: value[1-slack], slackCoef: value[slack]})
				continue
			}
		}
		s.rows = append(s.rows, int32(i))
	}
}

// mustStay reports whether column j has no weight of its own.
func (s *System) mustStay(j int) bool {
	if j >= s.scalars {
		return false
	}
	if p := s.form.P; p != nil && p.Start[j+1]-p.Start[j] > 1 {
		return true
	}
	return j < s.form.Free && s.curvature[j] == 0
}

// couplings returns row j of P, left of the diagonal.
func (s *System) couplings(j int) ([]int32, []float64) {
	if s.form.P == nil || j >= s.scalars {
		return nil, nil
	}
	index, value := s.form.P.Row(j)
	n, _ := slices.BinarySearch(index, int32(j))
	return index[:n], value[:n]
}

// selectRows returns the given rows and the first columns of a, or a itself if that is all of it.
func selectRows(a *sparse.Matrix, rows []int32, columns int) *sparse.Matrix {
	if len(rows) == a.Rows && columns == a.Cols {
		return a
	}
	part := &sparse.Matrix{Rows: len(rows), Cols: columns, Start: make([]int, 1, len(rows)+1)}
	if columns == a.Cols {
		part.Index, part.Value = make([]int32, 0, len(a.Index)), make([]float64, 0, len(a.Index))
	}
	for _, i := range rows {
		index, value := a.Row(int(i))
		n := len(index)
		if columns < a.Cols {
			n, _ = slices.BinarySearch(index, int32(columns))
		}
		part.Index, part.Value = append(part.Index, index[:n]...), append(part.Value, value[:n]...)
		part.Start = append(part.Start, len(part.Index))
	}
	return part
}
