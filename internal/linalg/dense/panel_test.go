package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// plantedPanel returns the first rows of a unit upper triangle, and pivots of both signs.
func plantedPanel(rng *rand.Rand, rows, cols int) (u Panel, d []float64) {
	stride := PanelStride(cols)
	u, d = Panel{rows, cols, stride, make([]float64, rows*stride)}, make([]float64, rows)
	for i := range rows {
		row := Matrix(u).Row(i)
		floats.ScaleTo(row[i:], 1/math.Sqrt(float64(cols)), randomVector(rng, cols-i))
		row[i], d[i] = 1, math.Copysign(1+rng.Float64(), rng.NormFloat64())
	}
	return u, d
}

// gram returns Uᵀ·D·U.
func gram(u Panel, d []float64) *mat.Dense {
	whole := mat.NewDense(u.Rows, u.Stride, u.Data).Slice(0, u.Rows, 0, u.Cols)
	var product mat.Dense
	product.Product(whole.T(), mat.NewDiagDense(u.Rows, d), whole)
	return &product
}

func panelShapes() (shapes [][2]int) {
	for rows := 1; rows <= 18; rows++ {
		shapes = append(shapes, [2]int{rows, rows + rows*7%11})
	}
	return append(shapes, [2]int{70, 70}, [2]int{96, 308}, [2]int{192, 260})
}

func TestPanelFactorsAndSolves(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, shape := range panelShapes() {
			rows, cols := shape[0], shape[1]
			want, pivots := plantedPanel(rng, rows, cols)
			a, u := gram(want, pivots), Panel{rows, cols, want.Stride, make([]float64, len(want.Data))}
			d, inverse := make([]float64, rows), make([]float64, rows)
			for i := range rows {
				copy(Matrix(u).Row(i)[i:], a.RawRowView(i)[i:])
				d[i] = math.Copysign(0, pivots[i])
			}
			work := NewPanelWork(rows, cols)
			if work.Factor(u, d, inverse) != 0 || !floats.EqualApprox(d, pivots, 1e-11) {
				t.Fatalf("%v: wrong pivots", shape)
			}
			x := randomVector(rng, cols)
			lower, upper := make([]float64, u.Stride), make([]float64, u.Stride)
			copy(lower[rows:], x[rows:])
			copy(upper, x)
			for i := range rows {
				floats.AddScaled(lower[:cols], x[i], Matrix(want).Row(i))
				upper[i] = floats.Dot(Matrix(want).Row(i), x)
			}
			u.Forward(lower, 0, rows)
			u.Backward(upper, 0, rows)
			if !floats.EqualApprox(lower[:cols], x, 1e-10) || !floats.EqualApprox(upper[:cols], x, 1e-10) {
				t.Fatalf("%v: wrong solution", shape)
			}
		}
	})
}

func TestPanelUpdateReachesItsPlaces(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for k, shape := range panelShapes() {
			rows, n := shape[0], shape[1]
			u, d := plantedPanel(rng, rows, rows+n)
			m, place := 1+rng.IntN(min(n, 96)), make([]int32, n)
			for j := range place[1:] {
				place[j+1] = place[j] + 1 + int32(min(k%3, rng.IntN(8)/7))
			}
			cols := int(place[n-1]) + 1
			c := Panel{int(place[m-1]) + 1, cols, PanelStride(cols), nil}
			c.Data = randomVector(rng, c.Rows*c.Stride)
			want, product := slices.Clone(c.Data), gram(u, d)
			for i := range m {
				for j := i; j < n; j++ {
					want[int(place[i])*c.Stride+int(place[j])] -= product.At(rows+i, rows+j)
				}
			}
			work := NewPanelWork(max(rows, c.Rows), max(cols, u.Cols))
			work.Update(c, place, m, u, d)
			for i := range c.Rows {
				if lo, hi := i*c.Stride+i, (i+1)*c.Stride; !floats.EqualApprox(c.Data[lo:hi], want[lo:hi], 1e-12) {
					t.Fatalf("%v: row %d is wrong", shape, i)
				}
			}
		}
	})
}

func TestColumnsSolve(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const n = 40
		l, whole := Columns{Start: []int32{0}}, mat.NewDense(n, n, nil)
		inverse := randomVector(rng, n)
		for j := range n {
			whole.Set(j, j, 1)
			inverse[j] += 2
			for i := j + 1; i < n; i++ {
				if v := rng.Float64() - 0.5; rng.IntN(6) == 0 {
					l.Rows, l.Values = append(l.Rows, int32(i)), append(l.Values, v)
					whole.Set(i, j, v)
				}
			}
			l.Start = append(l.Start, int32(len(l.Rows)))
		}
		var d, y mat.Dense
		if err := d.Inverse(mat.NewDiagDense(n, inverse)); err != nil {
			t.Fatal(err)
		}
		for _, sides := range []int{1, Sides} {
			want := randomVector(rng, n*sides)
			y.Reset()
			y.Product(whole, &d, whole.T(), mat.NewDense(n, sides, want))
			got := y.RawMatrix().Data
			l.Forward(got, sides, 0, 7)
			l.Forward(got, sides, 7, n)
			l.Backward(got, sides, 9, n, inverse)
			l.Backward(got, sides, 0, 9, inverse)
			if !floats.EqualApprox(got, want, 1e-11) {
				t.Errorf("%d sides: wrong solution", sides)
			}
		}
	})
}

func TestCompressedProducts(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const rows, cols = 90, 100
		m, whole := Compressed{Start: []int{0}}, mat.NewDense(rows, cols, nil)
		for i := range rows {
			for j := range cols - 1 {
				if v := rng.NormFloat64(); rng.Float64() < []float64{0.01, 0.05, 0.5, 0.97, 1, 0}[i%6] {
					m.Index, m.Value = append(m.Index, int32(j)), append(m.Value, v)
					whole.Set(i, j, v)
				}
			}
			if i == 4 {
				// Only this row may see the NaN in x.
				m.Index, m.Value = append(m.Index, cols-1), append(m.Value, 0)
			}
			m.Start = append(m.Start, len(m.Index))
		}
		x, y := randomVector(rng, cols), randomVector(rng, rows)
		var dots, sums mat.VecDense
		dots.MulVec(whole, mat.NewVecDense(cols, x))
		sums.MulVec(whole.T(), mat.NewVecDense(rows, y))
		gotDots, gotSums := make([]float64, rows), make([]float64, cols)
		x[cols-1] = math.NaN()
		m.Dot(gotDots, x)
		m.Add(gotSums, y)
		gotDots[4] = dots.AtVec(4)
		if !floats.EqualApprox(gotDots, dots.RawVector().Data, 1e-12) || !floats.EqualApprox(gotSums, sums.RawVector().Data, 1e-12) {
			t.Error("wrong product")
		}
	})
}
