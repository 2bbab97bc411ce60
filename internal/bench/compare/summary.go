package compare

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// family returns what stands before the first digit of a name, as mcp in mcp250-1.
func family(name string) string {
	stem := name
	if k := strings.IndexFunc(name, unicode.IsDigit); k >= 0 {
		stem = strings.TrimRight(name[:k], "-_:.")
	}
	return cmp.Or(stem, name)
}

// tally sums up the ratios of some problems.
type tally struct {
	mean, worst ratio // the mean is geometric
	worstName   string
	count, won  int
}

func newTally(rows []result, of func(result) (ratio, bool)) (t tally) {
	sum := 0.0
	for _, row := range rows {
		r, known := of(row)
		if !known {
			continue
		}
		sum, t.count, t.mean.atMost = sum+math.Log(r.value), t.count+1, t.mean.atMost || r.atMost
		if r.value < 1 {
			t.won++
		}
		if r.value > t.worst.value {
			t.worst, t.worstName = r, row.name
		}
	}
	t.mean.value = math.Exp(sum / float64(t.count))
	return t
}

// spread returns the median and the largest of some numbers, or NaN if there are none.
func spread(values []float64) (median, largest float64) {
	values = slices.DeleteFunc(values, math.IsNaN)
	n := len(values)
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	slices.Sort(values)
	return (values[(n-1)/2] + values[n/2]) / 2, values[n-1]
}

// writeFamilies writes the ratios of all problems, and of each family of several.
func (r *report) writeFamilies(b *bytes.Buffer) {
	families, order := map[string][]result{}, []string(nil)
	var missed, far []string
	for _, row := range r.results {
		name := family(row.name)
		if families[name] = append(families[name], row); len(families[name]) == 2 {
			order = append(order, name)
		}
		if best, found := row.fastest(row.peers()); found && !row.finished(ownName) {
			missed = append(missed, fmt.Sprintf("%s (%s)", markdownText(row.name), best))
		}
		if own := row.runs[ownName]; own.decides() && !row.accurate(ownName) {
			far = append(far, fmt.Sprintf("%s (%s)", markdownText(row.name), cmp.Or(number(row.distance(ownName), 'e', 0), string(own.status))))
		}
	}
	rows := [][]string{familyCells("**All**", r.results)}
	for _, name := range order {
		rows = append(rows, familyCells(markdownText(name), families[name]))
	}
	b.WriteString(`
A ratio is scsolve's time over the fastest peer's, with 10 ms added to both. An unfinished run
costs the limit. After ≤, the other solver was stopped early and is charged only that time.
`)
	writeTable(b, []string{"Family", "Problems", "Won", "Geometric mean", "Worst", "Mean to baseline", "Worst to baseline"}, rows)
	if len(missed) > 0 {
		fmt.Fprintf(b, "\nFinished by a peer, and not by scsolve: %s.\n", strings.Join(missed, ", "))
	}
	if len(far) > 0 {
		fmt.Fprintf(b, "\nDecided by scsolve, but over 10 eps from the reference: %s.\n", strings.Join(far, ", "))
	}
}

func familyCells(title string, rows []result) []string {
	cells := []string{title, strconv.Itoa(len(rows)), ""}
	for k, t := range []tally{newTally(rows, result.toPeers), newTally(rows, result.toBaseline)} {
		if t.count == 0 {
			cells = append(cells, "", "")
			continue
		}
		if k == 0 {
			cells[2] = strconv.Itoa(t.won)
		}
		cells = append(cells, ratioCell(t.mean, true), fmt.Sprintf("%s (%s)", ratioCell(t.worst, true), markdownText(t.worstName)))
	}
	return cells
}

// writeSolvers writes a line for each solver, about the runs that it finished.
func (r *report) writeSolvers(b *bytes.Buffer) {
	var rows [][]string
	for _, name := range r.solvers() {
		var tried, finished, cut, far int
		var distances, rounds []float64
		var peak peakMemory
		for _, row := range r.results {
			o, ran := row.runs[name]
			if !ran {
				continue
			}
			if tried++; o.status == cutOff {
				cut++
			}
			if o.decides() && !row.accurate(name) {
				far++
			}
			if !row.finished(name) {
				continue
			}
			finished, distances = finished+1, append(distances, row.distance(name))
			if o.rounds > 0 {
				rounds = append(rounds, float64(o.rounds))
			}
			if o.memory.bytes > peak.bytes {
				peak = o.memory
			}
		}
		distance, farthest := spread(distances)
		typical, most := spread(rounds)
		rows = append(rows, []string{
			name, fmt.Sprintf("%d of %d", finished, tried), strconv.Itoa(cut), strconv.Itoa(far),
			number(distance, 'e', 0), number(farthest, 'e', 0), number(typical, 'f', -1), number(most, 'f', 0), peak.String(),
		})
	}
	writeTable(b, []string{"Solver", "Finished", "Cut off", "Over 10 eps off", "Median distance", "Largest", "Median rounds", "Most", "Most MB"}, rows)
}
