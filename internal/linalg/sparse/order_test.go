package sparse

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// cube returns the Laplacian of a cubic grid plus the identity.
func cube(side int) pair {
	p := newPair(side * side * side)
	for i := range side * side * side {
		p.add(i, i, 1)
		for _, step := range []int{1, side, side * side} {
			if i/step%side > 0 {
				p.spring(i, i-step, -1)
			}
		}
	}
	return p
}

// bipartite returns the pattern of an augmented system with random columns of the given length.
func bipartite(rng *rand.Rand, rows, columns, length int) pair {
	p := newPair(rows + columns)
	for i := range rows + columns {
		p.add(i, i, 1)
	}
	for j := range columns {
		for _, i := range rng.Perm(rows)[:length] {
			p.spring(i, rows+j, rng.NormFloat64())
		}
	}
	return p
}

func isPermutation(order []int32, n int) bool {
	sorted := slices.Sorted(slices.Values(order))
	return len(slices.Compact(sorted)) == n && len(order) == n && (n == 0 || sorted[0] == 0 && int(sorted[n-1]) == n-1)
}

func TestOrderFollowsStages(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for k := range 60 {
		n := 1 + rng.IntN(600)
		g := newGraph(randomDefinite(rng, n, rng.IntN(20*n), rng.IntN(3)).lower.Matrix())
		stage := make([]uint8, n)
		for i := range stage {
			stage[i] = uint8(3 * rng.IntN(1+k%4))
		}
		order := minimumDegree(context.Background(), g, stage, math.Inf(1))
		if !isPermutation(order, n) || !slices.IsSortedFunc(order, func(a, b int32) int { return int(stage[a]) - int(stage[b]) }) {
			t.Fatalf("case %d: the order is no permutation by stages", k)
		}
	}
}

// The rows' lists are long, so their pruning is postponed. Taking the columns
// first fills the rows at most.
func TestOrderOfLongRows(t *testing.T) {
	const rows, columns, length = 50, 4000, 5
	c := Analyze(bipartite(rand.New(rand.NewPCG(13, 14)), rows, columns, length).lower.Matrix())
	if want := columns*(length+1) + rows*(rows+1)/2; c.Nonzeros() > want {
		t.Errorf("%d nonzeros, want at most %d", c.Nonzeros(), want)
	}
}

func TestDissectionIsTakenWhereItPays(t *testing.T) {
	lower := cube(28).lower.Matrix()
	plain := AnalyzeSigned(lower, Structure{Factorisations: 1})
	one, two := AnalyzeSigned(lower, Structure{Factorisations: 1000}), AnalyzeSigned(lower, Structure{Factorisations: 1000, Threads: 2})
	if one.Flops() > 0.9*plain.Flops() {
		t.Errorf("%g flops with dissection, %g without", one.Flops(), plain.Flops())
	}
	if !isPermutation(one.pending.order, lower.Rows) || !slices.Equal(one.pending.order, two.pending.order) {
		t.Error("the order is no permutation, or depends on the threads")
	}
}

func TestDissectionKeepsStages(t *testing.T) {
	lower := cube(20).lower.Matrix()
	s := Structure{Stage: make([]uint8, lower.Rows), Factorisations: 1}
	s.Stage[7], s.Stage[4000] = 2, 1
	plain := AnalyzeSigned(lower, s)
	s.Factorisations = 1000
	c := AnalyzeSigned(lower, s)
	if last := c.pending.order[lower.Rows-2:]; c.Flops() >= plain.Flops() || last[0] != 4000 || last[1] != 7 {
		t.Errorf("%g flops with dissection and %g without, ending in %v", c.Flops(), plain.Flops(), last)
	}
}

func TestAnalyzeWithinKeepsToItsLimit(t *testing.T) {
	lower := cube(10).lower.Matrix()
	flops := Analyze(lower).Flops()
	if AnalyzeWithin(context.Background(), lower, Structure{}, flops/2) != nil {
		t.Error("a factorisation above the limit is accepted")
	}
	if AnalyzeWithin(context.Background(), lower, Structure{}, flops) == nil {
		t.Error("a factorisation at the limit is refused")
	}
}
