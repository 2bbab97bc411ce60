package corrective

import (
	"math"

	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// LeastFlops, times the cubed order of a matrix, is what a solve costs at the least.
const LeastFlops = 1000

// Outlook compares the fixed frame with the recentred learner on one form.
type Outlook struct {
	// Suits says that the fixed frame is a rival. It is for a point of a given trace with
	// no objective, and where so many rows meet in a matrix that conjugate gradients beat
	// the recentred learner's factorisations. Leads says that it should play first.
	Suits, Leads bool
	// What each is expected to spend on the matrices, in flops of the dense kernels.
	Fixed, Recentred float64
}

// Foresee returns the outlook for p, whose standard form is form.
func Foresee(p *model.Problem, form *standard.Problem, threads int) (o Outlook) {
	var factor, cubes, overlap float64
	if len(form.Matrices) > 0 {
		factor, cubes, overlap = workOf(form.Form)
	}
	// Inequalities between the entries of a matrix slow conjugate gradients most.
	const usual, perInequality = 4 * LeastFlops, 20
	o.Fixed = usual * cubes * overlap * overlap * (1 + perInequality*float64(form.Orthant)/float64(len(form.B)))
	const rounds, perCube, perPair, perEntry = 12, 75, 150, 4000
	o.Recentred = rounds * (factor + perCube*cubes + perPair*math.Pow(3*factor, 2.0/3) + perEntry*float64(len(form.C)))

	// For each factorisation that it saves, this method spends about roundCost n³ on
	// a matrix of order n if the rows fix the trace, so that no weight can run away,
	// and else about looseCost n³. Rows that overlap slow conjugate gradients further.
	const roundCost, looseCost, fewRows = 100, 800, 200
	switch {
	case len(p.Quadratic) > 0:
	case p.Objective == nil:
		o.Suits = p.Trace.Kind != model.FreeTrace && !form.Dual && form.Free == 0
	case len(form.B) >= fewRows && len(form.Matrices) > 0:
		ratio := factor / (cubes * overlap * overlap)
		o.Suits = ratio > looseCost || ratio > roundCost && form.Free == 0 && findIdentity(form.Form, threads) != nil
	}
	// The cost under inequalities is hard to foretell, so there it needs a wide margin.
	const margin = 20
	o.Leads = o.Suits && (p.Objective == nil || 10*form.Orthant < len(form.B) || margin*o.Fixed < o.Recentred)
	return o
}

func cube(x float64) float64 { return x * x * x }

// workOf returns the least work of a factorisation, in which the rows that touch one
// matrix are a dense clique; the summed cubes of the matrices' orders; and the mean
// number of rows that read an entry that any reads.
func workOf(f *standard.Form) (factor, cubes, overlap float64) {
	rows, read := make([]float64, len(f.Matrices)), make([]bool, len(f.C))
	var terms, entries float64
	for i := range f.B {
		index, _ := f.A.Row(i)
		end := f.Vectors() // of the matrix last counted
		for _, j := range index {
			if int(j) >= end {
				k := f.MatrixOf(int(j))
				b := f.Matrices[k]
				rows[k], end = rows[k]+1, b.Start+b.Cone.Len(b.Size)
			}
			if int(j) < f.Vectors() {
				continue
			}
			if terms++; !read[j] {
				read[j], entries = true, entries+1
			}
		}
	}
	for k, b := range f.Matrices {
		factor += cube(rows[k]) / 3
		cubes += cube(float64(b.Size)) * float64(b.Cone.Parts()*b.Cone.Parts())
	}
	return min(factor, cube(float64(len(f.B)))/3), cubes, terms / max(entries, 1)
}
