import gzip
import shutil
import subprocess

import numpy as np
import pytest

import scsolve
from conftest import ROOT
from scsolve import _child, _files

LP = ROOT / "problems" / "lp.toml"


def command(*args):
    return subprocess.run([_child.binary(), *args], check=True, capture_output=True)


@pytest.mark.parametrize("name", ["lp.toml.gz", "lp.mps", "lp.cbf", "größe 1.toml"])
def test_formats_and_relative_paths(name, tmp_path, monkeypatch):
    wanted = scsolve.solve_file(LP, eps=1e-7)
    monkeypatch.chdir(tmp_path)  # after the child has started
    command("convert", LP, name)
    solution = scsolve.solve_file(name, eps=1e-7)
    assert solution.status == "optimal"
    assert abs(solution.objective) == pytest.approx(abs(wanted.objective), rel=1e-5)
    (tmp_path / "answer.json").write_text(solution.text)
    command("verify", name, "answer.json")


def test_values_and_warm_start(tmp_path):
    path = tmp_path / "problem"
    text = """
        trace = "free"
        variable = [{ name = "X", cone = "psd", size = 2 }]
        constraint = [{ expr = "X[0,1] >= 1" }]
        objective = { sense = "min", expr = "tr(X)" }
    """
    path.write_bytes(gzip.compress(text.encode()))
    cold = scsolve.solve_file(path, format="toml", eps=1e-8)
    assert cold["X"] == pytest.approx(np.ones((2, 2)), abs=1e-3)
    assert cold.multipliers == pytest.approx([2], abs=1e-3)
    assert (cold.objective, cold.bound) == pytest.approx((2, 2))
    warm = scsolve.solve_file(path, format="toml", eps=1e-8, warm_start=cold)
    assert warm.summary["rounds"] < cold.summary["rounds"]
    with pytest.raises(scsolve.ProblemError, match="warm start"):
        scsolve.solve_file(LP, warm_start=cold)


def test_shapes_of_values():
    assert _files._value({"factor": [[1], [2]]}).toarray().tolist() == [[1, 2], [2, 4]]
    assert _files._value({"parts": [[[1, 0], [0, 1]], [[0, 2], [-2, 0]]]}).tolist() == [[1, 2j], [-2j, 1]]
    assert _files._value({"parts": [[[1]], [[0]], [[0]], [[0]]]}).shape == (4, 1, 1)


def test_infeasible():
    solution = scsolve.solve_file(ROOT / "problems" / "infeasible.toml")
    assert (solution.status, solution.objective, solution.variables) == ("infeasible", None, {})
    assert solution.multipliers.any()


def test_faults(tmp_path):
    (tmp_path / "bad.toml").write_text("variable = [")
    shutil.copy(LP, tmp_path / "lp.txt")
    for name, message in ("absent.mps", "cannot read"), ("bad.toml", "bad.toml"), ("lp.txt", "format"):
        with pytest.raises(scsolve.ProblemError, match=message):
            scsolve.solve_file(tmp_path / name)
    with pytest.raises(scsolve.ProblemError, match="standard input"):
        scsolve.solve_file("/dev/stdin", format="toml")
    with pytest.raises(TypeError, match="'output'"):
        scsolve.solve_file(LP, output="answer.json")
