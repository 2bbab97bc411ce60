package dense

// Compressed is a run of the rows of a sparse matrix. Row i has the columns
// Index[Start[i]:Start[i+1]], which ascend, and the like span of Value. The
// columns are not checked against the vectors of a product.
type Compressed struct {
	Start []int
	Index []int32
	Value []float64
}

// Dot sets dst[i] to the product of row i with x.
func (m Compressed) Dot(dst, x []float64) {
	// The kernel reads up to four entries past a row, which the last rows lack.
	n, value := len(dst), m.Value[:len(m.Index)]
	for n > 0 && m.Start[n]+4 > len(m.Index) {
		n--
		lo, hi := m.Start[n], m.Start[n+1]
		safe := [2]int{lo, max(lo, hi-4)}
		if dst[n] = 0; safe[1] > lo {
			dotCompressed(dst[n:n+1], safe[:], m.Index, value, x)
		}
		for q := safe[1]; q < hi; q++ {
			dst[n] += value[q] * x[m.Index[q]]
		}
	}
	dotCompressed(dst[:n], m.Start, m.Index, value, x)
}

// Add adds x[i] times row i to dst, for each i where x[i] is not zero.
func (m Compressed) Add(dst, x []float64) {
	end := m.Start[len(x)]
	addCompressed(dst, m.Start, m.Index[:end], m.Value[:end], x)
}

// LongSparse is the number of entries from which one sparse vector repays the call of a kernel.
const LongSparse = 8

// AxpySparse adds alpha·value[k] to dst[index[k]] for each k. index ascends, from zero or more.
func AxpySparse(dst []float64, alpha float64, index []int32, value []float64) {
	if n := len(index); n > 0 {
		addCompressed(dst[:index[n-1]+1], []int{0, n}, index, value[:n], []float64{alpha})
	}
}

// shortestRun is the number of adjacent columns that repays the call of a vector kernel.
const shortestRun = 32

// nextRun returns how many of a row's entries to take next, and whether their columns are adjacent.
func nextRun(index []int32) (length int, adjacent bool) {
	for length+shortestRun <= len(index) && int(index[length+shortestRun-1]-index[0]) == length+shortestRun-1 {
		length += shortestRun
	}
	if length > 0 {
		return length, true
	}
	return min(len(index), shortestRun), false
}

// dotCompressedGo is the kernel of [Compressed.Dot].
func dotCompressedGo(dst []float64, start []int, index []int32, value, x []float64) {
	for i := range dst {
		sum := 0.0
		for q, end := start[i], start[i+1]; q < end; {
			length, adjacent := nextRun(index[q:end])
			if part := value[q:][:length]; adjacent {
				sum += Dot(part, x[index[q]:])
			} else {
				for k, j := range index[q:][:length] {
					sum += part[k] * x[j]
				}
			}
			q += length
		}
		dst[i] = sum
	}
}

// addCompressedGo is the kernel of [Compressed.Add].
func addCompressedGo(dst []float64, start []int, index []int32, value, x []float64) {
	for i, v := range x {
		for q, end := start[i], start[i+1]; q < end && v != 0; {
			length, adjacent := nextRun(index[q:end])
			if part := value[q:][:length]; adjacent {
				axpy(dst[index[q]:][:length], part, v)
			} else {
				for k, j := range index[q:][:length] {
					dst[j] += v * part[k]
				}
			}
			q += length
		}
	}
}
