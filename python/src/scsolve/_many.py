"""Many problems at once, on a Dask cluster or in local processes.

Problems are brought to requests here, and only bytes travel. So a worker needs no CVXPY,
and a task can run again on another worker if its own is lost.
"""

from __future__ import annotations

import os
import queue
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sized
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Unpack

from . import _arrays, _child, _files, _options
from ._options import Options
from ._task import Task

if TYPE_CHECKING:
    from cvxpy.problems.problem import Problem
    from cvxpy.reductions.solution import Solution
    from distributed import Client

    AnyProblem: TypeAlias = Problem | tuple[Mapping[str, Any], Mapping[str, Any]] | _files.FilePath
    AnyResult: TypeAlias = Solution | _arrays.Result | _files.Solution

# Problems in flight for each that can run: enough to keep workers fed, and few enough to bound the memory.
_BACKLOG = 8


@dataclass(frozen=True)
class Outcome:
    """What became of one of the problems of `solve_many`."""

    index: int  # the problem's position among them
    problem: AnyProblem = field(repr=False)
    status: str  # as a solve of this problem alone would name it, or "error"
    value: float | None = None  # the objective
    result: AnyResult | None = field(default=None, repr=False)  # from `solve` or `solve_file`, or CVXPY's Solution
    error: BaseException | None = None


class _Future(Protocol):
    """What the futures of Dask and of the standard library share."""

    def add_done_callback(self, fn: Callable[[Any], object], /) -> None: ...
    def result(self) -> bytearray: ...
    def cancel(self) -> object: ...


def solve_many(
    problems: Iterable[AnyProblem],
    client: Client | None = None,
    *,
    workers: int | None = None,
    progress: bool | Callable[[int, int | None], object] = True,
    **options: Unpack[Options],
) -> Generator[Outcome, None, None]:
    """Solves problems side by side, and yields an `Outcome` for each as it finishes.

    A problem is a CVXPY problem, a pair ``(data, cone)`` or a path. A CVXPY problem holds its
    answer when its outcome is yielded. One that fails has an `error`, and the others go on.

    With a Dask `client` they run on its cluster; otherwise in `workers` local processes, by default
    one a processor. Each solve takes one thread unless ``threads`` says otherwise. `progress` draws
    a bar on the standard error, or is called with the number done and the total, if that is known.
    """
    _options.check_names(options, _options.FILE_NAMES)
    if isinstance(problems, str | os.PathLike) or not isinstance(problems, Iterable):
        raise TypeError("solve_many takes a list or other iterable of problems, not a single one")
    if workers is not None and (client is not None or workers < 1):
        raise ValueError("workers must be at least 1, and is for local processes only")

    def outcomes() -> Generator[Outcome, None, None]:
        total = len(problems) if isinstance(problems, Sized) else None
        runner = _locally(workers or _processors()) if client is None else _on_cluster(client)
        with runner as (submit, slots), _meter(progress, total) as count:
            flight = _Flight(submit, {"threads": 1, **options})
            try:
                for outcome in flight.run(problems, _BACKLOG * slots):
                    count()
                    yield outcome
            finally:
                flight.cancel()

    return outcomes()


class _Flight:
    """The problems that have been submitted, and not yet yielded."""

    def __init__(self, submit: Callable[[bytes], _Future], options: Mapping[str, object]) -> None:
        self._submit = submit
        self._options = options
        self._pending: dict[int, tuple[AnyProblem, Callable[[bytearray], AnyResult], _Future]] = {}
        self._done: queue.SimpleQueue[int] = queue.SimpleQueue()

    def run(self, problems: Iterable[AnyProblem], limit: int) -> Iterator[Outcome]:
        try:
            for index, problem in enumerate(problems):
                if outcome := self._begin(index, problem):
                    yield outcome
                while len(self._pending) >= limit or not self._done.empty():
                    yield self._next()
        except Exception:  # the caller's iterator or the client failed, which need not cost what is under way
            yield from self._drain()
            raise
        yield from self._drain()

    def cancel(self) -> None:
        for _, _, future in self._pending.values():
            future.cancel()

    def _begin(self, index: int, problem: AnyProblem) -> Outcome | None:
        """Submits the problem, unless its outcome is already known."""
        try:
            task = _task(problem, self._options)
        except Exception as error:
            return Outcome(index, problem, "error", error=error)
        if not isinstance(task, Task):
            return _outcome(index, problem, task)
        future = self._submit(task.request)
        self._pending[index] = problem, task.finish, future
        future.add_done_callback(lambda _: self._done.put(index))
        return None

    def _drain(self) -> Iterator[Outcome]:
        while self._pending:
            yield self._next()

    def _next(self) -> Outcome:
        index = self._done.get()
        problem, finish, future = self._pending.pop(index)
        try:
            return _outcome(index, problem, finish(future.result()))
        except (Exception, CancelledError) as error:
            return Outcome(index, problem, "error", error=error)


def _task(problem: AnyProblem, options: Mapping[str, object]) -> Task[AnyResult] | AnyResult:
    if isinstance(problem, str | os.PathLike):
        return _files.task(problem, options)
    options = {name: value for name, value in options.items() if name in _options.NAMES}
    if isinstance(problem, tuple):
        data, cone = problem
        return _arrays.task(data, cone, options)
    if "cvxpy" in sys.modules and isinstance(problem, sys.modules["cvxpy"].Problem):
        from . import _cvxpy

        return _cvxpy.task(problem, options)
    raise TypeError(f"a problem is a CVXPY problem, a pair (data, cone) or a path, and this is a {type(problem).__name__}")


def _outcome(index: int, problem: AnyProblem, result: AnyResult) -> Outcome:
    if isinstance(result, _files.Solution):
        return Outcome(index, problem, result.status, result.objective, result)
    if isinstance(result, dict):
        return Outcome(index, problem, result["info"]["status"], result["info"]["pobj"], result)
    return Outcome(index, problem, result.status, None if result.opt_val is None else float(result.opt_val), result)


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _locally(workers: int) -> Iterator[tuple[Callable[[bytes], _Future], int]]:
    """The processes are the solver's own. A thread waits on each, so the caller's script is never imported again."""
    children, threads = _child.Children(keep=workers), ThreadPoolExecutor(workers, "scsolve")
    try:
        yield (lambda request: threads.submit(children.call, request)), workers
    finally:
        children.close()
        threads.shutdown(cancel_futures=True)


@contextmanager
def _on_cluster(client: Client) -> Iterator[tuple[Callable[[bytes], _Future], int]]:
    slots = max(2, sum(client.nthreads().values()))  # an adaptive cluster may have no worker yet
    yield (lambda request: client.submit(scsolve, request, pure=False)), slots


def scsolve(request: bytes) -> bytearray:
    """What a Dask worker runs, under the name that its dashboard shows."""
    return _child.shared.call(request)


@contextmanager
def _meter(progress: bool | Callable[[int, int | None], object], total: int | None) -> Iterator[Callable[[], object]]:
    """Gives what to call for each outcome."""
    if callable(progress):
        done = iter(range(1, sys.maxsize))
        yield lambda: progress(next(done), total)
    elif progress:
        from tqdm import tqdm

        with tqdm(total=total, desc="scsolve", unit=" problems") as bar:
            yield bar.update
    else:
        yield lambda: None
