package svm

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/table"
	"github.com/scsolve/scsolve/internal/io/textio"
)

// pointBytes is what a Point and its label take, apart from the entries.
const pointBytes = 64

// isLIBSVM reports whether the lines hold index:value pairs, and mostly nothing
// else after their first word.
func isLIBSVM(sample []table.Line) bool {
	pairs, others := 0, 0
	for _, line := range sample {
		text, _, _ := bytes.Cut(line.Text, []byte("#"))
		for k := range 8 {
			var field []byte
			field, text = textio.Field(text)
			index, value, isPair := bytes.Cut(field, []byte(":"))
			if isPair && len(index) > 0 && len(bytes.Trim(index, "0123456789")) == 0 && bytes.Count(value, []byte(",")) <= min(k, 1) {
				pairs++
			} else if k > 0 && len(field) > 0 || bytes.ContainsAny(field, ",;") {
				others++
			}
		}
	}
	return pairs > others
}

type entry struct {
	index int32
	value float64
}

// libsvmReader stores the entries in chunks, so that growing copies nothing.
type libsvmReader struct {
	source  *table.Source
	data    Data
	labels  map[string]string
	entries []entry // of the current line
	index   []int32
	value   []float64
}

func readLIBSVM(source *table.Source, labelsOptional bool) (*Data, error) {
	r := libsvmReader{source: source, data: Data{FirstIndex: 1}, labels: map[string]string{}}
	for line, ok := source.Next(); ok; line, ok = source.Next() {
		text, _, _ := bytes.Cut(line.Text, []byte("#"))
		label, rest := textio.Field(text)
		if bytes.IndexByte(label, ':') >= 0 {
			label, rest = nil, text
		}
		err := r.addLabel(label, labelsOptional)
		if err == nil {
			err = r.parse(rest)
		}
		if err != nil {
			return nil, source.Errorf(line.Number, "%w", err)
		}
		if err := source.Spend(line.Number, pointBytes+len(label)+12*len(r.entries)); err != nil {
			return nil, err
		}
		r.store()
	}
	if err := source.Err(); err != nil {
		return nil, err
	}
	return &r.data, nil
}

func (r *libsvmReader) addLabel(label []byte, optional bool) error {
	switch {
	case len(label) == 0 && optional && r.data.Labels == nil:
		return nil
	case len(label) == 0:
		return errors.New("the line has no label")
	case len(r.data.Labels) != len(r.data.Points):
		return errors.New("the line has a label, and those before it have none")
	}
	name, ok := r.labels[string(label)]
	if !ok {
		if bytes.IndexByte(label, ',') >= 0 {
			return fmt.Errorf("the label %s holds a comma; a point has one label", textio.Quote(label))
		}
		name = canonical(string(label))
		r.labels[string(label)] = name
	}
	r.data.Labels = append(r.data.Labels, name)
	return nil
}

// parse reads a line's pairs into r.entries, in ascending order.
func (r *libsvmReader) parse(text []byte) error {
	r.entries = r.entries[:0]
	for field, rest := textio.Field(text); len(field) > 0; field, rest = textio.Field(rest) {
		key, number, ok := bytes.Cut(field, []byte(":"))
		if !ok {
			return fmt.Errorf("%s is not of the form index:value", textio.Quote(field))
		}
		if bytes.EqualFold(key, []byte("qid")) {
			continue
		}
		index, err := textio.ParseInt(key)
		if err != nil || index < 0 || index > math.MaxInt32 {
			return fmt.Errorf("in %s, the index is not a whole number from 0 to %d", textio.Quote(field), math.MaxInt32)
		}
		value, err := textio.ParseFloat(number)
		if err != nil {
			return fmt.Errorf("feature %d: %w", index, err)
		}
		r.entries = append(r.entries, entry{int32(index), value})
	}
	slices.SortFunc(r.entries, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
	for k := 1; k < len(r.entries); k++ {
		if r.entries[k].index == r.entries[k-1].index {
			return fmt.Errorf("feature %d is given twice", r.entries[k].index)
		}
	}
	return nil
}

// store appends r.entries as a point.
func (r *libsvmReader) store() {
	n := len(r.entries)
	if n > len(r.index) || r.index == nil {
		size := max(n, min(1<<16, 16*(len(r.data.Points)+1)*(n+1)))
		r.index, r.value = make([]int32, size), make([]float64, size)
	}
	p := Point{Index: r.index[:n:n], Value: r.value[:n:n]}
	r.index, r.value = r.index[n:], r.value[n:]
	for k, e := range r.entries {
		p.Index[k], p.Value[k] = e.index, e.value
	}
	if n > 0 && p.Index[0] == 0 {
		r.data.FirstIndex = 0
	}
	r.data.Points = append(r.data.Points, p)
}
