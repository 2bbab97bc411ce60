package maxcut

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/method/sketched"
)

const (
	// Large graphs get few hyperplanes, as their cuts differ little from one to the next.
	fewestPlanes, mostPlanes = 2, 64
	planeBudget              = 2e6 // planes times entries
	// mostSweeps ends the local search on weights that would draw it out.
	mostSweeps = 100
	// driftSweeps is how long the best cut may also make moves that neither gain nor lose.
	driftSweeps = 16
)

// candidate is a cut, as signs x, with its cost x'Cx.
type candidate struct {
	signs []int8
	cost  float64
}

// bestCut cuts the factor's rows by random hyperplanes, improves each cut, and
// returns the sides of the heaviest. It tries one even if ctx has ended.
func bestCut(ctx context.Context, cost *sparse.Matrix, relaxed *sketched.Result, seed uint64, threads int) []bool {
	factor := dense.View(cost.Rows, relaxed.Columns, relaxed.Factor)
	candidates := make([]candidate, min(mostPlanes, max(fewestPlanes, planeBudget/len(cost.Index))))
	par.Run(threads, len(candidates), par.Func(func(k int) {
		if k > 0 && ctx.Err() != nil {
			return
		}
		rng := rand.New(rand.NewPCG(seed, ^uint64(k)))
		normal := make([]float64, factor.Cols)
		for c := range normal {
			normal[c] = rng.NormFloat64()
		}
		x := make([]float64, factor.Rows)
		dense.MulVec(x, factor, dense.N, normal)
		for i, height := range x {
			x[i] = math.Copysign(1, height)
		}
		candidates[k] = improve(ctx, cost, x, 0)
	}))
	best := candidates[0]
	for _, c := range candidates[1:] {
		if c.signs != nil && c.cost < best.cost {
			best = c
		}
	}
	x := make([]float64, cost.Rows)
	for i, sign := range best.signs {
		x[i] = float64(sign)
	}
	best = improve(ctx, cost, x, driftSweeps)
	sides := make([]bool, cost.Rows)
	for i, sign := range best.signs {
		sides[i] = sign != best.signs[0]
	}
	return sides
}

// improve moves single nodes across the cut x until no move gains. In the
// first drift sweeps it also makes most of the moves that change nothing, which
// under equal weights are many, and open the way to further gains.
func improve(ctx context.Context, cost *sparse.Matrix, x []float64, drift int) candidate {
	// pull[i] is the off-diagonal part of (Cx)_i. Moving i gains 4 x_i pull[i].
	pull := make([]float64, len(x))
	for i := range x {
		index, value := cost.Row(i)
		for k := 1; k < len(index); k++ {
			pull[i] += value[k] * x[index[k]]
		}
	}
	rng := rand.NewPCG(0, 0)
	for sweep, moved := 0, true; moved && sweep < mostSweeps && ctx.Err() == nil; sweep++ {
		moved = false
		for i := range x {
			if gain := x[i] * pull[i]; gain < 0 || gain == 0 && (sweep >= drift || rng.Uint64()%8 == 0) {
				continue
			}
			x[i], moved = -x[i], true
			index, value := cost.Row(i)
			for k := 1; k < len(index); k++ {
				pull[index[k]] += 2 * x[i] * value[k]
			}
		}
	}
	c := candidate{signs: make([]int8, len(x)), cost: dense.Dot(x, pull)}
	for i, sign := range x {
		c.signs[i] = int8(sign)
	}
	return c
}
