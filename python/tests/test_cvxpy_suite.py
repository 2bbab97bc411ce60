"""CVXPY's own tests of a solver."""

import pytest
from cvxpy.tests import solver_test_helpers as helpers

from scsolve import SCSOLVE

# These two call on another solver's back end, so their problems are solved directly.
TIED = {"test_lp_7": helpers.lp_7, "test_qp_bound_attr": helpers.qp_bound_attr}

GROUPS = helpers.StandardTestLPs, helpers.StandardTestQPs, helpers.StandardTestSOCPs, helpers.StandardTestSDPs
CASES = {
    name: getattr(group, name)
    for group in GROUPS
    for name in vars(group)
    if name.startswith("test_") and not name.startswith("test_mi_") and name not in TIED
}


def test_the_cases_are_found():
    assert len(CASES) >= 19


@pytest.mark.parametrize("name", CASES)
def test_standard(name):
    CASES[name](solver=SCSOLVE())


@pytest.mark.parametrize("name", TIED)
def test_tied(name):
    case = TIED[name]()
    case.solve(SCSOLVE())
    case.verify_objective(places=4)
    case.verify_primal_values(places=4)


@pytest.mark.parametrize("name", ["test_lp_ineq_constraints", "test_lp_eq_constraints", "test_soc", "test_psd_cone"])
def test_infeasible(name):
    getattr(helpers.StandardTestInfeasibleProblems, name)(SCSOLVE())
