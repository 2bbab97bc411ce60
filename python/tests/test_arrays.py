import datetime

import numpy as np
import pytest
import scs
from numpy.testing import assert_allclose
from scipy import sparse

import scsolve
from conftest import small_lp


def projection(cone, rows):
    """A strictly convex problem whose rows are independent, so that x and y are unique."""
    rng = np.random.default_rng(rows)
    A, root = np.eye(rows) + 0.1 * rng.standard_normal((rows, rows)), rng.standard_normal((rows, 2))
    P = sparse.csc_matrix(np.triu(np.eye(rows) + root @ root.T))
    return {"A": sparse.csc_matrix(A), "P": P, "b": rng.standard_normal(rows), "c": rng.standard_normal(rows)}, cone


@pytest.mark.parametrize(
    ("cone", "rows"),
    [
        ({"z": 2, "l": 3}, 5),
        ({"q": [1, 2, 4]}, 7),
        ({"z": 1, "l": 2, "q": [3], "s": [1, 3], "ep": 0, "p": []}, 13),
        ({"l": 1, "bl": [-1, 0.5, -2], "bu": [1, 3, -1], "q": [3]}, 8),
        ({"s": [2], "cs": [3, 2]}, 16),
    ],
)
def test_the_answer_is_that_of_scs(cone, rows):
    data, cone = projection(cone, rows)
    settings = {"eps_abs": 1e-9, "eps_rel": 1e-9, "verbose": False, "alpha": 1.4, "max_iters": 100_000}
    ours, theirs = scsolve.solve(data, cone, **settings), scs.solve(data, cone, **settings)
    for name in "xys":
        assert_allclose(ours[name], theirs[name], atol=1e-3, err_msg=name)
    for name in "status", "status_val", "pobj", "dobj", "gap", "res_pri", "res_dual":
        assert ours["info"][name] == pytest.approx(theirs["info"][name], abs=1e-5), name


def test_a_box_may_lack_limits():
    data = {"A": -np.eye(3), "b": np.zeros(3), "c": [1, 1, -1]}
    data["A"][0, 0], data["b"][0], data["c"][0] = 0, 2, 0
    result = scsolve.solve(data, {"bl": [-1, -np.inf], "bu": [np.inf, 3]}, eps=1e-7)
    assert_allclose(result["x"][1:], [-2, 6], atol=1e-4)


def test_infeasible():
    A, b = np.array([[1.0], [-1], [1]]), np.array([-1, -3, np.inf])
    result = scsolve.solve({"A": A, "b": b, "c": [1]}, {"l": 3})
    assert (result["info"]["status"], result["info"]["status_val"], result["info"]["pobj"]) == ("infeasible", -2, np.inf)
    assert_allclose(result["y"], [0.25, 0.25, 0], atol=1e-4)
    assert np.isnan(result["x"]).all()


def test_unbounded():
    result = scsolve.solve({"A": [[2]], "b": [1], "c": [4]}, {"l": 1})
    assert (result["info"]["status"], result["info"]["status_val"], result["info"]["pobj"]) == ("unbounded", -1, -np.inf)
    assert_allclose([result["x"], result["s"], result["y"]], [[-0.25], [0.5], [np.nan]])


@pytest.mark.parametrize("limit", [{"max_iters": 1.0}, {"time_limit_secs": 1e-9}, {"time_limit": np.float32(1e-9)}])
def test_a_limit_leaves_it_undecided(limit):
    info = scsolve.solve(*projection({"s": [4]}, 10), eps=1e-9, **limit)["info"]
    assert (info["status"], info["status_val"]) == ("undecided", -3)


@pytest.mark.parametrize("limit", [0, np.inf, None, datetime.timedelta(hours=1)])
def test_no_time_limit(limit):
    assert scsolve.solve(*small_lp(), time_limit=limit)["info"]["status"] == "solved"


def test_warm_start():
    data, cone = projection({"l": 2, "q": [3], "s": [3]}, 11)
    cold = scsolve.solve(data, cone, eps=1e-7)
    warm = scsolve.solve(data | {name: cold[name] for name in "xys"}, cone, eps=1e-7)
    assert warm["info"]["status"] == "solved"
    assert warm["info"]["iter"] < cold["info"]["iter"]


def test_any_layout_of_the_arrays():
    data, cone = small_lp(2)
    doubled = sparse.csc_array(([-1, -0.5, -0.5, -1, -1], np.array([2, 0, 0, 1, 2], np.int64), [0, 3, 5]), shape=(3, 2))
    for A in doubled, sparse.coo_matrix(data["A"]), sparse.csr_array(data["A"], dtype=np.float32), data["A"].tolist():
        given = {"A": A, "b": data["b"][:, None], "c": np.array([1, 9, 2], ">f4")[::2]}
        assert_allclose(scsolve.solve(given, cone, eps=1e-7)["x"], [2, 0], atol=1e-5)
    assert doubled.nnz == 5


@pytest.mark.parametrize(
    ("change", "cone", "message"),
    [
        ({"A": None}, {}, "needs 'A'"),
        ({"A": np.ones((3, 3))}, {}, r"A has the shape \(3, 3\)"),
        ({"A": np.ones((3, 2), complex)}, {}, "real numbers"),
        ({"A": [[1, 0], [0, np.nan], [1, 1]]}, {}, r"A\[1, 1\] is NaN"),
        ({"c": [1, np.inf]}, {}, r"c\[1\]"),
        ({"c": np.eye(2)}, {}, "must be a vector"),
        ({"b": ["a", "b", "c"]}, {}, "real numbers"),
        ({"P": -np.eye(2)}, {}, "convex"),
        ({"x": [1]}, {}, "warm start"),
        ({}, {"l": 4}, "the cones have 4 rows"),
        ({}, {"l": 0, "ep": 1}, "symmetric cones only"),
        ({}, {"q": [-1, 1]}, "whole number"),
        ({}, {"l": 2.5}, "whole number"),
        ({}, {"bl": [1], "bu": [0]}, "no value"),
    ],
)
def test_faults(change, cone, message):
    data, cones = small_lp()
    with pytest.raises(scsolve.ProblemError, match=message):
        scsolve.solve(data | change, cones | cone)
