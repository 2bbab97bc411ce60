package compare

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// results.tsv lists every run on a line of its own, and is all that --resume needs.
// Its last two columns follow from the others.
const (
	savedFile   = "results.tsv"
	savedHeader = "problem\tsolver\tstatus\treference\teps\tthreads\tvalue\trounds\tseconds\twall_seconds\t" +
		"peak_bytes\tpeak_is_bound\treference_value\treference_rounding\tfinished\terror"
)

func (r *report) tsv() []byte {
	b := bytes.NewBufferString(savedHeader + "\n")
	solvers := r.solvers()
	for _, row := range r.results {
		for _, name := range solvers {
			o, ran := row.runs[name]
			if !ran {
				continue
			}
			value, bound := "", 0
			if o.hasValue() {
				value = number(o.value, 'g', -1)
			}
			if o.memory.atMost {
				bound = 1
			}
			fmt.Fprintf(b, "%s\t%s\t%s\t%s\t%g\t%d\t%s\t%d\t%.6f\t%.6f\t%d\t%d\t%g\t%g\t%t\t%s\n",
				textio.Printable(row.name), name, o.status, row.reference.status, r.eps, r.threads, value, o.rounds, o.time.Seconds(), o.wall.Seconds(),
				o.memory.bytes, bound, row.reference.value, row.reference.rounding, row.finished(name), number(row.distance(name), 'e', 2))
		}
	}
	return b.Bytes()
}

// save replaces results.tsv in one step, so that an interruption loses no run.
func (r *report) save() error {
	if r.out == "" {
		return nil
	}
	path := filepath.Join(r.out, savedFile)
	if err := os.WriteFile(path+".new", r.tsv(), 0o666); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// load reads the results that were saved in the output folder, if there are any.
func (r *report) load() error {
	text, err := textio.Open(filepath.Join(r.out, savedFile), 0)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = text.Close() }() // only read from
	s := text.Lines()
	for s.Scan() {
		fields := strings.Split(string(s.Bytes()), "\t")
		if len(fields) != strings.Count(savedHeader, "\t")+1 || s.Line() == 1 && string(s.Bytes()) != savedHeader {
			return s.Errorf("these are not the columns that scbench saves")
		}
		if s.Line() == 1 {
			continue
		}
		var n [10]float64
		for k, field := range fields[4 : 4+len(n)] {
			if n[k], err = strconv.ParseFloat(field, 64); err != nil && field != "" {
				return s.Errorf("%q is not a number", field)
			}
		}
		if n[0] != r.eps || int(n[1]) != r.threads {
			return s.Errorf("this run had --eps %g --threads %g, and cannot be compared with others", n[0], n[1])
		}
		row := r.find(fields[0])
		row.reference = reference{answer: answer{status(fields[3]), n[8]}, rounding: n[9]}
		row.runs[fields[1]] = outcome{
			answer: answer{status(fields[2]), n[2]}, rounds: int(n[3]), time: duration(n[4]), wall: duration(n[5]),
			memory: peakMemory{bytes: int64(n[6]), atMost: n[7] != 0},
		}
		r.put(row)
	}
	return s.Err()
}

func duration(seconds float64) time.Duration { return time.Duration(math.Round(seconds * 1e9)) }
