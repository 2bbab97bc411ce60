package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// New returns an empty problem whose trace is free. Set its Trace to limit that.
func New(name string) *Problem { return &Problem{Name: name} }

// Err returns the first mistake made through the building methods, which is also
// the first fault that [Problem.Validate] reports.
func (p *Problem) Err() error { return p.err }

// remember keeps the first mistake, with its place.
func (p *Problem) remember(kind string, position int, name string, err error) {
	if err != nil && p.err == nil {
		p.err = fmt.Errorf("%s: %w", place(kind, position, name), err)
	}
}

// Scalar adds a free variable of one entry.
func (p *Problem) Scalar(name string) Expr { return p.Free(name, 1).At(0) }

// Free adds a vector variable whose entries may be any numbers.
func (p *Problem) Free(name string, size int) Vector { return p.addVector(name, Free, size) }

// NonNeg adds a vector variable whose entries are at least 0.
func (p *Problem) NonNeg(name string, size int) Vector { return p.addVector(name, NonNeg, size) }

// SOC adds a vector variable (t, u) with t >= |u|. The size counts t.
func (p *Problem) SOC(name string, size int) Vector { return p.addVector(name, SOC, size) }

// RotatedSOC adds a vector variable (a, b, u) with 2ab >= |u|² and a, b >= 0. The size counts a and b.
func (p *Problem) RotatedSOC(name string, size int) Vector {
	return p.addVector(name, RotatedSOC, size)
}

// PSD adds a real symmetric positive semidefinite matrix variable.
func (p *Problem) PSD(name string, order int) Matrix { return p.addMatrix(name, PSD, order)[0] }

// Hermitian adds a complex positive semidefinite matrix variable, and returns its
// real part, which is symmetric, and its imaginary part, which is antisymmetric.
func (p *Problem) Hermitian(name string, order int) (re, im Matrix) {
	parts := p.addMatrix(name, Hermitian, order)
	return parts[0], parts[1]
}

// Quaternion adds a quaternion positive semidefinite matrix variable, and returns
// its parts, the real one first.
func (p *Problem) Quaternion(name string, order int) [4]Matrix {
	return [4]Matrix(p.addMatrix(name, Quaternion, order))
}

// Octonion adds an octonion positive semidefinite matrix variable of order at most
// 3, and returns its parts, the real one first.
func (p *Problem) Octonion(name string, order int) [8]Matrix {
	return [8]Matrix(p.addMatrix(name, Octonion, order))
}

// addVariable returns the expression for a multiple of any entry of the new variable.
func (p *Problem) addVariable(name string, cone Cone, size int) (func(index int, coef float64) Expr, error) {
	k, err := len(p.Variables), cone.CheckSize(size)
	p.remember("variable", shown(p.Auxiliary.Variables, k), name, err)
	p.Variables = append(p.Variables, Variable{Name: name, Cone: cone, Size: size})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place("variable", shown(p.Auxiliary.Variables, k), name), err)
	}
	return func(index int, coef float64) Expr { return p.term(k, index, coef) }, nil
}

func (p *Problem) term(variable, index int, coef float64) Expr {
	return Expr{problem: p, terms: []summand{{Term: Term{Variable: variable, Index: index, Coef: coef}}}}
}

func (p *Problem) addVector(name string, cone Cone, size int) Vector {
	term, err := p.addVariable(name, cone, size)
	if err != nil {
		return Vector{err: err}
	}
	return Vector{size: size, name: name, entry: func(i int) Expr { return term(i, 1) }}
}

func (p *Problem) addMatrix(name string, cone Cone, n int) []Matrix {
	term, err := p.addVariable(name, cone, n)
	if err != nil {
		return slices.Repeat([]Matrix{{err: err}}, cone.Parts())
	}
	parts := make([]Matrix, cone.Parts())
	for part := range parts {
		parts[part] = Matrix{rows: n, cols: n, name: name, entry: func(i, j int) Expr {
			index := (part*n+min(i, j))*n + max(i, j)
			switch {
			case part == 0 || i < j:
				return term(index, 1)
			case i > j:
				return term(index, -1)
			}
			return Expr{}
		}}
	}
	parts[0].psd = cone == PSD
	return parts
}

// Bound keeps each entry of v between lower and upper, either of which may be
// infinite, in place of its earlier bounds. The entries must be those of Free or
// NonNeg variables: a whole variable, a Slice of one, or a VectorOf entries.
func (p *Problem) Bound(v Vector, lower, upper float64) {
	err := v.err
	for i := 0; i < v.size && err == nil; i++ {
		err = p.boundEntry(v.entry(i), lower, upper)
	}
	if err != nil && p.err == nil {
		p.err = fmt.Errorf("bounds: %w", err)
	}
}

func (p *Problem) boundEntry(e Expr, lower, upper float64) error {
	e = p.own(e)
	if e.err != nil {
		return e.err
	}
	if len(e.terms) != 1 || e.atoms() || e.terms[0].Coef != 1 || e.constant != 0 {
		return errors.New("only an entry of a variable takes bounds; limit an expression with a row")
	}
	t := e.terms[0].Term
	if err := p.validateTerm(t); err != nil {
		return err
	}
	v := &p.Variables[t.Variable]
	if v.Cone > NonNeg {
		return fmt.Errorf("%q is a %v variable, which takes no bounds; state them as rows", v.Name, v.Cone)
	}
	v.Lower = setBound(v.Lower, v.Size, t.Index, lower, math.Inf(-1))
	v.Upper = setBound(v.Upper, v.Size, t.Index, upper, math.Inf(1))
	return nil
}

// setBound leaves bounds nil for as long as all of them are absent.
func setBound(bounds []float64, size, i int, bound, absent float64) []float64 {
	if bounds == nil && bound != absent {
		bounds = slices.Repeat([]float64{absent}, size)
	}
	if i < len(bounds) {
		bounds[i] = bound
	}
	return bounds
}
