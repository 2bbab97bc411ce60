package svm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// Point is a vector of features. If Index is nil, Value lists the features in
// order, and any beyond its end are zero. Otherwise Value[k] is the feature with
// the index Index[k], and the indices ascend.
type Point struct {
	Index []int32
	Value []float64
}

// Data is a set of points and their labels.
type Data struct {
	Points []Point
	Labels []string // one for each point; nil in a file to predict that has none

	// FirstIndex is the index of the first feature in a Point's Index: 1 for most
	// LIBSVM files, and 0 for those that count from 0.
	FirstIndex int

	// Names holds the features' names, if the file has a header.
	Names []string

	// Notes lists what Read guessed about the file, for its user to check.
	Notes []string
}

// Features returns the number of features, up to the last that a point names.
func (d *Data) Features() int {
	n := 0
	for _, p := range d.Points {
		if k := len(p.Index); k > 0 {
			n = max(n, int(p.Index[k-1])-d.FirstIndex+1)
		} else {
			n = max(n, len(p.Value))
		}
	}
	return n
}

// feature returns the position, from 0, of the feature in p.Value[k].
func (p Point) feature(k, firstIndex int) int {
	if p.Index == nil {
		return k
	}
	return int(p.Index[k]) - firstIndex
}

// maxFeature keeps the length of any point finite.
const maxFeature = 1e300

// validate returns the first fault. Points are numbered from 1.
func (d *Data) validate() error {
	switch {
	case d == nil || len(d.Points) == 0:
		return errors.New("svm: there are no points")
	case len(d.Labels) != len(d.Points):
		return fmt.Errorf("svm: there are %d labels for %d points", len(d.Labels), len(d.Points))
	case d.FirstIndex != 0 && d.FirstIndex != 1:
		return fmt.Errorf("svm: FirstIndex is %d, not 0 or 1", d.FirstIndex)
	}
	for i, p := range d.Points {
		if p.Index != nil && len(p.Index) != len(p.Value) {
			return fmt.Errorf("svm: point %d has %d indices for %d values", i+1, len(p.Index), len(p.Value))
		}
		last := -1
		for k, v := range p.Value {
			j := p.feature(k, d.FirstIndex)
			if j <= last {
				return fmt.Errorf("svm: the indices of point %d do not ascend from %d", i+1, d.FirstIndex)
			}
			if last = j; !(math.Abs(v) <= maxFeature) {
				return fmt.Errorf("svm: point %d holds %v, not a number of size at most %v", i+1, v, maxFeature)
			}
		}
	}
	return nil
}

// canonical spells equal numbers alike, so that +1, 1 and 1.0 are one label.
func canonical(label string) string {
	label = strings.TrimSpace(label)
	if v, ok := labelValue(label); ok {
		return numberLabel(v)
	}
	return label
}

// labelValue reads a label that is a number. Words such as "3d1" stay words.
func labelValue(label string) (float64, bool) {
	v, err := textio.ParseFloat([]byte(label))
	return v, err == nil && !strings.ContainsAny(label, "dD")
}

func numberLabel(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// classes is the division of the labels into two.
type classes struct {
	positive, negative string
	signs              []float64 // ±1 for each point
}

// divide sets the class named positive against the rest. If positive is empty
// there must be two classes, and the later in numeric or alphabetic order is it.
func divide(labels []string, positive string) (classes, error) {
	spelling := map[string]string{}
	var names []string
	for _, label := range labels {
		if _, ok := spelling[label]; !ok {
			spelling[label] = canonical(label)
			names = append(names, spelling[label])
		}
	}
	slices.SortFunc(names, compareLabels)
	names = slices.Compact(names)
	switch {
	case len(names) == 1:
		return classes{}, fmt.Errorf("svm: every point has the label %s, and two classes are needed", listLabels(names))
	case positive == "" && len(names) > 2:
		return classes{}, fmt.Errorf("svm: there are %d labels (%s); name the positive one, to set it against the rest", len(names), listLabels(names))
	case positive == "":
		positive = names[1]
	}
	at, err := findLabel(names, canonical(positive))
	if err != nil {
		return classes{}, err
	}
	c := classes{positive: names[at], negative: "not " + names[at], signs: make([]float64, len(labels))}
	if len(names) == 2 {
		c.negative = names[1-at]
	}
	for i, label := range labels {
		if c.signs[i] = -1; spelling[label] == c.positive {
			c.signs[i] = 1
		}
	}
	return c, nil
}

// findLabel returns the position of label, or of the one name that differs from it in letter case.
func findLabel(names []string, label string) (int, error) {
	alike := func(name string) bool { return strings.EqualFold(name, label) }
	at := slices.Index(names, label)
	if at < 0 {
		at = slices.IndexFunc(names, alike)
	}
	if at < 0 {
		return 0, fmt.Errorf("svm: no point has the label %q; the labels are %s", label, listLabels(names))
	}
	for _, name := range names {
		if len(names) > 2 && name != names[at] && alike(name) {
			return 0, fmt.Errorf("svm: the labels %q and %q differ only in letter case; spell each class one way", names[at], name)
		}
	}
	return at, nil
}

func compareLabels(a, b string) int {
	x, aNumber := labelValue(a)
	y, bNumber := labelValue(b)
	switch {
	case aNumber && bNumber:
		return cmp.Compare(x, y)
	case aNumber:
		return -1
	case bNumber:
		return 1
	}
	return strings.Compare(a, b)
}

func listLabels(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), 8)] {
		quoted = append(quoted, textio.Quote([]byte(name)))
	}
	if len(quoted) < len(names) {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
