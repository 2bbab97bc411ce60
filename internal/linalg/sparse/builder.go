package sparse

import (
	"fmt"
	"slices"
)

// Builder collects the entries of a matrix in any order.
type Builder struct {
	rows, cols int
	row, col   []int32
	value      []float64
}

// NewBuilder returns a builder of a rows-by-cols matrix of zeros.
func NewBuilder(rows, cols int) *Builder { return &Builder{rows: rows, cols: cols} }

// Grow makes room for n more entries.
func (b *Builder) Grow(n int) {
	b.row, b.col, b.value = slices.Grow(b.row, n), slices.Grow(b.col, n), slices.Grow(b.value, n)
}

// Add adds v to entry (i, j). The entry joins the pattern even if v is zero.
func (b *Builder) Add(i, j int, v float64) {
	if i < 0 || i >= b.rows || j < 0 || j >= b.cols {
		panic(fmt.Sprintf("sparse: entry (%d, %d) outside a %d-by-%d matrix", i, j, b.rows, b.cols))
	}
	b.row, b.col, b.value = append(b.row, int32(i)), append(b.col, int32(j)), append(b.value, v)
}

// sorted returns the entries by row and column, with duplicates in their order.
// Rows that came in order, as most do, are moved only once.
func (b *Builder) sorted() *Matrix {
	m, next := allocate(b.rows, b.cols, b.row)
	for k, i := range b.row {
		m.Index[next[i]], m.Value[next[i]] = b.col[k], b.value[k]
		next[i]++
	}
	var keys []uint64
	var values []float64
	budget := len(m.Index)/2 + b.cols/4 // of entries to sort by comparing
	for i := range m.Rows {
		index, value := m.Row(i)
		if insertionSort(index, value) {
			continue
		}
		if budget -= 4 * len(index); budget < 0 {
			return m.Transpose().Transpose()
		}
		keys, values = keys[:0], append(values[:0], value...)
		for k, j := range index {
			keys = append(keys, uint64(j)<<32|uint64(k))
		}
		slices.Sort(keys)
		for k, key := range keys {
			index[k], value[k] = int32(key>>32), values[uint32(key)]
		}
	}
	return m
}

// insertionSort sorts a row by column, but gives up after a few moves for each entry.
func insertionSort(index []int32, value []float64) (sorted bool) {
	moves := 64 + 2*len(index)
	for k := 1; k < len(index); k++ {
		j, at := index[k], k
		if index[k-1] <= j {
			continue
		}
		v := value[k]
		for ; at > 0 && index[at-1] > j; at-- {
			index[at], value[at] = index[at-1], value[at-1]
		}
		index[at], value[at] = j, v
		if moves -= k - at; moves < 0 {
			return false
		}
	}
	return true
}

// Matrix returns the entries so far, with rows sorted by column and duplicates
// summed in the order in which they were added.
func (b *Builder) Matrix() *Matrix {
	m := b.sorted()
	kept := 0
	for i := range m.Rows {
		index, value := m.Row(i)
		m.Start[i] = kept
		for k, j := range index {
			if kept > m.Start[i] && m.Index[kept-1] == j {
				m.Value[kept-1] += value[k]
				continue
			}
			m.Index[kept], m.Value[kept] = j, value[k]
			kept++
		}
	}
	m.Start[m.Rows] = kept
	m.Index, m.Value = m.Index[:kept], m.Value[:kept]
	return m
}
