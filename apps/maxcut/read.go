package maxcut

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/internal/method/sketched"
)

const (
	// bytesPerEdgeRead is what an edge takes while the file is read.
	bytesPerEdgeRead = 32

	// A file may declare nodesPerEdge nodes for each edge, and one more for every
	// bytesPerLoneNode bytes of the memory limit.
	nodesPerEdge     = 8
	bytesPerLoneNode = 64 << 10
)

// ReadOptions steer Read. The zero value works.
type ReadOptions struct {
	// MemoryLimit is in bytes; 0 means scsolve.DefaultMemoryLimit. A graph whose
	// solve would need more is refused.
	MemoryLimit int64
}

// Read reads a graph, gzipped or not, and tells its format from the content:
//
//   - Matrix Market, in coordinate form, as the matrix of weights;
//   - Gset: a line "nodes edges", and then an edge list numbered from 1 or 0;
//   - an edge list: "from to" or "from to weight" on each line, parted by spaces,
//     tabs, commas or semicolons. Nodes are numbers or names. Under titles such
//     as source, target and weight, the columns may be in any order among others.
//
// Lines that start with # or % are comments. If every edge is listed in both
// directions with the same weight, each pair is one edge.
//
// Errors call the file name, and give the line.
func Read(r io.Reader, name string, options ReadOptions) (*Graph, error) {
	text, err := textio.NewReader(r, name, options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	in := &reader{Scanner: text.Lines(), limit: textio.MemoryLimit(options.MemoryLimit), graph: &Graph{}}
	read := in.edgeList
	if in.nextLine(); bytes.Contains(bytes.ToLower(in.line), []byte("%matrixmarket")) {
		read = in.matrixMarket
	}
	// A fault in the text explains whatever was made of it.
	if err := read(); err != nil || in.Err() != nil {
		return nil, text.Blame(cmp.Or(in.Err(), err))
	}
	in.foldMirrors()
	in.noteLookalikes()
	in.graph.Notes = append(in.graph.Notes, text.Notes()...)
	return in.graph, nil
}

type reader struct {
	*textio.Scanner
	line  []byte // the current line, trimmed; nil at the end
	limit int64
	graph *Graph
}

// nextLine moves to the next line that is not blank.
func (r *reader) nextLine() {
	for r.Scan() {
		if r.line = bytes.TrimSpace(r.Bytes()); len(r.line) > 0 {
			return
		}
	}
	r.line = nil
}

// skipComments reports whether a line of data is left, and moves to it.
func (r *reader) skipComments() bool {
	for r.line != nil && (r.line[0] == '#' || r.line[0] == '%' || hasPrefixFold(r.line, "```")) {
		r.nextLine()
	}
	return r.line != nil
}

func (r *reader) errorAt(line int, format string, args ...any) error {
	return textio.Errorf(r.Name(), line, format, args...)
}

func (r *reader) note(format string, args ...any) {
	r.graph.Notes = append(r.graph.Notes, fmt.Sprintf(format, args...))
}

// fits refuses a graph that outgrows the memory limit.
func (r *reader) fits(line, nodes, edges int, extraBytes int64) error {
	if nodes > math.MaxInt32 {
		return r.errorAt(line, "%d nodes are more than the %d supported", nodes, math.MaxInt32)
	}
	if need := sketched.Bytes(float64(nodes), 2*float64(edges)) + float64(extraBytes); need > float64(r.limit) {
		return r.errorAt(line, "a graph of %d nodes and %d edges needs about %s, over the limit of %s: %w",
			nodes, edges, textio.FormatBytes(need), textio.FormatBytes(float64(r.limit)), textio.ErrTooLarge)
	}
	if int64(nodes) > nodesPerEdge*int64(edges)+max(r.limit/bytesPerLoneNode, 1<<10) {
		return r.errorAt(line, "%d nodes are far too many for %d edges; check the counts, or %w", nodes, edges, textio.ErrTooLarge)
	}
	return r.CheckHeld(int64(len(r.graph.Edges)) * bytesPerEdgeRead)
}

// foldMirrors keeps one edge of each pair if all are listed in both directions.
func (r *reader) foldMirrors() {
	upward, downward := 0, 0
	for _, e := range r.graph.Edges {
		if e.From < e.To {
			upward++
		} else if e.From > e.To {
			downward++
		}
	}
	if upward != downward || upward == 0 {
		return
	}
	up, down := make([]Edge, 0, upward), make([]Edge, 0, upward)
	for _, e := range r.graph.Edges {
		if e.From < e.To {
			up = append(up, e)
		} else if e.From > e.To {
			down = append(down, Edge{e.To, e.From, e.Weight})
		}
	}
	byEnds := func(a, b Edge) int {
		return cmp.Or(a.From-b.From, a.To-b.To, cmp.Compare(a.Weight, b.Weight))
	}
	slices.SortFunc(up, byEnds)
	slices.SortFunc(down, byEnds)
	if slices.Equal(up, down) {
		r.graph.Edges = slices.DeleteFunc(r.graph.Edges, func(e Edge) bool { return e.From > e.To })
		r.note("every edge is listed in both directions; each pair counts once")
	}
}

// noteLookalikes points out the first two names that may be one node, typed two ways.
func (r *reader) noteLookalikes() {
	seen := make(map[string]string)
	for _, name := range r.graph.Names {
		key := strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".")
		if other, ok := seen[key]; ok {
			r.note("%s and %s are taken as different nodes", textio.Quote([]byte(other)), textio.Quote([]byte(name)))
			return
		}
		seen[key] = name
	}
}

func hasPrefixFold(line []byte, prefix string) bool {
	return len(line) >= len(prefix) && bytes.EqualFold(line[:len(prefix)], []byte(prefix))
}
