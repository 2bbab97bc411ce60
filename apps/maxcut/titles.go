package maxcut

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// endTitles are the titles that tables give to the two ends of an edge.
var endTitles = [][2]string{
	{"source", "target"}, {"source", "destination"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"},
	{"node1", "node2"}, {"node_1", "node_2"}, {"node 1", "node 2"}, {"id1", "id2"}, {"id_1", "id_2"},
}

// namedColumns returns the places of the two ends and of any weight, if fields
// is a row of known titles. The weight is the column so called, or the third of three.
func namedColumns(fields [][]byte) []int {
	find := func(title string) int {
		return slices.IndexFunc(fields, func(f []byte) bool { return strings.EqualFold(string(f), title) })
	}
	for _, ends := range endTitles {
		from, to, weight := find(ends[0]), find(ends[1]), find("weight")
		if from < 0 || to < 0 {
			continue
		}
		if weight < 0 && len(fields) == 3 && from+to == 1 {
			weight = 2
		}
		if weight < 0 {
			return []int{from, to}
		}
		return []int{from, to, weight}
	}
	return nil
}

// pick returns the fields that the titles name. A missing one is empty.
func (l *edgeList) pick() [][]byte {
	l.picked = l.picked[:0]
	for _, k := range l.columns {
		var field []byte
		if k < len(l.fields) {
			field = l.fields[k]
		}
		l.picked = append(l.picked, field)
	}
	return l.picked
}

// isNode reports whether field is a number, or a name that an edge has used.
func (l *edgeList) isNode(field []byte) bool {
	_, known := l.ids[norm.NFC.String(string(field))]
	return known || isNumber(field)
}

// titled reports whether the first line is some other title.
func (l *edgeList) titled() bool {
	if len(l.head) < 2 {
		return len(l.graph.Edges) > 0 && (len(l.head) == 0 || !isNumber(l.head[0]))
	}
	if l.headSeparator == ' ' && l.separator != ' ' && !isNumber(l.head[0]) {
		return true
	}
	if isNumber(l.head[0]) || isNumber(l.head[1]) {
		return false
	}
	if len(l.head) == 3 && !bytes.ContainsAny(l.head[2], "0123456789") {
		return !l.isNode(l.head[0]) && !l.isNode(l.head[1])
	}
	return len(l.names) == 0 && len(l.graph.Edges) > 0
}
