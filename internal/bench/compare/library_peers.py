"""Runs Clarabel, SCS, HiGHS and OSQP for scbench.

It prints the installed ones as a line of JSON, and then answers each line of the
standard input, a Request, with another. Every solve has a forked process of its own, so
that it pays for no import, can be stopped at any moment, and has its own peak memory.
The time covers a solver's set-up and solve. conic.go describes the problem's file.
"""

import importlib
import json
import math
import os
import resource
import signal
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]
NO_LIMIT = 1e20
ENDLESS = 2**31 - 1  # iterations


class Request(TypedDict):
    solver: str
    file: str
    eps: float
    limit: float  # seconds
    threads: int
    memory: int  # bytes


class Reply(TypedDict, total=False):
    status: str
    objective: float
    rounds: int
    seconds: float
    peak: int  # bytes
    complaint: str


@dataclass
class Problem:
    """min x'Px/2 + cost'x, with limits on x and on Ax, and Gx + h in the cones."""

    cost: Vector
    lower: Vector
    upper: Vector
    row_min: Vector
    row_max: Vector
    h: Vector
    P: sparse.csc_matrix
    A: sparse.csc_matrix
    G: sparse.csc_matrix
    soc: list[int]
    psd: list[int]
    sign: float = 1.0  # the file's objective is sign times this one, plus the constant
    constant: float = 0.0

    def limited_rows(self) -> tuple[sparse.csr_matrix, Vector, Vector]:
        """Returns the rows and the bounds together, without those that limit nothing."""
        rows = sparse.vstack([self.A, sparse.identity(len(self.cost))], format="csr")
        lo, hi = np.append(self.row_min, self.lower), np.append(self.row_max, self.upper)
        lo[lo <= -NO_LIMIT], hi[hi >= NO_LIMIT] = -np.inf, np.inf
        keep = np.isfinite(lo) | np.isfinite(hi)
        return rows[keep], lo[keep], hi[keep]

    def slack_form(self) -> tuple[sparse.csc_matrix, Vector, int, int]:
        """Returns M and b with b - Mx in the cones, and how many are zero and nonnegative."""
        rows, lo, hi = self.limited_rows()
        fixed = np.flatnonzero(lo == hi)
        capped, floored = (np.flatnonzero(np.isfinite(side) & (lo != hi)) for side in (hi, lo))
        M = sparse.vstack([rows[fixed], rows[capped], -rows[floored], -self.G], format="csc")
        b = np.concatenate([lo[fixed], hi[capped], -lo[floored], self.h])
        return M, b, len(fixed), len(capped) + len(floored)


def load(path: str) -> Problem:
    with open(path, "rb") as file:
        header = json.loads(file.readline())
        numbers = np.frombuffer(file.read(), "<f8").copy()
    cost, lower, upper, row_min, row_max, h, p, a, g = np.split(numbers, np.cumsum(header["lengths"])[:-1])

    def matrix(triplets: Vector, height: int) -> sparse.csc_matrix:
        places = triplets[0::3].astype(np.int32), triplets[1::3].astype(np.int32)
        return sparse.csc_matrix((triplets[2::3], places), shape=(height, len(cost)))

    sign = -1.0 if header["maximise"] else 1.0
    return Problem(
        sign * cost, lower, upper, row_min, row_max, h,
        sign * matrix(p, len(cost)), matrix(a, len(row_min)), matrix(g, len(h)),
        header["soc"], header["psd"], sign, header["constant"],
    )  # fmt: skip


def warm_up_for(p: Problem) -> Problem:
    """Returns a tiny problem that makes a solver load the code that p will need."""
    one, entry, orders = np.ones(1), sparse.csc_matrix([[1.0]]), [2] if p.psd else []
    h = np.array([1.0, 0.0, 1.0] * len(orders))
    return Problem(one, -one, one, -one, one, h, 0 * entry, entry, sparse.csc_matrix((len(h), 1)), [], orders)


# Each function below puts a problem into its solver's form, and returns the part to
# time. That gives a status, the objective and the count of iterations.
Solve = Callable[[], tuple[str, float, int]]


