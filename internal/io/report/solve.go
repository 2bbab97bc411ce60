package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/visible"
	"github.com/scsolve/scsolve/model"
)

// A point is shown if it has at most this many entries, in at most this many variables.
const (
	maxEntries   = 100
	maxVariables = 40
)

const pointDigits = 6

// Solve reports the result of solving p. The problem is nil if the run was stopped while reading it.
func Solve(p *model.Problem, result *scsolve.Result) *Report {
	r := new(Report)
	r.Status(result.Status.String(), result.Reason)
	if p == nil {
		return r
	}
	p = visible.Problem(p)
	r.problem(p)
	if result.Status != scsolve.Infeasible {
		r.figures(p, result)
	}
	if result.Method != "" {
		r.Add("method", "%s", result.Method)
	}
	if result.Blocks != "" {
		r.Add("blocks", "%s", result.Blocks)
	}
	r.Effort(result.Rounds, result.Exponentials, result.Elapsed)
	switch result.Status {
	case scsolve.Infeasible:
		r.proof(p, result)
	case scsolve.Unbounded:
		r.values("From the point", result.Variables)
		r.values("the objective improves without end along", result.Ray)
	case scsolve.Undecided:
		r.values("The best point so far:", result.Variables)
	default:
		r.values("", result.Variables)
		if result.Status == scsolve.Optimal {
			r.multipliers(p, result)
		}
	}
	return r
}

func (r *Report) problem(p *model.Problem) {
	size := Count(len(p.Variables), "variable") + ", " + Count(len(p.Rows), "row")
	if n := len(p.ConeConstraints); n > 0 {
		size += ", " + Count(n, "cone constraint")
	}
	if p.Name != "" {
		size = p.Name + ": " + size
	}
	r.Add("problem", "%s", size)
	r.Add("trace", "%v", p.Trace)
}

func (r *Report) figures(p *model.Problem, result *scsolve.Result) {
	factored := slices.ContainsFunc(result.Variables, isFactor) || slices.ContainsFunc(result.ConeMultipliers, isFactor)
	if p.Objective != nil && result.Status != scsolve.Unbounded {
		if exists(result.Objective) {
			r.Add("objective", "%s (%s)", Number(result.Objective), [...]string{model.Min: "min", model.Max: "max"}[p.Objective.Sense])
		}
		if exists(result.Bound) {
			r.Add("bound", "%s", Number(result.Bound))
		}
	}
	if result.Estimated || factored {
		r.Add("bounds are", "%s", Basis(result.Estimated))
	}
	if exists(result.Accuracy) && result.Variables != nil {
		r.Add("accuracy", "%.2g (eps %g)", result.Accuracy, result.Eps)
	}
	if result.Worst != "" {
		r.Add("worst row", "%s, violated by %.2g", result.Worst, result.MaxViolation)
	} else if result.MaxViolation == 0 && result.Variables != nil {
		r.Add("worst row", "none is violated")
	}
}

func isFactor(v scsolve.Value) bool { return v.Factor != nil }

// values appends a small point, or says how to get a large one.
func (r *Report) values(heading string, values []scsolve.Value) {
	if len(values) == 0 {
		return
	}
	r.line("")
	if heading != "" {
		r.line(heading)
	}
	entries := 0
	for _, v := range values {
		entries += v.Cone.Len(v.Size)
	}
	if entries > maxEntries || len(values) > maxVariables {
		r.line(fmt.Sprintf("%d entries, too many to show; --output saves them.", entries))
		return
	}
	for _, v := range values {
		switch parts := v.Cone.Parts(); {
		case parts == 0 && v.Size == 1:
			r.line(v.Name + " = " + digits(v.Data[0], pointDigits))
		case parts == 0:
			r.line(v.Name + " = [" + join(v.Data, pointDigits) + "]")
		case parts == 1:
			r.matrix(v.Name, v.Size, v.Entry)
		default:
			for part := range parts {
				unit := [...]string{"real", "i", "j", "k", "l", "il", "jl", "kl"}[part]
				r.matrix(v.Name+", "+unit+" part", v.Size, func(i, j int) float64 { return v.Data[(part*v.Size+i)*v.Size+j] })
			}
		}
	}
}

// multipliers appends those of the rows that have names, if they are few.
func (r *Report) multipliers(p *model.Problem, result *scsolve.Result) {
	var lines []string
	for i, y := range result.Multipliers {
		if name := p.Rows[i].Name; name != "" {
			if lines = append(lines, "  "+name+": "+digits(y, pointDigits)); len(lines) > maxListed {
				return
			}
		}
	}
	if lines != nil {
		for _, line := range append([]string{"", "Multipliers:"}, lines...) {
			r.line(line)
		}
	}
}

func (r *Report) matrix(name string, order int, entry func(i, j int) float64) {
	cells, width := make([]string, order*order), 0
	for k := range cells {
		cells[k] = digits(entry(k/order, k%order), pointDigits)
		width = max(width, len(cells[k]))
	}
	r.line(name + " =")
	for row := range slices.Chunk(cells, order) {
		var text strings.Builder
		for _, cell := range row {
			fmt.Fprintf(&text, "  %*s", width, cell)
		}
		r.line(text.String())
	}
}
