package paper

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/scsolve/scsolve/mwu"
)

// raceLimit is the round at which a game that has not reached the gap stops.
const raceLimit = 20_000_000

// published holds the paper's two tables, mean (worst), to print beside ours.
var published = []struct {
	rounds         int
	ratios, errors []string
}{
	{
		100,
		[]string{"0.983 (0.929)", "0.967 (0.924)", "0.954 (0.909)", "0.908 (0.859)"},
		[]string{"1.73 (7.13)", "3.32 (7.62)", "4.64 (9.06)", "9.23 (14.1)"},
	},
	{
		1000,
		[]string{"0.993 (0.964)", "0.996 (0.977)", "0.990 (0.979)", "0.980 (0.963)"},
		[]string{"0.74 (3.58)", "0.43 (2.31)", "1.01 (2.06)", "1.99 (3.69)"},
	},
}

func dimensionHead(first string) []string {
	head := []string{first}
	for _, dim := range dimensions {
		head = append(head, fmt.Sprint("d = ", dim))
	}
	return head
}

// margins returns, for each data set, the learnt classifier's margin over the
// planted one's, and how far it falls short.
func (s *study) margins(dim, rounds int) (ratios, shortfalls []float64, err error) {
	ratios, shortfalls = make([]float64, s.count), make([]float64, s.count)
	return ratios, shortfalls, s.trials(fmt.Sprint("data in dimension ", dim), s.count, func(i int, rng *rand.Rand) error {
		data := newDataSet(dim, rng)
		normal, err := data.learn(rounds)
		if err != nil {
			return err
		}
		learnt, planted := data.margin(normal), data.margin(data.planted)
		ratios[i], shortfalls[i] = learnt/planted, planted-learnt
		return nil
	})
}

// marginTables recomputes the paper's two SVM tables.
func (s *study) marginTables() error {
	ratioRows, errorRows := [][]string{dimensionHead("T")}, [][]string{dimensionHead("T")}
	for _, paper := range published {
		ours, theirs := fmt.Sprint(paper.rounds, ", measured"), []string{fmt.Sprint(paper.rounds, ", paper")}
		ratioRow, errorRow := []string{ours}, []string{ours}
		for _, dim := range dimensions {
			ratios, shortfalls, err := s.margins(dim, paper.rounds)
			if err != nil {
				return err
			}
			ratioRow = append(ratioRow, fmt.Sprintf("%.3f (%.3f)", stat.Mean(ratios, nil), slices.Min(ratios)))
			errorRow = append(errorRow, fmt.Sprintf("%.2f (%.2f)", 1e3*stat.Mean(shortfalls, nil), 1e3*slices.Max(shortfalls)))
		}
		ratioRows = append(ratioRows, ratioRow, slices.Concat(theirs, paper.ratios))
		errorRows = append(errorRows, errorRow, slices.Concat(theirs, paper.errors))
	}
	s.table(fmt.Sprintf("Learnt margin over generated margin, mean (worst) of %d data sets:", s.count), ratioRows)
	s.table("Generated margin less learnt margin, in thousandths, mean (worst):", errorRows)
	return nil
}

// optimism races plain and optimistic players to a duality gap, on one data
// set in each dimension.
func (s *study) optimism() error {
	rows := [][]string{dimensionHead("Players")}
	for _, players := range []struct {
		name     string
		settings mwu.Settings
	}{
		{"Plain, adaptive step", mwu.Settings{}},
		{"Optimistic, adaptive step", mwu.Settings{Optimistic: true}},
		{"Optimistic, step 1/2", mwu.Settings{Optimistic: true, Step: mwu.Fixed(0.5)}},
	} {
		cells := make([]string, len(dimensions))
		err := s.trials("race", len(dimensions), func(i int, rng *rand.Rand) error {
			game, err := newDataSet(dimensions[i], rng).game(players.settings)
			if err != nil {
				return err
			}
			gap, err := game.Run(context.Background(), s.gap, raceLimit)
			if cells[i] = fmt.Sprint(game.Rounds()); gap > s.gap {
				cells[i] = "over " + cells[i]
			}
			return err
		})
		if err != nil {
			return err
		}
		rows = append(rows, append([]string{players.name}, cells...))
	}
	s.table(fmt.Sprintf("Rounds until the duality gap is at most %v:", s.gap), rows)
	return nil
}

// classifiers draws the same data sets in the plane at three horizons.
func (s *study) classifiers() error {
	for _, rounds := range []int{100, 1000, 10_000} {
		panels := make([]*plot.Plot, panelCount)
		err := s.trials("pictures", panelCount, func(i int, rng *rand.Rand) error {
			data := newDataSet(2, rng)
			normal, err := data.learn(rounds)
			if err == nil {
				panels[i] = classifierPanel(data, normal)
			}
			return err
		})
		if err != nil {
			return err
		}
		if err := s.save(fmt.Sprintf("svm-%d.png", rounds), panels, panelCount/2, 160, 176); err != nil {
			return err
		}
	}
	return nil
}

// classifierPanel draws the points, and each classifier's hyperplane and normal.
func classifierPanel(data dataSet, normal []float64) *plot.Plot {
	p := newPanel(fmt.Sprintf("ratio %.4f", data.margin(normal)/data.margin(data.planted)), "", "")
	p.HideAxes()
	var points plotter.XYs
	for x := range slices.Chunk(data.points, 2) {
		points = append(points, plotter.XY{X: x[0], Y: x[1]})
	}
	addLine(p, "", circle(1), grey, 0.5)
	addDots(p, points, grey, 0.8)
	tee := func(w []float64) plotter.XYs {
		x, y := w[0]/floats.Norm(w, 2), w[1]/floats.Norm(w, 2)
		return plotter.XYs{{X: y, Y: -x}, {X: -y, Y: x}, {}, {X: x, Y: y}}
	}
	addLine(p, "", tee(data.planted), orange, 3)
	addLine(p, "", tee(normal), blue, 1)
	return p
}
