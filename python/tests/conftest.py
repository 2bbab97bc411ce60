import os
import time
from pathlib import Path

import numpy as np
import pytest

from scsolve import _child

ROOT = Path(__file__).resolve().parents[2]


def small_lp(limit=1.0):
    """Minimise x + 2y subject to x, y >= 0 and x + y >= limit. The optimum is (limit, 0)."""
    return {"A": -np.array([[1, 0], [0, 1], [1, 1]]), "b": np.array([0, 0, -limit]), "c": np.array([1, 2])}, {"l": 3}


def idle_children():
    return [child.process.pid for child in _child.shared._idle]


def is_running(pid):
    """An orphan that nobody has waited for does not count."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def wait_for_end(pid):
    for _ in range(6000):
        if not is_running(pid):
            return
        time.sleep(0.01)
    pytest.fail(f"process {pid} goes on")


@pytest.fixture
def endless(tmp_path):
    """A problem file that is a pipe. Opening it to write returns once a solve is reading it, and that solve then waits."""
    path = tmp_path / "endless.toml"
    os.mkfifo(path)
    return path
