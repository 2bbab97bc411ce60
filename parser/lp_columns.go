package parser

import (
	"bytes"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

type lpColumn struct {
	name string
	interval
	hasLower  bool // in Bounds
	upperLine int
	binary    bool
}

// column returns the position of a variable, which its first mention declares.
func (r *lpReader) column(name []byte, line int) (int, error) {
	if j, known := r.columnIndex[string(name)]; known {
		return j, nil
	}
	if !r.warnedOfName && looksLikeArithmetic(name) {
		r.warnedOfName = true
		r.warnf(line, "%s is read as the name of a variable, as are others like it", textio.Quote(name))
	}
	c := lpColumn{name: string(name), interval: interval{0, math.Inf(1)}}
	r.columnIndex[c.name] = len(r.columns)
	r.columns = push(r.columns, c)
	return len(r.columns) - 1, r.store(recordBytes + int64(len(name)))
}

// looksLikeArithmetic reports a lawful name that was likely meant as something
// else, such as those in "2 3", "2 (x + y)", "x/2" and "x + nan".
func looksLikeArithmetic(name []byte) bool {
	count := func(mark string) int { return bytes.Count(name, []byte(mark)) }
	last := lpToken{kind: lpWord, text: name[bytes.LastIndexByte(name, '/')+1:]}
	return last.isNumber() || last.isInfinity() || last.is("nan") || count("(") != count(")") || count("[") != count("]")
}

// lpOperand is one side of a bound, before it is known to be a number or a name.
type lpOperand struct {
	lpToken
	sign   float64
	signed bool
}

func (r *lpReader) readOperand() (o lpOperand, err error) {
	if o.sign, o.signed = r.sign(); r.token.kind != lpWord {
		return o, r.expected("a number or a variable")
	}
	o.lpToken = r.token
	o.text = slices.Clone(o.text)
	r.advance()
	return o, nil
}

func (o *lpOperand) isValue() bool { return o.isNumber() || o.isInfinity() }

// nameRank says how surely an operand is the variable, and not the value.
func (r *lpReader) nameRank(o *lpOperand) int {
	_, known := r.columnIndex[string(o.text)]
	switch {
	case o.signed:
		return 0
	case !o.isValue():
		return 3
	case known:
		return 2
	}
	return 1
}

// readBound reads "x free", "x relation v", "v relation x", or a range.
func (r *lpReader) readBound() error {
	left, err := r.readOperand()
	if err != nil {
		return err
	}
	if !left.signed && r.token.is("free") {
		r.advance()
		j, err := r.column(left.text, left.line)
		r.columns[j].interval, r.columns[j].hasLower = interval{math.Inf(-1), math.Inf(1)}, true
		return err
	}
	relation := r.token.kind
	if !relation.isRelation() {
		return r.expected("<=, >=, = or free in a bound on one variable")
	}
	r.advance()
	right, err := r.readOperand()
	if err != nil {
		return err
	}
	isRange := r.token.kind.isRelation()
	name, value, toValue := &left, &right, relation
	lead := r.nameRank(&left) - r.nameRank(&right)
	if isRange || lead < 0 {
		name, value, toValue = &right, &left, relation.reversed()
	} else if lead == 0 && left.isValue() && relation != lpEqual {
		return textio.Errorf(r.Name(), left.line, "cannot tell which of %v and %v is the variable; give the bound both its limits", &left.lpToken, &right.lpToken)
	}
	if name.signed || !value.isValue() {
		return textio.Errorf(r.Name(), left.line, "a bound compares one variable, with no sign, to a number; found %v and %v", &left.lpToken, &right.lpToken)
	}
	j, err := r.column(name.text, name.line)
	if err != nil {
		return err
	}
	c := &r.columns[j]
	v, _ := textio.ParseLimit(value.text) // which is a value
	c.hasLower = c.hasLower || isRange || toValue != lpAtMost
	c.upperLine = value.line
	if err := r.restrict(&c.interval, toValue, value.sign*v+0, value.line); err != nil || !isRange {
		return err
	}
	return r.readLimit(&c.interval, relation)
}

// readDeclaration reads one name of a section that lists variables. HiGHS writes
// such sections even when they are empty, so only a name in them is refused.
func (r *lpReader) readDeclaration() error {
	switch {
	case r.section == lpSemiContinuous:
		return r.errorf("semi-continuous variables are not supported")
	case r.section == lpSOS:
		return r.errorf("special ordered sets (SOS) are not supported")
	case r.token.kind != lpWord:
		return r.expected("the name of a variable")
	}
	title := "General"
	if r.section == lpBinaries {
		title = "Binary"
	}
	if err := r.integers(r.token.line, "section "+title); err != nil {
		return err
	}
	j, err := r.column(r.token.text, r.token.line)
	r.columns[j].binary = r.columns[j].binary || r.section == lpBinaries
	r.advance()
	return err
}

func (r *lpReader) variables() []model.Variable {
	variables := make([]model.Variable, len(r.columns))
	var slab []float64
	warned := false
	for j, c := range r.columns {
		if c.hi < 0 && !c.hasLower && !warned {
			warned = true
			r.warnf(c.upperLine, "%q has a negative upper bound, and keeps the lower bound 0, which no number meets; write -inf for none", c.name)
		}
		if c.binary {
			c.lo, c.hi = max(c.lo, 0), min(c.hi, 1)
		}
		variables[j] = scalarVariable(c.name, c.lo, c.hi, &slab, 2*len(r.columns))
	}
	return variables
}
