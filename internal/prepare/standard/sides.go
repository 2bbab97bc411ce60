package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// This file scales the sides b and c of an equilibrated form.

// parts numbers the sets of rows and columns that nothing joins to each other.
// Each is a problem of its own, with its own units.
type parts struct {
	ofRow, ofColumn []int32
	count           int
}

func findParts(f *Form) parts {
	// The members are the scalars, the curved cones and the rows.
	scalars := f.Free + f.Orthant
	p := parts{ofRow: make([]int32, len(f.B)), ofColumn: make([]int32, len(f.C))}
	for j := range scalars {
		p.ofColumn[j] = int32(j)
	}
	first := int32(scalars)
	for _, b := range slices.Concat(f.SOCs, f.Matrices) {
		for k, of := 0, p.ofColumn[b.Start:][:b.Cone.Len(b.Size)]; k < len(of); k++ {
			of[k] = first
		}
		first++
	}
	leader := make([]int32, int(first)+len(f.B))
	for k := range leader {
		leader[k] = int32(k)
	}
	find := func(k int32) int32 {
		for leader[k] != k {
			leader[k] = leader[leader[k]]
			k = leader[k]
		}
		return k
	}
	join := func(a *sparse.Matrix, rowBase int32, member func(j int32) int32) {
		for i := 0; a != nil && i < a.Rows; i++ {
			root := find(rowBase + int32(i))
			for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
				other := find(member(j))
				leader[max(root, other)], root = min(root, other), min(root, other)
			}
		}
	}
	join(f.A, first, func(j int32) int32 { return p.ofColumn[j] })
	join(f.P, 0, func(j int32) int32 { return j })
	join(f.Q, first, func(i int32) int32 { return first + i })
	for k, root := range leader { // a leader comes before its followers
		if int(root) == k {
			leader[k] = int32(p.count)
			p.count++
		} else {
			leader[k] = leader[root]
		}
	}
	copy(p.ofRow, leader[first:])
	for j, k := range p.ofColumn {
		p.ofColumn[j] = leader[k]
	}
	return p
}

// best returns the part of a ray that gains most, by sign times its product with
// data, and zeros elsewhere. The other parts could only add noise, in units of their own.
func (p parts) best(of []int32, ray, data []float64, sign float64) []float64 {
	if p.count < 2 {
		return ray
	}
	gains := make([]float64, p.count)
	for i, k := range of {
		gains[k] += sign * ray[i] * data[i]
	}
	best, part := int32(slices.Index(gains, slices.Max(gains))), make([]float64, len(ray))
	for i, k := range of {
		if k == best {
			part[i] = ray[i]
		}
	}
	return part
}

// side collects the sizes of one part's b or c. A loose entry is met at the origin with room to
// spare, as a bound of 1e9 or a prohibitive cost is, and so says little about the answer's size.
type side struct {
	firm, loose      float64 // the largest of each kind
	logs, looseCount float64
}

func (s *side) note(v float64, loose bool) {
	if v = math.Abs(v); !loose {
		s.firm = max(s.firm, v)
	} else if v > 0 {
		s.loose, s.logs, s.looseCount = max(s.loose, v), s.logs+float64(math.Ilogb(v)), s.looseCount+1
	}
}

// far is how many times the firm entries a loose one must be for its row or column to shrink.
const far = 1 << 13

// noise is the share of the loose entries under which a firm one is taken for a spoilt zero.
const noise = 1e-13

func (s *side) size() float64 {
	usual := s.firm
	if mean := s.mean(); usual <= noise*mean {
		usual = mean
	}
	if s.loose > far*usual {
		return usual
	}
	return max(s.firm, s.loose)
}

