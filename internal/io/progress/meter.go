package progress

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"
)

const (
	liveInterval = 100 * time.Millisecond
	logInterval  = 500 * time.Millisecond
	loggedInFull = 100 // this many samples are all logged, however fast they come
)

// Sample is the state of a solve after one round. A figure that does not exist is NaN.
type Sample struct {
	Round         int
	Residual, Gap float64
	Elapsed       time.Duration

	Method              string  // may be empty
	Regret, RegretBound float64 // shown only if the bound is positive
}

// String returns the sample as one line, without its absent figures.
func (s Sample) String() string {
	line := fmt.Sprintf("round %-7d", s.Round)
	if !math.IsNaN(s.Residual) {
		line += fmt.Sprintf("  residual %.2e", s.Residual)
	}
	if !math.IsNaN(s.Gap) {
		line += fmt.Sprintf("  gap %.2e", s.Gap)
	}
	line += fmt.Sprintf("  time %.2f s", s.Elapsed.Seconds())
	if s.Method != "" {
		line += "  " + s.Method
	}
	if s.RegretBound > 0 {
		line += fmt.Sprintf("  regret %.3g, bound %.3g", s.Regret, s.RegretBound)
	}
	return line
}

// Meter prints samples at a rate that a person can read. It uses no escape
// codes, and a failure to print does not concern the solve.
type Meter struct {
	w       io.Writer
	columns int // the terminal's width for a live line; 0 for a log
	seen    int
	due     time.Duration
	last    Sample
	pending bool // last was not printed
	drawn   int  // the length of the live line on the screen
}

// Live returns a meter that redraws one line of a terminal that many columns
// wide. A solve that ends at once draws nothing.
func Live(w io.Writer, columns int) *Meter {
	return &Meter{w: w, columns: max(columns, 1), due: liveInterval}
}

// Log returns a meter that prints whole lines: the first rounds, then a few a second, then the last.
func Log(w io.Writer) *Meter { return &Meter{w: w} }

// Observe takes the next sample.
func (m *Meter) Observe(s Sample) {
	m.seen++
	m.last, m.pending = s, true
	switch {
	case m.columns > 0 && s.Elapsed >= m.due:
		line := s.String()
		line = line[:min(len(line), m.columns-1)] // a line that wraps cannot be redrawn
		m.drawn = max(m.drawn, len(line))
		_, _ = fmt.Fprintf(m.w, "\r%-*s", m.drawn, line)
		m.due = s.Elapsed + liveInterval
	case m.columns == 0 && (s.Elapsed >= m.due || m.seen <= loggedInFull):
		m.log()
	}
}

func (m *Meter) log() {
	_, _ = fmt.Fprintln(m.w, m.last)
	m.due, m.pending = m.last.Elapsed+logInterval, false
}

// Finish erases the live line, or logs the last sample.
func (m *Meter) Finish() {
	if m.drawn > 0 {
		_, _ = io.WriteString(m.w, "\r"+strings.Repeat(" ", m.drawn)+"\r")
		m.drawn = 0
	} else if m.columns == 0 && m.pending {
		m.log()
	}
}
