"""Linear, quadratic, second-order-cone and semidefinite programs, by multiplicative weights.

``SCSOLVE`` is a solver for CVXPY, ``solve`` takes arrays as SCS does, ``solve_file`` reads
a problem file, and ``solve_many`` spreads any of these over processes or a Dask cluster.
"""

from typing import TYPE_CHECKING

from ._arrays import Info, Result, solve
from ._errors import ProblemError, SolverDied
from ._files import Factored, Solution, solve_file
from ._many import Outcome, solve_many
from ._options import Options

if TYPE_CHECKING:
    from ._cvxpy import SCSOLVE as SCSOLVE
else:

    def __getattr__(name: str) -> object:
        # CVXPY is optional and slow to import, so it is loaded only for those who ask for SCSOLVE.
        if name != "SCSOLVE":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._cvxpy import SCSOLVE

        return SCSOLVE


__all__ = [
    "Factored",
    "Info",
    "Options",
    "Outcome",
    "ProblemError",
    "Result",
    "Solution",
    "SolverDied",
    "solve",
    "solve_file",
    "solve_many",
]
