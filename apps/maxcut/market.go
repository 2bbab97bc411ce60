package maxcut

import (
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

const marketBanner = "%%MatrixMarket"

// matrixMarket reads a square coordinate matrix, from its banner on.
func (r *reader) matrixMarket() error {
	banner := strings.Fields(strings.ToLower(string(r.line)))
	switch {
	case len(banner) != 5 || banner[1] != "matrix":
		return r.Errorf("want a banner like %q", marketBanner+" matrix coordinate real symmetric")
	case banner[2] != "coordinate":
		return r.Errorf("the matrix is in %s form; a graph must be in coordinate form", textio.Quote([]byte(banner[2])))
	case banner[3] != "real" && banner[3] != "double" && banner[3] != "integer" && banner[3] != "pattern":
		return r.Errorf("the entries are %s; weights must be real, integer or pattern", textio.Quote([]byte(banner[3])))
	case banner[4] != "symmetric" && banner[4] != "general":
		return r.Errorf("the matrix is %s; a graph's must be symmetric or general", textio.Quote([]byte(banner[4])))
	}
	entries, err := r.marketSize()
	if err != nil {
		return err
	}
	g, sizeLine, width := r.graph, r.Line(), 3
	if banner[3] == "pattern" {
		width = 2
	}
	var fields [][]byte
	for r.nextLine(); r.skipComments(); r.nextLine() {
		if len(g.Edges) == entries {
			return r.Errorf("more than the %d entries that line %d declares", entries, sizeLine)
		}
		if fields = textio.Fields(fields, r.line); len(fields) != width {
			return r.Errorf("%d fields, but an entry of a %s matrix has %d", len(fields), banner[3], width)
		}
		var ends [2]int
		for k := range ends {
			if ends[k], err = textio.ParseInt(fields[k]); err != nil {
				return r.Errorf("%w", err)
			}
			if ends[k] < 1 || ends[k] > g.Nodes {
				return r.Errorf("node %d is outside 1 to %d", ends[k], g.Nodes)
			}
		}
		edge := Edge{From: ends[0] - 1, To: ends[1] - 1, Weight: 1}
		if width == 3 {
			if edge.Weight, err = textio.ParseFloat(fields[2]); err != nil {
				return r.Errorf("weight: %w", err)
			}
		}
		g.Edges = append(g.Edges, edge)
	}
	if len(g.Edges) < entries {
		return r.errorAt(sizeLine, "declares %d entries, but %d follow", entries, len(g.Edges))
	}
	return nil
}

// marketSize reads the line "rows columns entries".
func (r *reader) marketSize() (entries int, err error) {
	r.skipComments()
	fields := textio.Fields(nil, r.line)
	if len(fields) != 3 {
		return 0, r.Errorf("want the matrix's size: rows, columns and entries")
	}
	var size [3]int
	for k := range size {
		if size[k], err = textio.ParseInt(fields[k]); err != nil {
			return 0, r.Errorf("size: %w", err)
		}
	}
	if size[0] != size[1] || size[0] < 1 || size[2] < 0 {
		return 0, r.Errorf("the matrix is %d by %d with %d entries; a graph's is square, with at least one row", size[0], size[1], size[2])
	}
	r.graph.Nodes, r.graph.First = size[0], 1
	return size[2], r.fits(r.Line(), size[0], size[2], 0)
}
