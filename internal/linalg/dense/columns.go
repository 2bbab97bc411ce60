package dense

// Sides is the number of right-hand sides that [Columns] can take interleaved,
// at about the cost of one.
const Sides = 4

// Columns is the part under the diagonal of a unit lower triangular matrix L, in
// compressed columns. Its rows are not checked against the vectors of a solve.
type Columns struct {
	Start, Rows []int32
	Values      []float64
}

// Forward applies the columns from lo to hi of a solve with L. y holds one
// vector, or [Sides] interleaved, as sides says.
func (l *Columns) Forward(y []float64, sides, lo, hi int) {
	if own, start := y[sides*lo:sides*hi], l.Start[lo:hi+1]; sides == 1 {
		pushOne(y, own, start, l.Rows, l.Values)
	} else {
		pushFour(y, own, start, l.Rows, l.Values)
	}
}

// Backward is Forward for a solve with D·Lᵀ, given the diagonal of D's inverse.
func (l *Columns) Backward(y []float64, sides, lo, hi int, inverse []float64) {
	if own, start := y[sides*lo:sides*hi], l.Start[lo:hi+1]; sides == 1 {
		pullOne(y, own, start, l.Rows, l.Values, inverse[lo:hi])
	} else {
		pullFour(y, own, start, l.Rows, l.Values, inverse[lo:hi])
	}
}

// Crossing is an entry of [Columns], as seen from its row.
type Crossing struct{ At, Column int32 }

// Gather takes from sum what the given entries of one row j contribute to column j
// of L·D·Lᵀ under the diagonal, and returns what they contribute on it.
func (l *Columns) Gather(sum []float64, row []Crossing, d []float64) float64 {
	return gather(sum, row, l.Start, l.Rows, l.Values, d)
}

// GatherAt is Gather for a sum that holds row i at place[i].
func (l *Columns) GatherAt(sum []float64, place []int32, row []Crossing, d []float64) float64 {
	return gatherAt(sum, place, row, l.Start, l.Rows, l.Values, d)
}
