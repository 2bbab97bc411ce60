package main

import (
	"cmp"
	"slices"
	"strings"
)

// parseArgs finds the command and its options. It returns a command even with an error, for the usage line.
func parseArgs(args []string) (*command, *options, error) {
	var (
		c     *command
		o     = new(options)
		given []string
		fault error
	)
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch {
		case arg == "--":
			o.files, args = append(o.files, args...), nil
		case len(arg) > 1 && arg[0] == '-':
			name, err := o.setFlag(arg, &args)
			given, fault = append(given, name), cmp.Or(fault, err)
		case c != nil || len(o.files) > 0:
			o.files = append(o.files, arg)
		case arg == "help":
			o.help = true
		default:
			if c = findCommand(arg); c == nil {
				o.files = append(o.files, arg)
			}
		}
	}
	c = cmp.Or(c, findCommand(solveCommand))
	if o.help || o.version {
		return c, o, nil
	}
	return c, o, cmp.Or(fault, c.check(o, given))
}

// setFlag applies one argument, takes its value from rest if it needs one, and returns the flag's name.
func (o *options) setFlag(arg string, rest *[]string) (string, error) {
	spelled, value, attached := strings.Cut(arg, "=")
	name := strings.TrimPrefix(spelled[1:], "-")
	if long, ok := shortFlag(name); ok {
		name = long
	}
	f := findFlag(name)
	switch {
	case f == nil:
		return name, unknownFlag(spelled, name)
	case attached:
	case f.value == "":
		value = "true"
	case len(*rest) == 0 || strings.HasPrefix((*rest)[0], "--"):
		return name, usagef("--%s needs a value", name)
	default:
		value, *rest = (*rest)[0], (*rest)[1:]
	}
	if err := f.field(o)(value); err != nil {
		return name, usagef("--%s %q: %w", name, value, err)
	}
	return name, nil
}

func shortFlag(letter string) (name string, ok bool) {
	for _, name := range [...]string{"help", "output", "quiet", "verbose"} {
		if letter == name[:1] {
			return name, true
		}
	}
	return "", false
}

func findFlag(name string) *flag {
	for i := range flags {
		if flags[i].name == name {
			return &flags[i]
		}
	}
	return nil
}

// unknownFlag suggests the flag that shares the longest start with name, if that is three letters or more.
func unknownFlag(spelled, name string) error {
	for n := len(name); n >= 3; n-- {
		for _, f := range flags {
			if strings.HasPrefix(f.name, strings.ToLower(name[:n])) {
				return usagef("unknown flag %s; did you mean --%s?", spelled, f.name)
			}
		}
	}
	return usagef("unknown flag %s", spelled)
}

// check reports flags and files that do not suit the command.
func (c *command) check(o *options, given []string) error {
	taken := strings.Fields(c.flags)
	for _, name := range given {
		if !slices.Contains(taken, name) {
			return usagef("%s takes no --%s", c.name, name)
		}
		if o.predict != "" && !slices.Contains(strings.Fields(predictFlags), name) {
			return usagef("--predict takes no --%s", name)
		}
	}
	operands := strings.Fields(c.operands)
	switch {
	case len(o.files) < len(operands):
		return usagef("%s is missing", operands[len(o.files)])
	case len(o.files) > len(operands) && c.name == solveCommand:
		return usagef("%q is not a command, and only one file is solved at a time", o.files[0])
	case len(o.files) > len(operands):
		return usagef("%q is one argument too many", o.files[len(operands)])
	case o.quiet && o.verbose:
		return usagef("--quiet and --verbose contradict each other")
	case o.files[0] == stdinPath && (o.warmStart == stdinPath || o.predict == stdinPath || c.name == "verify" && o.files[1] == stdinPath):
		return usagef("only one file can come from the standard input")
	}
	return nil
}
