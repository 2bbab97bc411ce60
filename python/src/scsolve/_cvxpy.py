"""The solver that CVXPY calls."""

import warnings
from collections.abc import Mapping
from typing import Any, Unpack, cast

import numpy as np

try:
    from cvxpy import settings as cvx
    from cvxpy.constraints.psd import SvecPSD
    from cvxpy.constraints.second_order import SOC
    from cvxpy.error import SolverError
    from cvxpy.problems.problem import Problem
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers import utilities
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.utilities.psd_utils import TriangleKind
except ImportError as error:
    raise ImportError(f"SCSOLVE needs CVXPY 1.9 or later ({error})") from error

from . import _child, _options
from ._errors import SolverDied
from ._options import Options
from ._task import Task
from ._wire import Answer, Program, Start, program_request, read_answer

# CVXPY's users expect the accuracy of its other conic solvers, which the command's default is short of.
DEFAULT_EPS = 1e-6

_COLUMNS = "scsolve_columns"
_STATUSES = {"optimal": cvx.OPTIMAL, "feasible": cvx.OPTIMAL, "infeasible": cvx.INFEASIBLE, "unbounded": cvx.UNBOUNDED}

# For a solver that takes bounds, CVXPY infers more of them. That multiplies zero by infinity, and drops the NaN.
warnings.filterwarnings("ignore", "invalid value encountered", RuntimeWarning, r"cvxpy\.utilities\.bounds")


class _Died(SolverDied, SolverError):
    """Caught by code that falls back to another solver, as well as by code that knows this one."""


class SCSOLVE(ConicSolver):
    """scsolve as a solver for CVXPY: ``problem.solve(solver=SCSOLVE(), eps=1e-6)``.

    Options given here are defaults, which those given to ``solve`` override.
    """

    # CVXPY declares no types for these, and those that mypy infers from its defaults are too narrow.
    SUPPORTED_CONSTRAINTS: Any = (*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, SvecPSD)
    PSD_TRIANGLE_KIND: Any = TriangleKind.LOWER
    PSD_SQRT2_SCALING: Any = True
    BOUNDED_VARIABLES = True

    def __init__(self, **options: Unpack[Options]) -> None:
        super().__init__()
        _options.check_names(options)
        self._defaults = options

    # CVXPY compiles a parametrised problem again unless the solver equals the last one.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        return "SCSOLVE"

    def import_solver(self) -> None:
        """There is nothing to import: the solver is a program."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: object) -> str:
        return """
@article{scmwu,
  title = {Multiplicative updates for online convex optimization over symmetric cones},
  author = {Canyakmaz and Lin and Piliouras and Varvitsiotis},
}
"""

    def apply(self, problem: object) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)  # type: ignore[no-untyped-call]
        return data, {**inverse_data, _COLUMNS: data[cvx.C].size}

    def solve_via_data(
        self,
        data: Mapping[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, object] | None,
        solver_cache: dict[str, Any] | None = None,
    ) -> Answer:
        program = _program(data)
        shape = (program.c.size, program.zero, program.nonneg, program.soc, program.psd)
        cache = {} if solver_cache is None else solver_cache
        last_shape, start = cache.get(self.name(), (None, None))
        if not warm_start or last_shape != shape:
            start = Start()
        options = {**({"verbose": True} if verbose else {}), **(solver_opts or {})}
        try:
            answer = read_answer(_child.shared.call(self._request(program, options, start)))
        except SolverDied as error:
            raise _Died(*error.args) from None
        if answer.x is not None and answer.ray is None and np.isfinite(answer.x).all() and np.isfinite(answer.y).all():
            cache[self.name()] = shape, Start(answer.x.copy(), answer.y.copy(), answer.step)
        return answer

    def _request(self, program: Program, options: Mapping[str, object], start: Start) -> bytes:
        chosen: dict[str, object] = {"eps": DEFAULT_EPS}
        for given in self._defaults, options:
            chosen.update((name, value) for name, value in given.items() if value is not None)
        chosen.pop("use_quad_obj", None)  # CVXPY's own
        return program_request(_options.encode(chosen), program, start)

    def invert(self, solution: Answer, inverse_data: Mapping[str, Any]) -> Solution:
        summary = solution.summary
        status = cvx.USER_LIMIT if solution.limited else _STATUSES.get(summary["status"])
        if status is None:
            reached = f", at an accuracy of {summary['accuracy']:.1e}" if "accuracy" in summary else ""
            raise SolverError(f"Solver 'SCSOLVE' ended undecided{reached}: {summary['reason']}. Try a larger eps.")
        stats = {
            cvx.SOLVE_TIME: summary["seconds"],
            cvx.NUM_ITERS: summary["rounds"],
            cvx.EXTRA_STATS: {**summary, "x": solution.x, "y": solution.y, "ray": solution.ray},
        }
        if status == cvx.UNBOUNDED:
            return failure_solution(status, stats)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = utilities.get_dual_values(solution.y, utilities.extract_dual_value, constraints)
        if status == cvx.INFEASIBLE:
            return failure_solution(status, stats, duals)
        # CVXPY needs a point with user_limit, even if the limit came before the first.
        x = np.zeros(inverse_data[_COLUMNS]) if solution.x is None else solution.x
        value = summary.get("objective", 0.0) + inverse_data[cvx.OFFSET]
        return Solution(status, value, {inverse_data[self.VAR_ID]: x}, duals, stats)


def _program(data: Mapping[str, Any]) -> Program:
    dims, P = data[ConicSolver.DIMS], data.get(cvx.P)
    return Program(
        A=data[cvx.A].tocsc(),
        b=data[cvx.B],
        c=data[cvx.C],
        P=None if P is None else P.tocsc(),
        zero=dims.zero,
        nonneg=dims.nonneg,
        soc=dims.soc,
        psd=dims.psd,
        lower=data.get(cvx.LOWER_BOUNDS),
        upper=data.get(cvx.UPPER_BOUNDS),
    )


def task(problem: Problem, options: Mapping[str, object]) -> Task[Solution] | Solution:
    """Compiles the problem with its parameters as they are now. One without variables is solved on the spot."""
    solver = SCSOLVE()
    if not problem.variables():
        problem.solve(solver=solver)
        return cast(Solution, problem.solution)
    data, chain, inverse_data = problem.get_problem_data(solver)

    def finish(payload: bytearray) -> Solution:
        problem.unpack_results(read_answer(payload), chain, inverse_data)
        # CVXPY has evaluated the objective with the parameters' latest values, which may be a later problem's.
        problem._value = problem.solution.opt_val
        return cast(Solution, problem.solution)

    return Task(solver._request(_program(data), options, Start()), finish)
