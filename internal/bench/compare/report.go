package compare

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// report holds the results of a comparison.
type report struct {
	*settings
	results []result
}

func (r *report) index(name string) int {
	return slices.IndexFunc(r.results, func(row result) bool { return textio.Printable(row.name) == textio.Printable(name) })
}

// find returns the result of a problem, which may have no runs yet.
func (r *report) find(name string) result {
	if k := r.index(name); k >= 0 {
		return r.results[k]
	}
	return result{settings: r.settings, name: name, runs: map[string]outcome{}}
}

func (r *report) put(row result) {
	if k := r.index(row.name); k >= 0 {
		r.results[k] = row
	} else {
		r.results = append(r.results, row)
	}
}

// solvers lists those that ran, scsolve first.
func (r *report) solvers() []string {
	names := []string{ownName, baselineName}
	for _, s := range allPeers {
		names = append(names, s.name)
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return !slices.ContainsFunc(r.results, func(row result) bool { return row.runs[name].status != "" })
	})
}

// distance returns a solver's relative error, or NaN if there is nothing to compare.
func (r result) distance(name string) float64 {
	if truth := r.truth(); truth.peer != name {
		return truth.relativeError(r.runs[name].answer)
	}
	return math.NaN()
}

// figure prints three significant digits, with no exponent.
func figure(v float64) string {
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(max(v, 1e-9))))), 64)
}

func seconds(d time.Duration) string { return figure(d.Seconds()) }

// cell is a run's time as the table shows it.
func (r result) cell(name string) string {
	o, t := r.runs[name], seconds(r.time(name))
	switch {
	case o.status == "":
		return ""
	case r.accurate(name):
		return t
	case r.finished(name):
		return t + "~"
	case o.status == timedOut || o.status == cutOff:
		return ">" + t
	case o.decides():
		return "wrong (" + t + ")"
	}
	return fmt.Sprintf("%s (%s)", o.status, t)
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

// ratioCell gives an empty cell for a ratio that is not known.
func ratioCell(r ratio, known bool) string {
	switch {
	case !known:
		return ""
	case r.atMost:
		return "≤" + figure(r.value)
	}
	return figure(r.value)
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

// writeTable writes a header and its rows, without the columns that are empty.
func writeTable(b *bytes.Buffer, header []string, rows [][]string) {
	rule := append([]string{"---"}, slices.Repeat([]string{"---:"}, len(header)-1)...)
	used := make([]bool, len(header))
	for _, row := range rows {
		for k, cell := range row {
			used[k] = used[k] || cell != ""
		}
	}
	b.WriteString("\n")
	for _, row := range append([][]string{header, rule}, rows...) {
		for k, cell := range row {
			if used[k] {
				fmt.Fprintf(b, "| %s ", cell)
			}
		}
		b.WriteString("|\n")
	}
}

func (r *report) markdown() []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "At eps %g, with %d threads on %s/%s and a limit of %v a run.\n", r.eps, r.threads, runtime.GOOS, runtime.GOARCH, r.timeLimit)
	r.writeFamilies(&b)
	r.writeSolvers(&b)

	solvers := r.solvers()
	var times, details [][]string
	for _, row := range r.results {
		times, details = append(times, row.timeCells(solvers)), append(details, row.detailCells(solvers))
	}
	b.WriteString(`
Times are in seconds. They leave out reading, except that a peer which is a program is timed
whole, and beside it so is scsolve. A run shown as >t was stopped at t.
`)
	if r.strict {
		b.WriteString("An answer over 10 eps from the reference is wrong.\n")
	} else {
		b.WriteString("An answer marked ~ is over 10 eps from the reference; its time counts.\n")
	}
	writeTable(&b, slices.Concat([]string{"Problem"}, solvers, []string{"Ratio", "To baseline"}), times)
	b.WriteString(`
Each cell below has the distance from the reference value, relative to 1 + |reference|; the
rounds or iterations; and the peak memory in MB, which for a library includes Python's.
Where no reference is known, the value marked † stands in for it.
`)
	writeTable(&b, append([]string{"Problem"}, solvers...), details)
	return b.Bytes()
}

func (r result) timeCells(solvers []string) []string {
	cells := []string{markdownText(r.name)}
	winner, _ := r.fastest(solvers)
	for _, name := range solvers {
		cell := r.cell(name)
		if name == winner {
			cell = "**" + cell + "**"
		}
		cells = append(cells, cell)
	}
	return append(cells, ratioCell(r.toPeers()), ratioCell(r.toBaseline()))
}

func (r result) detailCells(solvers []string) []string {
	cells := []string{markdownText(r.name)}
	for _, name := range solvers {
		o := r.runs[name]
		if !o.hasValue() && !o.decides() && o.status != undecided {
			cells = append(cells, "")
			continue
		}
		parts := []string{number(r.distance(name), 'e', 0), "", o.memory.String()}
		if r.truth().peer == name {
			parts[0] = "†"
		}
		if o.rounds > 0 {
			parts[1] = strconv.Itoa(o.rounds)
		}
		for k, part := range parts {
			if part == "" {
				parts[k] = "-"
			}
		}
		cells = append(cells, strings.Join(parts, ", "))
	}
	return cells
}
