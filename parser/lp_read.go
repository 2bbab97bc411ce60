package parser

import (
	"math"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// lpReader reads the CPLEX LP format. This file has the sections, lp_lex.go the
// tokens, lp_rows.go the objective and the constraints, and lp_columns.go the rest.
type lpReader struct {
	lpLexer
	section lpSection
	problem *model.Problem

	columns      []lpColumn
	columnIndex  map[string]int
	warnedOfName bool

	terms    []model.Term // of the current row
	termSlab []model.Term
	products coordinates // at row, column, column
}

type lpSection uint8

const (
	lpNoSection lpSection = iota
	lpMinimize
	lpMaximize
	lpConstraints
	lpBounds
	lpGenerals
	lpBinaries
	lpSemiContinuous
	lpSOS
	lpUnsupported
	lpFinal
)

var lpKeywords = map[string]lpSection{
	"minimize": lpMinimize, "minimise": lpMinimize, "minimum": lpMinimize, "min": lpMinimize,
	"maximize": lpMaximize, "maximise": lpMaximize, "maximum": lpMaximize, "max": lpMaximize,
	"st": lpConstraints, "s.t.": lpConstraints, "st.": lpConstraints, "s.t": lpConstraints,
	"bounds": lpBounds, "bound": lpBounds,
	"generals": lpGenerals, "general": lpGenerals, "gen": lpGenerals,
	"integers": lpGenerals, "integer": lpGenerals, "int": lpGenerals,
	"binaries": lpBinaries, "binary": lpBinaries, "bin": lpBinaries,
	"semis": lpSemiContinuous, "semi": lpSemiContinuous,
	"sos": lpSOS, "pwlobj": lpUnsupported, "pwl": lpUnsupported, "genconstrs": lpUnsupported,
	"end": lpFinal,
}

// lpPhrases are the keywords of two words.
var lpPhrases = [...]struct {
	first, second string
	section       lpSection
}{
	{"subject", "to", lpConstraints}, {"such", "that", lpConstraints}, {"lazy", "constraints", lpConstraints},
	{"user", "cuts", lpUnsupported}, {"general", "constraints", lpUnsupported},
}

func readLP(s *lineSource) (*model.Problem, error) {
	r := &lpReader{lpLexer: lpLexer{lineSource: s}, problem: &model.Problem{Name: s.stem()}, columnIndex: map[string]int{}}
	r.advance()
	r.advance()
	if r.token.kind == lpEnd {
		return nil, r.ended("its objective")
	}
	if section, _ := r.keyword(); section == lpNoSection || section > lpConstraints {
		if r.token.kind == lpLabel {
			return nil, r.expected("Minimize or Maximize with no colon (this is CPLEX's LP format, not lp_solve's)")
		}
		return nil, r.expected("Minimize or Maximize")
	}
	for r.token.kind != lpEnd && r.section != lpFinal {
		if err := r.readSection(); err != nil {
			return nil, err
		}
	}
	switch {
	case r.section != lpFinal:
		r.warnf(r.Line(), "the file has no End, so it may have been cut short")
	case r.token.kind != lpEnd:
		r.warnf(r.token.line, "the text after End is not read")
	}
	for !r.finished && r.Scan() { // gzip's checksum comes last
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(r.columns) == 0 {
		return nil, textio.Errorf(r.Name(), 0, "the file has no variables")
	}
	r.problem.Variables = r.variables()
	var err error
	if r.problem.Quadratic, err = r.scalarProducts(r.products); err != nil {
		return nil, err
	}
	return r.problem, nil
}

// keyword returns the section that the current token would start, and the number
// of its words. The senses are keywords only at first, and st only before the rows.
func (r *lpReader) keyword() (section lpSection, words int) {
	if r.token.kind != lpWord || len(r.token.text) > len("genconstrs") {
		return lpNoSection, 0
	}
	for _, p := range lpPhrases {
		if r.token.is(p.first) && r.next.is(p.second) && (r.next.continues() || p.section == lpConstraints) {
			return p.section, 2
		}
	}
	var store [16]byte
	lower := store[:0]
	for _, c := range r.token.text {
		lower = append(lower, c|0x20)
	}
	section = lpKeywords[string(lower)]
	if section <= lpMaximize && r.section != lpNoSection || section == lpConstraints && r.section >= lpConstraints {
		return lpNoSection, 0
	}
	return section, 1
}

// atKeyword reports whether the section ends here, where a name could stand too.
// Writers let variables be called bin or end, and then indent them or follow them
// with more on the line.
func (r *lpReader) atKeyword() bool {
	section, words := r.keyword()
	if section == lpNoSection || words == 2 {
		return words == 2 || r.token.kind == lpEnd
	}
	if _, known := r.columnIndex[string(r.token.text)]; known && (r.token.indented || r.next.continues()) {
		return false
	}
	signMayFollow := section == lpConstraints || section == lpBounds || section == lpSemiContinuous
	return !r.next.continues() || !r.next.kind.isRelation() && (signMayFollow || !r.next.kind.isSign())
}

// readSection reads from a keyword up to the next.
func (r *lpReader) readSection() error {
	section, words := r.keyword()
	title := string(r.token.text)
	if words == 2 {
		title += " " + string(r.next.text)
	}
	switch section {
	case lpNoSection:
		return r.expected("+, - or the next section")
	case lpUnsupported:
		return r.errorf("the section %s is not supported", title)
	}
	for range words {
		r.advance()
	}
	r.section = section
	statement := r.readDeclaration
	switch section {
	case lpFinal:
		return nil
	case lpMinimize, lpMaximize:
		return r.readObjective()
	case lpConstraints:
		if strings.EqualFold(title, "lazy constraints") && r.token.continues() && r.token.isNumber() {
			r.advance() // how lazy they are
		}
		statement = r.readConstraint
	case lpBounds:
		statement = r.readBound
	case lpSemiContinuous:
		if r.token.kind == '-' && r.next.kind == lpWord { // semi-continuous
			r.advance()
			r.advance()
		}
	}
	for !r.atKeyword() {
		if err := statement(); err != nil {
			return err
		}
	}
	return nil
}

// sign reads any number of signs, and returns their product and whether there was one.
func (r *lpReader) sign() (sign float64, signed bool) {
	for sign = 1; r.token.kind.isSign(); r.advance() {
		if signed = true; r.token.kind == '-' {
			sign = -sign
		}
	}
	return sign, signed
}

// limit reads a number or an infinity, after the given sign.
func (r *lpReader) limit(sign float64) (float64, error) {
	if !r.token.isNumber() && !r.token.isInfinity() {
		return 0, r.expected("a number")
	}
	v, err := textio.ParseLimit(r.token.text)
	if err != nil {
		return 0, r.errorf("%w", err)
	}
	r.advance()
	return sign*v + 0, nil // which turns -0 into 0
}

// interval is the limits of a row or a column.
type interval struct{ lo, hi float64 }

// restrict applies "relation v" to the interval.
func (r *lpReader) restrict(in *interval, relation lpKind, v float64, line int) error {
	if relation != lpAtLeast {
		in.hi = v
	}
	if relation != lpAtMost {
		in.lo = v
	}
	if math.IsInf(in.lo, 1) || math.IsInf(in.hi, -1) {
		return textio.Errorf(r.Name(), line, "no number meets the limit %v", v)
	}
	return nil
}

// readLimit reads a relation and its number, and applies them to the interval.
// If the interval has a limit from its left already, before is that relation.
func (r *lpReader) readLimit(in *interval, before lpKind) error {
	relation, line := r.token.kind, r.token.line
	if before != lpEnd && (relation != before || relation == lpEqual) {
		return r.errorf("the two relations of a range are both <= or both >=")
	}
	r.advance()
	sign, _ := r.sign()
	v, err := r.limit(sign)
	if err != nil {
		return err
	}
	return r.restrict(in, relation, v, line)
}
