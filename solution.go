package scsolve

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/scsolve/scsolve/internal/io/solution"
	"github.com/scsolve/scsolve/internal/io/visible"
	"github.com/scsolve/scsolve/model"
)

// ReadOptions steer ReadSolution. The zero value works.
type ReadOptions struct {
	// MemoryLimit is in bytes; 0 means DefaultMemoryLimit.
	MemoryLimit int64
}

// ReadSolution reads a solution file for p, which errors call name. It checks that
// the names and shapes are those of p, and leaves the numbers to [Verify]. It ignores
// unknown fields. The multipliers may be absent, and so may the point of an
// infeasible or undecided result.
func ReadSolution(r io.Reader, name string, p *model.Problem, options ReadOptions) (*Result, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	f, err := solution.Read(r, name, visible.Problem(p), options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	if f.Rule == solution.Rule {
		f.Rule = 0
	}
	return &Result{
		Status: Status(slices.Index(solution.Statuses[:], f.Status)), Reason: f.Reason, Eps: f.Eps, Rule: f.Rule,
		Objective: f.Objective, Bound: f.Bound, Estimated: f.Estimated,
		MaxViolation: f.MaxViolation, Worst: f.Worst, Accuracy: f.Accuracy, Method: f.Method, Blocks: f.Blocks,
		Rounds: f.Rounds, Exponentials: f.Exponentials, Elapsed: f.Elapsed, Step: f.Step,
		Variables: convert[Value](f.Variables), ConeMultipliers: convert[Value](f.ConeMultipliers), Ray: convert[Value](f.Ray),
		Multipliers: f.Multipliers, Auxiliary: f.Auxiliary,
	}, nil
}

// WriteSummary writes the status and the figures, without the point, as one JSON
// object. A figure that is not finite is left out.
func (r *Result) WriteSummary(w io.Writer) error { return r.file().WriteSummary(w) }

// WriteSolution writes the whole of a result for p as JSON, from which
// [ReadSolution] restores every number to the bit.
func WriteSolution(w io.Writer, p *model.Problem, r *Result) error {
	if p == nil || r == nil {
		return errors.New("the problem or the result is nil")
	}
	if err := p.Validate(); err != nil {
		return err
	}
	p = visible.Problem(p)
	if _, err := r.answer(p); err != nil {
		return err
	}
	if r.Ray != nil {
		if _, err := variableValues(p, r.Ray); err != nil {
			return fmt.Errorf("ray: %w", err)
		}
	}
	return r.file().Write(w, p)
}

func (r *Result) file() *solution.File {
	return &solution.File{
		Status: r.Status.String(), Reason: r.Reason, Eps: r.Eps, Rule: cmp.Or(r.Rule, solution.Rule),
		Objective: r.Objective, Bound: r.Bound, Estimated: r.Estimated,
		MaxViolation: r.MaxViolation, Worst: r.Worst, Accuracy: r.Accuracy, Method: r.Method, Blocks: r.Blocks,
		Rounds: r.Rounds, Exponentials: r.Exponentials, Elapsed: r.Elapsed, Step: r.Step,
		Variables: convert[solution.Value](r.Variables), ConeMultipliers: convert[solution.Value](r.ConeMultipliers),
		Ray: convert[solution.Value](r.Ray), Multipliers: r.Multipliers, Auxiliary: r.Auxiliary,
	}
}

func convert[To, From Value | solution.Value](values []From) []To {
	if values == nil {
		return nil
	}
	converted := make([]To, len(values))
	for k, v := range values {
		converted[k] = To(v)
	}
	return converted
}
