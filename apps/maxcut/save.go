package maxcut

import (
	"cmp"
	"io"

	"github.com/scsolve/scsolve/internal/io/summary"
)

// formatVersion is the version of the files that Save writes.
const formatVersion = 1

// figures is a result without its sides. The violation is zero, since the
// relaxation's point is scaled to a unit diagonal.
type figures struct {
	summary.Head
	BoundKind string  `json:"bound_kind"`
	Cut       float64 `json:"cut"`
}

func (r *Result) figures() figures {
	kind := "proved"
	if r.Estimated {
		kind = "estimate"
	}
	return figures{BoundKind: kind, Cut: r.Cut, Head: summary.Head{
		Status: r.Status.String(), Reason: r.Reason, Eps: r.Eps, Objective: &r.Objective, Bound: r.Bound,
		Rounds: r.Rounds, Exponentials: r.Exponentials, Seconds: r.Elapsed.Seconds(),
	}}
}

// WriteSummary writes the status and the figures, without the sides, as JSON.
func (r *Result) WriteSummary(w io.Writer) error { return summary.Write(w, r.figures()) }

// Save writes r as JSON, with the nodes of each side as the graph calls them.
func (r *Result) Save(w io.Writer) error {
	graph, sides := cmp.Or(r.graph, &Graph{}), [2][]string{{}, {}}
	for i, second := range r.Sides {
		if second {
			sides[1] = append(sides[1], graph.Name(i))
		} else {
			sides[0] = append(sides[0], graph.Name(i))
		}
	}
	return summary.Write(w, struct {
		figures
		FormatVersion int         `json:"format_version"`
		Sides         [2][]string `json:"sides"`
	}{r.figures(), formatVersion, sides})
}
