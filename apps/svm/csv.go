package svm

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/table"
	"github.com/scsolve/scsolve/internal/io/textio"
)

// maxClasses is the most whole numbers that a column may hold and still pass for labels.
const maxClasses = 12

// none stands for no column.
const none = -1

// readTable reads a file with one point in each row.
func readTable(source *table.Source, options ReadOptions) (*Data, error) {
	t, err := table.Open(source)
	if err != nil {
		return nil, err
	}
	label, err := markedLabel(source, t, options.LabelColumn)
	if err != nil {
		return nil, err
	}
	t.SkipWords(label)
	if err := t.Load(); err != nil {
		return nil, err
	}
	d := &Data{FirstIndex: 1, Notes: t.Notes}
	features := t.OfKind(table.Number)
	if label == none && (options.For == nil || len(features) == options.For.features()+1) {
		if label, err = likelyLabel(t, features, options.For); err != nil {
			return nil, source.Errorf(0, "%w; name the label column", err)
		}
		d.Notes = append(d.Notes, fmt.Sprintf("%s is taken as the labels", t.Describe(label)))
	}
	features = slices.DeleteFunc(features, func(j int) bool { return j == label })
	if len(features) == 0 {
		return nil, source.Errorf(0, "no column holds features")
	}
	if options.For != nil {
		if features, err = matchFeatures(t, features, options.For); err != nil {
			return nil, source.Errorf(0, "%w", err)
		}
	}
	if err := source.Spend(0, pointBytes*t.Rows); err != nil {
		return nil, err
	}
	d.Points = make([]Point, 0, t.Rows)
	for values := range slices.Chunk(t.Gather(features...), len(features)) {
		d.Points = append(d.Points, Point{Value: values})
	}
	if t.Named {
		for _, j := range features {
			d.Names = append(d.Names, t.Columns[j].Name)
		}
	}
	if label != none {
		d.Labels = labelsOf(t, label)
	}
	return d, nil
}

// markedLabel returns the column that the user, the header or its words mark as the labels.
func markedLabel(source *table.Source, t *table.Table, key string) (int, error) {
	if key != "" {
		j, err := t.Find(key)
		if err == nil && t.Columns[j].Kind != table.Number {
			t.Columns[j].Kind = table.Text
		}
		return j, err
	}
	if named := t.WithName("label", "labels", "class", "target"); len(named) == 1 && t.Columns[named[0]].Kind <= table.Text {
		return named[0], nil
	}
	words := t.OfKind(table.Text)
	// Labels repeat and vary, which names and remarks do not.
	classes := slices.DeleteFunc(slices.Clone(words), func(j int) bool {
		distinct, rows := t.Variety(j)
		return distinct == 1 || distinct == rows
	})
	if len(classes) > 0 {
		words = classes
	} else if len(words) == 1 {
		if distinct, _ := t.Variety(words[0]); distinct > maxClasses {
			return none, nil
		}
	}
	switch len(words) {
	case 0:
		return none, nil
	case 1:
		return words[0], nil
	}
	return none, source.Errorf(0, "both %s and %s hold words, and features must be numbers; name the label column", t.Describe(words[0]), t.Describe(words[1]))
}

// likelyLabel picks the labels among columns of numbers: a column "y" of classes,
// or else the first or the last, by the values that they take.
func likelyLabel(t *table.Table, columns []int, c *Classifier) (int, error) {
	if len(columns) < 2 {
		return none, errors.New("the file needs a column of labels and one of features")
	}
	if c != nil && t.Named && c.Names != nil {
		extra := slices.DeleteFunc(slices.Clone(columns), hasNameIn(t, c.Names))
		if len(extra) == 1 {
			return extra[0], nil
		}
	}
	first, last := columns[0], columns[len(columns)-1]
	a, b := classValues(t, first), classValues(t, last)
	if y := t.WithName("y"); len(y) == 1 && len(classValues(t, y[0])) == 2 && (y[0] == last || len(b) != 2) {
		return y[0], nil
	}
	// alike counts the columns that take just those values, as binary features do.
	alike := func(values []float64) (n int) {
		for _, j := range columns {
			if slices.Equal(t.Distinct(j, len(values)), values) {
				n++
			}
		}
		return n
	}
	signs := []float64{-1, 1}
	switch {
	case a == nil && b == nil:
		return none, errors.New("neither the first column nor the last holds a few classes")
	case a == nil || len(b) == 2 && len(a) != 2, slices.Equal(b, signs) && !slices.Equal(a, signs):
		return last, nil
	case b == nil, slices.Equal(a, signs) && alike(a) == 1 && alike(b) > 1:
		return first, nil
	}
	return none, fmt.Errorf("both %s and %s could hold the labels", t.Describe(first), t.Describe(last))
}

// classValues returns column j's values if they are two, or a few whole numbers that repeat.
func classValues(t *table.Table, j int) []float64 {
	values := t.Distinct(j, maxClasses)
	fraction := func(v float64) bool { return v != math.Trunc(v) }
	if len(values) < 2 || len(values) > 2 && 2*len(values) > t.Rows || slices.ContainsFunc(values, fraction) {
		return nil
	}
	return values
}

func hasNameIn(t *table.Table, names []string) func(int) bool {
	known := make(map[string]bool, len(names))
	for _, name := range names {
		known[name] = true
	}
	return func(j int) bool { return known[t.Columns[j].Name] }
}

// matchFeatures puts the columns in the order of c's features, by name where both have names.
func matchFeatures(t *table.Table, columns []int, c *Classifier) ([]int, error) {
	if len(columns) != c.features() {
		return nil, fmt.Errorf("the file has %d features, and the classifier has %d", len(columns), c.features())
	}
	if !t.Named || c.Names == nil || !slices.ContainsFunc(columns, hasNameIn(t, c.Names)) {
		return columns, nil
	}
	byName := map[string][]int{}
	for _, j := range columns {
		byName[t.Columns[j].Name] = append(byName[t.Columns[j].Name], j)
	}
	ordered := make([]int, 0, len(columns))
	for _, name := range c.Names {
		if len(byName[name]) == 0 {
			return nil, fmt.Errorf("no column is named %s, a feature of the classifier", textio.Quote([]byte(name)))
		}
		ordered, byName[name] = append(ordered, byName[name][0]), byName[name][1:]
	}
	return ordered, nil
}

func labelsOf(t *table.Table, j int) []string {
	labels := make([]string, t.Rows)
	names := map[float64]string{}
	for i, v := range t.Gather(j) {
		name, ok := names[v]
		if !ok {
			if name = numberLabel(v); t.Columns[j].Kind == table.Text {
				name = canonical(t.Columns[j].Levels[int(v)])
			}
			names[v] = name
		}
		labels[i] = name
	}
	return labels
}
