package dense

// transposeTile is the side of a square that fits in the first-level cache
// together with its image.
const transposeTile = 32

// Transpose sets dst to the transpose of a.
func Transpose(dst, a Matrix) {
	rows, cols := a.shape(N)
	if r, c := dst.shape(T); r != rows || c != cols {
		panic(badShape)
	}
	for i := 0; i < rows; i += transposeTile {
		for j := 0; j < cols; j += transposeTile {
			transposeBlock(dst.from(j, i), dst.Stride, a.from(i, j), a.Stride,
				min(transposeTile, rows-i), min(transposeTile, cols-j))
		}
	}
}

// Mirror copies the lower triangle of the square matrix a onto the upper.
func Mirror(a Matrix) {
	n := a.order()
	if n > line {
		half := roundUp(n/2, line)
		Mirror(a.Slice(0, half, 0, half))
		Transpose(a.Slice(0, half, half, n), a.Slice(half, n, 0, half))
		Mirror(a.Slice(half, n, half, n))
		return
	}
	for i := 1; i < n; i++ {
		for j, v := range a.Row(i)[:i] {
			a.Data[j*a.Stride+i] = v
		}
	}
}
