"""Generated chains against the plain chain, which merges and forgets nothing."""

import math

import numpy as np
import sympy
from hypothesis import given, settings
from standby_truth import Truth, standby_models

from rbd import System
from rbd.model.model import Model
from rbd.solvers.groups import solve_group

TIMES = [0, 1e-7, 0.01, 0.7, 30, 2e6, math.inf]


@settings(max_examples=120)
@given(standby_models())
def test_numbers(top):
    law, truth = solve_group(top, Model(top)), Truth(top)
    found = [*law._chance(np.array(TIMES)), law._density(np.array(TIMES))]
    expected = np.transpose([truth.at(t) for t in TIMES])
    np.testing.assert_allclose(found, expected, rtol=1e-11, atol=1e-60)
    assert math.isclose(law.mttf(), truth.mttf(), rel_tol=1e-12)


@settings(max_examples=60)
@given(standby_models())
def test_groups_as_leaves_of_a_system(top):
    system, truth = System(top), Truth(top)
    found = [system.reliability(TIMES), system.unreliability(TIMES)]
    expected = np.transpose([truth.at(t)[:2] for t in TIMES])
    np.testing.assert_allclose(found, expected, rtol=1e-11, atol=1e-60)
    assert math.isclose(system.mttf(), truth.mttf(), rel_tol=1e-10)


@settings(max_examples=40)
@given(standby_models(most=4))
def test_formulas(top):
    t = sympy.Symbol("t")
    law, truth = solve_group(top, Model(top)), Truth(top)
    found = law._formula(t).subs(t, sympy.Rational(7, 10)).evalf(30, maxn=300)
    assert math.isclose(found, truth.at(0.7)[0], rel_tol=1e-13, abs_tol=1e-60)
    assert math.isclose(law._mttf_formula(), truth.mttf(), rel_tol=1e-13)
