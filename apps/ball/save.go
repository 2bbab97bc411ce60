package ball

import (
	"io"

	"github.com/scsolve/scsolve/internal/io/summary"
)

// formatVersion is the version of the files that Save writes.
const formatVersion = 1

// Save writes r as JSON.
func (r *Result) Save(w io.Writer) error {
	head := summary.Head{
		Status: r.Status.String(), Reason: r.Reason, Eps: r.Eps, Objective: &r.Radius, Bound: r.RadiusBound,
		Rounds: r.Rounds, Exponentials: r.Exponentials, Seconds: r.Elapsed.Seconds(),
	}
	return summary.Write(w, struct {
		summary.Head
		Radius        float64   `json:"radius"`
		RadiusBound   float64   `json:"radius_bound"`
		Center        []float64 `json:"center"`
		FormatVersion int       `json:"format_version"`
		Support       []int     `json:"support"`
		Multipliers   []float64 `json:"multipliers"`
	}{head, r.Radius, r.RadiusBound, r.Center, formatVersion, r.Support, r.Multipliers})
}
