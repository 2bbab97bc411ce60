"""The options of a solve. The command checks their values, as it does those of its flags."""

import math
from collections.abc import Mapping
from datetime import timedelta
from numbers import Real
from typing import Literal, TypedDict

from ._errors import ProblemError


class Options(TypedDict, total=False):
    """The keywords that every way to solve takes. ``None`` stands for the default."""

    eps: float | None
    time_limit: float | timedelta | None  # seconds; 0 is no limit
    max_rounds: int | None
    threads: int | None
    seed: int | None
    memory_limit: int | str | None  # bytes, or a size such as "16GiB"
    oracle: Literal["auto", "recentred", "fixed-frame", "violated"] | None
    blocks: Literal["auto", "dense", "chordal", "factored"] | None
    verbose: bool | None


NAMES = tuple(Options.__annotations__)
FILE_NAMES = (*NAMES, "format", "relax")

_LONGEST = 9e9  # seconds that the command's clock can hold


def check_names(options: Mapping[str, object], names: tuple[str, ...] = NAMES) -> None:
    for name in options:
        if name not in names:
            raise TypeError(f"scsolve has no option {name!r}; it takes {', '.join(names)}")


def encode(options: Mapping[str, object], names: tuple[str, ...] = NAMES) -> bytes:
    """Returns the options field of a request."""
    check_names(options, names)
    given = (f"{name.replace('_', '-')}={_text(name, value)}" for name, value in options.items() if value is not None)
    return "\0".join(given).encode()


def _text(name: str, value: object) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if name == "time_limit" and isinstance(value, Real):
        seconds = float(value)
        if not seconds >= 0:
            raise ProblemError(f"time_limit is {value}, and must be a number of seconds that is not negative")
        return f"{math.ceil(min(seconds, _LONGEST) * 1e9)}ns"
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # as in max_rounds=1e4
    return str(value)
