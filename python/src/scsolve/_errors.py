"""The package's exceptions."""


class ProblemError(ValueError):
    """The problem, its file, an option's value or the warm start is at fault. The message names the place."""


class SolverDied(RuntimeError):
    """The solver's process could not start, or ended before it answered. The next call starts another."""
