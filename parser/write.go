package parser

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// Write writes the problem in the given format, with every number exact. The
// file has the problem's optimal value, sign included.
//
// TOML holds any problem as it is. In the other formats the trace, and whatever
// else they have no word for, is restated as constraints. CBF and SDPA take every
// real cone but no quadratic term, MPS and LP only linear and quadratic programs,
// and none of them an entropy; for such a problem Write returns an error before it
// writes anything. SDPA can only minimise, so a maximisation is written as its dual.
func Write(w io.Writer, p *model.Problem, format Format) error {
	if err := p.Validate(); err != nil {
		return err
	}
	var write func(*lineWriter, *model.Problem) error
	switch format {
	case TOML:
		return writeTOML(w, p)
	case SDPA:
		write = writeSDPA
	case CBF:
		write = writeCBF
	case MPS:
		write = writeMPS
	case LP:
		write = writeLP
	default:
		return fmt.Errorf("unknown %v", format)
	}
	out := &lineWriter{w: bufio.NewWriter(w)}
	if err := write(out, p); err != nil {
		return fmt.Errorf("cannot write the problem as %v: %w", format, err)
	}
	return out.w.Flush()
}

// lineWriter builds lines field by field. The buffer keeps the first error of
// writing, and reports it on Flush.
type lineWriter struct {
	w    *bufio.Writer
	line []byte
}

func (o *lineWriter) separate() {
	if n := len(o.line); n > 0 && o.line[n-1] != ' ' {
		o.line = append(o.line, ' ')
	}
}

func (o *lineWriter) words(words ...string) *lineWriter {
	for _, word := range words {
		o.separate()
		o.line = append(o.line, word...)
	}
	return o
}

func (o *lineWriter) ints(numbers ...int) *lineWriter {
	for _, n := range numbers {
		o.separate()
		o.line = strconv.AppendInt(o.line, int64(n), 10)
	}
	return o
}

// float adds the shortest text that reads back as v.
func (o *lineWriter) float(v float64) *lineWriter {
	if v == 0 {
		return o.words("0")
	}
	style := byte('g')
	if a := math.Abs(v); 1e-4 <= a && a < 1e9 {
		style = 'f'
	}
	o.separate()
	o.line = strconv.AppendFloat(o.line, v, style, -1, 64)
	return o
}

func (o *lineWriter) end() {
	o.line = append(o.line, '\n')
	_, _ = o.w.Write(o.line) // Flush reports the error
	o.line = o.line[:0]
}

// comment writes text, unless it is empty, as one short line after the mark.
func (o *lineWriter) comment(mark, text string) {
	if text != "" {
		o.words(mark, clip(textio.Printable(text), 200)).end()
	}
}

// clip cuts text to at most n bytes, between characters.
func clip(text string, n int) string {
	if len(text) <= n {
		return text
	}
	end := 0
	for i := range text {
		if i > n {
			break
		}
		end = i
	}
	return text[:end]
}
