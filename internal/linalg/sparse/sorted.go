package sparse

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// The products here need rows that are sorted by column, so that runs of adjacent
// columns can go as vectors. The results do not depend on the team.

const (
	// shortRow is the length under which one row does not repay the call of a kernel.
	shortRow = 16
	// longRow is the mean length from which AddRows shares out the columns, in bands of that width.
	longRow = 1024
)

// from returns the rows from i on.
func (m *Matrix) from(i int) dense.Compressed {
	return dense.Compressed{Start: m.Start[i:], Index: m.Index, Value: m.Value}
}

// RowDot returns the product of row i with x.
func (m *Matrix) RowDot(i int, x []float64) (sum float64) {
	lo, hi := m.Start[i], m.Start[i+1]
	if hi-lo >= shortRow {
		var dst [1]float64
		m.from(i).Dot(dst[:], x[:m.Cols])
		return dst[0]
	}
	for q := lo; q < hi; q++ {
		sum += m.Value[q] * x[m.Index[q]]
	}
	return sum
}

type product struct {
	*Matrix
	dst, x []float64
}

// DotRows sets dst to m x.
func (m *Matrix) DotRows(team dense.Team, dst, x []float64) {
	dense.Rows(team, m.Rows, 2+len(m.Index)/max(m.Rows, 1), product{m, dst, x[:m.Cols]}, func(p product, lo, hi int) {
		if lo < hi {
			p.from(lo).Dot(p.dst[lo:hi], p.x)
		}
	})
}

// AddRows adds m'x to dst.
func (m *Matrix) AddRows(team dense.Team, dst, x []float64) {
	if len(x) == 0 {
		return
	}
	if dst = dst[:m.Cols]; len(m.Index) <= longRow*m.Rows || m.Cols > 8*len(m.Index)/m.Rows {
		m.from(0).Add(dst, x)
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
				dense.AxpySparse(p.dst, v, rest[:count], value[from:])
				from += count
			}
		}
	})
}
