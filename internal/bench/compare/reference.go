package compare

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// status is how a run ended. A solver may report others than these.
type status string

const (
	optimal    status = "optimal"
	infeasible status = "infeasible"
	unbounded  status = "unbounded"
	undecided  status = "undecided"
	inexact    status = "inexact" // a peer has a value, but does not vouch for it
	failed     status = "failed"
	timedOut   status = "time limit"
	cutOff     status = "cut off"
)

// answer is what a solver says of a problem.
type answer struct {
	status status
	value  float64 // if hasValue
}

func (a answer) hasValue() bool { return a.status == optimal || a.status == inexact }

func (a answer) decides() bool {
	return a.status == optimal || a.status == infeasible || a.status == unbounded
}

// reference is the true answer. Its status is empty if that is not known.
type reference struct {
	answer
	rounding float64 // how far the value may be off through being printed short
	peer     string  // the solver that it came from, if it is no independent truth
}

// relativeError returns |value - reference| / (1 + |reference|), or NaN.
func (r reference) relativeError(a answer) float64 {
	if r.status != optimal || !a.hasValue() {
		return math.NaN()
	}
	return math.Abs(a.value-r.value) / (1 + math.Abs(r.value))
}

// accepts reports whether an answer is right at the tolerance eps.
func (r reference) accepts(a answer, eps float64) bool {
	switch r.status {
	case "":
		return a.decides()
	case optimal:
		if r.peer != "" { // both sides have their error
			eps *= 2
		}
		return r.relativeError(a) <= 10*eps+r.rounding/(1+math.Abs(r.value))
	}
	return a.status == r.status
}

// referenceTable holds references by a file's unpacked name, and then its folder's.
type referenceTable map[string]map[string]reference

func folderName(path string) string { return filepath.Base(filepath.Dir(path)) }

// find returns a file's reference. Its folder matters only if several have its name.
func (t referenceTable) find(path string) reference {
	byFolder := t[unpackedName(path)]
	if len(byFolder) == 1 {
		for _, only := range byFolder {
			return only
		}
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return byFolder[folderName(path)]
}

// readReferences reads lines of "path<TAB>value[<TAB>anything]" under an optional header.
func readReferences(path string) (referenceTable, error) {
	references := referenceTable{}
	if path == "" {
		return references, nil
	}
	r, err := textio.Open(path, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // only read from
	s := r.Lines()
	for s.Scan() {
		fields := strings.Split(strings.TrimSpace(string(s.Bytes())), "\t")
		if fields[0] == "" {
			continue
		}
		if len(fields) < 2 {
			return nil, s.Errorf("expected a path, a tab and a value")
		}
		var ref reference
		switch text := strings.ToLower(strings.TrimSpace(fields[1])); status(text) {
		case "value":
			continue
		case "unknown":
		case infeasible, unbounded:
			ref.status = status(text)
		default:
			if ref.value, err = textio.ParseFloat([]byte(text)); err != nil {
				return nil, s.Errorf("%w", err)
			}
			ref.status, ref.rounding = optimal, rounding(text)
		}
		name, folder := unpackedName(fields[0]), folderName(fields[0])
		if old, twice := references[name][folder]; twice && old != ref {
			return nil, s.Errorf("a second value for a file named %q", name)
		}
		if references[name] == nil {
			references[name] = map[string]reference{}
		}
		references[name][folder] = ref
	}
	return references, s.Err()
}

// rounding returns half a unit in the last place of a number such as 1.78e+01,
// whose digits are its significant ones. Any other spelling is taken as exact.
func rounding(number string) float64 {
	mantissa, power, _ := strings.Cut(number, "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	exponent, err := strconv.Atoi(power)
	if err != nil || decimals == "" {
		return 0
	}
	return math.Pow10(exponent-len(decimals)) / 2
}
