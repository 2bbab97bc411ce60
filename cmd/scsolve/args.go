package main

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// parseArgs finds the command and its options. It returns a command even with an error, for the usage line.
func parseArgs(args []string) (*command, *options, error) {
	var (
		o     = new(options)
		set   = o.flagSet()
		given []string
		fault error // the first; parsing goes on, since a later --help outranks it
	)
	err := set.ParseAll(doubleDashes(set, args), func(f *pflag.Flag, value string) error {
		given = append(given, f.Name)
		if strings.HasPrefix(value, "--") && !slices.Contains(args, "--"+f.Name+"="+value) {
			fault = cmp.Or(fault, missingValue(f.Name))
		} else if err := f.Value.Set(value); err != nil {
			fault = cmp.Or(fault, usagef("--%s %q: %w", f.Name, value, err))
		}
		return nil
	})
	c := o.takeOperands(set)
	if o.help || o.version {
		return c, o, nil
	}
	return c, o, cmp.Or(fault, reword(err, args), c.check(o, given))
}

// doubleDashes spells -name as --name. Left alone, -oracle would mean -o racle.
func doubleDashes(set *pflag.FlagSet, args []string) []string {
	args = slices.Clone(args)
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		spelled, _, attached := strings.Cut(args[i], "=")
		if len(spelled) < 2 || spelled[0] != '-' {
			continue
		}
		f := set.Lookup(strings.TrimLeft(spelled, "-"))
		if len(spelled) == 2 {
			f = set.ShorthandLookup(spelled[1:])
		} else if spelled[1] != '-' {
			args[i] = "-" + args[i]
		}
		if f != nil && f.NoOptDefVal == "" && !attached {
			i++ // its value stays as it is
		}
	}
	return args
}

// takeOperands keeps the files, and returns the command that stands before them.
func (o *options) takeOperands(set *pflag.FlagSet) *command {
	var c *command
	for i, arg := range set.Args() {
		switch {
		case c != nil || len(o.files) > 0 || i == set.ArgsLenAtDash():
			o.files = append(o.files, arg)
		case arg == "help":
			o.help = true
		default:
			if c = findCommand(arg); c == nil {
				o.files = append(o.files, arg)
			}
		}
	}
	return cmp.Or(c, findCommand(solveCommand))
}

// reword turns an error of pflag into a usage error.
func reword(err error, args []string) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		name := unknown.GetSpecifiedName()
		if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg+"=", "-"+name+"=") }) {
			return unknownFlag("-"+name, name)
		}
		return unknownFlag("--"+name, name)
	}
	if bare, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		return missingValue(bare.GetFlag().Name)
	}
	if err != nil {
		return usageError{err}
	}
	return nil
}

func missingValue(name string) error { return usagef("--%s needs a value", name) }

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
	case len(o.files) > 0 && o.files[0] == stdinPath && (o.warmStart == stdinPath || o.predict == stdinPath || c.name == "verify" && o.files[1] == stdinPath):
		return usagef("only one file can come from the standard input")
	}
	return nil
}
