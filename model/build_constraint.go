package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// own returns e with merged terms, or with the reason that p cannot use it.
func (p *Problem) own(e Expr) Expr {
	if e.err == nil && e.problem != nil && e.problem != p {
		e.err = errors.New("it uses the variables of another problem")
	}
	if e.err == nil && !finite(e.constant) {
		e.err = fmt.Errorf("a constant is %v", e.constant)
	}
	return e.merged()
}

// constrain has build state one constraint, which is at that position among those of
// its kind that are not auxiliary.
func (p *Problem) constrain(kind string, position int, name string, build func(*lowering)) {
	l := lowering{p: p, out: p, owner: name, variable: -1}
	if name == "" {
		l.owner = kind + " " + strconv.Itoa(position+1)
	}
	build(&l)
	p.remember(kind, position, name, l.err)
}

func (p *Problem) constrainRows(name string, build func(*lowering)) {
	p.constrain("row", len(p.Rows)-len(p.Auxiliary.Rows), name, build)
}

// namedRow adds one of the user's rows.
func (l *lowering) namedRow(name string, e Expr, lower, upper float64) {
	if offset := l.row(name, nil, e, lower, upper); offset != 0 && name != "" {
		if l.p.offsets == nil {
			l.p.offsets = map[string]float64{}
		}
		l.p.offsets[name] = offset
	}
}

// AtLeast adds the row e >= limit, for a concave e. The name of any constraint may be empty.
func (p *Problem) AtLeast(name string, e Expr, limit float64) { p.Between(name, e, limit, math.Inf(1)) }

// AtMost adds the row e <= limit, for a convex e.
func (p *Problem) AtMost(name string, e Expr, limit float64) { p.Between(name, e, math.Inf(-1), limit) }

// Equal adds the row e = value, for an affine e.
func (p *Problem) Equal(name string, e Expr, value float64) { p.Between(name, e, value, value) }

// Between adds the row lower <= e <= upper.
func (p *Problem) Between(name string, e Expr, lower, upper float64) {
	p.constrainRows(name, func(l *lowering) { l.namedRow(name, e, lower, upper) })
}

// BetweenEach adds the row lower[i] <= v[i] <= upper[i], called name[i], for each
// entry of v. A nil slice sets no limit, and the same slice twice states equalities.
func (p *Problem) BetweenEach(name string, v Vector, lower, upper []float64) {
	p.constrainRows(name, func(l *lowering) {
		if l.err = v.err; l.err == nil {
			l.err = checkLimits(lower, upper, v.size, v.describe())
		}
		for i := 0; i < v.size && l.err == nil; i++ {
			l.namedRow(entryRowName(name, i), v.entry(i), limitAt(lower, i, -1), limitAt(upper, i, 1))
		}
	})
}

// AtLeastEach adds the row v[i] >= w[i], called name[i], for each entry of v. Here and
// in AtMostEach and EqualEach, a w of one entry stands for as many as v has. A constant
// w[i] is the row's limit; any other is taken from v[i], and the limit is 0.
func (p *Problem) AtLeastEach(name string, v, w Vector) { p.compare(name, v, w, 0, math.Inf(1)) }

// AtMostEach adds the row v[i] <= w[i], called name[i], for each entry of v.
func (p *Problem) AtMostEach(name string, v, w Vector) { p.compare(name, v, w, math.Inf(-1), 0) }

// EqualEach adds the row v[i] = w[i], called name[i], for each entry of v.
func (p *Problem) EqualEach(name string, v, w Vector) { p.compare(name, v, w, 0, 0) }

// compare keeps v - w between lower and upper, each of which is 0 or infinite.
func (p *Problem) compare(name string, v, w Vector, lower, upper float64) {
	p.constrainRows(name, func(l *lowering) {
		if l.err = cmp.Or(v.err, w.err); w.size != v.size && w.size != 1 {
			l.fail("%s does not match %s", v.describe(), w.describe())
		}
		for i := 0; i < v.size && l.err == nil; i++ {
			left, right, limits := v.entry(i), w.entry(i%w.size), [2]float64{lower, upper}
			limit, constant := right.Constant()
			if !constant {
				left = left.Minus(right)
			}
			for side := range limits {
				limits[side] = cmp.Or(limits[side], limit)
			}
			l.namedRow(entryRowName(name, i), left, limits[0], limits[1])
		}
	})
}

func entryRowName(name string, i int) string {
	if name == "" {
		return ""
	}
	return name + "[" + strconv.Itoa(i) + "]"
}

func checkLimits(lower, upper []float64, size int, what string) error {
	for _, limits := range [2][]float64{lower, upper} {
		if limits != nil && len(limits) != size {
			return fmt.Errorf("%d limits for %s", len(limits), what)
		}
	}
	return nil
}

func limitAt(limits []float64, i, side int) float64 {
	if limits == nil {
		return math.Inf(side)
	}
	return limits[i]
}

// RowsNamed returns the positions in Rows of the constraint with that name: of the
// rows called name, name[0], name[1] and so on that are not auxiliary.
func (p *Problem) RowsNamed(name string) (positions []int) {
	for i := range p.Rows {
		index, ok := strings.CutPrefix(p.Rows[i].Name, name)
		if len(index) > 2 && index[0] == '[' && strings.TrimLeft(index[1:], "0123456789") == "]" {
			index = ""
		}
		if ok && index == "" && name != "" && !listed(p.Auxiliary.Rows, i) {
			positions = append(positions, i)
		}
	}
	return positions
}

// SetLimits gives the rows of a named constraint new limits, one for each, as if the
// constraint had been added with them. A nil slice sets no limit. A row that is not
// affine takes none on a side that has none. After an error nothing has changed.
//
// A problem that is read from a file has its rows' constants in their limits, so there
// the limits are those of the terms alone.
func (p *Problem) SetLimits(name string, lower, upper []float64) error {
	positions := p.RowsNamed(name)
	if positions == nil {
		return fmt.Errorf("no row is called %q", name)
	}
	if err := checkLimits(lower, upper, len(positions), fmt.Sprintf("%q, of %d rows", name, len(positions))); err != nil {
		return err
	}
	rows := make([]Row, len(positions))
	for k, i := range positions {
		old, r := &p.Rows[i], &rows[k]
		r.Min, r.Max = limitAt(lower, k, -1)-p.offsets[old.Name], limitAt(upper, k, 1)-p.offsets[old.Name]
		err := p.validateRow(r)
		if gains := old.Min <= -NoBound && r.Min > -NoBound || old.Max >= NoBound && r.Max < NoBound; gains && p.curved(i) {
			err = errors.New("it is not affine, so it takes no limit on a side that has none")
		}
		if err != nil {
			return fmt.Errorf("%s: %w", p.placeOfRow(i), err)
		}
	}
	for k, i := range positions {
		p.Rows[i].Min, p.Rows[i].Max = rows[k].Min, rows[k].Max
	}
	return nil
}

func (p *Problem) curved(row int) bool {
	return slices.ContainsFunc(p.Rows[row].Terms, func(t Term) bool { return listed(p.Auxiliary.Variables, t.Variable) }) ||
		slices.ContainsFunc(p.Quadratic, func(t QuadraticTerm) bool { return t.Row == row })
}
