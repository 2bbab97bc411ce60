package summary

import (
	"encoding/json"
	"io"
)

// Head opens an answer. An application embeds it, and adds its own fields.
type Head struct {
	Status       string   `json:"status"`
	Reason       string   `json:"reason"`
	Eps          float64  `json:"eps"`
	Objective    *float64 `json:"objective,omitempty"` // nil if there is no point to have one
	Bound        float64  `json:"bound"`
	MaxViolation float64  `json:"max_violation"`
	Rounds       int      `json:"rounds"`
	Exponentials int      `json:"exponentials"`
	Seconds      float64  `json:"seconds"`
}

// Write writes one indented JSON object.
func Write[T any](w io.Writer, object T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}
