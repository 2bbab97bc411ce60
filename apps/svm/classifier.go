package svm

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/summary"
	"github.com/scsolve/scsolve/internal/io/textio"
)

// formatVersion is the version of the files that Save writes.
const formatVersion = 1

// Classifier gives a point x the positive label if Weights·x + Bias > 0.
type Classifier struct {
	// Weights has one number for each feature. Train gives it length one, so that
	// a score is a signed distance from the hyperplane.
	Weights []float64 `json:"weights"`
	Bias    float64   `json:"bias"`

	// Positive and Negative name the classes. If one class was set against
	// several, Negative is "not" and the positive label.
	Positive string `json:"positive"`
	Negative string `json:"negative"`

	// FirstIndex is the index by which the training file calls the first feature.
	FirstIndex int `json:"first_index"`

	// Indices is nil unless the features are too many to list. It then holds the
	// index of each of Weights, ascending, and the other features weigh nothing.
	Indices []int32 `json:"indices,omitempty"`

	// Names holds the features' names, if the training file had a header.
	Names []string `json:"features,omitempty"`
}

// features returns the number of features.
func (c *Classifier) features() int {
	if k := len(c.Indices); k > 0 {
		return int(c.Indices[k-1]) - c.FirstIndex + 1
	}
	return len(c.Weights)
}

// weight returns the weight of the feature at position j.
func (c *Classifier) weight(j int) float64 {
	if c.Indices != nil {
		at, ok := slices.BinarySearch(c.Indices, int32(j+c.FirstIndex))
		if j = at; !ok {
			return 0
		}
	}
	if j < 0 || j >= len(c.Weights) {
		return 0
	}
	return c.Weights[j]
}

// Score returns Weights·p + Bias. A feature unseen in training counts for nothing.
func (c *Classifier) Score(p Point) float64 {
	score, _ := c.score(p)
	return score
}

// score also returns a bound on the score's rounding error.
func (c *Classifier) score(p Point) (score, rounding float64) {
	if p.Index != nil {
		p.Value = p.Value[:min(len(p.Value), len(p.Index))]
	}
	score, size := c.Bias, math.Abs(c.Bias)
	for k, v := range p.Value {
		term := v * c.weight(p.feature(k, c.FirstIndex))
		score, size = score+term, size+math.Abs(term)
	}
	return score, float64(len(p.Value)+1) * roundoff * size
}

// Predict returns the label that c gives p.
func (c *Classifier) Predict(p Point) string {
	if c.Score(p) > 0 {
		return c.Positive
	}
	return c.Negative
}

// Mistakes returns how many of data's labelled points c puts in the wrong class.
// Every label but the positive one counts as negative.
func (c *Classifier) Mistakes(data *Data) int {
	n := 0
	for i, label := range data.Labels[:min(len(data.Labels), len(data.Points))] {
		if (c.Score(data.Points[i]) > 0) != (label == c.Positive || canonical(label) == c.Positive) {
			n++
		}
	}
	return n
}

// saved is the part of a file that Load reads.
type saved struct {
	FormatVersion int `json:"format_version"`
	*Classifier
}

// Save writes r as JSON: its figures, and the classifier for Load. "separable" is
// null if the run ended before that was decided.
func (r *Result) Save(w io.Writer) error {
	var separable *bool
	if r.Separable || r.Status != scsolve.Undecided {
		separable = &r.Separable
	}
	head := summary.Head{
		Status: r.Status.String(), Reason: r.Reason, Eps: r.Eps, Bound: r.MarginBound, MaxViolation: max(0, -r.Margin),
		Rounds: r.Rounds, Exponentials: r.Exponentials, Seconds: r.Elapsed.Seconds(),
	}
	if r.Separable {
		head.Objective = &r.Margin
	}
	return summary.Write(w, struct {
		summary.Head
		Margin      float64 `json:"margin"`
		MarginBound float64 `json:"margin_bound"`
		Separable   *bool   `json:"separable"`
		Mistakes    int     `json:"mistakes"`
		saved
	}{head, r.Margin, r.MarginBound, separable, r.Mistakes, saved{formatVersion, r.Classifier}})
}

// LoadOptions steer Load. The zero value works.
type LoadOptions struct {
	// MemoryLimit is in bytes; 0 means scsolve.DefaultMemoryLimit.
	MemoryLimit int64
}

// Load reads the classifier in a file that Save wrote. Errors call the file name.
func Load(r io.Reader, name string, options LoadOptions) (*Classifier, error) {
	text, err := textio.NewReader(r, name, options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	file := saved{Classifier: &Classifier{}}
	if err = json.NewDecoder(text).Decode(&file); err == nil {
		err = file.validate()
	}
	if placed := (*textio.Error)(nil); errors.As(err, &placed) {
		return nil, err
	} else if err != nil {
		return nil, textio.Errorf(name, 0, "this is not a saved classifier: %w", err)
	}
	return file.Classifier, nil
}

func (s saved) validate() error {
	switch {
	case len(s.Weights) == 0:
		return errors.New(`it has no "weights"`)
	case s.FormatVersion != formatVersion:
		return fmt.Errorf(`its "format_version" is %d, and only %d is known`, s.FormatVersion, formatVersion)
	case s.Positive == s.Negative:
		return errors.New(`"positive" and "negative" must name two classes`)
	case s.FirstIndex != 0 && s.FirstIndex != 1:
		return fmt.Errorf(`"first_index" is %d, not 0 or 1`, s.FirstIndex)
	case s.Indices != nil && (len(s.Indices) != len(s.Weights) || !slices.IsSorted(s.Indices) || int(s.Indices[0]) < s.FirstIndex):
		return errors.New(`"indices" must ascend from "first_index", one for each weight`)
	case s.Names != nil && len(s.Names) != s.features():
		return fmt.Errorf(`it names %d "features", and has weights for %d`, len(s.Names), s.features())
	}
	return nil
}
