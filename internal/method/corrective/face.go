package corrective

import (
	"math"

	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// faceDepth is how far under the others SinkFaces puts a log-weight, for each unit
// of step. Much more costs the decomposition digits that a small eps needs.
const faceDepth = 1e4

// SinkFaces, called before Start, gives a large first multiplier to each row
// a'Xa = 0, such as the balance of a graph's bisection. Such a row holds X on a
// face of its cone. Its violation falls only as the inverse square of its
// multiplier, which Newton's method raises by a half in a round.
func (o *Oracle) SinkFaces() {
	for i, b := range o.form.B {
		if b != 0 {
			continue
		}
		if trace := squareTrace(o.form, i); trace != 0 {
			o.guess[i] = -faceDepth / trace
		}
	}
}

// squareTrace returns the trace of a row that is ±aa' in one real block, and otherwise 0.
func squareTrace(f *standard.Form, row int) (trace float64) {
	index, value := f.A.Row(row)
	side := int(math.Sqrt(float64(len(index))))
	if side == 0 || side*side != len(index) || int(index[0]) < f.Vectors() {
		return 0
	}
	b := f.Matrices[f.MatrixOf(int(index[0]))]
	if b.Cone != model.PSD || int(index[len(index)-1]) >= b.Start+b.Size*b.Size {
		return 0
	}
	// The row's entries are in order, so the first side of them are a's first entry times a.
	column := func(k int) int { return (int(index[k]) - b.Start) % b.Size }
	for k, v := range value {
		p, q := k/side, k%side
		if int(index[k]) != b.Start+column(p)*b.Size+column(q) || math.Abs(v*value[0]-value[p]*value[q]) > 1e-14*math.Abs(v*value[0]) {
			return 0
		}
		if p == q {
			trace += v
		}
	}
	return trace
}
