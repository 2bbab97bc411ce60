package planted

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scsolve/scsolve/model"
	"gonum.org/v1/gonum/floats"
)

const rounding = 1e-12

func TestFramesAreOrthonormal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for cone := model.NonNeg; cone <= model.Octonion; cone++ {
		f := randomFrame(rng, cone, 3)
		values := normalVector(rng, len(f.units))
		form := blocks{f.form(values)}.terms(1)
		for k, unit := range f.units {
			if got := Evaluate(form, [][]float64{unit}); math.Abs(got-values[k]) > rounding {
				t.Errorf("%v: the form is %v at unit %d, want %v", cone, got, k, values[k])
			}
		}
	}
}

func TestMatrixFramesAreIdempotent(t *testing.T) {
	const n = 3
	rng := rand.New(rand.NewPCG(3, 4))
	for parts := 1; parts <= 8; parts *= 2 {
		for _, unit := range matrixFrame(rng, parts, n) {
			at := func(i, j int) (x number) {
				for p := range parts {
					x[p] = unit[(p*n+i)*n+j]
				}
				return x
			}
			for entry := range n * n {
				rest := at(entry/n, entry%n)
				for k := range n {
					term := at(entry/n, k).times(at(k, entry%n))
					addScaled(rest[:], -1, term[:])
				}
				if floats.Norm(rest[:], 2) > rounding {
					t.Errorf("%d parts: entry %d of P − PP is %v", parts, entry, rest)
				}
			}
		}
	}
}

func TestPointsMeetTheirRows(t *testing.T) {
	instances := []Instance{Equations(1), Eigenvalue(1, model.Quaternion, 4)}
	for seed := range uint64(48) {
		instances = append(instances, New(Spec{Seed: seed, Kind: Kind(seed % 4), Trace: model.TraceKind(seed % 3), General: seed >= 24}))
	}
	for _, in := range instances {
		if err := in.Problem.Validate(); err != nil {
			t.Fatalf("%s: %v", in.Problem.Name, err)
		}
		if in.Point == nil {
			continue
		}
		for i, row := range in.Problem.Rows {
			if v := Evaluate(row.Terms, in.Point); !(v >= row.Min-rounding && v <= row.Max+rounding) {
				t.Errorf("%s: row %d is %v, outside [%v, %v]", in.Problem.Name, i+1, v, row.Min, row.Max)
			}
		}
	}
}
