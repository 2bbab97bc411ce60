package parser

import (
	"bytes"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// mpsReader reads MPS. This file has the sections, mps_layout.go the fields of a
// line, and mps_data.go and mps_quadratic.go their meaning.
type mpsReader struct {
	*lineSource
	section string
	fixed   bool // the last line in doubt could only be read by its columns

	name          string
	sense         model.Sense
	objectiveName string // from OBJNAME
	objectiveRow  int32  // or model.InObjective, if there is none

	rows        []mpsRow
	columns     []mpsColumn
	rowIndex    map[string]int32
	columnIndex map[string]int32
	lastColumn  int32
	inIntegers  bool               // between INTORG and INTEND
	sets        map[string]*mpsSet // by section
	cells       cellTable

	matrices    []mpsMatrix
	matrixLines map[int32]int // by row
	products    cellTable     // by matrix
}

// mpsSet is the first named set of a section, which alone is read.
type mpsSet struct {
	name   string
	warned bool
}

func readMPS(s *lineSource) (*model.Problem, error) {
	r := &mpsReader{
		lineSource:   s,
		name:         s.stem(),
		rowIndex:     map[string]int32{},
		columnIndex:  map[string]int32{},
		objectiveRow: model.InObjective,
		matrixLines:  map[int32]int{},
		sets:         map[string]*mpsSet{},
	}
	for r.Scan() {
		if r.split(); len(r.fields) == 0 || r.isComment() {
			continue
		}
		isHeader, err := r.header()
		if err == nil && !isHeader {
			err = r.data()
		}
		if err != nil {
			return nil, err
		}
	}
	if r.Err() != nil || r.section != "ENDATA" {
		return nil, r.ended("ENDATA")
	}
	return r.problem()
}

// isComment reports a star in the first column. One further in starts a comment
// too, except where it may start a name.
func (r *mpsReader) isComment() bool {
	if r.fields[0][0] != '*' {
		return false
	}
	mayBeName := r.listsColumns() || r.section == "RHS" || r.section == "RANGES"
	return r.Bytes()[0] == '*' || !mayBeName || len(r.fields) == 1
}

// listsColumns reports a section whose lines start with the name of a column.
func (r *mpsReader) listsColumns() bool {
	return r.section == "COLUMNS" || isQuadraticSection(r.section)
}

// header starts a section if the line names one. Free MPS lets data start in the
// first column, so a keyword followed by more fields may be a column's name.
func (r *mpsReader) header() (bool, error) {
	preamble := len(r.rows) == 0 && r.section != "ROWS"
	indented := r.Bytes()[0] <= ' '
	if len(r.fields) > 1 && !preamble && (indented || len(r.fields) > 2 && r.listsColumns() && !r.namesFixedRow()) {
		return false, nil
	}
	keyword, alone := strings.ToUpper(string(r.fields[0])), len(r.fields) == 1
	if isQuadraticSection(keyword) {
		return true, r.startMatrix(keyword)
	}
	switch keyword {
	case "SOS", "SETS", "INDICATORS", "CSECTION", "GENCONS", "PWLOBJ", "LAZYCONS", "USERCUTS":
		return true, r.Errorf("the section %s is not supported", keyword)
	}
	if r.section == "ENDATA" { // read on only to find a quadratic appendix
		return true, nil
	}
	switch keyword {
	case "NAME":
		if !preamble {
			return false, nil
		}
		if name := bytes.TrimSpace(bytes.TrimSuffix(r.afterKeyword(), []byte(" FREE"))); len(name) > 0 {
			r.name = string(name)
		}
	case "OBJSENSE", "OBJSENS", "OBJNAME":
		if r.section = keyword; !alone {
			r.fields = r.fields[1:]
			return true, r.data()
		}
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		if !alone {
			return false, nil
		}
	default:
		return false, nil
	}
	r.section = keyword
	return true, nil
}

// namesFixedRow reports whether all that follows the line's first word is the name
// of a row, which in fixed MPS may hold blanks.
func (r *mpsReader) namesFixedRow() bool {
	_, known := r.rowIndex[string(r.afterKeyword())]
	return known
}

func (r *mpsReader) data() error {
	switch r.section {
	case "ENDATA":
		return nil
	case "OBJSENSE", "OBJSENS":
		return r.readSense(&r.sense, r.fields[0])
	case "OBJNAME":
		r.objectiveName = string(bytes.Join(r.fields, []byte(" ")))
		return nil
	case "", "NAME":
		return r.Errorf("expected the section NAME or ROWS of an MPS file, found %s", textio.Quote(r.Bytes()))
	}
	if len(r.fields) == 1 {
		return r.Errorf("unknown section %s", textio.Quote(r.fields[0]))
	}
	if r.section == "COLUMNS" {
		if isMarker, err := r.marker(); isMarker {
			return err
		}
	}
	var card mpsCard
	if err := r.parse(&card); err != nil {
		return err
	}
	switch {
	case r.section == "ROWS":
		return r.addRow(&card)
	case r.section == "COLUMNS":
		return r.addCoefficients(&card)
	case isQuadraticSection(r.section):
		return r.addProducts(&card)
	case !r.inFirstSet(card.name):
		return nil
	case r.section == "BOUNDS":
		return r.addBound(&card)
	}
	return r.addLimits(&card)
}

// marker reads "name 'MARKER' 'INTORG'" and its like.
func (r *mpsReader) marker() (bool, error) {
	n := len(r.fields)
	if len(r.fields[n-2]) < len("MARKER") || !bytes.EqualFold(bytes.Trim(r.fields[n-2], `'"`), []byte("MARKER")) {
		return false, nil
	}
	switch kind := strings.ToUpper(string(bytes.Trim(r.fields[n-1], `'"`))); kind {
	case "INTORG":
		r.inIntegers = true
		return true, r.integers(r.Line(), "MARKER INTORG")
	case "INTEND":
		r.inIntegers = false
		return true, nil
	case "SOSORG", "SOSEND":
		return true, r.Errorf("special ordered sets (MARKER %s) are not supported", kind)
	}
	return false, nil
}

// inFirstSet reports whether a line of RHS, RANGES or BOUNDS is to be read.
func (r *mpsReader) inFirstSet(name []byte) bool {
	if len(name) == 0 {
		return true
	}
	first := r.sets[r.section]
	if first == nil {
		first = &mpsSet{name: string(name)}
		r.sets[r.section] = first
	}
	if first.name != string(name) && !first.warned {
		first.warned = true
		r.warnf(r.Line(), "%s has several sets; only the first, %q, is read", r.section, first.name)
	}
	return first.name == string(name)
}
