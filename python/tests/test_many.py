import os
import signal

import cvxpy as cp
import numpy as np
import pytest
from distributed import Client, LocalCluster

import scsolve
from conftest import ROOT, small_lp, wait_for_end
from scsolve import _child


@pytest.fixture(scope="module")
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as local, Client(local) as client:
        yield client


@pytest.fixture(params=["local", "dask"])
def client(request):
    return request.getfixturevalue("cluster") if request.param == "dask" else None


def frontier(count):
    """Yields one problem with each of its parameter's values."""
    rng = np.random.default_rng(0)
    F, mean = 0.1 * rng.standard_normal((10, 10)), 0.1 * rng.random(10)
    w, aversion = cp.Variable(10, nonneg=True), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Maximize(mean @ w - aversion * cp.norm(F @ w)), [cp.sum(w) == 1])
    for aversion.value in np.geomspace(0.01, 10, count):
        yield problem


def snapshot(problem):
    return [problem.value, *problem.variables()[0].value, problem.constraints[0].dual_value]


@pytest.fixture(scope="module")
def serial():
    answers = {}
    for index, problem in enumerate(frontier(200)):
        problem.solve(solver=scsolve.SCSOLVE(), warm_start=False, threads=1)
        answers[index] = pytest.approx(snapshot(problem), abs=1e-5)
    return answers


def test_a_sweep_gives_the_serial_answers(client, serial):
    answers = {}
    for outcome in scsolve.solve_many(frontier(200), client, progress=False):
        assert (outcome.status, outcome.value) == ("optimal", outcome.problem.value)
        answers[outcome.index] = snapshot(outcome.problem)
    assert answers == serial


def test_one_bad_problem_costs_only_itself(client):
    x = cp.Variable()
    problems = [
        small_lp(2),
        cp.Problem(cp.Maximize(x**2)),
        cp.Problem(cp.Minimize(cp.exp(x))),
        ({"A": [[np.nan]], "b": [1], "c": [1]}, {"l": 1}),
        "absent.mps",
        42,
        cp.Problem(cp.Minimize(x), [x >= 1, x <= 0]),
        cp.Problem(cp.Minimize(5)),
        ROOT / "problems" / "lp.toml",
    ]
    calls = []
    outcomes = sorted(scsolve.solve_many(problems, client, progress=lambda *args: calls.append(args)), key=lambda o: o.index)
    assert [o.status for o in outcomes] == ["solved", *["error"] * 5, "infeasible", "optimal", "optimal"]
    errors = [cp.DCPError, cp.SolverError, scsolve.ProblemError, scsolve.ProblemError, TypeError]
    assert [type(o.error) for o in outcomes[1:6]] == errors
    assert all(o.problem is p for o, p in zip(outcomes, problems, strict=True))
    assert (outcomes[0].value, outcomes[7].value) == pytest.approx((2, 5), abs=1e-2)
    assert calls == [(done, 9) for done in range(1, 10)]


def test_a_failing_iterator_loses_nothing():
    def problems():
        yield from map(small_lp, range(3))
        raise KeyError

    seen = []
    with pytest.raises(KeyError):
        for outcome in scsolve.solve_many(problems(), progress=False):
            seen.append(outcome.index)
    assert sorted(seen) == [0, 1, 2]


def test_results_come_as_they_finish_and_leaving_ends_the_rest(endless, capsys):
    outcomes = scsolve.solve_many([endless, small_lp()], workers=2)
    assert next(outcomes).index == 1
    with endless.open("w"):
        children = [child.process.pid for pool in _child._pools for child in pool._busy]
        outcomes.close()
        assert len(children) == 1
        wait_for_end(children[0])
    assert "1/2" in capsys.readouterr().err


def test_bad_arguments_are_refused_at_once():
    with pytest.raises(TypeError, match="'epsilon'"):
        scsolve.solve_many([], epsilon=1)
    with pytest.raises(TypeError, match="single"):
        scsolve.solve_many("problem.mps")
    with pytest.raises(ValueError, match="workers"):
        scsolve.solve_many([], workers=0)


def test_a_lost_worker_costs_nothing(cluster, serial):
    answers = {}
    for outcome in scsolve.solve_many(frontier(200), cluster, progress=False):
        assert outcome.error is None and outcome.index not in answers
        answers[outcome.index] = snapshot(outcome.problem)
        if len(answers) == 100:
            os.kill(min(cluster.run(os.getpid).values()), signal.SIGKILL)
    assert answers == serial
