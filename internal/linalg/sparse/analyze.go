package sparse

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const usualFactorisations = 20

// Structure is what is known of a matrix beyond its pattern.
type Structure struct {
	// Negative says which pivots are negative. It is nil for a definite matrix.
	Negative []bool
	// Stage, if not nil, has every variable of a lower stage eliminated before any of a higher one.
	Stage []uint8
	// Threads is the number of threads that the analysis and Solve may use.
	Threads int
	// Factorisations is about how many will follow, and so how much a better order
	// is worth. Zero stands for the twenty or so of a solve.
	Factorisations int
}

// Analyze orders the variables and counts the cost of factoring. lower is the
// pattern of the lower triangle, diagonal included; its values are not read and
// it is not kept. Time and memory go with the pattern and not with the factor,
// which the first call of Factor lays out.
func Analyze(lower *Matrix) *Cholesky {
	return AnalyzeSigned(lower, Structure{})
}

// AnalyzeSigned is Analyze for a quasi-definite matrix.
func AnalyzeSigned(lower *Matrix, s Structure) *Cholesky {
	return AnalyzeWithin(context.Background(), lower, s, math.Inf(1))
}

// AnalyzeWithin is AnalyzeSigned, but returns nil, and as a rule early, if a
// factorisation would cost more than maxFlops. It may do so too if ctx ends.
func AnalyzeWithin(ctx context.Context, lower *Matrix, s Structure, maxFlops float64) *Cholesky {
	g := newGraph(lower)
	order := minimumDegree(ctx, g, s.Stage, maxFlops)
	if order == nil {
		return nil
	}
	e := newElimination(g, order)
	if depth := e.dissectionDepth(g, cmp.Or(s.Factorisations, usualFactorisations)); depth > 0 {
		if other := e.dissect(ctx, s, g, depth); other != nil && other.cost() < e.cost() {
			e = other
		}
	}
	if e.flops > maxFlops {
		return nil
	}
	n := lower.Rows
	pattern := &Matrix{Rows: n, Cols: n}
	if n > 0 {
		pattern.Start, pattern.Index = slices.Clone(lower.Start[:n+1]), slices.Clone(lower.Index[:lower.Start[n]])
	}
	return &Cholesky{
		flops: e.flops, nonzeros: e.nonzeros, threads: s.Threads,
		pending: &analysis{e, pattern, slices.Clone(s.Negative)},
	}
}

// analysis is what the layout of a factor needs.
type analysis struct {
	*elimination
	lower    *Matrix
	negative []bool
}

// Flops returns the number of additions and multiplications in one factorisation.
func (c *Cholesky) Flops() float64 { return c.flops }

// Nonzeros returns the number of entries of L.
func (c *Cholesky) Nonzeros() int { return c.nonzeros }
