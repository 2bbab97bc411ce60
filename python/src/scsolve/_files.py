"""Problems in files, and their solutions."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _child, _options
from ._options import Options
from ._task import Task
from ._wire import Array, Reader, file_request

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Factored:
    """A large PSD matrix, held as the `factor` V of VV'."""

    factor: Array

    def toarray(self) -> Array:
        return self.factor @ self.factor.T


# A Hermitian matrix is complex. One of quaternions or octonions has its 4 or 8 parts on the first axis.
Value = Array | NDArray[np.complex128] | Factored


@dataclass(frozen=True)
class Solution:
    """The answer to a problem file, as docs/solutions.md describes it. ``solution[name]`` is a variable's value."""

    status: str  # "feasible", "optimal", "infeasible", "unbounded" or "undecided"
    reason: str
    objective: float | None
    bound: float | None
    variables: dict[str, Value] = field(repr=False)
    multipliers: Array = field(repr=False)
    cone_multipliers: list[Value] = field(repr=False)
    ray: dict[str, Value] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)  # the remaining fields, such as rounds and seconds
    text: str = field(repr=False)  # the solution file, as `scsolve verify` reads it

    def __getitem__(self, name: str) -> Value:
        return self.variables[name]


def solve_file(
    path: FilePath,
    *,
    format: str | None = None,
    relax: bool = False,
    warm_start: Solution | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Solves the problem in a file of any format that the command reads.

    `format` overrides the extension, and `relax` treats integer variables as continuous.
    `warm_start` is the solution of a problem of the same shape.
    """
    work = task(path, {**options, "format": format, "relax": relax}, warm_start)
    return work.finish(_child.shared.call(work.request))


def task(path: FilePath, options: Mapping[str, object], start: Solution | None = None) -> Task[Solution]:
    whole = os.path.join(os.getcwd(), path)  # the child does not follow our changes of directory
    solution = b"" if start is None else start.text.encode()
    return Task(file_request(_options.encode(options, _options.FILE_NAMES), os.fsencode(whole), solution), _solution)


def _solution(payload: bytearray) -> Solution:
    text = Reader(payload).text()
    fields = json.loads(text)
    variables = {name: _value(value) for name, value in fields.pop("variables", {}).items()}
    objective, bound = (None if name not in fields else float(fields[name]) for name in ("objective", "bound"))
    return Solution(
        status=fields["status"],
        reason=fields["reason"],
        objective=objective,
        bound=bound,
        variables=variables,
        multipliers=np.array(fields.pop("multipliers", []), float),
        cone_multipliers=[variables[z] if isinstance(z, str) else _value(z) for z in fields.pop("cone_multipliers", [])],
        ray={name: _value(value) for name, value in fields.pop("ray", {}).items()},
        summary=fields,
        text=text,
    )


def _value(given: list[Any] | dict[str, list[Any]]) -> Value:
    if isinstance(given, list):
        return np.array(given, float)
    if "factor" in given:
        return Factored(np.array(given["factor"], float))
    parts: Array = np.array(given["parts"], float)
    return np.asarray(parts[0] + 1j * parts[1], np.complex128) if len(parts) == 2 else parts
