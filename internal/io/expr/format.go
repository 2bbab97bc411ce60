package expr

import (
	"math"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/model"
)

// Append appends text that parses back to e: the same terms, in order, to the bit.
// No term's index may be Whole.
func Append(dst []byte, variables []model.Variable, e Linear) []byte {
	for i, t := range e.Terms {
		dst = appendSign(dst, t.Coef, i == 0)
		if size := math.Abs(t.Coef); size != 1 {
			dst = append(strconv.AppendFloat(dst, size, 'g', -1, 64), '*')
		}
		dst = appendEntry(dst, &variables[t.Variable], t.Index)
	}
	if e.Constant != 0 || len(e.Terms) == 0 {
		dst = appendSign(dst, e.Constant, len(e.Terms) == 0)
		dst = strconv.AppendFloat(dst, math.Abs(e.Constant), 'g', -1, 64)
	}
	return dst
}

func appendSign(dst []byte, value float64, first bool) []byte {
	switch negative := math.Signbit(value); {
	case first && negative:
		return append(dst, '-')
	case first:
		return dst
	case negative:
		return append(dst, " - "...)
	}
	return append(dst, " + "...)
}

func appendEntry(dst []byte, v *model.Variable, index int) []byte {
	if strings.IndexFunc(v.Name, isLetter) == 0 && strings.TrimLeftFunc(v.Name, inName) == "" {
		dst = append(dst, v.Name...)
	} else {
		dst = append(dst, "'"+strings.ReplaceAll(v.Name, "'", "''")+"'"...)
	}
	if v.Size == 1 {
		return dst
	}
	dst = append(dst, '[')
	row := index / v.Size
	if v.Cone.Parts() > 0 {
		dst = append(strconv.AppendInt(dst, int64(row%v.Size), 10), ',')
	}
	dst = strconv.AppendInt(dst, int64(index%v.Size), 10)
	if part := row / v.Size; part > 0 {
		dst = strconv.AppendInt(append(dst, ','), int64(part), 10)
	}
	return append(dst, ']')
}