def for_clarabel(p: Problem, request: Request) -> Solve:
    import clarabel

    M, b, zero, nonneg = p.slack_form()
    cones = [clarabel.ZeroConeT(zero), clarabel.NonnegativeConeT(nonneg)]
    cones += [clarabel.SecondOrderConeT(n) for n in p.soc] + [clarabel.PSDTriangleConeT(n) for n in p.psd]
    options = clarabel.DefaultSettings()
    options.verbose, options.max_threads = False, request["threads"]
    for tolerance in "tol_gap_abs", "tol_gap_rel", "tol_feas":
        setattr(options, tolerance, request["eps"])
    words = {"Solved": "optimal", "AlmostSolved": "inexact", "PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}

    def solve() -> tuple[str, float, int]:
        result = clarabel.DefaultSolver(p.P, p.cost, M, b, cones, options).solve()
        return words.get(str(result.status), "undecided"), result.obj_val, result.iterations

    return solve


def for_scs(p: Problem, request: Request) -> Solve:
    import scs

    M, b, zero, nonneg = p.slack_form()
    order, start = np.arange(len(b)), zero + nonneg + sum(p.soc)
    for n in p.psd:  # SCS lists the upper triangle by rows
        i, j = np.triu_indices(n)
        order[start : start + len(i)] = start + j * (j + 1) // 2 + i
        start += len(i)
    data = {"A": sparse.csc_matrix(M.tocsr()[order]), "b": b[order], "c": p.cost, "P": p.P if p.P.count_nonzero() else None}
    cones = {"z": zero, "l": nonneg, "q": p.soc, "s": p.psd}
    words = {scs.SOLVED: "optimal", scs.SOLVED_INACCURATE: "inexact", scs.INFEASIBLE: "infeasible", scs.UNBOUNDED: "unbounded"}

    def solve() -> tuple[str, float, int]:
        solver = scs.SCS(data, cones, eps_abs=request["eps"], eps_rel=request["eps"], max_iters=ENDLESS, verbose=False)
        info = solver.solve()["info"]
        return words.get(info["status_val"], "undecided"), info["pobj"], info["iter"]

    return solve


def for_osqp(p: Problem, request: Request) -> Solve:
    import osqp

    rows, lo, hi = p.limited_rows()
    A, solver = sparse.csc_matrix(rows), osqp.OSQP()
    words = {"solved": "optimal", "solved inaccurate": "inexact"}
    words |= {"primal infeasible": "infeasible", "dual infeasible": "unbounded"}

    def solve() -> tuple[str, float, int]:
        solver.setup(p.P, p.cost, A, lo, hi, eps_abs=request["eps"], eps_rel=request["eps"], max_iter=ENDLESS, verbose=False)
        info = solver.solve(raise_error=False).info
        return words.get(info.status, "undecided"), info.obj_val, info.iter

    return solve


def for_highs(p: Problem, request: Request) -> Solve:
    """highs is the simplex or, for a quadratic, the active-set method; highs-ipm has no crossover."""
    import highspy

    highs, model = highspy.Highs(), highspy.HighsModel()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", request["threads"])
    for tolerance in "primal_feasibility", "dual_feasibility", "ipm_optimality":
        highs.setOptionValue(tolerance + "_tolerance", request["eps"])
    if request["solver"] == "highs-ipm":
        highs.setOptionValue("solver", "ipm")
        highs.setOptionValue("run_crossover", "off")
    lp = model.lp_
    lp.num_row_, lp.num_col_ = p.A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = p.cost, p.lower, p.upper, p.row_min, p.row_max
    matrices = [(lp.a_matrix_, p.A)]
    if p.P.count_nonzero():
        model.hessian_.dim_ = len(p.cost)
        matrices.append((model.hessian_, sparse.csc_matrix(p.P.T)))
    for target, source in matrices:
        target.start_, target.index_, target.value_ = source.indptr, source.indices, source.data
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refuses the model")
    words = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}

    def solve() -> tuple[str, float, int]:
        highs.run()
        info = highs.getInfo()
        rounds = max(info.simplex_iteration_count, info.ipm_iteration_count, info.qp_iteration_count, 0)
        return words.get(highs.getModelStatus().name, "undecided"), info.objective_function_value, rounds

    return solve


SOLVERS: dict[str, tuple[str, Callable[[Problem, Request], Solve]]] = {
    "clarabel": ("clarabel", for_clarabel),
    "scs": ("scs", for_scs),
    "osqp": ("osqp", for_osqp),
    "highs": ("highspy", for_highs),
    "highs-ipm": ("highspy", for_highs),
}


def measure(request: Request) -> Reply:
    """Runs in the forked process, which the alarm ends at the time limit."""
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (request["memory"], request["memory"]))
    problem, prepare = load(request["file"]), SOLVERS[request["solver"]][1]
    prepare(warm_up_for(problem), request)()
    solve = prepare(problem, request)
    signal.setitimer(signal.ITIMER_REAL, request["limit"])
    start = time.perf_counter()
    status, value, rounds = solve()
    reply = Reply(status=status, rounds=int(rounds), seconds=time.perf_counter() - start)
    signal.setitimer(signal.ITIMER_REAL, 0)
    if math.isfinite(value):
        reply["objective"] = problem.sign * value + problem.constant
    return reply


def answer(request: Request) -> Reply:
    source, sink = os.pipe()
    start = time.perf_counter()
    child = os.fork()
    if child == 0:
        try:
            os.dup2(2, 1)  # whatever a solver prints is no reply
            os.write(sink, json.dumps(measure(request)).encode())
        except BaseException as error:  # a panic in Rust is no Exception
            complaint = traceback.format_exception_only(error)[-1].strip()[:200]
            os.write(sink, json.dumps(Reply(status="failed", complaint=complaint)).encode())
        finally:
            os._exit(0)
    os.close(sink)
    try:
        with open(source, "rb") as pipe:
            text = pipe.read()
    except KeyboardInterrupt:
        os.kill(child, signal.SIGKILL)
        raise
    _, ending, usage = os.wait4(child, 0)
    code = os.waitstatus_to_exitcode(ending)
    reply = Reply(status="failed", complaint=f"ended with code {code}, perhaps at the memory limit")
    if text:
        reply = json.loads(text)
    elif code == -signal.SIGALRM:
        reply = Reply(status="time limit", seconds=request["limit"])
    reply.setdefault("seconds", time.perf_counter() - start)
    reply["peak"] = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return reply


def can_import(module: str) -> bool:
    try:
        importlib.import_module(module)
    except ImportError:
        return False
    return True


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
    importlib.import_module("scipy.linalg")  # Clarabel's LAPACK
    print(json.dumps([name for name, (module, _) in SOLVERS.items() if can_import(module)]), flush=True)
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
