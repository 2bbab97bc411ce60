package ball

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve"
)

func cloud(seed uint64, n, dim int) *Points {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := &Points{Dim: dim, Coords: make([]float64, n*dim)}
	for i := range p.Coords {
		p.Coords[i] = rng.NormFloat64()
	}
	return p
}

// planted returns points, or balls, whose smallest enclosing ball is the unit ball.
// The first touching of them touch its sphere, and the origin is among those.
func planted(seed uint64, n, dim, touching int, radii bool) *Points {
	p, rng := cloud(seed, n, dim), rand.New(rand.NewPCG(seed, 2))
	sum := make([]float64, dim)
	for i := range n {
		x, length, r := p.at(i), 1.0, 0.0
		if i < touching-1 {
			floats.AddScaled(sum, 0.5+rng.Float64(), x)
		} else if i == touching-1 {
			floats.ScaleTo(x, -1, sum)
		} else {
			x[0] = math.Abs(x[0]) // so that the mean is not the centre
			length = math.Pow(rng.Float64(), 0.2)
		}
		if radii {
			r = length * rng.Float64()
			p.Radii = append(p.Radii, r)
		}
		floats.Scale((length-r)/floats.Norm(x, 2), x)
	}
	return p
}

// solve runs Solve, and recomputes from the points what the result claims.
func solve(ctx context.Context, t *testing.T, p *Points, s Settings) *Result {
	t.Helper()
	r, err := Solve(ctx, p, s)
	if err != nil {
		t.Fatal(err)
	}
	radius := 0.0
	for i := range p.Len() {
		radius = max(radius, floats.Distance(p.at(i), r.Center, 2)+p.radius(i))
	}
	if math.Abs(radius-r.Radius) > 1e-13*radius {
		t.Errorf("the radius is %v, not %v", radius, r.Radius)
	}
	// A variance is half the mean squared difference of a pair.
	mean, variance, unit := 0.0, 0.0, max(radius, 1e-300)
	for k, i := range r.Support {
		mean += r.Multipliers[k] * p.radius(i)
		for l, j := range r.Support[:k] {
			d, e := floats.Distance(p.at(i), p.at(j), 2)/unit, (p.radius(i)-p.radius(j))/unit
			variance += r.Multipliers[k] * r.Multipliers[l] * (d*d - e*e)
		}
	}
	if bound := mean + unit*math.Sqrt(max(variance, 0)); math.Abs(bound-r.RadiusBound) > 1e-10*radius || math.Abs(floats.Sum(r.Multipliers)-1) > 1e-12 {
		t.Errorf("the bound is %v, not %v", bound, r.RadiusBound)
	}
	if r.Status == scsolve.Optimal && r.Radius-r.RadiusBound > r.Eps*r.RadiusBound {
		t.Errorf("optimal between %v and %v", r.RadiusBound, r.Radius)
	}
	return r
}

func wantRadius(t *testing.T, r *Result, radius, tol float64) {
	t.Helper()
	if r.Status != scsolve.Optimal || r.RadiusBound > radius*(1+tol) || r.Radius < radius*(1-tol) {
		t.Errorf("%v between %v and %v (%s), want %v", r.Status, r.RadiusBound, r.Radius, r.Reason, radius)
	}
}

func TestPlantedBalls(t *testing.T) {
	for seed, c := range [][3]int{{50, 1, 2}, {500, 2, 2}, {500, 2, 3}, {2000, 3, 2000}, {3000, 20, 12}, {1000, 20, 1000}, {100, 1000, 20}} {
		for _, radii := range []bool{false, true} {
			for _, eps := range []float64{1e-3, 1e-6} {
				t.Run(fmt.Sprint(c, radii, eps), func(t *testing.T) {
					wantRadius(t, solve(t.Context(), t, planted(uint64(seed), c[0], c[1], c[2], radii), Settings{Eps: eps}), 1, 1e-12)
				})
			}
		}
	}
}

