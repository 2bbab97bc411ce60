package violated

import (
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// Rows is an oracle over the rows of a problem whose variables are all in cones,
// under a fixed or capped trace. The learner's trace-one point stands for the
// variables over the trace, followed for a cap by one slack weight.
type Rows struct {
	Cone      eja.Cone
	Tolerance []float64 // the violation that each row may have
	Sense     float64   // 1 if the objective is minimised, -1 if maximised
	Worst     float64   // the largest violation of a row in the last Respond

	p     *model.Problem
	start []int
	rows  []model.Row // the problem's, then the objective's level
	width []float64
	coef  []float64
}

// NewRows returns the oracle, with zero tolerances and no level on the objective.
func NewRows(p *model.Problem) (*Rows, error) {
	r := &Rows{p: p, Sense: 1, start: []int{0}}
	var summands []eja.Cone
	for k, v := range p.Variables {
		summands = append(summands, cones.Algebra(v.Cone, v.Size))
		r.start = append(r.start, r.start[k]+v.Cone.Len(v.Size))
	}
	if p.Trace.Kind == model.CappedTrace {
		summands = append(summands, eja.Orthant(1))
	}
	r.Cone = eja.Sum(summands...)
	r.coef = make([]float64, r.Cone.Dim())

	level := model.Row{Min: math.Inf(-1), Max: math.Inf(1)}
	if o := p.Objective; o != nil {
		if o.Sense == model.Max {
			r.Sense = -1
		}
		for _, t := range o.Terms {
			t.Coef *= r.Sense
			level.Terms = append(level.Terms, t)
		}
	}
	r.rows = append(append(r.rows, p.Rows...), level)
	r.Tolerance, r.width = make([]float64, len(r.rows)), make([]float64, len(r.rows))
	spectrum := eja.NewSpectrum(r.Cone, 1)
	for i := range r.rows {
		r.rows[i].Min, r.rows[i].Max = cones.Limits(r.rows[i].Min, r.rows[i].Max)
		r.setCoef(i, 1)
		eja.FromCoef(r.Cone, r.coef, r.coef)
		if err := spectrum.DecomposeValues(r.coef); err != nil {
			return nil, err
		}
		least, greatest := spectrum.Extremes()
		r.width[i] = (greatest - least) / 2
	}
	return r, nil
}

// SetLevel asks for a minimised objective, its constant included, of at most level.
func (r *Rows) SetLevel(level, tolerance float64) {
	last := len(r.rows) - 1
	r.rows[last].Max, r.Tolerance[last] = level-r.Sense*r.p.Objective.Constant, tolerance
}

// Tighten halves the tolerances.
func (r *Rows) Tighten() {
	for i := range r.Tolerance {
		r.Tolerance[i] /= 2
	}
}

func (r *Rows) setCoef(i int, sign float64) {
	clear(r.coef)
	for _, t := range r.rows[i].Terms {
		v := &r.p.Variables[t.Variable]
		cones.AddCoef(r.coef[r.start[t.Variable]:], v.Cone, v.Size, t.Index, sign*r.p.Trace.Value*t.Coef)
	}
}

// Respond returns the row that x violates most, for its width. Row i's min is cut
// 2i, and its max is cut 2i+1.
func (r *Rows) Respond(x []float64) (Cut, bool) {
	id, most := -1, 0.0
	r.Worst = 0
	for i := range r.rows {
		row, value := &r.rows[i], 0.0
		for _, t := range row.Terms {
			value += t.Coef * x[r.start[t.Variable]+t.Index]
		}
		value *= r.p.Trace.Value
		side, violation := 0, row.Min-value
		if value-row.Max > violation {
			side, violation = 1, value-row.Max
		}
		if i < len(r.p.Rows) {
			r.Worst = max(r.Worst, violation)
		}
		rounding := 1e-13 * (math.Abs(value) + r.width[i])
		if violation > max(r.Tolerance[i], rounding) && violation/r.width[i] > most {
			id, most = 2*i+side, violation/r.width[i]
		}
	}
	if id < 0 {
		return Cut{}, false
	}
	cut, sign := Cut{ID: id, Coef: r.coef, Min: r.rows[id/2].Min, Width: r.width[id/2]}, 1.0
	if id%2 == 1 {
		cut.Min, sign = -r.rows[id/2].Max, -1
	}
	r.setCoef(id/2, sign)
	return cut, true
}

// Point returns the variables for the learner's point.
func (r *Rows) Point(x []float64) []judge.Value {
	values := make([]judge.Value, len(r.p.Variables))
	for k := range values {
		for _, v := range x[r.start[k]:r.start[k+1]] {
			values[k].Data = append(values[k].Data, v*r.p.Trace.Value)
		}
	}
	return values
}

// Multipliers returns the rows' multipliers, and the level's weight, for the cuts' weights.
func (r *Rows) Multipliers(cuts map[int]float64) (y []float64, level float64) {
	y = make([]float64, len(r.p.Rows))
	for i := range y {
		y[i] = cuts[2*i] - cuts[2*i+1]
	}
	return y, cuts[2*len(y)+1]
}
