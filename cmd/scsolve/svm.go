package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scsolve/scsolve/apps/svm"
	"github.com/scsolve/scsolve/internal/io/outfile"
	"github.com/scsolve/scsolve/internal/io/report"
	"github.com/scsolve/scsolve/internal/io/summary"
	"github.com/scsolve/scsolve/internal/io/textio"
)

func runSVM(o *options) (exitCode, error) {
	if o.predict != "" {
		return exitOK, predict(o)
	}
	return runJob(o, func() (*svm.Data, error) { return o.readData(nil) }, train)
}

// readData reads points to train on or, given a classifier, to predict.
func (o *options) readData(c *svm.Classifier) (*svm.Data, error) {
	data, err := readInput(o.files[0], func(r io.Reader, name string) (*svm.Data, error) {
		return svm.Read(r, name, svm.ReadOptions{LabelColumn: o.labelColumn, For: c, MemoryLimit: o.memoryLimit})
	})
	if err == nil {
		o.note(data.Notes...)
	}
	return data, err
}

func train(j *job, data *svm.Data) (answer, error) {
	r, err := svm.Train(j.ctx, data, svm.Settings{
		Eps: j.eps, Bias: j.bias, Positive: j.positive, MaxRounds: j.maxRounds, Threads: j.threads, Progress: j.progress(),
	})
	if err != nil {
		if j.positive == "" && len(slices.Compact(slices.Sorted(slices.Values(data.Labels)))) > 2 {
			err = fmt.Errorf("%w (--positive LABEL)", err)
		}
		return answer{}, err
	}
	r.Reason = j.reason(r.Status, r.Reason)

	var text report.Report
	c := r.Classifier
	text.Status(r.Status.String(), r.Reason)
	text.Add("data", "%s, %s", report.Count(len(data.Points), "point"), report.Count(data.Features(), "feature"))
	text.Add("classes", "%s (positive) against %s", c.Positive, c.Negative)
	if r.Separable {
		text.Add("margin", "%s", report.Number(r.Margin))
	} else {
		text.Add("margin", "none found; this classifier gets %s wrong", report.Count(r.Mistakes, "point"))
	}
	text.Add("bound", "%s (no margin is wider)", report.Number(r.MarginBound))
	if c.Indices == nil {
		text.Add("weights", "%s", report.Vector(c.Weights))
	}
	if j.bias {
		text.Add("bias", "%s", report.Number(c.Bias))
	}
	text.Effort(r.Rounds, r.Exponentials, r.Elapsed)
	return answer{status: r.Status, report: &text, summary: r.Save, whole: r.Save}, nil
}

// prediction is what --predict prints with --json.
type prediction struct {
	Labels   []string `json:"predictions"`
	Mistakes *int     `json:"mistakes,omitempty"` // absent if the data has no labels
}

// predict prints a label for each point, and remarks on the mistakes if the points have labels.
func predict(o *options) error {
	out, err := outfile.Prepare(cmp.Or(o.output, "-"), o.files[0], o.predict)
	if err != nil {
		return err
	}
	c, err := readInput(o.predict, func(r io.Reader, name string) (*svm.Classifier, error) {
		return svm.Load(r, name, svm.LoadOptions{MemoryLimit: o.memoryLimit})
	})
	if err != nil {
		return err
	}
	data, err := o.readData(c)
	if err != nil {
		return err
	}
	var p prediction
	for _, point := range data.Points {
		p.Labels = append(p.Labels, c.Predict(point))
	}
	if data.Labels != nil {
		p.Mistakes = new(c.Mistakes(data))
		n := len(data.Points)
		defer o.note(fmt.Sprintf("%d of %d labels are right (%.2f%%)", n-*p.Mistakes, n, 100*float64(n-*p.Mistakes)/float64(n)))
	}
	return writeUnlessStopped(out, func(w io.Writer) error {
		if o.json {
			return summary.Write(w, p)
		}
		var lines strings.Builder
		for _, label := range p.Labels {
			lines.WriteString(textio.Printable(label) + "\n")
		}
		_, err := io.WriteString(w, lines.String())
		return err
	})
}
