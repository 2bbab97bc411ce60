package parser

import (
	"bytes"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// mpsMatrix is a quadratic section, which adds factor times x'Qx to a row.
type mpsMatrix struct {
	keyword  string
	line     int
	row      int32 // in ROWS, or model.InObjective
	triangle bool  // an entry off the diagonal also stands for its mirror image
	factor   float64
}

func isQuadraticSection(keyword string) bool {
	return keyword == "QUADOBJ" || keyword == "QMATRIX" || keyword == "QSECTION" || keyword == "QCMATRIX"
}

// startMatrix opens the quadratic section that the current line names.
func (r *mpsReader) startMatrix(keyword string) error {
	m := mpsMatrix{keyword: keyword, line: r.Line(), row: model.InObjective, factor: 0.5}
	m.triangle = keyword == "QUADOBJ" || keyword == "QSECTION"
	if name := r.afterKeyword(); len(name) > 0 && (keyword == "QSECTION" || keyword == "QCMATRIX") {
		var err error
		if m.row, err = r.findRow(name); err != nil {
			return err
		}
		if m.row == r.objectiveRow {
			m.row = model.InObjective
		}
	}
	if keyword == "QCMATRIX" {
		if m.factor = 1; m.row == model.InObjective {
			return r.Errorf("QCMATRIX is followed by the name of a constraint; the objective takes QUADOBJ or QMATRIX")
		}
	}
	if first, twice := r.matrixLines[m.row]; twice {
		return r.Errorf("one row has two quadratic sections, on line %d and on line %d", first, m.line)
	}
	r.section, r.matrixLines[m.row], r.matrices = keyword, m.line, push(r.matrices, m)
	return r.store(recordBytes)
}

// afterKeyword returns the current line without its first word.
func (r *mpsReader) afterKeyword() []byte {
	_, rest := textio.Field(r.Bytes())
	return bytes.TrimSpace(rest)
}

// addProducts takes a line of a quadratic section.
func (r *mpsReader) addProducts(card *mpsCard) error {
	group := len(r.matrices) - 1
	for k := range card.pairs {
		i, j := card.column, card.targets[k]
		if r.matrices[group].triangle {
			i, j = min(i, j), max(i, j)
		}
		if err := r.products.add(r.lineSource, cell{group: int32(group), variable: i, index: int(j), value: card.values[k]}); err != nil {
			return err
		}
	}
	return nil
}

// quadratic returns the terms of all quadratic sections. places gives the position
// in the problem of each row of the file, or a negative number if it was dropped.
func (r *mpsReader) quadratic(places []int) ([]model.QuadraticTerm, error) {
	if err := r.products.sort(r.lineSource, len(r.matrices)); err != nil {
		return nil, err
	}
	var list coordinates
	for g, m := range r.matrices {
		row := model.InObjective
		if m.row != model.InObjective {
			if row = places[m.row]; row < 0 {
				continue
			}
		}
		members := r.products.members(g, g+1)
		symmetric := true
		for _, k := range members {
			c := r.products.at(k)
			i, j, factor := int(c.variable), c.index, m.factor
			if m.triangle && i != j {
				factor *= 2
			} else if symmetric && r.mirrorImage(members, c) != c.value {
				symmetric = false
				r.warnf(c.line, "%s lists both triangles, but its entries for %q and %q differ; the matrix is taken as it stands",
					m.keyword, r.columns[i].name, r.columns[j].name)
			}
			list.add(factor*c.value, row, min(i, j), max(i, j))
		}
	}
	return r.scalarProducts(list)
}

// mirrorImage returns the value across the diagonal from c, among sorted cells.
func (r *mpsReader) mirrorImage(members []int32, c *cell) float64 {
	image := &cell{variable: int32(c.index), index: int(c.variable)}
	k, found := slices.BinarySearchFunc(members, image, func(k int32, d *cell) int { return r.products.at(k).comparePlace(d) })
	if !found {
		return 0
	}
	return r.products.at(members[k]).value
}

// writeMatrices writes QUADOBJ, the lower triangle of P in x'Px/2, and for each
// quadratic row a QCMATRIX, the whole of Q in x'Qx.
func (f *mpsFile) writeMatrices(out *lineWriter) {
	row := -1
	for _, e := range f.products {
		if e.at[0] != row {
			if row = e.at[0]; row == 0 {
				out.words("QUADOBJ").end()
			} else {
				out.words("QCMATRIX", f.rows[row].name).end()
			}
		}
		out.words("    ", f.columns[e.at[1]].name, f.columns[e.at[2]].name).float(e.value).end()
	}
}

// addProduct adds a term, coef times the columns i <= j, to a row of the file.
func (f *mpsFile) addProduct(row, i, j int, coef float64) {
	switch {
	case row > 0:
		f.products.add(coef/2, row, i, j)
		f.products.add(coef/2, row, j, i)
	case i == j:
		f.products.add(2*coef, row, i, j)
	default:
		f.products.add(coef, row, i, j)
	}
}
