package recentred

import (
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// weights gives each cone its share of the product ⟨x, s⟩. A curved cone has to turn
// as well as shrink, and turns faster if it is held further from its boundary.
type weights struct {
	unit   []float64 // e: the identity of each cone times the root of its weight, and then τ's 1
	roots  []float64 // its eigenvalues
	degree float64   // its squared length
}

func rankOf(b standard.Block) int {
	if b.Cone.Parts() > 0 {
		return b.Size
	}
	return 2
}

// leastRoot returns the root of a curved cone's first weight, which grows with its
// entries for each eigenvalue.
func leastRoot(b standard.Block) float64 {
	entries := float64(b.Size) / 3
	if b.Cone.Parts() > 0 {
		entries = float64(b.Size) / 2
	}
	return math.Sqrt(2 * math.Pow(max(1, entries), 0.7))
}

// resetWeights gives every cone its first weight.
func (e *embedding) resetWeights(cone eja.Cone) {
	cone.Identity(e.unit)
	k, last, root := e.Orthant, standard.Block{}, 0.0
	for j := range e.roots {
		e.roots[j] = 1
	}
	for _, b := range e.curved {
		if b.Cone != last.Cone || b.Size != last.Size {
			last, root = b, leastRoot(b)
		}
		e.weigh(b, k, root)
		k += rankOf(b)
	}
	e.degree = dense.Dot(e.unit, e.unit)
}

// weigh multiplies the root of the cone whose first eigenvalue is number k.
func (e *embedding) weigh(b standard.Block, k int, by float64) {
	unit, roots := e.unit[b.Start-e.Free:][:b.Cone.Len(b.Size)], e.roots[k:k+rankOf(b)]
	dense.Scale(unit, by, unit)
	dense.Scale(roots, by, roots)
}

// reweigh raises the weight of each second-order cone that holds the step back, and
// lets the others' fall towards their first. Matrices gain nothing by this.
func (o *oracle) reweigh() {
	const knee, fall, rise = 2.5, 0.8, 3
	last, least := standard.Block{}, 0.0
	for n, b := range o.SOCs {
		if b.Size != last.Size {
			last, least = b, leastRoot(b)
		}
		k := o.Orthant + 2*n
		excess := max(math.Abs(o.line.far[k]), math.Abs(o.line.far[k+1])) / knee
		if excess > 1 || o.roots[k] > least {
			o.weigh(b, k, max(min(math.Sqrt(excess*math.Sqrt(excess)), rise), fall, least/o.roots[k]))
		}
	}
	if len(o.SOCs) > 0 {
		degree := dense.Dot(o.unit, o.unit)
		o.alpha, o.line.alpha, o.degree = o.alpha*o.degree/degree, o.line.alpha*o.degree/degree, degree
	}
}
