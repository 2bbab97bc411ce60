package maxcut

import (
	"bytes"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// edgeList reads lines of edges. Whether the first line is a title, a Gset
// header or an edge shows only at the end, so it is held back. Until then a
// node is its number, or ^k for the k-th name.
type edgeList struct {
	*reader
	separator byte
	fields    [][]byte
	width     int // the fields in each line after the first

	head          [][]byte
	headLine      int
	headSeparator byte

	// With a row of known titles: how many there are, and which hold the edge.
	titles  int
	columns []int
	picked  [][]byte

	ids       map[string]int
	names     []string
	nameBytes int64
	// The extreme node numbers after the first line, and where they and the first name stand.
	least, most                   int
	leastLine, mostLine, nameLine int
}

func (r *reader) edgeList() error {
	l := &edgeList{reader: r, ids: map[string]int{}}
	for ; r.skipComments(); r.nextLine() {
		if err := l.take(); err != nil {
			return err
		}
	}
	if l.head == nil && len(r.graph.Edges) == 0 {
		return r.errorAt(0, "no graph: the file has no edges")
	}
	if l.columns != nil {
		return l.finishPlain()
	}
	if nodes, edges, ok := l.header(); ok {
		return l.finishGset(nodes, edges)
	}
	if !l.titled() {
		if l.width != 0 && len(l.head) != l.width {
			return l.errorAt(l.headLine, "%d fields, but the edges after it have %d; start a title with #", len(l.head), l.width)
		}
		if len(r.graph.Edges) > 0 && !slices.ContainsFunc(l.head[:min(2, len(l.head))], l.isNode) {
			l.note("line %d is taken as an edge, though no other touches it; if it is a title, start it with #", l.headLine)
		}
		edge, err := l.edge(l.head, l.headLine)
		if err != nil {
			return err
		}
		r.graph.Edges = slices.Insert(r.graph.Edges, 0, edge)
	} else if len(r.graph.Edges) == 0 {
		return l.errorAt(l.headLine, "no graph: this line is not an edge, and none follows")
	} else {
		l.note("line %d is taken as a title, not as an edge", l.headLine)
	}
	return l.finishPlain()
}

// take reads the current line.
func (l *edgeList) take() (err error) {
	if len(bytes.Trim(l.line, ",; \t")) == 0 || l.head == nil && len(l.line) == 5 && hasPrefixFold(l.line, "sep=") {
		return nil // a spreadsheet's empty row, or its hint
	}
	// A title may be parted otherwise than the edges, so the second line has a say.
	if l.width == 0 && l.columns == nil && (l.separator == ' ' || l.head == nil || bytes.IndexByte(l.line, l.separator) < 0) {
		l.separator = separatorOf(l.line)
	}
	if l.fields, err = split(l.fields, l.line, l.separator); err != nil {
		return l.Errorf("%w", err)
	}
	fields := l.fields
	switch {
	case l.columns != nil && len(fields) > l.titles:
		return l.Errorf("%d fields under %d titles", len(fields), l.titles)
	case l.columns != nil:
		fields = l.pick()
	case l.width == 0 && l.takeHeading():
		return nil
	case l.width != 0 && len(fields) != l.width:
		return l.Errorf("%d fields, but the edges before it have %d", len(fields), l.width)
	}
	l.width = len(fields)
	edge, err := l.edge(fields, l.Line())
	if err != nil {
		return err
	}
	if edges := l.graph.Edges; len(edges) == cap(edges) {
		l.graph.Edges = slices.Grow(edges, len(edges)) // append would copy a long list five times over
	}
	l.graph.Edges = append(l.graph.Edges, edge)
	return l.fits(l.Line(), len(l.names), len(l.graph.Edges), l.nameBytes)
}

// takeHeading keeps the current line aside if it is the first, or names the columns.
func (l *edgeList) takeHeading() bool {
	if l.columns = namedColumns(l.fields); l.columns != nil {
		if l.head != nil {
			l.note("line %d is taken as a title, not as an edge", l.headLine)
		}
		l.head, l.titles = nil, len(l.fields)
		return true
	}
	if l.head != nil {
		return false
	}
	l.head, l.headLine, l.headSeparator = make([][]byte, len(l.fields)), l.Line(), l.separator
	for k, field := range l.fields {
		l.head[k] = bytes.Clone(field)
	}
	return true
}

func (l *edgeList) edge(fields [][]byte, line int) (edge Edge, err error) {
	if len(fields) < 2 || len(fields) > 3 {
		return edge, l.errorAt(line, "%d fields, but an edge is \"from to\" or \"from to weight\"", len(fields))
	}
	if len(fields[0]) == 0 || len(fields[1]) == 0 {
		return edge, l.errorAt(line, "a node is missing")
	}
	edge = Edge{From: l.node(fields[0], line), To: l.node(fields[1], line), Weight: 1}
	if len(fields) == 3 {
		if edge.Weight, err = parseWeight(fields[2], l.separator); err != nil {
			return edge, l.errorAt(line, "weight: %w", err)
		}
	}
	return edge, nil
}

func (l *edgeList) node(field []byte, line int) int {
	if number, ok := nodeNumber(field); ok {
		if l.leastLine == 0 || number < l.least {
			l.least, l.leastLine = number, line
		}
		if number >= l.most {
			l.most, l.mostLine = number, line
		}
		return number
	}
	field = norm.NFC.Bytes(field) // an accent may be saved in two ways
	id, known := l.ids[string(field)]
	if !known {
		if len(l.names) == 0 {
			l.nameLine = line
		}
		name := string(field)
		id, l.names, l.nameBytes = ^len(l.names), append(l.names, name), l.nameBytes+int64(len(name))
		l.ids[name] = id
	}
	return id
}

// header reports whether the first line is "nodes edges". Before edges without
// weights, it is so only if both counts fit.
func (l *edgeList) header() (nodes, edges int, ok bool) {
	if len(l.head) != 2 {
		return 0, 0, false
	}
	nodes, first := nodeNumber(l.head[0])
	edges, second := nodeNumber(l.head[1])
	if !first || !second || l.width == 3 {
		return nodes, edges, first && second
	}
	if ok = edges == len(l.graph.Edges) && len(l.names) == 0 && nodes >= max(l.most, 1) && (l.least > 0 || nodes > l.most); ok {
		l.note("line %d is taken as the counts of nodes and edges, not as an edge", l.headLine)
	}
	return nodes, edges, ok
}

func (l *edgeList) finishGset(nodes, edges int) error {
	g := l.graph
	g.Nodes, g.First = nodes, 1
	if l.leastLine != 0 && l.least == 0 {
		g.First = 0
	}
	if err := l.fits(l.headLine, nodes, edges, 0); err != nil {
		return err
	}
	switch {
	case nodes == 0:
		return l.errorAt(l.headLine, "declares no nodes")
	case len(l.names) > 0:
		return l.errorAt(l.nameLine, "node %s is not a number from 1 to %d", textio.Quote([]byte(l.names[0])), nodes)
	case edges != len(g.Edges):
		return l.errorAt(l.headLine, "declares %d edges, but %d follow", edges, len(g.Edges))
	case l.most > nodes:
		return l.errorAt(l.mostLine, "node %d is past the %d nodes that line %d declares", l.most, nodes, l.headLine)
	case l.most == nodes && g.First == 0:
		return l.errorAt(l.leastLine, "node 0 is outside 1 to %d, and line %d rules out numbering from 0", nodes, l.mostLine)
	}
	l.renumber(func(id int) int { return id - g.First })
	return nil
}

// finishPlain keeps the file's numbers if they are all that it has and leave
// few gaps. Otherwise nodes are named, and numbered as they first appear.
func (l *edgeList) finishPlain() error {
	g := l.graph
	if len(l.names) == 0 && l.most <= 4*len(g.Edges) {
		g.First = min(l.least, 1)
		g.Nodes = l.most + 1 - g.First
		l.renumber(func(id int) int { return id - g.First })
		return l.fits(l.mostLine, g.Nodes, len(g.Edges), 0)
	}
	numbers := make(map[int]int, len(l.names))
	l.renumber(func(id int) int {
		number, known := numbers[id]
		if !known {
			number = len(g.Names)
			numbers[id] = number
			if id < 0 {
				g.Names = append(g.Names, l.names[^id])
			} else {
				g.Names = append(g.Names, strconv.Itoa(id))
			}
		}
		return number
	})
	g.Nodes = len(g.Names)
	return l.fits(0, g.Nodes, len(g.Edges), l.nameBytes)
}

func (l *edgeList) renumber(number func(id int) int) {
	for k := range l.graph.Edges {
		e := &l.graph.Edges[k]
		e.From = number(e.From)
		e.To = number(e.To)
	}
}
