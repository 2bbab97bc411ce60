package standard

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/model"
)

// orientation relates the program to an unscaled form with point x and multipliers y.
type orientation interface {
	// point returns the program's columns; of a ray, without their origins.
	point(x, y []float64, ray bool) []float64
	// multipliers returns those of the program's rows and curved cone constraints. cost is
	// the objective's gradient, and nil for a ray.
	multipliers(x, y, cost []float64) (rows []float64, z [][]float64)
	// inject is the inverse of the two, but for slacks. reduced returns c - A'y.
	inject(x, y, columns, rows []float64, z [][]float64, reduced func() []float64)
	fillSlacks(x []float64, residual func(row int) float64)
	// objectiveOffset is what the form's objective leaves out.
	objectiveOffset() float64
	// layout is the same for two forms that differ only in b and c.
	layout() digest
}

// Problem is a scaled form together with the way back to the user's problem.
type Problem struct {
	*Form
	Dual bool // whether x holds the user's multipliers

	program     *program
	orientation orientation
	base        *Form    // as the orientation made it
	folding     *folding // nil if there was nothing to fold
	scaling     *scaling
	reductions  []reduction // of the scaled form, in order
	origin      []int32     // each coordinate's place before blocks were split; nil if none was
	unsplit     *Form
	threads     int
}

// bytesPerCoordinate is the memory that a solve needs for each coordinate of x.
const bytesPerCoordinate = 14 * 8

// New returns the standard form of a valid problem that Fits, and whose limits do
// not contradict each other.
func New(p *model.Problem, threads int) *Problem {
	g := reduce(p, nil)
	return g.orient(g.squaresCones() || g.dualIsSmaller(), threads)
}

// reduce returns p's program, presolved. It shares the matrices of like, unless that is nil.
func reduce(p *model.Problem, like *program) *program {
	g := newProgram(p, like)
	g.presolve()
	g.findTies()
	return g
}

func (g *program) orient(dual bool, threads int) *Problem {
	s := &Problem{program: g, Dual: dual, threads: threads}
	if s.Dual {
		s.orientation, s.base = newDual(g, nil)
	} else {
		s.orientation, s.base = newPrimal(g, nil)
	}
	return s.finish(g.Trace.Kind == model.FreeTrace)
}

// Unfolded returns the problem with no cone folded into the objective, and no reductions.
func (s *Problem) Unfolded() *Problem {
	if s.folding == nil && s.reductions == nil {
		return s
	}
	return (&Problem{program: s.program, Dual: s.Dual, threads: s.threads, orientation: s.orientation, base: s.base}).finish(false)
}

func (s *Problem) finish(folded bool) *Problem {
	f, traceRow := s.base, -1
	if p, ok := s.orientation.(*primal); ok && p.Trace.Kind != model.FreeTrace {
		traceRow = p.row[len(p.row)-1]
	}
	if folded {
		f, s.folding = fold(f)
	}
	// A trace gives the cones a common unit already.
	traced := traceRow >= 0 && f.Free == 0
	s.scaling = newScaling(f, !traced, traceRow)
	s.unsplit = s.scaling.apply(f)
	if folded {
		s.simplify()
	}
	s.Form, s.origin = split(s.unsplit)
	return s
}

// Fits returns an error if holding the problem's cones densely would pass the limit.
func Fits(p *model.Problem, limit int64) error {
	total, largest, name := float64(len(p.Rows)), 0, ""
	count := func(c model.Cone, size int, of string) {
		total += float64(c.Len(size))
		if c.Len(size) > largest {
			largest, name = c.Len(size), fmt.Sprintf("%q (%v, size %d)", of, c, size)
		}
	}
	for k := range p.Variables {
		count(p.Variables[k].Cone, p.Variables[k].Size, p.Variables[k].Name)
	}
	for k := range p.ConeConstraints {
		count(p.ConeConstraints[k].Cone, p.ConeConstraints[k].Size, p.ConeConstraints[k].Name)
	}
	const mebibyte = 1 << 20
	if need := total * bytesPerCoordinate; need > float64(limit) {
		return fmt.Errorf("the solve needs about %.0f MiB, above the memory limit of %d MiB; its largest cone is %s",
			math.Ceil(need/mebibyte), limit/mebibyte, name)
	}
	if total > math.MaxInt32/4 {
		return fmt.Errorf("the cones have %.3g entries, above the limit of %d; the largest is %s", total, math.MaxInt32/4, name)
	}
	return nil
}

// dualIsSmaller compares the unknowns of the oracle's linear system: the form's rows,
// and its columns that have no weight of their own. It leans to the primal
// orientation, where the learner plays the user's own point, unless cone
// constraints would need rows there.
func (g *program) dualIsSmaller() bool {
	primal, dual, curved := 0, 0, 0
	for i, dropped := range g.dropped {
		if !dropped {
			primal++
		}
		if !dropped && g.min[i] == g.max[i] {
			dual++
		}
	}
	for k := range g.ConeConstraints {
		if c := &g.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			curved += coordinates(c.Cone, c.Size)
		}
	}
	for j := range g.scalars {
		if g.fixed(j) {
			continue
		}
		dual++
		if g.tied[j] {
			curved--
		} else if n := g.squared(j); n > 1 || n == 0 && g.lower[j] < -farBound && g.upper[j] > farBound {
			primal++
		}
	}
	for k := range g.Variables {
		if v := &g.Variables[k]; !flat(v.Cone, v.Size) {
			dual += coordinates(v.Cone, v.Size)
		}
	}
	if curved > 0 {
		return dual <= primal+curved
	}
	return dual > 0 && 4*dual < 3*primal && primal > smallSystem
}

// smallSystem is the number of unknowns up to which the size of the system does not matter.
const smallSystem = 60

// Units relates errors in the form to errors in the user's problem.
type Units struct {
	Objective float64 // the user's 1, in the form's objective
	Offset    float64 // added to the form's objective, it gives the user's, up to scale and sign
}

// Units returns the form's units.
func (s *Problem) Units() Units {
	u := Units{Objective: 1 / s.scaling.objective}
	if u.Offset = s.orientation.objectiveOffset(); s.folding != nil {
		u.Offset += s.folding.offset()
	}
	if o := s.program.Objective; o != nil && s.Dual {
		u.Offset -= s.program.sense() * o.Constant
	} else if o != nil {
		u.Offset += s.program.sense() * o.Constant
	}
	u.Offset *= u.Objective
	for _, r := range s.reductions {
		if d, ok := r.(*substitution); ok {
			u.Offset += d.offset
		}
	}
	return u
}

// RowUnits returns, for an Unfolded problem, what makes each row's residual relative to
// 1 + |b| in the user's units.
func (s *Problem) RowUnits() []float64 {
	units, size := make([]float64, len(s.B)), 0.0
	for i, b := range s.B {
		units[i] = 1 / s.scaling.b[i]
		size = math.Hypot(size, b*units[i])
	}
	for i := range units {
		units[i] /= 1 + size
	}
	return units
}
