package driver

import (
	"errors"
	"math"

	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/factored"
	"github.com/scsolve/scsolve/internal/method/sketched"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// The factored method's rounds are hard to foretell, and the dense ones' are not. So
// it leads only if it is expected to be so many times faster, and hands over once
// it has spent such a share of what they would.
const factoredLead, factoredShare = 4, 0.4

// hold returns the plan for p, by how its matrices are best held.
func (d *driver) hold(p *model.Problem) []entry {
	if !hasMatrix(p) || d.Blocks == Dense {
		return d.dense(p)
	}
	if d.Blocks == Factored {
		return []entry{factoredEntry(p, 0)}
	}
	whole := denseCost(p).within(d.MemoryLimit)
	plan := d.dense(p)
	if gram.Takes(p) && (d.Oracle == AnyOracle || math.IsInf(whole, 1)) && factoredLead*factoredFlops(p, d.Eps) < whole {
		plan = append([]entry{factoredEntry(p, factoredShare*whole)}, plan...)
	}
	return append(d.sketch(p), plan...)
}

func factoredEntry(p *model.Problem, budget float64) entry {
	return entry{name: "factored", blocks: "factored", build: func(s method.Settings) (method.Method, error) {
		if !gram.Takes(p) {
			return nil, errors.New("a factor cannot hold quaternion or octonion matrices, nor serve a quadratic or entropy objective")
		}
		m, err := factored.New(p, s, budget)
		if m == nil {
			return nil, err
		}
		return m, err
	}}
}

// sketch returns the method for one block whose diagonal is fixed or capped, if p is such.
func (d *driver) sketch(p *model.Problem) []entry {
	if d.Oracle == Recentred || len(p.Outer)+len(p.Quadratic)+len(p.Entropy) > 0 {
		return nil
	}
	diagonal := standard.FindDiagonal(p)
	if diagonal == nil {
		return nil
	}
	build := func(s method.Settings) (method.Method, error) { return sketched.New(p, diagonal, s) }
	return []entry{{name: "sketched", blocks: "factored", build: build}}
}
