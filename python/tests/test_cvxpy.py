import copy
import dataclasses
import pickle

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from scsolve import SCSOLVE, ProblemError


def mixed(seed=0):
    """A strictly convex problem with every kind of cone, a bound and a parameter."""
    rng = np.random.default_rng(seed)
    x, X = cp.Variable(4, bounds=[-0.4, np.inf]), cp.Variable((3, 3), symmetric=True)
    target, G = cp.Parameter(4, value=2 * rng.standard_normal(4)), rng.standard_normal((3, 3))
    objective = cp.sum_squares(x - target) + cp.quad_form(x, np.eye(4) + 0.5) + cp.sum_squares(X - G) + 7
    constraints = [cp.sum(x) == 0.5, x[0] <= X[0, 1], cp.SOC(cp.Constant(0.6), x), X >> 0]
    return cp.Problem(cp.Minimize(objective), constraints)


def flat(value):
    return np.concatenate([np.ravel(part) for part in value]) if isinstance(value, list) else np.ravel(value)


def values(problem):
    return np.concatenate([flat(v.value) for v in problem.variables()] + [flat(c.dual_value) for c in problem.constraints])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("use_quad_obj", [True, False])
def test_values_and_duals_are_clarabels(seed, use_quad_obj):
    ours, theirs = mixed(seed), mixed(seed)
    ours.solve(solver=SCSOLVE(), eps=1e-8, use_quad_obj=use_quad_obj)
    theirs.solve(solver=cp.CLARABEL)
    assert ours.status == "optimal"
    assert ours.value == pytest.approx(theirs.value, rel=1e-6)
    assert ours.solution.opt_val == pytest.approx(theirs.value, rel=1e-6)
    assert_allclose(values(ours), values(theirs), atol=5e-3)


def test_hermitian_variable():
    H, X = np.array([[1, 2j], [-2j, 3]]), cp.Variable((2, 2), hermitian=True)
    problem = cp.Problem(cp.Maximize(cp.real(cp.trace(H @ X))), [X >> 0, cp.trace(X) == 1])
    assert problem.solve(solver=SCSOLVE()) == pytest.approx(np.linalg.eigvalsh(H)[-1], rel=1e-5)


def test_no_constraints():
    x = cp.Variable(2)
    cp.Problem(cp.Minimize(cp.quad_form(x, np.eye(2)) - x[0])).solve(solver=SCSOLVE())
    assert_allclose(x.value, [0.5, 0], atol=1e-4)


def test_no_objective():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(3), [x >= 1, cp.norm(x) <= 2, x <= np.inf])
    assert problem.solve(solver=SCSOLVE()) == 3
    assert problem.status == "optimal"
    assert max(np.max(c.violation()) for c in problem.constraints) < 1e-5
    assert not problem.constraints[0].dual_value.any()


def test_bounds_follow_their_parameters():
    least = cp.Parameter()
    x = cp.Variable(bounds=[least, 10])
    problem = cp.Problem(cp.Minimize(x))
    for least.value in 1, -2:
        assert problem.solve(solver=SCSOLVE()) == pytest.approx(least.value, abs=1e-4)


def test_unbounded_comes_with_a_ray():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Maximize(x[0]), [x[0] <= 2 * x[1], x[1] >= 1])
    assert problem.solve(solver=SCSOLVE()) == np.inf
    assert problem.status == "unbounded"
    data, proof = problem.get_problem_data(SCSOLVE())[0], problem.solver_stats.extra_stats
    assert data["c"] @ proof["ray"] < 0
    assert max(data["A"] @ proof["ray"]) < 1e-6
    assert max(data["A"] @ proof["x"] - data["b"]) < 1e-5


@pytest.mark.parametrize(
    "build",
    [
        lambda x: cp.Problem(cp.Minimize(cp.exp(x) - x)),
        lambda x: cp.Problem(cp.Maximize(x), [cp.PowCone3D(1, 2, x, 0.3)]),
        lambda x: cp.Problem(cp.Minimize(x), [x >= cp.Variable(boolean=True)]),
    ],
)
def test_what_is_not_symmetric_is_refused(build):
    with pytest.raises(cp.SolverError, match="SCSOLVE"):
        build(cp.Variable()).solve(solver=SCSOLVE())


@pytest.mark.parametrize("limit", [{"max_rounds": 2}, {"time_limit": 1e-9}])
def test_a_limit_is_not_optimal(limit):
    problem = mixed()
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=SCSOLVE(), eps=1e-9, **limit)
    assert problem.status == "user_limit"
    assert problem.solver_stats.extra_stats["status"] == "undecided"


def test_a_stall_is_an_error():
    problem = mixed()
    data, chain, inverse = problem.get_problem_data(SCSOLVE())
    answer = chain.solve_via_data(problem, data, solver_opts={"max_rounds": 2})
    with pytest.raises(cp.SolverError, match="undecided"):
        problem.unpack_results(dataclasses.replace(answer, limited=False), chain, inverse)
    assert problem.status is None


def test_warm_start():
    problem = mixed()
    rounds = []
    for warm in True, True, False:
        problem.solve(solver=SCSOLVE(), warm_start=warm)
        rounds.append(problem.solver_stats.num_iters)
    assert rounds[1] < rounds[0] == rounds[2]

    problem.parameters()[0].value = np.arange(4.0)
    assert problem.solve(solver=SCSOLVE(), warm_start=True) == pytest.approx(problem.solve(solver=cp.CLARABEL), rel=1e-5)


def test_a_new_solver_object_does_not_compile_again():
    problem = mixed()
    chain = problem.get_problem_data(SCSOLVE())[1]
    assert problem.get_problem_data(SCSOLVE())[1] is chain
    assert problem.get_problem_data(SCSOLVE(eps=0.1))[1] is not chain
    assert pickle.loads(pickle.dumps(SCSOLVE(eps=0.1))) == copy.deepcopy(SCSOLVE(eps=0.1))


def test_stats_and_options(capsys):
    problem = mixed()
    problem.solve(solver=SCSOLVE(eps=1e-3))
    stats = problem.solver_stats
    assert (stats.solver_name, stats.extra_stats["eps"]) == ("SCSOLVE", 1e-3)
    assert stats.num_iters > 0 and stats.solve_time > 0
    assert capsys.readouterr().out == ""

    problem.solve(solver=SCSOLVE(eps=1e-3), eps=1e-5, verbose=True, warm_start=False)
    assert problem.solver_stats.extra_stats["eps"] == 1e-5
    assert "round" in capsys.readouterr().out

    with pytest.raises(TypeError, match="'epsilon'"):
        problem.solve(solver=SCSOLVE(), epsilon=1)
    with pytest.raises(ProblemError, match="eps"):
        problem.solve(solver=SCSOLVE(), eps=-1)
