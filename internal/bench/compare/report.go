package compare

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// report holds a finished comparison.
type report struct {
	*settings
	solvers []string // scsolve first
	results []result
}

// fastest returns the quickest right run among the named solvers.
func (r result) fastest(solvers []string) (best outcome, found bool) {
	for _, name := range solvers {
		if o := r.runs[name]; o.right && (!found || o.time < best.time) {
			best, found = o, true
		}
	}
	return best, found
}

// ratio returns scsolve's time over the fastest peer's, if both were right.
func (r *report) ratio(row result) (float64, bool) {
	own := row.runs[r.solvers[0]]
	peer, found := row.fastest(r.solvers[1:])
	return own.time.Seconds() / peer.time.Seconds(), found && own.right
}

// geometricMean returns the mean of the ratios, and how many there are.
func (r *report) geometricMean() (mean float64, count int) {
	sum := 0.0
	for _, row := range r.results {
		if ratio, ok := r.ratio(row); ok {
			sum, count = sum+math.Log(ratio), count+1
		}
	}
	return math.Exp(sum / float64(count)), count
}

// figure prints three significant digits, with no exponent.
func figure(v float64) string {
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(max(v, 1e-9))))), 64)
}

func seconds(d time.Duration) string { return figure(d.Seconds()) }

// cell is a run as the table shows it.
func (o outcome) cell() string {
	switch {
	case o.status == "":
		return ""
	case o.right:
		return seconds(o.time)
	case o.status == timedOut || o.status == cutOff:
		return ">" + seconds(o.time)
	case o.decides():
		return "wrong (" + seconds(o.time) + ")"
	}
	return fmt.Sprintf("%s (%s)", o.status, seconds(o.time))
}

// String returns the size in MB.
func (m peakMemory) String() string {
	switch {
	case m.bytes == 0:
		return ""
	case m.atMost:
		return fmt.Sprintf("≤%.0f", math.Ceil(float64(m.bytes)/1e6))
	}
	return fmt.Sprintf("%.0f", float64(m.bytes)/1e6)
}

// number formats v, or gives an empty cell for NaN.
func number(v float64, style byte, precision int) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, style, precision, 64)
}

// markdownText keeps a name from being read as markup.
func markdownText(name string) string {
	var b strings.Builder
	for _, r := range textio.Printable(name) {
		if strings.ContainsRune("\\|`*<>[]&", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

func (r *report) markdown() []byte {
	var b bytes.Buffer
	line := func(cells []string) { fmt.Fprintf(&b, "| %s |\n", strings.Join(cells, " | ")) }
	fmt.Fprintf(&b, "Wall time in seconds at eps %g, with %d threads on %s/%s and a limit of %v a run.\n\n",
		r.eps, r.threads, runtime.GOOS, runtime.GOARCH, r.timeLimit)
	header := append(append([]string{"Problem"}, r.solvers...), "Ratio", "Error", "MB", "Peer's MB")
	line(header)
	fmt.Fprintf(&b, "| --- |%s\n", strings.Repeat(" ---: |", len(header)-1))
	for _, row := range r.results {
		line(r.cells(row))
	}
	totals := make([]string, len(header))
	totals[0] = "Right"
	for k, name := range r.solvers {
		right, tried := 0, 0
		for _, row := range r.results {
			if o, ran := row.runs[name]; ran {
				if tried++; o.right {
					right++
				}
			}
		}
		totals[k+1] = fmt.Sprintf("%d of %d", right, tried)
	}
	line(totals)
	if mean, count := r.geometricMean(); count > 0 {
		fmt.Fprintf(&b, "\nGeometric mean of the ratio, over the %d problems that scsolve and a peer both solved: **%s**.\n", count, figure(mean))
	}
	b.WriteString(`
Ratio is scsolve's time over that of the fastest peer with a right answer. Error is
scsolve's, relative to 1 + |reference|; a dagger marks a peer's value as the reference.
MB is the peak memory of scsolve and of that peer. A run shown as >t was stopped at t.
`)
	if r.cutoff > 0 {
		fmt.Fprintf(&b, "A peer was stopped at %g times the fastest peer's time so far, and then is not counted as right.\n", r.cutoff)
	}
	return b.Bytes()
}

func (r *report) cells(row result) []string {
	cells := []string{markdownText(row.name)}
	winner, _ := row.fastest(r.solvers)
	for _, name := range r.solvers {
		o := row.runs[name]
		cell := o.cell()
		if o.right && o.time == winner.time {
			cell = "**" + cell + "**"
		}
		cells = append(cells, cell)
	}
	own, ratio := row.runs[r.solvers[0]], ""
	if v, ok := r.ratio(row); ok {
		ratio = figure(v)
	}
	relativeError := number(row.reference.relativeError(own.answer), 'e', 0)
	if relativeError != "" && row.reference.peer != "" {
		relativeError += "†"
	}
	peer, _ := row.fastest(r.solvers[1:])
	return append(cells, ratio, relativeError, own.memory.String(), peer.memory.String())
}

// tsv lists every run on a line of its own.
func (r *report) tsv() []byte {
	var b bytes.Buffer
	b.WriteString("problem\tsolver\teps\tstatus\tright\tvalue\terror\tseconds\tpeak_bytes\tpeak_is_bound\n")
	for _, row := range r.results {
		for _, name := range r.solvers {
			o, ran := row.runs[name]
			if !ran {
				continue
			}
			if !o.hasValue() {
				o.value = math.NaN()
			}
			fmt.Fprintf(&b, "%s\t%s\t%g\t%s\t%t\t%s\t%s\t%.6f\t%d\t%t\n", textio.Printable(row.name), name, r.eps, o.status, o.right,
				number(o.value, 'g', -1), number(row.reference.relativeError(o.answer), 'e', 2), o.time.Seconds(), o.memory.bytes, o.memory.atMost)
		}
	}
	return b.Bytes()
}
