package wire

import (
	"fmt"
	"strings"

	"github.com/scsolve/scsolve/internal/io/wire/conic"
)

// Request asks for one solve: of Program or, if that is nil, of the file at Path.
type Request struct {
	Flags []string // each as name=value, with the names and values of the command's flags

	Program *conic.Program
	Start   conic.Start

	Path     string
	Solution []byte // a solution file to start from; empty for a cold start
}

func decodeRequest(k kind, payload []byte) (*Request, error) {
	d := &decoder{rest: payload}
	r := &Request{Flags: strings.FieldsFunc(string(d.text("flags")), func(c rune) bool { return c == 0 })}
	switch k {
	case kindProgram:
		r.Program = &conic.Program{
			Zero: d.count("z"), NonNeg: d.count("l"), SOC: d.indices("q"), PSD: d.indices("s"),
			A: d.matrix("A"), B: d.numbers("b"), C: d.numbers("c"), P: d.matrix("P"),
			Lower: d.numbers("lower"), Upper: d.numbers("upper"),
		}
		r.Start = conic.Start{X: d.numbers("x"), Y: d.numbers("y"), Step: d.number("step")}
	case kindFile:
		r.Path, r.Solution = string(d.text("path")), d.text("solution")
	default:
		return nil, fmt.Errorf("there is no request of kind %d", k)
	}
	return r, d.finish()
}

func (d *decoder) matrix(name string) conic.Matrix {
	return conic.Matrix{Starts: d.indices(name + ".starts"), Rows: d.indices(name + ".rows"), Values: d.numbers(name + ".values")}
}
