package recentred

import (
	"context"
	"errors"
	"math"
)

var errUnstable = errors.New("the linear system is unstable")

// regulariser is what the oracle knows of its factor's health.
type regulariser struct {
	tolerance      float64 // for what a pair misses, against its σ
	tilted         float64 // by so many powers of ten
	careful        bool    // the factor has begun to need refining
	factored       bool    // the system is factored at the learner's point
	lost           int     // pivots, by the last factorisation
	factorisations int     // since they were last counted
	givesWay       func() bool
	setbacks       int // changes of the regularisation that did not help
}

// regularise sets the regularisation for an x that is balance times as large as s.
func (o *oracle) regularise(balance float64) {
	s := o.system
	o.tolerance, o.balance = 0.05*math.Sqrt(balance), balance
	s.Ridge, s.ColumnFloor, s.RowFloor = 1e-14, 1e-9/balance, 1e-9*balance
}

// refactor factors the system. After a lost pivot, every pair needs checking.
func (o *oracle) refactor(ctx context.Context) (err error) {
	o.lost, err = o.factor(ctx)
	o.factorisations++
	o.careful = o.careful || o.lost > 0
	return err
}

// tilt trades one floor for the other, by what a solve missed before it was refined.
// Each floor spoils its own equations, and shields the other's from rounding.
func (o *oracle) tilt(s shortfall, tolerance float64) {
	if len(o.inexact) == 0 || !(max(s.rows, s.columns) > tolerance/100) {
		return
	}
	const most, decades = 4.0, 4
	by := min(max(math.Sqrt(s.rows/s.columns), 1/most), most)
	if after := o.tilted + math.Log10(by); math.Abs(after) < decades {
		o.tilted = after
		o.system.RowFloor, o.system.ColumnFloor = o.system.RowFloor/by, o.system.ColumnFloor*by
	}
}

// spanWell is span, with a new factor. While the basis is far from its equations it
// factors again: with more regularisation if pivots are lost, and else with less.
func (o *oracle) spanWell(ctx context.Context) error {
	const tolerable, mostSetbacks, leastRidge, mostRidge = 300, 3, 1e-15, 1e-9
	var missed shortfall
	attempt := func() (err error) {
		if !o.factored {
			err = o.refactor(ctx)
		}
		if o.factored = false; err == nil {
			missed = o.span()
		}
		return err
	}
	err := attempt()
	for s := o.system; err == nil && missed.excess > tolerable && o.setbacks < mostSetbacks; {
		before, was := missed.excess, s.Regularisation
		switch {
		case o.lost > 0 && o.Free > 0 && o.givesWay():
			return errUnstable
		case o.lost > 0 && s.Ridge < mostRidge:
			s.Ridge, s.RowFloor, s.ColumnFloor = 100*s.Ridge, 10*s.RowFloor, 10*s.ColumnFloor
		case len(o.inexact) > 0 && (o.setbacks%2 == 0 || s.Ridge <= leastRidge):
			if missed.columns > missed.rows {
				s.ColumnFloor /= 1000
			} else {
				s.RowFloor /= 1000
			}
		case s.Ridge > leastRidge:
			s.Ridge /= 30
		default:
			return nil
		}
		if err = attempt(); err != nil || missed.excess < before/2 || o.lost > 0 && s.Ridge > was.Ridge && s.Ridge < mostRidge {
			continue
		}
		if o.setbacks++; !(missed.excess < 2*before) {
			s.Regularisation = was
			err = attempt()
		}
		break
	}
	return err
}
