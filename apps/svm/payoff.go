package svm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// roundoff is the relative error of one floating-point operation.
const roundoff = 0x1p-53

const (
	denseShare  = 4       // rows are stored whole if one entry in so many is not zero
	partEntries = 1 << 16 // the least work worth a thread
	maxParts    = 16
)

// payoff is the matrix A of the game. A row is a point, moved to the centre,
// times its sign and divided by scale. Features that no point has are left out.
type payoff struct {
	rows    []Point
	cols    int
	entries int
	threads int

	// groups divides the rows among the learners: one for all, or, with a bias,
	// one for each class, since equal total weights cancel any bias.
	groups []span

	origin  []int     // for each row, its point's position in the data
	feature []int32   // for each column, its feature's position in the data
	centre  []float64 // for each column
	scale   float64   // a power of two, so that dividing by it is exact

	partial []float64 // the parts of a sum of rows
}

type span struct{ lo, hi int }

func newPayoff(data *Data, signs []float64, bias bool, threads int) *payoff {
	a := &payoff{threads: threads}
	for _, sign := range [2]float64{1, -1} {
		lo := len(a.origin)
		for i, s := range signs {
			if s == sign {
				a.origin = append(a.origin, i)
			}
		}
		a.groups = append(a.groups, span{lo, len(a.origin)})
	}
	if !bias {
		a.groups = []span{{0, len(signs)}}
	}
	column := a.findColumns(data)
	a.fill(data, column)
	a.centre = make([]float64, a.cols)
	if bias {
		a.moveToCentre()
	}
	largest := 0.0
	for _, r := range a.rows {
		for _, v := range r.Value {
			largest = max(largest, math.Abs(v))
		}
	}
	_, exponent := math.Frexp(largest)
	a.scale = math.Ldexp(1, max(exponent, -1000))
	for i, r := range a.rows {
		dense.Scale(r.Value, signs[a.origin[i]]/a.scale, r.Value)
	}
	return a
}

// findColumns lists the features in use, and returns the map from a feature to its column.
func (a *payoff) findColumns(data *Data) func(feature int) int32 {
	each := func(visit func(feature int)) {
		for _, p := range data.Points {
			for k, v := range p.Value {
				if v != 0 {
					visit(p.feature(k, data.FirstIndex))
				}
			}
		}
	}
	each(func(int) { a.entries++ })
	if features := data.Features(); features <= 4*a.entries {
		column := make([]int32, features)
		each(func(j int) { column[j] = 1 })
		for j, used := range column {
			if used == 1 {
				column[j], a.feature = int32(len(a.feature)), append(a.feature, int32(j))
			}
		}
		a.cols = len(a.feature)
		return func(j int) int32 { return column[j] }
	}
	each(func(j int) { a.feature = append(a.feature, int32(j)) })
	slices.Sort(a.feature)
	a.feature = slices.Compact(a.feature)
	a.cols = len(a.feature)
	return func(j int) int32 {
		at, _ := slices.BinarySearch(a.feature, int32(j))
		return int32(at)
	}
}

// fill copies the points into the rows.
func (a *payoff) fill(data *Data, column func(int) int32) {
	n := len(a.origin)
	whole := denseShare*a.entries >= n*a.cols
	var index []int32
	if whole {
		a.entries = n * a.cols
	} else {
		index = make([]int32, a.entries)
	}
	value := make([]float64, a.entries)
	a.rows = make([]Point, n)
	for i, at := range a.origin {
		p, used := data.Points[at], 0
		for k, v := range p.Value {
			if v == 0 {
				continue
			}
			if j := column(p.feature(k, data.FirstIndex)); whole {
				value[j] = v
			} else {
				index[used], value[used] = j, v
				used++
			}
		}
		if whole {
			used = a.cols
		} else {
			a.rows[i].Index, index = index[:used], index[used:]
		}
		a.rows[i].Value, value = value[:used], value[used:]
	}
}

// moveToCentre subtracts the mean from each column that has no zero. The others
// stay sparse, and their means are no larger than their ranges.
func (a *payoff) moveToCentre() {
	count, n := make([]int, a.cols), len(a.rows)
	for _, r := range a.rows {
		for k, v := range r.Value {
			if v != 0 {
				j := r.feature(k, 0)
				count[j]++
				a.centre[j] += (v - a.centre[j]) / float64(count[j])
			}
		}
	}
	for j := range count {
		if count[j] < n {
			a.centre[j] = 0
		}
	}
	for _, r := range a.rows {
		for k := range r.Value {
			r.Value[k] -= a.centre[r.feature(k, 0)]
		}
	}
}

// dot returns row·x.
func dot(row Point, x []float64) float64 {
	if row.Index == nil {
		return dense.Dot(row.Value, x)
	}
	sum := 0.0
	for k, j := range row.Index {
		sum += row.Value[k] * x[j]
	}
	return sum
}

// addRow adds alpha·row to dst.
func addRow(dst []float64, alpha float64, row Point) {
	if row.Index == nil {
		dense.Axpy(dst, alpha, row.Value)
		return
	}
	for k, j := range row.Index {
		dst[j] += alpha * row.Value[k]
	}
}

// parts returns how many ways to divide work on some rows. It does not depend on
// the threads, so neither does the order of a sum.
func (a *payoff) parts(rows int) int {
	work := float64(a.entries) * float64(rows) / float64(len(a.rows))
	return max(1, min(maxParts, int(work)/max(partEntries, 4*a.cols)))
}

// apply sets dst[i] to rows[i]·x.
func (a *payoff) apply(dst []float64, rows []Point, x []float64) {
	parts := a.parts(len(rows))
	par.Run(a.threads, parts, par.Func(func(part int) {
		lo, hi := par.Span(len(rows), parts, part)
		for i := lo; i < hi; i++ {
			dst[i] = dot(rows[i], x)
		}
	}))
}

// combine sets dst to the sum of weights[i]·rows[i].
func (a *payoff) combine(dst []float64, rows []Point, weights []float64) {
	parts := a.parts(len(rows))
	stride := a.cols + 8 // no two parts share a cache line
	a.partial = slices.Grow(a.partial[:0], parts*stride)[:parts*stride]
	par.Run(a.threads, parts, par.Func(func(part int) {
		sum := a.partial[part*stride:][:a.cols]
		clear(sum)
		lo, hi := par.Span(len(rows), parts, part)
		for i := lo; i < hi; i++ {
			if weights[i] != 0 {
				addRow(sum, weights[i], rows[i])
			}
		}
	}))
	copy(dst, a.partial)
	for part := 1; part < parts; part++ {
		dense.Axpy(dst, 1, a.partial[part*stride:][:a.cols])
	}
}

// norm returns the length of x, whose squares may underflow or overflow.
func norm(x []float64) float64 { return floats.Norm(x, 2) }