// setSides brings b and c to size one in each part. slackOf holds, for each row,
// the entry of a slack that can meet it alone, or -1.
func (s *scaling) setSides(f *Form, slackOf []int) {
	p, scalars := findParts(f), f.Free+f.Orthant
	sides, diagonals := make([][2]side, p.count), make([][2]side, p.count)
	loose := func(i int) bool { return slackOf[i] >= 0 && f.A.Value[slackOf[i]]*f.B[i] > 0 }
	for i, b := range f.B {
		sides[p.ofRow[i]][0].note(b*s.row[i], loose(i))
	}
	cost := make([]float64, len(f.C))
	dense.MulElem(cost, f.C, s.column)
	for j, c := range cost[:f.Vectors()] {
		sides[p.ofColumn[j]][1].note(c, c > 0 && j >= f.Free && j < scalars)
	}
	for _, b := range f.Matrices {
		for row := range slices.Chunk(b.Of(cost), b.Size) {
			sum := 0.0
			for _, v := range row {
				sum += math.Abs(v)
			}
			sides[p.ofColumn[b.Start]][1].note(sum, false)
		}
	}
	eachDiagonal(f.P, s.column, func(j int, v float64) { diagonals[p.ofColumn[j]][0].note(v, true) })
	eachDiagonal(f.Q, s.row, func(i int, v float64) { diagonals[p.ofRow[i]][1].note(v, true) })

	var sizes [2][]float64
	for k := range sides {
		b, c := sides[k][0].size(), sides[k][1].size()
		// A quadratic term turns the size of x into a cost, and that of y into a right side.
		curvesX, curvesY := diagonals[k][0].mean(), diagonals[k][1].mean()
		if b == 0 && curvesX > 0 {
			b = c / curvesX
		} else if c == 0 && curvesY > 0 {
			c = b / curvesY
		}
		sizes[0], sizes[1] = append(sizes[0], max(b, curvesY*c)), append(sizes[1], max(c, curvesX*b))
	}
	settleSizes(sizes[0])
	settleSizes(sizes[1])

	for i, b := range f.B {
		if size := sizes[0][p.ofRow[i]]; loose(i) && math.Abs(b)*s.row[i] > 16*size {
			factor := powerOfTwo(size / math.Abs(b*s.row[i]))
			s.row[i] *= factor
			s.column[f.A.Index[slackOf[i]]] /= factor
		}
	}
	for j := f.Free; j < scalars; j++ {
		if size := sizes[1][p.ofColumn[j]]; cost[j] > 16*size {
			s.column[j] *= powerOfTwo(size / cost[j])
		}
	}
	s.x, s.y, s.b, s.c = cost, make([]float64, len(f.B)), make([]float64, len(f.B)), make([]float64, len(f.C))
	for i, k := range p.ofRow {
		s.b[i], s.y[i] = s.row[i]/sizes[0][k], s.row[i]*sizes[1][k]
	}
	for j, k := range p.ofColumn {
		s.x[j], s.c[j] = s.column[j]*sizes[0][k], s.column[j]/sizes[1][k]
	}
	for k := range sides {
		if sides[k][1].size() > 0 || diagonals[k][0].looseCount > 0 {
			s.objective = max(s.objective, sizes[0][k]*sizes[1][k])
		}
	}
	if s.objective == 0 {
		s.objective = slices.Max(append(sizes[0], 0x1p-300)) * slices.Max(append(sizes[1], 0x1p-300))
	}
}

func (s *side) mean() float64 {
	if s.looseCount == 0 {
		return 0
	}
	return math.Exp2(s.logs / s.looseCount)
}

// settleSizes rounds the parts' sizes. A part takes the largest, unless its own is much smaller.
func settleSizes(sizes []float64) {
	largest := unitOr(slices.Max(append(sizes, 0)))
	for k, size := range sizes {
		if sizes[k] = largest; size > 0 && 100*size < largest {
			sizes[k] = powerOfTwo(size)
		}
	}
}

func eachDiagonal(m *sparse.Matrix, factors []float64, visit func(i int, v float64)) {
	for i := 0; m != nil && i < m.Rows; i++ {
		index, value := m.Row(i)
		if k, found := slices.BinarySearch(index, int32(i)); found {
			visit(i, value[k]*factors[i]*factors[i])
		}
	}
}
