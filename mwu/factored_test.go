package mwu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func gaussianFactor(rng *rand.Rand, rows, columns int) []float64 {
	v := make([]float64, rows*columns)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func factoredPoint(f *Factored) *mat.Dense {
	data, columns := f.Factor()
	v := mat.NewDense(len(data)/columns, columns, data)
	var x mat.Dense
	x.Mul(v, v.T())
	return &x
}

// The loss that the documentation promises exists: it is symmetric, of rank at
// most twice the width, and its exponential takes the old point to the new.
func TestFactoredStepIsMultiplicative(t *testing.T) {
	const n, r = 9, 2
	rng := rand.New(rand.NewPCG(1, 1))
	v := mat.NewDense(n, r, gaussianFactor(rng, n, r))
	f, _ := NewFactored(n, v.RawMatrix().Data, 1)
	before := factoredPoint(f)
	if err := f.Update(0.7, gaussianFactor(rng, n, r)); err != nil {
		t.Fatal(err)
	}
	data, _ := f.Factor()
	var cross, left, right, w, inverse, e, projector mat.Dense
	var svd mat.SVD
	cross.Mul(v.T(), mat.NewDense(n, r, data))
	svd.Factorize(&cross, mat.SVDThin)
	svd.UTo(&left)
	svd.VTo(&right)
	w.Product(mat.NewDense(n, r, data), &right, left.T())
	sandwich := func(dst *mat.Dense, outer mat.Matrix) {
		cross.Mul(v.T(), outer)
		if err := inverse.Inverse(&cross); err != nil {
			t.Fatal(err)
		}
		dst.Product(outer, &inverse, outer.T())
	}
	sandwich(&e, &w)
	sandwich(&projector, v)
	e.Sub(&e, &projector)
	for i := range n {
		e.Set(i, i, e.At(i, i)+1)
	}
	var spectrum mat.EigenSym
	spectrum.Factorize(mat.NewSymDense(n, e.RawMatrix().Data), false)
	values := spectrum.Values(nil)
	moved := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.Abs(v-1) < 1e-10 })
	if !mat.EqualApprox(&e, e.T(), 1e-10) || values[0] <= 0 || len(moved) > 2*r {
		t.Errorf("the exponential has the eigenvalues %v", values)
	}
	var after mat.Dense
	after.Product(&e, before, &e)
	if !mat.EqualApprox(&after, factoredPoint(f), 1e-9) {
		t.Error("the exponential does not take the old point to the new")
	}
}

func TestFactoredResizeKeepsTheHeaviestColumns(t *testing.T) {
	f, _ := NewFactored(10, gaussianFactor(rand.New(rand.NewPCG(2, 2)), 10, 3), 1)
	before := factoredPoint(f)
	weights, _ := f.Weights()
	if err := f.Resize(3, 5); err != nil || !mat.EqualApprox(before, factoredPoint(f), 1e-12) {
		t.Fatalf("widening changed the point: %v", err)
	}
	if err := f.Resize(2, 2); err != nil {
		t.Fatal(err)
	}
	before.Sub(before, factoredPoint(f))
	if lost := mat.Norm(before, 2); math.Abs(lost-weights[2]) > 1e-10 || weights[0] < weights[2] {
		t.Errorf("narrowing lost %g of the weights %v", lost, weights)
	}
}

func TestFactoredRefusesMisfits(t *testing.T) {
	if _, err := NewFactored(2, make([]float64, 3), 1); err == nil {
		t.Error("a ragged factor was taken")
	}
	f, _ := NewFactored(2, []float64{1, 2}, 1)
	for i, err := range []error{f.Update(1, nil), f.Update(math.NaN(), []float64{0, 0}), f.Resize(2, 2), f.Resize(0, 1)} {
		if err == nil {
			t.Errorf("misfit %d was taken", i)
		}
	}
}
