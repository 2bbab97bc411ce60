package mwu_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/mwu"
)

// sketchRing returns the settings for a cycle of n nodes with unit weights.
func sketchRing(n int) mwu.SketchSettings {
	s := mwu.SketchSettings{Start: []int{0}}
	for i := range n {
		s.Index = append(s.Index, int32((i+1)%n), int32((i+n-1)%n))
		s.Value = append(s.Value, 1, 1)
		s.Start, s.Diagonal = append(s.Start, len(s.Index)), append(s.Diagonal, 1)
	}
	return s
}

// The least <C, X> with unit diagonal on a cycle of five is 10 cos(4π/5).
func ExampleSketch() {
	sketch, err := mwu.NewSketch(sketchRing(5))
	if err != nil {
		fmt.Println(err)
		return
	}
	y := make([]float64, 5)
	for range 100 {
		sketch.Prepare(y, 0.5)
		if _, err := sketch.Update(y, 1, -2, 4); err != nil {
			fmt.Println(err)
			return
		}
	}
	fmt.Printf("%.3f\n", y[0]+y[1]+y[2]+y[3]+y[4])
	// Output: -8.090
}

// sketchFactor returns the played factor, with rows of squared length b unless b is nil.
func sketchFactor(s *mwu.Sketch, n int, b []float64) *mat.Dense {
	v := mat.NewDense(n, s.Columns(), nil)
	for i := range n {
		s.Row(v.RawRowView(i), i)
	}
	sketchScaleRows(v, b)
	return v
}

func sketchScaleRows(v *mat.Dense, b []float64) {
	for i := range b {
		row := mat.NewVecDense(v.RawMatrix().Cols, v.RawRowView(i))
		row.ScaleVec(math.Sqrt(b[i])/row.Norm(2), row)
	}
}

func TestSketchPlaysTheExponentialOfItsLoss(t *testing.T) {
	const n, low, high, momentum = 41, -2.5, 2.5, 0.6
	rng, settings := rand.New(rand.NewPCG(1, 2)), sketchRing(n)
	settings.Tolerance, settings.Columns = 1e-7, 20
	cost, y := mat.NewDense(n, n, nil), make([]float64, n)
	for i := range n {
		settings.Diagonal[i], y[i] = 0.5+rng.Float64(), rng.Float64()-0.5
		cost.Set(i, (i+1)%n, 1)
		cost.Set((i+1)%n, i, 1)
	}
	s, err := mwu.NewSketch(settings)
	if err != nil {
		t.Fatal(err)
	}
	earlier, costs := sketchFactor(s, n, settings.Diagonal), make([]float64, n)
	for _, step := range []float64{1e-4, 0.3, 2, 5} {
		var block, product, loss, exponential, want mat.Dense
		played := sketchFactor(s, n, settings.Diagonal)
		block.Sub(played, earlier)
		block.Scale(momentum, &block)
		block.Add(&block, played)
		sketchScaleRows(&block, settings.Diagonal)
		earlier = played

		s.Prepare(costs, 0)
		s.Prepare(costs, momentum)
		product.Mul(cost, &block)
		for i, got := range costs {
			if exact := mat.Dot(product.RowView(i), block.RowView(i)) / settings.Diagonal[i]; math.Abs(got-exact) > 1e-5 {
				t.Fatalf("step %g: cost %d is %g, want %g", step, i, got, exact)
			}
		}
		if _, err := s.Update(y, step, low, high); err != nil {
			t.Fatal(err)
		}
		loss.Sub(cost, mat.NewDiagDense(n, y))
		loss.Scale(-step/2, &loss)
		exponential.Exp(&loss)
		want.Mul(&exponential, &block)
		want.Scale(math.Exp(step*low/2), &want)
		if !mat.EqualApprox(sketchFactor(s, n, nil), &want, 3e-6) {
			t.Fatalf("step %g: the factor is not the exponential times the block", step)
		}
	}
}

func TestSketchLeastLossIsExactOnceTheBlockSpansAll(t *testing.T) {
	const n = 21
	s, err := mwu.NewSketch(sketchRing(n))
	if err != nil {
		t.Fatal(err)
	}
	want, y := -2*math.Cos(math.Pi/n), make([]float64, n)
	for _, slack := range []float64{1, 1e-4} {
		s.Prepare(make([]float64, n), 0)
		if got, err := s.LeastLoss(y); err != nil || got < want-1e-4 || got > want+slack {
			t.Errorf("%d columns: %g, %v; the least eigenvalue is %g", s.Columns(), got, err, want)
		}
		s.Widen()
	}
}

func TestSketchRefusesMisuse(t *testing.T) {
	for name, spoil := range map[string]func(*mwu.SketchSettings){
		"empty":     func(s *mwu.SketchSettings) { *s = mwu.SketchSettings{} },
		"column":    func(s *mwu.SketchSettings) { s.Index[3] = 5 },
		"start":     func(s *mwu.SketchSettings) { s.Start[2] = 99 },
		"value":     func(s *mwu.SketchSettings) { s.Value[0] = math.NaN() },
		"diagonal":  func(s *mwu.SketchSettings) { s.Diagonal[1] = 0 },
		"tolerance": func(s *mwu.SketchSettings) { s.Tolerance = -1 },
	} {
		settings := sketchRing(5)
		spoil(&settings)
		if _, err := mwu.NewSketch(settings); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	s, err := mwu.NewSketch(sketchRing(5))
	if err != nil {
		t.Fatal(err)
	}
	y := make([]float64, 5)
	if _, err := s.Update(y, 1, 0, 1); err == nil {
		t.Error("Update before Prepare: no error")
	}
	s.Prepare(y, 0)
	if _, err := s.Update(y, math.NaN(), 0, 1); err == nil {
		t.Error("a NaN step: no error")
	}
}
