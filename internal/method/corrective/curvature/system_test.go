package curvature

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/mwu"
)

// layout describes a random form. Each row has perRow coefficients, and one more
// in each of the first long columns.
type layout struct {
	rows, perRow, long int
	free, orthant      int
	blocks             []standard.Block
}

func blocks(count int, cone model.Cone, size int) (list []standard.Block) {
	for range count {
		list = append(list, standard.Block{Cone: cone, Size: size})
	}
	return list
}

var layouts = map[string]layout{
	"orthant":         {rows: 15, perRow: 8, free: 3, orthant: 30},
	"sparse":          {rows: 150, perRow: 3, free: 5, orthant: 400},
	"long columns":    {rows: 200, perRow: 3, long: 8, free: 1, orthant: 500},
	"small socs":      {rows: 60, perRow: 3, orthant: 20, blocks: append(blocks(30, model.SOC, 3), blocks(9, model.SOC, 2)...)},
	"big soc":         {rows: 200, perRow: 3, orthant: 300, blocks: blocks(1, model.SOC, 300)},
	"rotated socs":    {rows: 120, perRow: 3, orthant: 90, blocks: append(blocks(20, model.RotatedSOC, 4), blocks(1, model.RotatedSOC, 200)...)},
	"real by rows":    {rows: 20, perRow: 30, blocks: blocks(2, model.PSD, 9)},
	"real by entries": {rows: 120, perRow: 12, orthant: 20, blocks: blocks(1, model.PSD, 5)},
	"large real":      {rows: 40, perRow: 4, orthant: 2, blocks: blocks(1, model.PSD, wholeOrder+11)},
	"many real":       {rows: 90, perRow: 2, orthant: 9, blocks: blocks(30, model.PSD, 3)},
	"every cone": {rows: 30, perRow: 20, free: 2, orthant: 4, blocks: []standard.Block{
		{Cone: model.SOC, Size: 4}, {Cone: model.RotatedSOC, Size: 3}, {Cone: model.Hermitian, Size: 4},
		{Cone: model.PSD, Size: 3}, {Cone: model.Quaternion, Size: 3}, {Cone: model.Octonion, Size: 3},
	}},
}

// fixture is a system set at a random point of a random form.
type fixture struct {
	*System
	rng     *rand.Rand
	at      Point
	columns []standard.Block // the block of each column
}

func newFixture(t *testing.T, l layout, trust float64) *fixture {
	t.Helper()
	x := &fixture{rng: rand.New(rand.NewPCG(1, 2))}
	f := &standard.Form{Free: l.free, Orthant: l.orthant, B: make([]float64, l.rows)}
	x.columns = make([]standard.Block, l.free+l.orthant)
	for _, b := range l.blocks {
		if b.Start = len(x.columns); b.Cone < model.PSD {
			f.SOCs = append(f.SOCs, b)
		} else {
			f.Matrices = append(f.Matrices, b)
		}
		for range b.Cone.Len(b.Size) {
			x.columns = append(x.columns, b)
		}
	}
	f.C = make([]float64, len(x.columns))
	a := sparse.NewBuilder(l.rows, len(f.C))
	for i := range l.rows {
		row := x.coefficient(l.perRow)
		floats.Add(row[:l.long], x.gaussian(l.long))
		for j, v := range row {
			if v != 0 {
				a.Add(i, j, v)
			}
		}
	}
	f.A = a.Matrix()

	learner, err := mwu.NewProximal(f.Summands(), mwu.ProximalSettings{Free: l.free, Threads: 1})
	if err == nil {
		err = learner.Try(t.Context(), x.coefficient(len(f.C)), 0.7)
	}
	if err != nil {
		t.Fatal(err)
	}
	learner.Accept()
	x.at = Point{Learner: learner, Trust: trust, Ridge: 1e-3}
	x.at.Rates.Vectors = make([]float64, f.Vectors())
	for range f.Matrices {
		x.at.Rates.Matrices = append(x.at.Rates.Matrices, 0.5+x.rng.Float64())
	}
	for j := range x.at.Rates.Vectors {
		if x.at.Rates.Vectors[j] = 0.5 + x.rng.Float64(); x.columns[j].Size > 0 {
			x.at.Rates.Vectors[j] = x.at.Rates.Vectors[x.columns[j].Start]
		}
	}
	x.System = New(f, 2, 1<<30)
	x.Set(t.Context(), x.at)
	return x
}

func (x *fixture) gaussian(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = x.rng.NormFloat64()
	}
	return v
}

