package ball

import (
	"encoding/json"
	"io"
)

// formatVersion is the version of the files that Save writes.
const formatVersion = 1

// Save writes r as JSON.
func (r *Result) Save(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Status        string    `json:"status"`
		Reason        string    `json:"reason"`
		Eps           float64   `json:"eps"`
		Radius        float64   `json:"radius"`
		RadiusBound   float64   `json:"radius_bound"`
		Center        []float64 `json:"center"`
		Rounds        int       `json:"rounds"`
		Exponentials  int       `json:"exponentials"`
		Seconds       float64   `json:"seconds"`
		FormatVersion int       `json:"format_version"`
		Support       []int     `json:"support"`
		Weights       []float64 `json:"multipliers"`
	}{
		r.Status.String(), r.Reason, r.Eps, r.Radius, r.RadiusBound, r.Center,
		r.Rounds, r.Exponentials, r.Elapsed.Seconds(), formatVersion, r.Support, r.Weights,
	})
}
