package dense

// CholeskySolve overwrites x with the solution of L·Lᵀ·y = x.
func CholeskySolve(l Matrix, x []float64) {
	Forward(l, x)
	Backward(l, x)
}

// Forward overwrites x with the solution of L·y = x, where L is the lower
// triangle of the top square of l.
func Forward(l Matrix, x []float64) {
	x = x[:l.topOrder()]
	for lo := 0; lo < len(x); lo += line {
		var known [line]float64
		group := x[lo:min(lo+line, len(x))]
		if lo > 0 {
			dotRows(known[:len(group)], l.from(lo, 0), l.Stride, x[:lo])
		}
		for i := range group {
			row, sum := l.from(lo+i, lo), group[i]-known[i]
			for j, y := range group[:i] {
				sum -= row[j] * y
			}
			group[i] = sum / row[i]
		}
	}
}

// Backward overwrites x with the solution of Lᵀ·y = x, for L as in Forward.
func Backward(l Matrix, x []float64) {
	x = x[:l.topOrder()]
	for lo := roundUp(len(x), line) - line; lo >= 0; lo -= line {
		group := x[lo:min(lo+line, len(x))]
		for i := len(group) - 1; i >= 0; i-- {
			row := l.from(lo+i, lo)
			y := group[i] / row[i]
			group[i] = y
			for j := range i {
				group[j] -= row[j] * y
			}
		}
		if lo > 0 {
			combineRows(x[:lo], l.from(lo, 0), l.Stride, len(group), group, 1, -1, 1)
		}
	}
}

// topOrder returns the order of a's top square, and panics if there is none.
func (a Matrix) topOrder() int {
	rows, cols := a.shape(N)
	if rows < cols {
		panic(badShape)
	}
	return cols
}
