package dense

// This file defines the kernels of [Panel] and [Columns], as portable.go does the others.

// scaleStripGo sets row p of dst, which has lanes() columns, to d[p] times the
// first cols elements of row p of a.
func scaleStripGo(dst, a []float64, lda, cols int, d []float64) {
	height := lanes()
	for p, factor := range d {
		to := dst[p*height:][:cols]
		for j, v := range a[p*lda:][:cols] {
			to[j] = factor * v
		}
	}
}

// scatterRowsGo adds t(i, j) to c(rows[i], cols[j]). rows is not empty, and cols ascends.
func scatterRowsGo(c []float64, ldc int, rows []int32, t []float64, ldt int, cols []int32) {
	for i, row := range rows {
		to, from := c[int(row)*ldc:], t[i*ldt:][:len(cols)]
		for j, col := range cols {
			to[col] += from[j]
		}
	}
}

// forwardRowsGo takes t[i]·u(i, j) from t[j] for j > i, for each of the rows i
// in turn. There is at least one, and len(t) is a multiple of four.
func forwardRowsGo(t, u []float64, ldu, rows int) {
	for i := range rows {
		axpy(t[i+1:], u[i*ldu+i+1:i*ldu+len(t)], -t[i])
	}
}

// backwardRowsGo takes Σ u(i, j)·t[j] over j > i from t[i], from the last row to the first.
func backwardRowsGo(t, u []float64, ldu, rows int) {
	for i := rows - 1; i >= 0; i-- {
		t[i] -= dot(t[i+1:], u[i*ldu+i+1:i*ldu+len(t)])
	}
}

// pushOneGo takes own[j] times column j from y, for each j in turn. own is a part of y.
func pushOneGo(y, own []float64, start, rows []int32, values []float64) {
	for j, x := range own {
		for q := start[j]; q < start[j+1]; q++ {
			y[rows[q]] -= x * values[q]
		}
	}
}

// pullOneGo sets own[j] to inverse[j]·own[j] less the product of column j with y,
// from the last j to the first.
func pullOneGo(y, own []float64, start, rows []int32, values, inverse []float64) {
	for j := len(own) - 1; j >= 0; j-- {
		x := own[j] * inverse[j]
		for q := start[j+1] - 1; q >= start[j]; q-- {
			x -= values[q] * y[rows[q]]
		}
		own[j] = x
	}
}

// pushFourGo is pushOneGo for four interleaved vectors.
func pushFourGo(y, own []float64, start, rows []int32, values []float64) {
	for j := range len(own) / 4 {
		x := [4]float64(own[4*j:])
		for q := start[j]; q < start[j+1]; q++ {
			to, v := (*[4]float64)(y[4*int(rows[q]):]), values[q]
			to[0], to[1], to[2], to[3] = to[0]-v*x[0], to[1]-v*x[1], to[2]-v*x[2], to[3]-v*x[3]
		}
	}
}

// pullFourGo is pullOneGo for four interleaved vectors.
func pullFourGo(y, own []float64, start, rows []int32, values, inverse []float64) {
	for j := len(inverse) - 1; j >= 0; j-- {
		x, s := (*[4]float64)(own[4*j:]), inverse[j]
		a, b, c, d := s*x[0], s*x[1], s*x[2], s*x[3]
		for q := start[j+1] - 1; q >= start[j]; q-- {
			from, v := (*[4]float64)(y[4*int(rows[q]):]), values[q]
			a, b, c, d = a-v*from[0], b-v*from[1], c-v*from[2], d-v*from[3]
		}
		*x = [4]float64{a, b, c, d}
	}
}

// gatherGo is [Columns.Gather].
func gatherGo(sum []float64, row []Crossing, start, rows []int32, values, d []float64) (diagonal float64) {
	for _, x := range row {
		factor := values[x.At] * d[x.Column]
		diagonal += factor * values[x.At]
		for q := x.At + 1; q < start[x.Column+1]; q++ {
			sum[rows[q]] -= factor * values[q]
		}
	}
	return diagonal
}

// gatherAtGo is [Columns.GatherAt].
func gatherAtGo(sum []float64, place []int32, row []Crossing, start, rows []int32, values, d []float64) (diagonal float64) {
	for _, x := range row {
		factor := values[x.At] * d[x.Column]
		diagonal += factor * values[x.At]
		for q := x.At + 1; q < start[x.Column+1]; q++ {
			sum[place[rows[q]]] -= factor * values[q]
		}
	}
	return diagonal
}
