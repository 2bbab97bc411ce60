// Package knob is scaffolding for tuning.
package knob

import (
	"os"
	"strconv"
)

// F reads a number from the environment.
func F(name string, def float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return def
}
