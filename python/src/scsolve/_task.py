"""The form to which every way of stating a problem is brought."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Task(Generic[T_co]):
    """A request, which any process on any machine can solve, and what makes a result of the reply's payload."""

    request: bytes
    finish: Callable[[bytearray], T_co]
