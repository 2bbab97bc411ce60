package system

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// shape describes a random form.
type shape struct {
	rows, free, orthant int
	blocks              []standard.Block // vector cones first
	perRow              int              // entries, besides a slack
	denseColumns, boxes int
	p, q                bool
	wantSparse          bool
}

func repeated(n int, cone model.Cone, size int) []standard.Block {
	return slices.Repeat([]standard.Block{{Cone: cone, Size: size}}, n)
}

var shapes = map[string]shape{
	"tiny":          {rows: 3, free: 1, orthant: 4, perRow: 3},
	"sparse":        {rows: 300, free: 20, orthant: 200, perRow: 2, boxes: 30, wantSparse: true},
	"dense columns": {rows: 400, orthant: 300, perRow: 1, denseColumns: 3, wantSparse: true},
	"a panel":       {rows: 40, orthant: 100, perRow: 200},
	"quadratic":     {rows: 200, free: 100, orthant: 100, perRow: 2, boxes: 40, p: true, q: true, wantSparse: true},
	"small cones":   {rows: 300, blocks: slices.Concat(repeated(100, model.SOC, 3), repeated(100, model.RotatedSOC, 4), repeated(60, model.PSD, 2)), perRow: 2, wantSparse: true},
	"a long cone":   {rows: 400, blocks: repeated(1, model.SOC, 600), perRow: 1, wantSparse: true},
	"a matrix":      {rows: 150, free: 2, blocks: repeated(1, model.PSD, 60), perRow: 40},
	"dense rows":    {rows: 30, blocks: repeated(2, model.PSD, 12), perRow: 300},
	"every family":  {rows: 20, blocks: []standard.Block{{Cone: model.Hermitian, Size: 4}, {Cone: model.Quaternion, Size: 3}, {Cone: model.Octonion, Size: 3}}, perRow: 9},
}

func gaussian(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// chain returns a definite tridiagonal matrix on the first half of n places.
func chain(n int) *sparse.Matrix {
	b := sparse.NewBuilder(n, n)
	for i := range n / 2 {
		if b.Add(i, i, 3); i%3 > 0 {
			b.Add(i, i-1, 1)
			b.Add(i-1, i, 1)
		}
	}
	return b.Matrix()
}

func (s shape) form(rng *rand.Rand) *standard.Form {
	f := &standard.Form{Free: s.free, Orthant: s.orthant + s.rows + s.boxes, B: make([]float64, s.rows+s.boxes)}
	type place struct {
		standard.Block
		index int
	}
	var places []place
	for j := range s.free + s.orthant {
		places = append(places, place{standard.Block{Cone: model.NonNeg, Size: 1, Start: j}, 0})
	}
	n := f.Free + f.Orthant
	for _, b := range s.blocks {
		if b.Start = n; b.Cone.Parts() == 0 {
			f.SOCs = append(f.SOCs, b)
		} else {
			f.Matrices = append(f.Matrices, b)
		}
		for index := range b.Cone.Len(b.Size) {
			if other, sign := cones.Mirror(b.Cone, b.Size, index); other != index || sign > 0 && (index < b.Size*b.Size || b.Cone.Parts() == 0) {
				places = append(places, place{b, index})
			}
		}
		n += b.Cone.Len(b.Size)
	}
	a := sparse.NewBuilder(len(f.B), n)
	for i := range f.B {
		if a.Add(i, s.free+s.orthant+i, 1); i >= s.rows {
			a.Add(i, s.free+i-s.rows, 2)
			continue
		}
		for j := range s.denseColumns {
			a.Add(i, s.free+j, rng.NormFloat64())
		}
		if i < s.free {
			a.Add(i, i, 3)
		}
		for range s.perRow {
			at, v := places[rng.IntN(len(places))], rng.NormFloat64()
			other, sign := cones.Mirror(at.Cone, at.Size, at.index)
			a.Add(i, at.Start+at.index, v)
			a.Add(i, at.Start+other, sign*v)
		}
	}
	f.A, f.C = a.Matrix(), make([]float64, n)
	if s.p {
		f.P = chain(f.Free + f.Orthant)
	}
	if s.q {
		f.Q = chain(len(f.B))
	}
	return f
}

// frameOf returns an automorphism that has wandered from the identity.
func frameOf(t *testing.T, f *standard.Form, rng *rand.Rand) *eja.Automorphism {
	cone := eja.Sum(f.Summands()...)
	frame, err := eja.NewAutomorphism(cone, 1)
	if err != nil {
		t.Fatal(err)
	}
	spectrum, d := eja.NewSpectrum(cone, 1), make([]float64, len(f.C))
	f.Adjoint(1, d, gaussian(rng, len(f.B)))
	factors := gaussian(rng, cone.Rank())
	for k, v := range factors {
		factors[k] = math.Exp(v)
	}
	if spectrum.Decompose(d[f.Free:]) != nil || frame.Move(spectrum, factors) != nil {
		t.Fatal("the frame did not move")
	}
	return frame
}

func solved(t *testing.T, f *standard.Form, frame *eja.Automorphism, threads int, r, q []float64) (*System, *Job) {
	s, err := New(t.Context(), f, threads, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	s.ColumnFloor, s.RowFloor = 1e-9, 1e-12
	if _, err := s.Factor(t.Context(), frame.Point(), frame.LogDeterminants()[1:]); err != nil {
		t.Fatal(err)
	}
	job := s.NewJob()
	copy(job.Rows, r)
	copy(job.Scalars, q)
	s.Solve(job)
	return s, job
}

func TestSolutionsMeetTheEquations(t *testing.T) {
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			f := shape.form(rng)
			frame, scalars := frameOf(t, f, rng), f.Free+f.Orthant
			r, q := gaussian(rng, len(f.B)), gaussian(rng, scalars)
			s, job := solved(t, f, frame, 2, r, q)
			if (s.lower != nil) != shape.wantSparse {
				t.Errorf("the matrix is sparse: %t", s.lower != nil)
			}
			if _, alone := solved(t, f, frame, 1, r, q); !slices.Equal(alone.Rows, job.Rows) {
				t.Error("the solution depends on the threads")
			}

			x, y, pull := slices.Clone(job.Columns), job.Rows, make([]float64, len(f.C))
			f.Adjoint(1, pull, y)
			turned, weighed := make([]float64, len(x)-f.Free), make([]float64, len(x)-f.Free)
			frame.Adjoint(turned, pull[f.Free:])
			frame.Apply(weighed, turned)
			copy(x[scalars:], weighed[f.Orthant:])
			tolerance := 1e-5 * (1 + floats.Norm(y, math.Inf(1)))
			for i, want := range r {
				got := f.A.RowDot(i, x)
				if f.Q != nil {
					got += f.Q.RowDot(i, y)
				}
				if !(math.Abs(got-want) < tolerance) {
					t.Fatalf("row %d is %g, want %g", i, got, want)
				}
			}
			for j, want := range q {
				got := -pull[j]
				if j >= f.Free {
					got += x[j] / frame.Point()[j-f.Free] / frame.Point()[j-f.Free]
				}
				if f.P != nil {
					got += f.P.RowDot(j, x)
				}
				if !(math.Abs(got-want) < tolerance) {
					t.Fatalf("column %d is %g, want %g", j, got, want)
				}
			}
		})
	}
}

func TestASystemOverTheLimitIsRefused(t *testing.T) {
	f := shapes["a matrix"].form(rand.New(rand.NewPCG(1, 2)))
	if _, err := New(t.Context(), f, 1, 1000); err == nil || !strings.Contains(err.Error(), "memory limit") {
		t.Errorf("the error is %v", err)
	}
}
