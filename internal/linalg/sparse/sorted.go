package sparse

import (
	"slices"
	"sort"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// The products here need rows that are sorted by column. A row that ends in a run
// of adjacent columns, as one with a dense coefficient does, goes through the dense
// kernels. The results do not depend on the team.

const (
	// shortestRun repays the call of a kernel.
	shortestRun = 32
	// longRow is the mean length from which AddRows shares out the columns, in bands of that width.
	longRow = 1024
)

// runStart returns where the row's last run begins, or its length if that run is short.
func runStart(index []int32) int {
	last := len(index) - 1
	if last < shortestRun || index[last]-index[last-shortestRun] != shortestRun {
		return len(index)
	}
	return sort.Search(last, func(k int) bool { return int(index[last]-index[k]) == last-k })
}

// RowDot returns the product of row i with x.
func (m *Matrix) RowDot(i int, x []float64) (sum float64) {
	index, value := m.Row(i)
	run := runStart(index)
	if run < len(index) {
		sum = dense.Dot(value[run:], x[index[run]:][:len(index)-run])
	}
	value = value[:run]
	for k, j := range index[:run] {
		sum += value[k] * x[j]
	}
	return sum
}

type product struct {
	*Matrix
	dst, x []float64
}

// DotRows sets dst to m x.
func (m *Matrix) DotRows(team dense.Team, dst, x []float64) {
	dense.Rows(team, m.Rows, len(m.Index)/max(m.Rows, 1), product{m, dst, x}, func(p product, lo, hi int) {
		for i := lo; i < hi; i++ {
			p.dst[i] = p.RowDot(i, p.x)
		}
	})
}

// AddRows adds m'x to dst.
func (m *Matrix) AddRows(team dense.Team, dst, x []float64) {
	if len(m.Index) <= longRow*m.Rows || m.Cols > 8*len(m.Index)/m.Rows {
		for i, v := range x {
			index, value := m.Row(i)
			addRow(dst, v, index, value)
		}
		return
	}
	bands := (m.Cols + longRow - 1) / longRow
	dense.Rows(team, bands, len(m.Index)/bands, product{m, dst, x}, func(p product, lo, hi int) {
		for i, v := range p.x {
			index, value := p.Row(i)
			from, _ := slices.BinarySearch(index, int32(lo*longRow))
			for band := lo; band < hi; band++ {
				rest, end := index[from:min(from+longRow, len(index))], int32((band+1)*longRow)
				count := len(rest)
				if count > 0 && rest[count-1] >= end {
					count, _ = slices.BinarySearch(rest, end)
				}
				addRow(p.dst, v, rest[:count], value[from:from+count])
				from += count
			}
		}
	})
}

func addRow(dst []float64, v float64, index []int32, value []float64) {
	if v == 0 {
		return
	}
	run := runStart(index)
	if run < len(index) {
		dense.Axpy(dst[index[run]:][:len(index)-run], v, value[run:])
	}
	value = value[:run]
	for k, j := range index[:run] {
		dst[j] += v * value[k]
	}
}
