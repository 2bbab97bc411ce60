package compare

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// ratios returns, in increasing order, a solver's time over the best time on each
// problem that it solved, and the number of problems that it was given.
func (r *report) ratios(solver string) (ratios []float64, tried int) {
	solvers := r.solvers()
	for _, row := range r.results {
		if _, ran := row.runs[solver]; ran {
			tried++
		}
		if best, _ := row.fastest(solvers); row.finished(solver) {
			ratios = append(ratios, shiftedRatio(row.time(solver), row.time(best)))
		}
	}
	slices.Sort(ratios)
	return ratios, tried
}

// staircase returns the corners of a performance profile that runs from 1 to end.
func staircase(ratios []float64, tried int, end float64) plotter.XYs {
	points, share := plotter.XYs{{X: 1}}, 0.0
	for k, ratio := range ratios {
		points = append(points, plotter.XY{X: ratio, Y: share})
		share = float64(k+1) / float64(tried)
		points = append(points, plotter.XY{X: ratio, Y: share})
	}
	return append(points, plotter.XY{X: end, Y: share})
}

// drawProfile writes the performance profile of Dolan and Moré as SVG: for each
// factor, the share of its problems that a solver solved within that factor of
// the best time.
func (r *report) drawProfile(w io.Writer) error {
	doublings := 1.0
	for _, name := range r.solvers() {
		if ratios, _ := r.ratios(name); len(ratios) > 0 {
			doublings = max(doublings, math.Floor(math.Log2(slices.Max(ratios)))+1)
		}
	}
	p := plot.New()
	p.Title.Text = fmt.Sprintf("Performance profile: %d problems at eps %g", len(r.results), r.eps)
	if r.cutoff > 0 {
		p.Title.Text += fmt.Sprintf(" (peers cut off at %g times the best peer)", r.cutoff)
	}
	p.X.Label.Text, p.Y.Label.Text = "Time, as a multiple of the fastest solver's (10 ms added to both)", "Share of problems solved"
	var ticks plot.ConstantTicks
	for k := 0.0; k <= doublings; k += math.Ceil(doublings / 10) {
		ticks = append(ticks, plot.Tick{Value: math.Exp2(k), Label: strconv.Itoa(1 << int(k))})
	}
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, ticks
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)

	colors := []color.RGBA{{213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {86, 180, 233, 255}, {90, 90, 90, 255}, {230, 159, 0, 255}}
	for k, name := range r.solvers() {
		ratios, tried := r.ratios(name)
		line, err := plotter.NewLine(staircase(ratios, tried, math.Exp2(doublings)))
		if err != nil {
			return err
		}
		line.Color, line.Width = colors[k%len(colors)], vg.Points(2)
		if k > 0 {
			line.Width, line.Dashes = vg.Points(1.4), []vg.Length{vg.Points(float64(2 * k)), vg.Points(2)}
		}
		p.Add(line)
		p.Legend.Add(name, line)
	}
	p.Y.Min, p.Y.Max = 0, 1.02
	p.Legend.YOffs = vg.Points(6)
	svg, err := p.WriterTo(18*vg.Centimeter, 11*vg.Centimeter, "svg")
	if err == nil {
		_, err = svg.WriteTo(w)
	}
	return err
}
