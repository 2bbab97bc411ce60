"""SCS's dictionary of cones, restated in the four that the wire form has."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ._errors import ProblemError
from ._wire import LARGEST

_KEYS = ("z", "f", "l", "bl", "bu", "q", "s", "cs")


@dataclass(frozen=True)
class Cones:
    zero: int
    nonneg: int
    soc: list[int]
    psd: list[int]
    rows: int  # as the user counts them
    # If there is a box or a complex cone, s is in the user's cones just when restate @ s is in these.
    restate: sparse.csr_array | None


def read_cones(cone: Mapping[str, Any]) -> Cones:
    for key, value in cone.items():
        if key not in _KEYS and np.any(value):
            raise ProblemError(f"cone[{key!r}]: scsolve takes symmetric cones only, under the keys {', '.join(_KEYS)}")
    zero, nonneg = sum(_sizes(cone, "z") + _sizes(cone, "f")), sum(_sizes(cone, "l"))
    soc, psd, hermitian = _sizes(cone, "q"), _sizes(cone, "s"), [n for n in _sizes(cone, "cs") if n]
    curved = sum(soc) + sum(n * (n + 1) // 2 for n in psd)
    box = _box(cone)
    if box is None and not hermitian:
        return Cones(zero, nonneg, soc, psd, zero + nonneg + curved, None)
    if box is None:
        box = sparse.csr_array((0, 0))
    blocks = [_identity(zero + nonneg), box, _identity(curved), *map(_real_form, hermitian)]
    restate = sparse.csr_array(sparse.block_diag(blocks))
    return Cones(zero, nonneg + box.shape[0], soc, psd + [2 * n for n in hermitian], restate.shape[1], restate)


def _sizes(cone: Mapping[str, Any], key: str) -> list[int]:
    given = cone.get(key)
    try:
        sizes = [] if given is None else [operator.index(n) for n in np.ravel(given)]
        if all(0 <= n <= LARGEST for n in sizes):
            return sizes
    except TypeError:
        pass
    raise ProblemError(f"cone[{key!r}] is {given!r}, and a size is a whole number from 0 to {LARGEST}")


def _identity(n: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(n), np.arange(n), np.arange(n + 1)), shape=(n, n))


def _box(cone: Mapping[str, Any]) -> sparse.csr_array | None:
    """The inequalities t >= 0, s - t bl >= 0 and t bu - s >= 0 on (t, s), but for those with no limit."""
    lower, upper = (np.ravel(np.asarray(() if cone.get(key) is None else cone[key], float)) for key in ("bl", "bu"))
    if lower.size != upper.size:
        raise ProblemError(f"cone['bl'] has {lower.size} entries, and cone['bu'] has {upper.size}")
    if not np.all((lower <= upper) & (lower < np.inf) & (upper > -np.inf)):
        raise ProblemError("cone['bl'] and cone['bu'] leave some entry no value")
    if not lower.size:
        return None
    unit = _identity(1 + lower.size)
    low, high = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
    t = unit[[0]]
    above = unit[1 + low] - sparse.csr_array(lower[low, None]) @ t
    below = sparse.csr_array(upper[high, None]) @ t - unit[1 + high]
    return sparse.csr_array(sparse.vstack([t, above, below]))


def _real_form(n: int) -> sparse.csr_array:
    """Takes R + iS to [R, -S; S, R], which is PSD just when it is.

    SCS packs the lower triangle by columns: a diagonal entry as one number, and any other as
    its real and its imaginary part, each times the square root of 2.
    """

    def place(i: int, j: int) -> int:
        return j * (4 * n - j - 1) // 2 + i

    entries: list[tuple[int, int, float]] = []
    at = 0
    for j in range(n):
        for i in range(j, n):
            entries += (place(i, j), at, 1.0), (place(n + i, n + j), at, 1.0)
            at += 1
            if i > j:
                entries += (place(n + i, j), at, 1.0), (place(n + j, i), at, -1.0)
                at += 1
    rows, columns, values = map(np.array, zip(*entries, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=(math.comb(2 * n + 1, 2), n * n))
