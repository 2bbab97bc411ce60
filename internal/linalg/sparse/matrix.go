package sparse

import (
	"fmt"
	"math"
)

// Matrix is a sparse matrix in compressed rows. Row i has the columns
// Index[Start[i]:Start[i+1]], none twice, and the like span of Value.
type Matrix struct {
	Rows, Cols int
	Start      []int
	Index      []int32
	Value      []float64
}

// Check reports storage that does not fit the shape, and values that are not finite.
func (m *Matrix) Check() error {
	if m.Rows < 0 || len(m.Start) != m.Rows+1 || m.Start[0] != 0 || m.Start[m.Rows] != len(m.Index) || len(m.Index) != len(m.Value) {
		return fmt.Errorf("%d row starts, %d columns and %d values do not make %d rows", len(m.Start), len(m.Index), len(m.Value), m.Rows)
	}
	for i := range m.Rows {
		if m.Start[i] > m.Start[i+1] || m.Start[i+1] > len(m.Index) {
			return fmt.Errorf("row %d spans [%d, %d) of %d entries", i, m.Start[i], m.Start[i+1], len(m.Index))
		}
		index, value := m.Row(i)
		for k, j := range index {
			if j < 0 || int(j) >= m.Cols {
				return fmt.Errorf("row %d has column %d of %d", i, j, m.Cols)
			}
			if !(math.Abs(value[k]) <= math.MaxFloat64) {
				return fmt.Errorf("entry (%d, %d) is %g", i, j, value[k])
			}
		}
	}
	return nil
}

// Row returns the columns and values of row i. They share the matrix's storage.
func (m *Matrix) Row(i int) ([]int32, []float64) {
	lo, hi := m.Start[i], m.Start[i+1]
	return m.Index[lo:hi], m.Value[lo:hi]
}

// columns returns the columns of row i, and works on a pattern without values.
func (m *Matrix) columns(i int) []int32 { return m.Index[m.Start[i]:m.Start[i+1]] }

// MulVec sets dst to m x.
func (m *Matrix) MulVec(dst, x []float64) { m.mulRows(dst, x, 0, m.Rows) }

func (m *Matrix) mulRows(dst, x []float64, lo, hi int) {
	for i := lo; i < hi; i++ {
		index, value := m.Row(i)
		value = value[:len(index)]
		sum := 0.0
		for k, j := range index {
			sum += value[k] * x[j]
		}
		dst[i] = sum
	}
}

// farColumns is the length from which a vector that is read at random outgrows the nearer caches.
const farColumns = 1 << 16

// mulRowsFar is mulRows for such an x. It fetches a batch of x's entries in a loop
// of their own, so that the ends of short rows do not keep the misses from overlapping.
func (m *Matrix) mulRowsFar(dst, x []float64, lo, hi int) {
	var buffer [1024]float64
	var terms []float64
	at, end := m.Start[lo], m.Start[hi]
	for i := lo; i < hi; i++ {
		sum := 0.0
		for left := m.Start[i+1] - m.Start[i]; left > 0; {
			if len(terms) == 0 {
				terms = buffer[:min(len(buffer), end-at)]
				index, value := m.Index[at:][:len(terms)], m.Value[at:][:len(terms)]
				for k := range terms {
					terms[k] = value[k] * x[index[k]]
				}
				at += len(terms)
			}
			count := min(left, len(terms))
			for _, v := range terms[:count] {
				sum += v
			}
			terms, left = terms[count:], left-count
		}
		dst[i] = sum
	}
}

// Transpose returns a new matrix, whose rows are sorted by column.
func (m *Matrix) Transpose() *Matrix {
	count := 0
	if m.Rows > 0 {
		count = m.Start[m.Rows]
	}
	t, next := allocate(m.Cols, m.Rows, m.Index[:count])
	for i := range m.Rows {
		index, value := m.Row(i)
		for k, j := range index {
			t.Index[next[j]], t.Value[next[j]] = int32(i), value[k]
			next[j]++
		}
	}
	return t
}

// allocate returns a matrix with room for one entry in row r for each r in
// rowOf, and the first free position of each row.
func allocate(rows, cols int, rowOf []int32) (*Matrix, []int) {
	m := &Matrix{
		Rows: rows, Cols: cols,
		Start: make([]int, rows+1),
		Index: make([]int32, len(rowOf)),
		Value: make([]float64, len(rowOf)),
	}
	for _, r := range rowOf {
		m.Start[r+1]++
	}
	next := make([]int, rows)
	for i := range rows {
		next[i] = m.Start[i]
		m.Start[i+1] += m.Start[i]
	}
	return m, next
}
