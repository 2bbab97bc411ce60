"""The frames that docs/wire.md defines."""

import enum
import json
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._errors import ProblemError

Array = NDArray[np.float64]
Matrix = sparse.csc_array | sparse.csc_matrix

MAGIC = b"SCSW"
VERSION = 1
HEADER = struct.Struct("<4sHHQ")
LARGEST = 2**31 - 1  # of a count or an index

_COUNT = struct.Struct("<Q")
_NUMBER = struct.Struct("<d")


class Kind(enum.IntEnum):
    PROGRAM = 1
    FILE = 2
    ANSWER = 101
    SOLUTION = 102
    FAULT = 103
    BEGUN = 201
    LOG = 202
    WARNING = 203


@dataclass(frozen=True)
class Program:
    """Minimise x'Px/2 + c'x subject to Ax + s = b, with s in the cones and x within its bounds."""

    A: Matrix
    b: Array
    c: Array
    P: Matrix | None
    zero: int
    nonneg: int
    soc: Sequence[int]
    psd: Sequence[int]
    lower: Array | None = None
    upper: Array | None = None


@dataclass(frozen=True)
class Start:
    x: Array | None = None
    y: Array | None = None
    step: float = 0.0


@dataclass(frozen=True)
class Answer:
    summary: dict[str, Any]
    limited: bool
    x: Array | None
    y: Array
    step: float
    ray: Array | None


class _Writer:
    def __init__(self) -> None:
        self._parts: list[bytes | memoryview] = []

    def count(self, n: int) -> None:
        self._parts.append(_COUNT.pack(n))

    def number(self, value: float) -> None:
        self._parts.append(_NUMBER.pack(value))

    def text(self, text: bytes) -> None:
        self._parts += _COUNT.pack(len(text)), text, bytes(-len(text) % 8)

    def array(self, values: ArrayLike | None, dtype: str = "<f8") -> None:
        items = np.ascontiguousarray(() if values is None else values, dtype)
        self._parts += _COUNT.pack(items.size), items.data.cast("B"), bytes(-items.nbytes % 8)

    def matrix(self, matrix: Matrix | None) -> None:
        if matrix is None:
            self._parts.append(_COUNT.pack(0) * 3)
            return
        if max(matrix.nnz, *matrix.shape) > LARGEST:
            raise ProblemError(f"a matrix of shape {matrix.shape} with {matrix.nnz} entries is above the limit of {LARGEST}")
        self.array(matrix.indptr, "<i4")
        self.array(matrix.indices[: matrix.nnz], "<i4")
        self.array(matrix.data[: matrix.nnz])

    def frame(self, kind: Kind) -> bytes:
        return b"".join([HEADER.pack(MAGIC, VERSION, kind, sum(map(len, self._parts))), *self._parts])


class Reader:
    """Takes the fields off a payload."""

    def __init__(self, payload: bytearray) -> None:
        self._rest = memoryview(payload)

    def _take(self, size: int) -> memoryview:
        field, self._rest = self._rest[:size], self._rest[size + -size % 8 :]
        return field

    def count(self) -> int:
        return int(_COUNT.unpack(self._take(8))[0])

    def number(self) -> float:
        return float(_NUMBER.unpack(self._take(8))[0])

    def text(self) -> str:
        return str(self._take(self.count()), "utf-8", "replace")

    def numbers(self) -> Array:
        return np.frombuffer(self._take(8 * self.count()), "<f8")


def program_request(options: bytes, program: Program, start: Start) -> bytes:
    w = _Writer()
    w.text(options)
    w.count(program.zero)
    w.count(program.nonneg)
    w.array(program.soc, "<i4")
    w.array(program.psd, "<i4")
    w.matrix(program.A)
    w.array(program.b)
    w.array(program.c)
    w.matrix(program.P)
    for values in program.lower, program.upper, start.x, start.y:
        w.array(values)
    w.number(start.step)
    return w.frame(Kind.PROGRAM)


def file_request(options: bytes, path: bytes, solution: bytes) -> bytes:
    w = _Writer()
    for text in options, path, solution:
        w.text(text)
    return w.frame(Kind.FILE)


def read_answer(payload: bytearray) -> Answer:
    r = Reader(payload)
    summary, limited, x, y, step, ray = r.text(), r.count(), r.numbers(), r.numbers(), r.number(), r.numbers()
    return Answer(json.loads(summary), bool(limited), x if x.size else None, y, step, ray if ray.size else None)