// coefficient returns a sum of random terms.
func (x *fixture) coefficient(terms int) []float64 {
	c := make([]float64, len(x.columns))
	for _, v := range x.gaussian(terms) {
		j := x.rng.IntN(len(c))
		b := x.columns[j]
		if other, sign := cones.Mirror(b.Cone, b.Size, j-b.Start); other != j-b.Start || sign > 0 {
			cones.AddCoef(c[b.Start:], b.Cone, b.Size, j-b.Start, v)
		}
	}
	return c
}

// difference returns A W d by central differences of the exponential.
func (x *fixture) difference(t *testing.T, d []float64) []float64 {
	t.Helper()
	free, cone, h := x.form.Free, eja.Sum(x.form.Summands()...), 1e-4/floats.Norm(d, math.Inf(1))
	d = slices.Clone(d)
	floats.Mul(d[:x.form.Vectors()], x.at.Rates.Vectors)
	for k, b := range x.form.Matrices {
		floats.Scale(x.at.Rates.Matrices[k], b.Of(d))
	}
	gain, change := make([]float64, cone.Dim()), make([]float64, len(d))
	eja.FromCoef(cone, gain, d[free:])
	copy(change[:free], d)
	for _, step := range []float64{h, -h} {
		z, point := make([]float64, len(gain)), make([]float64, len(gain))
		if err := eja.Exp(cone, point, floats.AddScaledTo(z, x.at.Learner.Exponent()[free:], step, gain)); err != nil {
			t.Fatal(err)
		}
		floats.AddScaled(change[free:], 0.5/step, point)
	}
	want := make([]float64, len(x.form.B))
	for i := range want {
		index, value := x.form.A.Row(i)
		for k, j := range index {
			want[i] += value[k] * change[j]
		}
	}
	return want
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if e := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(e <= tolerance) {
		t.Errorf("%s has the relative error %.3g", what, e)
	}
}

func TestProductIsTheDerivativeOfThePoint(t *testing.T) {
	for name, l := range layouts {
		t.Run(name, func(t *testing.T) {
			x := newFixture(t, l, 1e-14)
			v, d, got := x.gaussian(l.rows), x.coefficient(len(x.columns)), make([]float64, l.rows)
			x.Respond(got, d)
			agree(t, "Respond", got, x.difference(t, d), 1e-6)

			x.form.Adjoint(1, d, v)
			want := x.difference(t, d)
			floats.AddScaled(want, x.at.Ridge, v)
			x.apply(got, v)
			agree(t, "the product", got, want, 1e-6)
		})
	}
}

func TestEveryFactorInvertsTheProduct(t *testing.T) {
	for name, l := range layouts {
		t.Run(name, func(t *testing.T) {
			for _, trust := range []float64{1e-14, 0.5} {
				x := newFixture(t, l, trust)
				x.at.Careful = true
				x.Set(t.Context(), x.at)
				for kind, f := range map[string]factor{
					"the dense factor":             newDenseFactor(x.System),
					"the sparse factor":            newSparseFactor(x.System, l.rows, 1e8),
					"the factor with long columns": newSparseFactor(x.System, 40, 1e8),
				} {
					want, got := x.gaussian(l.rows), make([]float64, l.rows)
					x.apply(got, want)
					f.update(t.Context())
					f.solve(got)
					agree(t, kind, got, want, 1e-5)
				}
			}
		})
	}
}

func TestLayoutsReachEveryWayOfForming(t *testing.T) {
	for name, want := range map[string]bool{"real by rows": true, "real by entries": false} {
		byRows, byEntries := newFixture(t, layouts[name], 1).blocks[0].(*realBlock).formCosts()
		if (byRows <= byEntries) != want {
			t.Errorf("%s costs %g by rows and %g by entries", name, byRows, byEntries)
		}
	}
	for _, name := range []string{"long columns", "big soc", "rotated socs"} {
		if len(newSparseFactor(newFixture(t, layouts[name], 1).System, 40, 1e8).long) == 0 {
			t.Errorf("%s has no long column", name)
		}
	}
}

func TestSolveMeetsItsTolerance(t *testing.T) {
	for name, l := range layouts {
		t.Run(name, func(t *testing.T) {
			for _, memory := range []int64{1 << 30, 1} {
				x := newFixture(t, l, 0.1)
				x.memoryLimit = memory
				rhs, d, got := x.gaussian(l.rows), make([]float64, l.rows), make([]float64, l.rows)
				x.Solve(t.Context(), d, rhs, nil, 1e-6)
				x.apply(got, d)
				agree(t, "the solution's product", got, rhs, 1e-5)
				if memory == 1 && x.factored {
					t.Error("a factor was made with no memory for it")
				}
			}
		})
	}
}
