package main

import (
	"cmp"
	"fmt"
	"math"
	"os"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/io/report"
	"github.com/scsolve/scsolve/internal/io/solution"
	"github.com/scsolve/scsolve/internal/io/summary"
	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// verdict is what verify prints with --json.
type verdict struct {
	Accepted bool    `json:"accepted"`
	Status   string  `json:"status"`
	Eps      float64 `json:"eps"`
	Reason   string  `json:"reason"`
	// Rule is the one that judged. Today is why today's would reject what an older one accepts.
	Rule  int    `json:"rule"`
	Today string `json:"today,omitempty"`
}

func runVerify(o *options) (exitCode, error) {
	p, err := o.readProblem()
	if err != nil {
		return exitError, err
	}
	r, err := o.readSolution(o.files[1], p)
	if err != nil {
		return exitError, err
	}
	r.Eps = cmp.Or(o.eps, r.Eps, scsolve.DefaultEps)
	v := verdict{Accepted: true, Status: r.Status.String(), Eps: r.Eps, Rule: cmp.Or(r.Rule, solution.Rule)}
	word, code := "accepted", exitOK
	if err := scsolve.Verify(p, r); err != nil {
		v.Accepted, v.Reason = false, textio.Printable(err.Error())
		word, code = "rejected", exitError
	} else if v.Reason = claim(r); r.Rule != 0 {
		v.Today = underTodaysRule(p, *r)
	}
	if v.Today != "" && !o.json {
		v.Reason += "\nthat is by the older rule under which the file was saved; today's would reject it: " + v.Today
	}
	switch {
	case o.json:
		return code, summary.Write(os.Stdout, v)
	case o.quiet:
		return code, printText(word + "\n")
	}
	return code, printText(fmt.Sprintf("%s: %s at eps %g\n%s\n", word, v.Status, v.Eps, v.Reason))
}

// underTodaysRule returns why today's rule rejects the result's status, or "". The
// bound is left out, since the two rules do not reckon it alike.
func underTodaysRule(p *model.Problem, r scsolve.Result) string {
	r.Rule, r.Bound = 0, math.NaN()
	if err := scsolve.Verify(p, &r); err != nil {
		return textio.Printable(err.Error())
	}
	return ""
}

// claim says what an accepted result has been shown to mean.
func claim(r *scsolve.Result) string {
	text := [...]string{
		scsolve.Undecided:  "the stated figures are true; an undecided answer claims no more",
		scsolve.Feasible:   "the point lies in its cones and meets the constraints",
		scsolve.Optimal:    "the point meets the constraints, and the multipliers close the gap",
		scsolve.Infeasible: "the multipliers prove that no point exists, whatever eps is",
		scsolve.Unbounded:  "the point meets the constraints, and the ray improves it without end",
	}[r.Status]
	if r.Estimated {
		text += "; the bound is " + report.Basis(true)
	}
	return text
}
