package standard

import (
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// FitTrace moves a point of p's cones and bounds onto its trace, if it has one.
func FitTrace(p *model.Problem, values []judge.Value) {
	if p.Trace.Kind != model.FreeTrace {
		newProgram(p, nil).fitTrace(values)
	}
}
