package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
)

const (
	labelWidth = 11
	maxListed  = 12 // the entries of a list that are shown
)

// Report is a list of labelled lines. Its zero value is empty.
type Report struct{ text []byte }

// Add appends a line, formatted as by fmt.Sprintf.
func (r *Report) Add(label, format string, args ...any) {
	r.text = fmt.Appendf(r.text, "%-*s %s\n", labelWidth, label, textio.Printable(fmt.Sprintf(format, args...)))
}

// line appends a line without a label.
func (r *Report) line(text string) {
	r.text = append(append(r.text, textio.Printable(text)...), '\n')
}

// Status appends the status and the reason for it.
func (r *Report) Status(status, reason string) {
	if reason != "" {
		status += ": " + reason
	}
	r.Add("status", "%s", status)
}

// Effort appends the rounds and the time.
func (r *Report) Effort(rounds, exponentials int, elapsed time.Duration) {
	r.Add("rounds", "%d (%s)", rounds, Count(exponentials, "exponential"))
	if elapsed < time.Second {
		r.Add("time", "%.1f ms", elapsed.Seconds()*1000)
	} else {
		r.Add("time", "%.2f s", elapsed.Seconds())
	}
}

// Write writes the lines to w.
func (r *Report) Write(w io.Writer) error {
	_, err := w.Write(r.text)
	return err
}

// Count returns a number and a regular noun that agrees with it.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Number returns a figure to eight digits.
func Number(v float64) string { return digits(v, 8) }

func digits(v float64, n int) string {
	if v == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(v, 'g', n, 64)
}

// Vector returns the entries in brackets, or the first few of many.
func Vector(v []float64) string {
	if len(v) <= maxListed {
		return "[" + join(v, 8) + "]"
	}
	const shown = 4
	return fmt.Sprintf("[%s, and %d more]", join(v[:shown], 8), len(v)-shown)
}

func join(v []float64, precision int) string {
	entries := make([]string, len(v))
	for i, x := range v {
		entries[i] = digits(x, precision)
	}
	return strings.Join(entries, ", ")
}

// Basis says what a bound that rests on a large block's eigenvalue is worth.
func Basis(estimated bool) string {
	if estimated {
		return "a Lanczos estimate, not proved: it is randomised, and wrong about 1 time in 1,000"
	}
	return "proved"
}

func exists(figure float64) bool { return !math.IsNaN(figure) }
