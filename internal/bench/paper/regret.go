package paper

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/scsolve/scsolve/mwu"
)

const (
	regretRounds  = 2000
	descentRounds = 10_000
	descentDim    = 10
	panelCount    = 10  // in the paper's figures of single runs
	curvePoints   = 250 // drawn for each curve; every round is checked
)

// doublingBound is the paper's bound for the doubling trick.
func doublingBound(round, rank int) float64 {
	return 2 * math.Sqrt2 / (math.Sqrt2 - 1) * math.Sqrt(float64(round)*math.Log(float64(rank)))
}

// history is one learner's regret and its own bound, from round 0 on.
type history struct{ regret, bound []float64 }

func newHistory() history { return history{[]float64{0}, []float64{0}} }

func (h *history) play(learner mwu.Learner, loss []float64) error {
	if err := learner.Update(loss); err != nil {
		return err
	}
	h.regret, h.bound = append(h.regret, learner.Regret()), append(h.bound, learner.Bound())
	return nil
}

// curve samples a series that starts at round 0.
func curve(series []float64) plotter.XYs {
	var points plotter.XYs
	for t := 0; t < len(series); t += max(1, len(series)/curvePoints) {
		points = append(points, plotter.XY{X: float64(t), Y: series[t]})
	}
	return points
}

// regretCurves runs the doubling trick on the paper's cones and balls.
func (s *study) regretCurves() error {
	rows := [][]string{{"Set", "Rank", "Sequences over a bound", "Largest regret / paper's bound", "Largest regret / learner's bound"}}
	for _, figure := range []struct {
		file   string
		arenas []arena
	}{{"regret-cones.png", paperCones()}, {"regret-balls.png", paperBalls()}} {
		var panels []*plot.Plot
		for _, a := range figure.arenas {
			histories, err := s.histories(a)
			if err != nil {
				return err
			}
			panels, rows = append(panels, regretPanel(a, histories)), append(rows, regretRow(a, histories))
		}
		panels[0].Y.Label.Text = "regret"
		if err := s.save(figure.file, panels, len(panels), 220, 210); err != nil {
			return err
		}
	}
	s.table(fmt.Sprintf("Regret with the doubling trick, at every round of %d sequences of %d losses:", s.count, regretRounds), rows)
	return nil
}

func (s *study) histories(a arena) ([]history, error) {
	histories := make([]history, s.count)
	return histories, s.trials(a.name, s.count, func(i int, rng *rand.Rand) error {
		learner, next, err := a.start(mwu.Settings{Step: mwu.Doubling(), Threads: 1}, rng)
		if err != nil {
			return err
		}
		histories[i] = newHistory()
		for range regretRounds {
			loss, err := next()
			if err != nil {
				return err
			}
			if err := histories[i].play(learner, loss); err != nil {
				return err
			}
		}
		return nil
	})
}

func regretRow(a arena, histories []history) []string {
	var over int
	var ofPaper, ofOwn float64
	for _, h := range histories {
		var paper, own float64
		for t := 1; t < len(h.regret); t++ {
			paper, own = max(paper, h.regret[t]/doublingBound(t, a.rank)), max(own, h.regret[t]/h.bound[t])
		}
		if !(max(paper, own) <= 1) {
			over++
		}
		ofPaper, ofOwn = max(ofPaper, paper), max(ofOwn, own)
	}
	return []string{a.name, fmt.Sprint(a.rank), fmt.Sprint(over), fmt.Sprintf("%.3f", ofPaper), fmt.Sprintf("%.3f", ofOwn)}
}

func regretPanel(a arena, histories []history) *plot.Plot {
	p, bound := newPanel(a.name, "round", ""), make([]float64, regretRounds+1)
	p.Title.TextStyle.Font.Size = 10
	for t := range bound {
		bound[t] = doublingBound(t, a.rank)
	}
	for _, h := range histories {
		addLine(p, "", curve(h.regret), paleBlue, 0.6)
	}
	addLine(p, "paper's bound", curve(bound), orange, 1.5)
	addLine(p, "learner's bound", curve(histories[0].bound), black, 1)
	p.Y.Max *= 1.15 // Room for the legend.
	var ticks plot.ConstantTicks
	for value := 0.0; value < p.Y.Max; value += 100 {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprint(value)})
	}
	p.Y.Tick.Marker = ticks
	return p
}

// ballAgainstDescent gives both learners the same losses, and each its best
// step for the horizon.
func (s *study) ballAgainstDescent() error {
	panels, rows := make([]*plot.Plot, panelCount), [][]string{{"Sequence"}, {"SCMWU-ball"}, {"Gradient descent"}}
	runs := make([][2]history, panelCount)
	err := s.trials("descent", panelCount, func(i int, rng *rand.Rand) error {
		settings := mwu.Settings{Step: mwu.Horizon(descentRounds), Threads: 1}
		ball, ballErr := mwu.NewBall(descentDim, settings)
		descent, descentErr := mwu.NewGradientDescent(descentDim, settings)
		err, loss := errors.Join(ballErr, descentErr), make([]float64, descentDim)
		runs[i] = [2]history{newHistory(), newHistory()}
		for t := 0; t < descentRounds && err == nil; t++ {
			onSphere(loss, rng)
			err = errors.Join(runs[i][0].play(ball, loss), runs[i][1].play(descent, loss))
		}
		return err
	})
	if err != nil {
		return err
	}
	for i, run := range runs {
		var names [2]string
		rows[0] = append(rows[0], fmt.Sprint(i+1))
		for k, h := range run {
			rows[k+1] = append(rows[k+1], fmt.Sprintf("%.1f", h.regret[descentRounds]))
		}
		panels[i] = newPanel(fmt.Sprint("Sequence ", i+1), "round", "")
		if i == 0 {
			names, panels[i].Y.Label.Text = [2]string{rows[1][0], rows[2][0]}, "regret"
			panels[i].Legend.Top, panels[i].Legend.Left = false, false
		}
		addLine(panels[i], names[0], curve(run[0].regret), blue, 1.5)
		addLine(panels[i], names[1], curve(run[1].regret), orange, 0.8)
	}
	s.table(fmt.Sprintf("Regret after %d rounds on the ball in %d dimensions:", descentRounds, descentDim), rows)
	return s.save("ball-descent.png", panels, panelCount/2, 180, 160)
}
