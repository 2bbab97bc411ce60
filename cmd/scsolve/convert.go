package main

import (
	"io"

	"github.com/scsolve/scsolve/internal/io/outfile"
	"github.com/scsolve/scsolve/parser"
)

func runConvert(o *options) (exitCode, error) {
	format := o.to
	if format == 0 {
		var err error
		if format, err = parser.FormatOf(o.files[1]); err != nil {
			return exitUsage, usagef("%w; or give --to", err)
		}
	}
	out, err := outfile.Prepare(o.files[1], o.files[0])
	if err != nil {
		return exitError, err
	}
	p, err := o.readProblem()
	if err != nil {
		return exitError, err
	}
	return exitOK, writeUnlessStopped(out, func(w io.Writer) error { return parser.Write(w, p, format) })
}
