package judge

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// Value is a member of a cone: its entries, or a factor V of the matrix VV'.
type Value struct {
	Data, Factor []float64
}

// at returns the entry at index of a value of the given size.
func (v Value) at(size, index int) float64 {
	if v.Factor == nil {
		return v.Data[index]
	}
	i, j, k := index/size, index%size, len(v.Factor)/size
	return dense.Dot(v.Factor[i*k:(i+1)*k], v.Factor[j*k:(j+1)*k])
}

// Answer is a point X with multipliers Y for the rows and Z for the cone
// constraints. Its shapes must be those of the problem.
type Answer struct {
	X []Value
	Y []float64
	Z []Value
}

// Checker judges answers to one valid problem. It is not safe for concurrent use.
type Checker struct {
	p       *model.Problem
	threads int
	sense   float64 // 1 to minimise, -1 to maximise

	start   []int     // of each variable in cost
	cost    []float64 // the reduced cost, each variable's held whole
	scratch []float64
	factor  []float64
	largest []float64 // each row's, then each cone constraint's, largest coefficient
	spectra spectra
}

// New returns a checker for p.
func New(p *model.Problem, threads int) *Checker {
	c := &Checker{p: p, threads: threads, sense: 1}
	if p.Objective != nil && p.Objective.Sense == model.Max {
		c.sense = -1
	}
	return c
}

func (c *Checker) term(x []Value, t model.Term) float64 {
	return t.Coef * x[t.Variable].at(c.p.Variables[t.Variable].Size, t.Index)
}

func (c *Checker) sum(x []Value, terms []model.Term) (sum float64) {
	for _, t := range terms {
		sum += c.term(x, t)
	}
	return sum
}

// Constraint names a row, or past the rows a cone constraint, for a message.
func Constraint(p *model.Problem, i int) string {
	kind, name := "row", ""
	if i < len(p.Rows) {
		name = p.Rows[i].Name
	} else {
		i -= len(p.Rows)
		kind, name = "cone constraint", p.ConeConstraints[i].Name
	}
	if name != "" {
		return name
	}
	return fmt.Sprintf("%s %d", kind, i+1)
}

// zeroed returns *buffer with n zeros, grown if need be.
func zeroed(buffer *[]float64, n int) []float64 {
	if cap(*buffer) < n {
		*buffer = make([]float64, n)
		return *buffer
	}
	*buffer = (*buffer)[:n]
	clear(*buffer)
	return *buffer
}

func maxAbs(x []float64) (largest float64) {
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// job carries what the measures of one answer share.
type job struct {
	*Checker
	ctx context.Context
	Answer
	slack     float64 // the objective may be misjudged by this much through a sparse eigenvalue
	estimated bool
}
