package parser

import (
	"bytes"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// cbfBlock is a run of scalar variables or constraints that lie in one cone.
type cbfBlock struct {
	cone        string // as the format spells it
	start, size int
}

// cbfReader reads the Conic Benchmark Format. This file has the structure of a
// problem, and cbf_data.go its coefficients.
type cbfReader struct {
	*lineSource
	keyword string         // of the item being read
	seen    map[string]int // the line of each keyword
	sense   model.Sense

	variables, constraints     []cbfBlock
	variableCount, rowCount    int
	matrixOrders, lmiOrders    []int // of PSDVAR and PSDCON
	objective, rows, lmiValues cellTable
}

func readCBF(s *lineSource) (*model.Problem, error) {
	r := &cbfReader{lineSource: s, seen: map[string]int{}}
	for r.next() {
		previous := r.keyword
		r.keyword = strings.ToUpper(string(r.fields[0]))
		if _, err := textio.ParseFloat(r.fields[0]); err == nil && previous != "" {
			return nil, r.Errorf("%s has more lines than it declares", previous)
		}
		if previous == "" && r.keyword != "VER" {
			return nil, r.Errorf("a CBF file starts with VER, not %s", textio.Quote(r.fields[0]))
		}
		if r.keyword == "CHANGE" {
			r.warnf(r.Line(), "only the first instance is read; what follows CHANGE is passed over")
			break
		}
		if line, twice := r.seen[r.keyword]; twice {
			return nil, r.Errorf("%s is given twice, on line %d and on line %d", r.keyword, line, r.Line())
		}
		if len(r.fields) > 1 {
			return nil, r.Errorf("expected a keyword on a line of its own, found %s", textio.Quote(r.Bytes()))
		}
		r.seen[r.keyword] = r.Line()
		if err := r.item(); err != nil {
			return nil, err
		}
	}
	if r.Err() != nil || r.seen["OBJSENSE"] == 0 {
		return nil, r.ended("OBJSENSE, which is required")
	}
	return r.problem()
}

// next moves to the next line that is neither blank nor a comment.
func (r *cbfReader) next() bool {
	for r.Scan() {
		r.split()
		for k, f := range r.fields {
			if f[0] == '#' {
				r.fields = r.fields[:k]
				break
			}
		}
		if len(r.fields) > 0 {
			return true
		}
	}
	return false
}

// expect moves to the next line, which must have n fields.
func (r *cbfReader) expect(n int) error {
	if !r.next() {
		return r.ended("the end of " + r.keyword)
	}
	if len(r.fields) != n {
		return r.Errorf("%s needs a line of %d fields here, not %s; is its count right?", r.keyword, n, textio.Quote(r.Bytes()))
	}
	return nil
}

// body reads a count, and calls take on each of that many lines of n fields.
func (r *cbfReader) body(n int, take func() error) error {
	if err := r.expect(1); err != nil {
		return err
	}
	return r.lines(r.fields[0], n, take)
}

func (r *cbfReader) lines(count []byte, n int, take func() error) error {
	lines, err := r.count(count, "the count of "+r.keyword, 0)
	for ; err == nil && lines > 0; lines-- {
		if err = r.expect(n); err == nil {
			err = take()
		}
	}
	return err
}

func (r *cbfReader) item() error {
	switch r.keyword {
	case "VER":
		if err := r.expect(1); err != nil {
			return err
		}
		_, err := r.index(r.fields[0], "version", 1, 4)
		return err
	case "OBJSENSE":
		if err := r.expect(1); err != nil {
			return err
		}
		return r.readSense(&r.sense, r.fields[0])
	case "VAR":
		return r.blocks(&r.variables, &r.variableCount)
	case "CON":
		return r.blocks(&r.constraints, &r.rowCount)
	case "PSDVAR":
		return r.orders(&r.matrixOrders)
	case "PSDCON":
		return r.orders(&r.lmiOrders)
	case "INT":
		line := r.Line()
		return r.body(1, func() error {
			if _, err := r.index(r.fields[0], "variable", 0, r.variableCount-1); err != nil {
				return err
			}
			return r.integers(line, "INT")
		})
	case "POWCONES", "POW*CONES":
		return r.Errorf("power cones (%s) are not supported: they are not symmetric cones", r.keyword)
	}
	return r.data()
}

// readSense reads the direction of an objective, as CBF and MPS spell it.
func (s *lineSource) readSense(dst *model.Sense, field []byte) error {
	switch strings.ToUpper(string(field)) {
	case "MIN", "MINIMIZE", "MINIMISE":
		*dst = model.Min
	case "MAX", "MAXIMIZE", "MAXIMISE":
		*dst = model.Max
	default:
		return s.Errorf("OBJSENSE is MIN or MAX, not %s", textio.Quote(field))
	}
	return nil
}

// blocks reads the body of VAR or CON.
func (r *cbfReader) blocks(dst *[]cbfBlock, total *int) error {
	if r.keyword == "VAR" && r.objective.count+r.rows.count > 0 {
		return r.Errorf("VAR must come before the coefficients")
	}
	if err := r.expect(2); err != nil {
		return err
	}
	header := r.Line()
	declared, err := r.count(r.fields[0], "the size of "+r.keyword, 0)
	if err != nil {
		return err
	}
	err = r.lines(r.fields[1], 2, func() error {
		b, err := r.block()
		b.start = *total
		*dst, *total = push(*dst, b), *total+b.size
		return err
	})
	if err == nil && *total != declared {
		return textio.Errorf(r.Name(), header, "%s declares %d scalars, but its cones hold %d", r.keyword, declared, *total)
	}
	return err
}

// block reads "cone size".
func (r *cbfReader) block() (b cbfBlock, err error) {
	name := r.fields[0]
	for _, cone := range [...]string{"F", "L+", "L-", "L=", "Q", "QR"} {
		if bytes.EqualFold(name, []byte(cone)) {
			b.cone = cone
		}
	}
	if b.cone == "" {
		if upper := strings.ToUpper(string(name)); strings.HasPrefix(upper, "EXP") || strings.Contains(upper, "POW") {
			return b, r.Errorf("the cone %s is not supported: exponential and power cones are not symmetric", textio.Quote(name))
		}
		return b, r.Errorf("unknown cone %s: the cones are F, L+, L-, L=, Q and QR", textio.Quote(name))
	}
	if b.size, err = r.size(r.fields[1]); err == nil && b.cone == "QR" && b.size < 2 {
		err = r.Errorf("a QR cone needs at least 2 entries")
	}
	return b, err
}

// orders reads the body of PSDVAR or PSDCON.
func (r *cbfReader) orders(dst *[]int) error {
	return r.body(1, func() error {
		n, err := r.size(r.fields[0])
		*dst = append(*dst, n)
		return err
	})
}

func (r *cbfReader) size(field []byte) (int, error) {
	n, err := textio.ParseInt(field)
	if err != nil {
		return 0, r.Errorf("the size in %s: %w", r.keyword, err)
	}
	return n, r.declare(n)
}
