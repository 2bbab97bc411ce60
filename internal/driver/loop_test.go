package driver

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

// floor is: minimise x subject to x >= 1, whose multiplier is 1.
func floor() *model.Problem {
	x := []model.Term{{Coef: 1}}
	return &model.Problem{
		Variables: []model.Variable{{Name: "x", Cone: model.NonNeg, Size: 1}},
		Rows:      []model.Row{{Name: "demand", Terms: x, Min: 1, Max: math.Inf(1)}},
		Objective: &model.Objective{Terms: x},
	}
}

// script plays given points of floor, makes one claim of each, and then stalls.
type script struct {
	method.Settings
	points       []float64
	claim        method.Claim
	round, kept  int
	timesRefused int
}

func (s *script) at(round int) judge.Answer {
	return judge.Answer{X: []judge.Value{{Data: []float64{s.points[round]}}}, Y: []float64{1}}
}

func (s *script) Play(context.Context) (method.Play, error) {
	return method.Play{Claim: s.claim, Error: math.Abs(s.points[s.round] - 1)}, nil
}

func (s *script) Respond(context.Context) error {
	if s.round+1 == len(s.points) {
		return method.ErrStalled
	}
	return nil
}

func (s *script) Update(context.Context) error {
	s.round++
	s.Counts.Rounds++
	return nil
}

func (s *script) Answer(context.Context) judge.Answer { return s.at(s.round) }
func (s *script) Keep()                               { s.kept = s.round }
func (s *script) Kept(context.Context) judge.Answer   { return s.at(s.kept) }
func (s *script) Refused(judge.Measures)              { s.timesRefused++ }

func (s *script) entry(name string) entry {
	return entry{name: name, build: func(_ context.Context, settings method.Settings) (method.Method, error) {
		s.Settings = settings
		return s, nil
	}}
}

func settings(eps float64) Settings {
	return Settings{Settings: method.Settings{Eps: eps, Threads: 1, MemoryLimit: 1 << 30, Counts: &method.Counts{}}}
}

func follow(t *testing.T, s Settings, plan ...entry) (*Outcome, *driver) {
	t.Helper()
	d := newDriver(floor(), s)
	o, err := d.follow(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	return o, d
}

func TestOnlyTheJudgeDecides(t *testing.T) {
	for _, claim := range []method.Claim{method.Solved, method.NoPoint, method.Ray} {
		if o, _ := follow(t, settings(1e-4), (&script{points: []float64{3, 0.5}, claim: claim}).entry("liar")); o.Status != Undecided {
			t.Errorf("the false claim %d gave the status %d", claim, o.Status)
		}
	}
	eager := &script{points: []float64{3, 0.5, 1, 7}, claim: method.Solved}
	if o, d := follow(t, settings(1e-4), eager.entry("eager")); o.Status != Optimal || d.Counts.Rounds != 2 || eager.timesRefused != 2 {
		t.Errorf("status %d after %d rounds and %d refusals", o.Status, d.Counts.Rounds, eager.timesRefused)
	}
	for _, eps := range []float64{1e-4, 1e-9} {
		if o, _ := follow(t, settings(eps), (&script{points: []float64{3, 1, 2}}).entry("modest")); o.Status != Optimal {
			t.Errorf("at eps %g, an optimum that was never claimed gave the status %d", eps, o.Status)
		}
	}
}

func TestAStallReturnsTheBestPointAndNamesWhatItMisses(t *testing.T) {
	o, _ := follow(t, settings(1e-4), (&script{points: []float64{3, 0.99, 0.5}}).entry("first"), (&script{points: []float64{4}}).entry("second"))
	if o.Status != Undecided || o.Answer.X[0].Data[0] != 0.99 || !strings.Contains(o.Reason, `"demand" is violated by 0.01`) {
		t.Errorf("status %d at %v: %s", o.Status, o.Answer.X, o.Reason)
	}
}

func TestTheNextMethodGoesOnFromANearPoint(t *testing.T) {
	for start, handed := range map[float64]bool{0.99: true, 50: false} {
		second := &script{points: []float64{1}}
		o, d := follow(t, settings(1e-4), (&script{points: []float64{start}}).entry("first"), second.entry("second"))
		if o.Status != Optimal || !slices.Equal(d.methods, []string{"first", "second"}) || (second.Start.X != nil) != handed {
			t.Errorf("from %g: status %d by %v, which began at %v", start, o.Status, d.methods, second.Start.X)
		}
	}
}

func TestAMethodThatCannotStartIsPassedOver(t *testing.T) {
	refusal := errors.New("no room")
	refuses := entry{build: func(context.Context, method.Settings) (method.Method, error) { return nil, refusal }}
	if _, err := newDriver(floor(), settings(1e-4)).follow(t.Context(), []entry{refuses}); !errors.Is(err, refusal) {
		t.Errorf("with no other method, the error is %v", err)
	}
	if o, _ := follow(t, settings(1e-4), refuses, (&script{points: []float64{2}}).entry("other")); !strings.Contains(o.Reason, "no room") {
		t.Errorf("the reason is %q", o.Reason)
	}
}

func TestTheRoundLimitEndsEveryMethod(t *testing.T) {
	s := settings(1e-4)
	s.MaxRounds = 1
	o, d := follow(t, s, (&script{points: []float64{3, 2, 1}}).entry("first"), (&script{points: []float64{1}}).entry("second"))
	if o.Status != Undecided || o.Answer.X[0].Data[0] != 2 || len(d.methods) != 1 || !strings.Contains(o.Reason, "round limit") {
		t.Errorf("status %d at %v by %v: %s", o.Status, o.Answer.X, d.methods, o.Reason)
	}
}
