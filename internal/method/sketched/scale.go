package sketched

import (
	"errors"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// leastWeight keeps a row with next to no cost within single precision.
const leastWeight = 1e-12

// scaled is the problem after the change of variable X = D Z D, with D diagonal,
// which maps the cone onto itself. D evens out the rows of the cost, so that a
// node of high degree does not widen the spectrum for all. The cost's diagonal
// becomes a constant, and the rows are renumbered for locality.
type scaled struct {
	problem Problem
	order   []int32 // the original number of each row
	// slack is the scaled cost, less Diag y for the y last set. Each row starts with its diagonal.
	slack  *sparse.Matrix
	target []float64 // the diagonal of Z
	trace  float64
	own    []float64 // the original cost's diagonal, in the new order
	// The original objective is constant + unit times the scaled one.
	constant, unit float64
}

func scale(problem Problem, team dense.Team) (*scaled, error) {
	n := len(problem.Diagonal)
	p := &scaled{problem: problem, order: sparse.LocalOrder(problem.Cost), target: make([]float64, n), own: make([]float64, n)}
	p.renumber(team)
	total := 0.0
	for k, i := range p.order {
		p.constant += p.own[k] * problem.Diagonal[i]
		p.unit = max(p.unit, p.target[k])
		total += p.target[k]
	}
	if !(total*float64(n)+math.Abs(p.constant) < math.MaxFloat64/16) {
		return nil, errors.New("the objective is too large to represent")
	}
	if p.unit == 0 {
		p.unit = 1
	}
	root := make([]float64, n)
	for k, weight := range p.target {
		p.target[k] = max(weight/p.unit, leastWeight)
		p.trace += p.target[k]
		root[k] = 1 / math.Sqrt(p.target[k])
	}
	p.eachRow(team, func(k int) {
		index, value := p.slack.Row(k)
		for at, j := range index {
			value[at] = value[at] / p.unit * (root[k] * root[j])
		}
	})
	return p, nil
}

// renumber sets own, and slack to the rest of the cost for a diagonal of ones, and
// target to its rows' weights.
func (p *scaled) renumber(team dense.Team) {
	c, n := p.problem.Cost, len(p.order)
	type place struct {
		rank int32
		root float64
	}
	places := make([]place, n)
	s := &sparse.Matrix{Rows: n, Cols: n, Start: make([]int, n+1)}
	p.eachRow(team, func(k int) {
		i := p.order[k]
		places[i], s.Start[k+1] = place{int32(k), math.Sqrt(p.problem.Diagonal[i])}, 1
		index, value := c.Row(int(i))
		for at, j := range index {
			if j != i && value[at] != 0 {
				s.Start[k+1]++
			}
		}
	})
	for k := range n {
		s.Start[k+1] += s.Start[k]
	}
	s.Index, s.Value = make([]int32, s.Start[n]), make([]float64, s.Start[n])
	p.eachRow(team, func(k int) {
		i, next := p.order[k], s.Start[k]
		s.Index[next] = int32(k)
		index, value := c.Row(int(i))
		for at, j := range index {
			if j == i {
				p.own[k] = value[at]
			} else if value[at] != 0 {
				next++
				s.Index[next], s.Value[next] = places[j].rank, value[at]*(places[i].root*places[j].root)
			}
		}
		_, value = s.Row(k)
		p.target[k] = rowWeight(value)
	})
	p.slack = s
}

func (p *scaled) eachRow(team dense.Team, do func(k int)) {
	dense.Rows(team, len(p.order), 8*len(p.problem.Cost.Index)/len(p.order), do, func(do func(int), lo, hi int) {
		for k := lo; k < hi; k++ {
			do(k)
		}
	})
}

// rowWeight guesses the row's multiplier, |sum_j c_j v_j| for unit vectors v_j.
// That is the 1-norm of c if they line up, and the 2-norm if they are unrelated;
// the guess is the geometric mean of the two.
func rowWeight(c []float64) float64 {
	sum, squares := 0.0, 0.0
	for _, v := range c {
		sum += math.Abs(v)
	}
	if sum == 0 {
		return 0
	}
	for _, v := range c {
		squares += (v / sum) * (v / sum)
	}
	return sum * math.Sqrt(math.Sqrt(squares))
}

// setMultipliers makes slack the scaled cost less Diag y.
func (p *scaled) setMultipliers(y []float64) {
	for k, v := range y {
		p.slack.Value[p.slack.Start[k]] = -v
	}
}

// value returns b'y in the original units.
func (p *scaled) value(y []float64) float64 { return p.constant + p.unit*dense.Dot(p.target, y) }

// perShift is what the original objective loses when every multiplier falls by one.
func (p *scaled) perShift() float64 { return p.unit * p.trace }

// stretch is the original multiplier of row k per scaled multiplier.
func (p *scaled) stretch(k int) float64 {
	return p.unit * p.target[k] / p.problem.Diagonal[p.order[k]]
}

func (p *scaled) originalMultipliers(y []float64) []float64 {
	original := make([]float64, len(y))
	for k, i := range p.order {
		original[i] = p.own[k] + y[k]*p.stretch(k)
	}
	return original
}

func (p *scaled) scaledMultipliers(y, original []float64) {
	for k, i := range p.order {
		y[k] = (original[i] - p.own[k]) / p.stretch(k)
	}
}
