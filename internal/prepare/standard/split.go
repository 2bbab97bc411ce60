package standard

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// split returns f with each real matrix block cut into the smaller blocks that no
// coefficient joins, and for each new coordinate the old one. The learner's point
// would be zero between them anyway. If nothing splits, it returns f and nil.
func split(f *Form) (g *Form, origin []int32) {
	groups := joinedRows(f)
	if groups == nil {
		return f, nil
	}
	keep := func(from, to int) {
		for j := from; j < to; j++ {
			origin = append(origin, int32(j))
		}
	}
	g = &Form{Free: f.Free, B: f.B, Q: f.Q}
	keep(0, f.Free+f.Orthant)
	for k, b := range f.Matrices {
		for _, rows := range groups[k] {
			if len(rows) == 1 {
				origin = append(origin, int32(b.Start+rows[0]*(b.Size+1)))
			}
		}
	}
	g.Orthant = len(origin) - f.Free
	if p := f.P; p != nil {
		n := g.Free + g.Orthant
		g.P = &sparse.Matrix{Rows: n, Cols: n, Start: slices.Clone(p.Start), Index: p.Index, Value: p.Value}
		for len(g.P.Start) <= n {
			g.P.Start = append(g.P.Start, len(p.Index))
		}
	}
	for _, b := range f.SOCs {
		g.SOCs = append(g.SOCs, Block{b.Cone, b.Size, len(origin)})
		keep(b.Start, b.Start+b.Size)
	}
	for k, b := range f.Matrices {
		if groups[k] == nil {
			g.Matrices = append(g.Matrices, Block{b.Cone, b.Size, len(origin)})
			keep(b.Start, b.Start+b.Cone.Len(b.Size))
		}
		for _, rows := range groups[k] {
			if len(rows) == 1 {
				continue
			}
			g.Matrices = append(g.Matrices, Block{b.Cone, len(rows), len(origin)})
			for _, i := range rows {
				for _, j := range rows {
					origin = append(origin, int32(b.Start+i*b.Size+j))
				}
			}
		}
	}

	place := make([]int32, len(f.C))
	g.C = make([]float64, len(origin))
	for j, old := range origin {
		place[old], g.C[j] = int32(j), f.C[old]
	}
	a := sparse.NewBuilder(len(f.B), len(origin))
	for i := range f.B {
		index, value := f.A.Row(i)
		for k, j := range index {
			a.Add(i, int(place[j]), value[k])
		}
	}
	g.A = a.Matrix()
	return g, origin
}

// joinedRows returns, for each matrix block that splits, the sets of its rows that
// coefficients join. It returns nil if there is no such block.
func joinedRows(f *Form) (groups [][][]int) {
	if len(f.Matrices) == 0 {
		return nil
	}
	used := make([]bool, len(f.C))
	for _, j := range f.A.Index {
		used[j] = true
	}
	for k, b := range f.Matrices {
		if b.Cone != model.PSD {
			continue
		}
		var sets [][]int
		seen := make([]bool, b.Size)
		for first := range seen {
			if seen[first] {
				continue
			}
			seen[first] = true
			rows := []int{first}
			for n := 0; n < len(rows) && len(rows) < b.Size; n++ {
				at := b.Start + rows[n]*b.Size
				for j := range seen {
					if !seen[j] && (used[at+j] || f.C[at+j] != 0) {
						seen[j], rows = true, append(rows, j)
					}
				}
			}
			sets = append(sets, rows)
		}
		if len(sets) > 1 {
			if groups == nil {
				groups = make([][][]int, len(f.Matrices))
			}
			groups[k] = sets
		}
	}
	return groups
}
