package tall

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

const order = 23

func randomBlock(rng *rand.Rand, width int) (dense.Matrix, *mat.Dense) {
	b := dense.New(order, width)
	for i := range b.Data {
		b.Data[i] = rng.NormFloat64()
	}
	return b, mat.NewDense(order, width, b.Data)
}

// randomUpper leaves its first and last rows empty.
func randomUpper(rng *rand.Rand) (*sparse.Matrix, *mat.SymDense) {
	b, whole := sparse.NewBuilder(order, order), mat.NewSymDense(order, nil)
	for range 60 {
		i, j, v := 1+rng.IntN(order-2), 1+rng.IntN(order-2), rng.NormFloat64()
		b.Add(min(i, j), max(i, j), v)
		whole.SetSym(i, j, whole.At(i, j)+v)
	}
	return b.Matrix(), whole
}

func TestProductsMatchGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	upper, whole := randomUpper(rng)
	s := NewSymmetric(upper)
	copy(s.Value, upper.Value)
	for width := Lanes; width <= 18*Lanes; width += Lanes {
		for _, kernel := range []func(dst, x dense.Matrix, lo, hi int){s.AddProduct, s.addProductPortable} {
			x, xs := randomBlock(rng, width)
			dst, got := randomBlock(rng, width)
			var want mat.Dense
			want.Mul(whole, xs)
			want.Add(&want, got)
			kernel(dst, x, 0, 1)
			kernel(dst, x, 1, 9)
			kernel(dst, x, 9, order)
			if !mat.EqualApprox(got, &want, 1e-12) {
				t.Errorf("the product of width %d is wrong", width)
			}
		}
	}
}

func TestSamplesMatchGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	upper, _ := randomUpper(rng)
	for width := Lanes; width <= 5*Lanes; width += Lanes {
		v, vs := randomBlock(rng, width)
		d, ds := randomBlock(rng, width)
		var cross, square mat.Dense
		cross.Mul(vs, ds.T())
		square.Mul(ds, ds.T())
		for _, kernel := range []func([]Change, *sparse.Matrix, dense.Matrix, dense.Matrix, int, int){Sample, samplePortable} {
			got := make([]Change, len(upper.Index))
			kernel(got, upper, v, d, 0, 7)
			kernel(got, upper, v, d, 7, order)
			for i := range order {
				for k := upper.Start[i]; k < upper.Start[i+1]; k++ {
					j := int(upper.Index[k])
					if math.Abs(got[k].Slope-cross.At(i, j)-cross.At(j, i))+math.Abs(got[k].Bend-square.At(i, j)) > 1e-12 {
						t.Fatalf("width %d: entry (%d,%d) is %v", width, i, j, got[k])
					}
				}
			}
		}
	}
}

func TestDivideSolvesEachRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for width := Lanes; width <= 3*Lanes; width += Lanes {
		for _, kernel := range []func(dst, x, w, v dense.Matrix, radial []float64, lo, hi int){Divide, dividePortable} {
			x, _ := randomBlock(rng, width)
			v, _ := randomBlock(rng, width)
			w, got, radial := dense.New(order, width), dense.New(order, width), make([]float64, order)
			for k := range w.Data {
				w.Data[k], radial[k/width] = 0.5+rng.Float64(), float64(rng.IntN(3))
			}
			copy(got.Data, x.Data)
			kernel(got, got, w, v, radial, 0, 7)
			kernel(got, got, w, v, radial, 7, order)
			for k, want := range x.Data {
				i := k / width
				if back := got.Data[k]/w.Data[k] + radial[i]*v.Data[k]*dense.Dot(v.Row(i), got.Row(i)); !(math.Abs(back-want) <= 1e-12) {
					t.Fatalf("width %d: element %d multiplies back to %g, want %g", width, k, back, want)
				}
			}
		}
	}
}
