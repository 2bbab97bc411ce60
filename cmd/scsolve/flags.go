package main

import (
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/parser"
	"github.com/spf13/pflag"
)

// options is a parsed command line. A zero field stands for its flag's default.
type options struct {
	files []string

	eps         float64
	oracle      scsolve.Oracle
	blocks      scsolve.Blocks
	timeLimit   time.Duration
	maxRounds   int
	threads     int
	seed        uint64
	memoryLimit int64

	format, to parser.Format
	relax      bool

	output, plot, warmStart string

	json, quiet, verbose, help, version bool

	bias                                         bool
	positive, labelColumn, predict, radiusColumn string
}

// flag describes one --name.
type flag struct {
	name  string
	value string // what the help calls its value; empty for a switch
	help  string
	field func(*options) setter
}

// setter parses a flag's value into its field.
type setter func(text string) error

var flags = [...]flag{
	{"eps", "X", "the accuracy (default 1e-4)", func(o *options) setter { return into(&o.eps, parseEps) }},
	{"oracle", "NAME", "auto (default), recentred, fixed-frame or violated", func(o *options) setter { return into(&o.oracle, parseOracle) }},
	{"blocks", "HOW", "hold matrices: auto (default), dense, chordal or factored", func(o *options) setter { return into(&o.blocks, parseBlocks) }},
	{"time-limit", "TIME", "stop after 30s, 5m, ..., reading included", func(o *options) setter { return into(&o.timeLimit, parseTime) }},
	{"max-rounds", "N", "stop after N rounds", func(o *options) setter { return into(&o.maxRounds, parseCount) }},
	{"threads", "N", "use N threads (default: one a processor)", func(o *options) setter { return into(&o.threads, parseCount) }},
	{"seed", "N", "seed the random choices (default 0)", func(o *options) setter { return into(&o.seed, parseSeed) }},
	{"memory-limit", "SIZE", "refuse what needs more (default 8GiB)", func(o *options) setter { return into(&o.memoryLimit, parseSize) }},
	{"format", "NAME", "read toml, sdpa, cbf, mps or lp, whatever the extension", func(o *options) setter { return into(&o.format, parser.ParseFormat) }},
	{"to", "NAME", "write toml, sdpa, cbf, mps or lp, whatever the extension", func(o *options) setter { return into(&o.to, parser.ParseFormat) }},
	{"relax", "", "treat integer variables as continuous", func(o *options) setter { return into(&o.relax, parseSwitch) }},
	{"output", "FILE", "save the whole answer as JSON", func(o *options) setter { return into(&o.output, parseText) }},
	{"warm-start", "FILE", "start from a saved answer", func(o *options) setter { return into(&o.warmStart, parseText) }},
	{"plot", "FILE", "draw the convergence, as .svg or .png", func(o *options) setter { return into(&o.plot, parseText) }},
	{"json", "", "print one JSON object instead of the report", func(o *options) setter { return into(&o.json, parseSwitch) }},
	{"quiet", "", "print no progress, no warning, and only the status", func(o *options) setter { return into(&o.quiet, parseSwitch) }},
	{"verbose", "", "print progress as plain lines", func(o *options) setter { return into(&o.verbose, parseSwitch) }},
	{"bias", "", "give the classifier an intercept", func(o *options) setter { return into(&o.bias, parseSwitch) }},
	{"positive", "LABEL", "separate this class from all the others", func(o *options) setter { return into(&o.positive, parseText) }},
	{"label-column", "COLUMN", "a table's labels: a name, or a number from 1", func(o *options) setter { return into(&o.labelColumn, parseText) }},
	{"predict", "MODEL", "label DATA with a saved classifier", func(o *options) setter { return into(&o.predict, parseText) }},
	{"radius-column", "COLUMN", "a table's radii: a name, or a number from 1", func(o *options) setter { return into(&o.radiusColumn, parseText) }},
	{"version", "", "print the version", func(o *options) setter { return into(&o.version, parseSwitch) }},
	{"help", "", "print this help", func(o *options) setter { return into(&o.help, parseSwitch) }},
}

// shorthands are the flags that have a letter too.
var shorthands = map[string]string{"help": "h", "output": "o", "quiet": "q", "verbose": "v"}

// flagSet returns the flags of all commands, which parse into o.
func (o *options) flagSet() *pflag.FlagSet {
	set := pflag.NewFlagSet("scsolve", pflag.ContinueOnError)
	set.SetOutput(io.Discard) // run prints the errors and the help
	for _, f := range flags {
		if f.value == "" {
			set.BoolFuncP(f.name, shorthands[f.name], f.help, f.field(o))
		} else {
			set.FuncP(f.name, shorthands[f.name], f.help, f.field(o))
		}
	}
	return set
}

func findFlag(name string) *flag {
	for i := range flags {
		if flags[i].name == name {
			return &flags[i]
		}
	}
	return nil
}

func into[T any](field *T, parse func(string) (T, error)) setter {
	return func(text string) (err error) {
		*field, err = parse(text)
		return err
	}
}

func parseText(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}

func parseSwitch(text string) (bool, error) {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return false, errors.New("it must be true or false")
	}
	return on, nil
}

func parseEps(text string) (float64, error) {
	eps, err := strconv.ParseFloat(text, 64)
	if err != nil || !(eps > 0) || math.IsInf(eps, 1) {
		return 0, errors.New("it must be a positive number, such as 1e-6")
	}
	return eps, nil
}

func parseOracle(text string) (scsolve.Oracle, error) {
	for oracle := range scsolve.FixedFrame + 1 {
		if strings.EqualFold(text, oracle.String()) {
			return oracle, nil
		}
	}
	if strings.EqualFold(text, "auto") {
		return scsolve.Corrective, nil
	}
	return 0, errors.New("it must be auto, recentred, fixed-frame or violated")
}

func parseBlocks(text string) (scsolve.Blocks, error) {
	for blocks := range scsolve.FactoredBlocks + 1 {
		if strings.EqualFold(text, blocks.String()) {
			return blocks, nil
		}
	}
	return 0, errors.New("it must be auto, dense, chordal or factored")
}

// parseTime reads a duration, or a bare number of seconds.
func parseTime(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil && strings.Trim(text, "0123456789.") == "" {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return 0, errors.New("it must be a time such as 500ms, 30s or 2h")
	}
	return d, nil
}

func parseCount(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return 0, errors.New("it must be a whole number, and not negative")
	}
	return n, nil
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("it must be a whole number from 0 to 2^64 - 1")
	}
	return seed, nil
}

// parseSize reads a number of bytes. K, KB and KiB all stand for 1024, and so on up to T.
func parseSize(text string) (int64, error) {
	text = strings.ToUpper(text)
	number := strings.TrimRight(text, "KMGTIB ")
	size, err := strconv.ParseFloat(number, 64)
	unit := strings.TrimSpace(text[len(number):])
	for power, prefix := range [...]string{"", "K", "M", "G", "T"} {
		bytes := math.Ldexp(size, 10*power)
		known := unit == prefix || unit == prefix+"B" || power > 0 && unit == prefix+"IB"
		if known && err == nil && bytes >= 1 && bytes < math.MaxInt64 {
			return int64(bytes), nil
		}
	}
	return 0, errors.New("it must be a size such as 500MiB or 16GiB")
}
