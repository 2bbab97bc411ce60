"""Problems and results in the convention of SCS."""

import math
from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
from scipy import sparse

from . import _child, _options
from ._cones import read_cones
from ._errors import ProblemError
from ._task import Task
from ._wire import Answer, Array, Matrix, Program, Start, program_request, read_answer


class Info(TypedDict):
    """The figures of a solve, under SCS's names. One that does not exist is NaN."""

    status: str  # "solved", "infeasible", "unbounded" or "undecided"
    status_val: int
    iter: int
    pobj: float
    dobj: float
    gap: float
    res_pri: float
    res_dual: float
    setup_time: float
    solve_time: float  # milliseconds
    summary: dict[str, Any]  # what `scsolve --json` prints


class Result(TypedDict):
    x: Array
    y: Array
    s: Array
    info: Info


_STATUSES = {
    "optimal": ("solved", 1),
    "feasible": ("solved", 1),
    "unbounded": ("unbounded", -1),
    "infeasible": ("infeasible", -2),
    "undecided": ("undecided", -3),
}

# SCS's settings that steer its own algorithm, and mean nothing here.
_IGNORED = frozenset(
    {"alpha", "rho_x", "scale", "adaptive_scale", "normalize", "eps_infeas", "use_indirect", "gpu", "mkl", "linear_solver"}
)
_RENAMED = {"max_iters": "max_rounds", "time_limit_secs": "time_limit"}


def solve(data: Mapping[str, Any], cone: Mapping[str, Any], **settings: Any) -> Result:
    """Minimises x'Px/2 + c'x subject to Ax + s = b with s in the cone, as ``scs.solve`` does.

    `data` holds ``A``, ``b`` and ``c``, perhaps ``P``, and perhaps ``x`` and ``y`` to start from. `cone`
    holds any of ``z``, ``l``, ``bl`` and ``bu``, ``q``, ``s`` and ``cs``. The settings are those of
    `Options`, or SCS's own. If there is no solution, ``y`` or ``x`` is the proof, scaled as SCS scales it.
    """
    work = task(data, cone, _own_options(settings))
    return work.finish(_child.shared.call(work.request))


def _own_options(settings: Mapping[str, Any]) -> dict[str, object]:
    options = {
        _RENAMED.get(name, name): value
        for name, value in settings.items()
        if name not in _IGNORED and not name.startswith("acceleration_")
    }
    tolerances = [eps for name in ("eps", "eps_abs", "eps_rel") if (eps := options.pop(name, None)) is not None]
    if tolerances:  # SCS's users turn one of its two off with a zero
        options["eps"] = min((eps for eps in tolerances if eps != 0), default=0)
    return options


def task(data: Mapping[str, Any], cone: Mapping[str, Any], options: Mapping[str, object]) -> Task[Result]:
    cones, b, c = read_cones(cone), _vector(data, "b"), _vector(data, "c")
    if b is None or c is None or data.get("A") is None:
        raise ProblemError("data needs 'A', 'b' and 'c'")
    if cones.rows != b.size:
        raise ProblemError(f"the cones have {cones.rows} rows, and b has {b.size} entries")
    A = _matrix(data, "A", (b.size, c.size))
    P = None if data.get("P") is None else _matrix(data, "P", (c.size, c.size))
    start, restate = Start(_vector(data, "x"), _vector(data, "y")), cones.restate
    rows, limits = A, b
    if restate is not None:
        rows, limits, start = sparse.csc_array(restate @ A), restate @ b, Start(start.x)
    program = Program(rows, limits, c, P, cones.zero, cones.nonneg, cones.soc, cones.psd)

    def finish(payload: bytearray) -> Result:
        answer = read_answer(payload)
        return _result(A, b, c, P, answer, answer.y if restate is None else restate.T @ answer.y)

    return Task(program_request(_options.encode(options), program, start), finish)


def _vector(data: Mapping[str, Any], name: str) -> Array | None:
    if data.get(name) is None:
        return None
    values = np.asarray(data[name].toarray() if sparse.issparse(data[name]) else data[name])
    _check_real(name, values.dtype)
    if values.squeeze().ndim > 1:
        raise ProblemError(f"{name} has the shape {values.shape}, and must be a vector")
    return values.astype(np.float64).ravel()


def _matrix(data: Mapping[str, Any], name: str, shape: tuple[int, int]) -> Matrix:
    given = data[name] if sparse.issparse(data[name]) else np.asarray(data[name])
    _check_real(name, given.dtype)
    if given.shape != shape:
        raise ProblemError(f"{name} has the shape {given.shape}, and the lengths of b and c call for {shape}")
    return sparse.csc_array(given, dtype=np.float64)


def _check_real(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biuf":
        raise ProblemError(f"{name} holds {dtype}, and must hold real numbers")


def _result(A: Matrix, b: Array, c: Array, P: Matrix | None, answer: Answer, y: Array) -> Result:
    summary = answer.summary
    status, code = _STATUSES[summary["status"]]
    x: Array = np.full(c.size, np.nan)
    s: Array = np.full(b.size, np.nan)
    primal = dual = res_pri = res_dual = math.nan
    if status == "infeasible":
        y, primal, dual = y / -(b[y != 0] @ y[y != 0]), math.inf, math.inf  # b is infinite in a row without a limit
    elif answer.ray is not None:
        x = answer.ray / -(c @ answer.ray)
        y, s, primal, dual = s, -(A @ x), -math.inf, -math.inf
    elif answer.x is not None:
        x, s = answer.x, b - A @ answer.x
        absent = 0.0 if summary["status"] == "feasible" else math.nan
        primal, dual = float(summary.get("objective", absent)), float(summary.get("bound", absent))
        gradient = c + A.T @ y
        if P is not None:
            upper = sparse.triu(P)
            gradient += upper @ x + upper.T @ x - P.diagonal() * x
        res_pri, res_dual = float(summary.get("max_violation", math.nan)), float(np.abs(gradient).max())
    else:
        y = s.copy()
    info = Info(
        status=status,
        status_val=code,
        iter=summary["rounds"],
        pobj=primal,
        dobj=dual,
        gap=abs(primal - dual),
        res_pri=res_pri,
        res_dual=res_dual,
        setup_time=0.0,
        solve_time=1e3 * summary["seconds"],
        summary=summary,
    )
    return Result(x=x, y=y, s=s, info=info)