func TestSmallCases(t *testing.T) {
	for name, c := range map[string]struct {
		points Points
		radius float64
	}{
		"one point":      {Points{Dim: 2, Coords: []float64{3, 4}}, 0},
		"one ball":       {Points{Dim: 2, Coords: []float64{3, 4}, Radii: []float64{2}}, 2},
		"copies":         {Points{Dim: 2, Coords: slices.Repeat([]float64{0.1, 0.7}, 1000)}, 0},
		"many and one":   {Points{Dim: 2, Coords: append(slices.Repeat([]float64{0, 0}, 1000), 6, 8)}, 5},
		"obtuse":         {Points{Dim: 2, Coords: []float64{0, 0, 10, 0, 4, 1}}, 5},
		"right angle":    {Points{Dim: 2, Coords: []float64{0, 0, 6, 0, 0, 8}}, 5},
		"on a line":      {Points{Dim: 4, Coords: []float64{0, 0, 0, 0, 1, 1, 1, 1, 5, 5, 5, 5}}, 5},
		"nested":         {Points{Dim: 2, Coords: []float64{0, 0, 1, 1, 3, 0}, Radii: []float64{5, 1, 2}}, 5},
		"concentric":     {Points{Dim: 1, Coords: []float64{1, 1}, Radii: []float64{1, 2}}, 2},
		"just protrudes": {Points{Dim: 2, Coords: []float64{0, 0, 0, 1.001, -0.5, 0}, Radii: []float64{1, 0, 0}}, 1.0005},
	} {
		t.Run(name, func(t *testing.T) { wantRadius(t, solve(t.Context(), t, &c.points, Settings{}), c.radius, 1e-12) })
	}
}

func TestUnitsAndOffset(t *testing.T) {
	for _, c := range []struct{ scale, offset float64 }{{1e-200, 0}, {1e200, 0}, {1, 1e9}} {
		p := planted(1, 300, 3, 4, false)
		floats.Scale(c.scale, p.Coords)
		floats.AddConst(c.offset, p.Coords)
		wantRadius(t, solve(t.Context(), t, p, Settings{}), c.scale, 1e-6)
	}
}

func TestStoppingEarly(t *testing.T) {
	p := planted(2, 500, 5, 6, false)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, r := range []*Result{solve(cancelled, t, p, Settings{}), solve(t.Context(), t, p, Settings{MaxRounds: 2})} {
		if r.Status != scsolve.Undecided || r.Radius < 1 || r.RadiusBound > 1 {
			t.Errorf("%v between %v and %v", r.Status, r.RadiusBound, r.Radius)
		}
	}
}

func TestUnreachableEpsEndsByItself(t *testing.T) {
	if r := solve(t.Context(), t, planted(3, 50, 3, 3, false), Settings{Eps: 1e-30}); r.Radius > 1+1e-9 || r.RadiusBound < 1-1e-9 {
		t.Errorf("%v between %v and %v", r.Status, r.RadiusBound, r.Radius)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	p := cloud(3, 20000, 10)
	one, four := solve(t.Context(), t, p, Settings{Threads: 1}), solve(t.Context(), t, p, Settings{Threads: 4})
	if one.Elapsed = four.Elapsed; !reflect.DeepEqual(one, four) || one.Status != scsolve.Optimal {
		t.Errorf("%+v, and with four threads %+v", one, four)
	}
}

func TestSave(t *testing.T) {
	r := solve(t.Context(), t, cloud(4, 30, 2), Settings{})
	var file bytes.Buffer
	var got struct {
		Status      string
		Center      []float64
		Radius      float64
		RadiusBound float64 `json:"radius_bound"`
	}
	if err := r.Save(&file); err != nil {
		t.Fatal(err)
	}
	err := json.Unmarshal(file.Bytes(), &got)
	if err != nil || got.Status != "optimal" || !slices.Equal(got.Center, r.Center) || got.Radius != r.Radius || got.RadiusBound != r.RadiusBound {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestBadInput(t *testing.T) {
	for want, p := range map[string]*Points{
		"no points":               nil,
		"dimension 2":             {Dim: 2, Coords: []float64{1, 2, 3}},
		"2 radii":                 {Dim: 1, Coords: []float64{1}, Radii: []float64{1, 2}},
		"coordinate 1 of point 2": {Dim: 1, Coords: []float64{1, math.NaN()}},
		"radius of point 1":       {Dim: 1, Coords: []float64{1}, Radii: []float64{-1}},
	} {
		if _, err := Solve(t.Context(), p, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := Solve(t.Context(), cloud(5, 3, 2), Settings{Eps: -1}); err == nil {
		t.Error("a negative Eps was accepted")
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, n := range []int{20000, 1000000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := cloud(6, n, 20)
			for b.Loop() {
				if _, err := Solve(b.Context(), p, Settings{Eps: 1e-3}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
