"""The search for a short formula, and the fit of a user's own form, on functions that are known exactly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regressions import Axis
from regressions.formula_fitting.own_form import fitted_form
from regressions.formula_fitting.poles import require_no_pole
from regressions.formula_fitting.search import shortest
from regressions.formula_fitting.tables import covering
from spelling.formulas import parse_formula

AXES = Axis("a", 0.05, 0.8), Axis("b", 1, 6)


def point_at(unit):
    return {axis.name: axis.from_unit(column) for axis, column in zip(AXES, unit.T, strict=False)}


@settings(max_examples=4)
@given(st.floats(0.3, 2), st.floats(0.2, 1.5), st.floats(0.1, 1))
def test_a_found_formula_holds_between_its_points(decay, power, mix):
    def exact(a, b):
        return np.exp(-decay * a) / (1 - a) ** power + mix * np.tanh(a * b)

    point, fresh = point_at(covering(2)), point_at(np.random.default_rng(5).random((5000, 2)))
    found = shortest(point, exact(**point), 0.01 * exact(**point), ())
    assert found.constants <= 12
    assert parse_formula(found.text)(fresh) == pytest.approx(exact(**fresh), rel=0.0105)
    require_no_pole(found.text, AXES, covering(2))


def test_a_short_law_is_found_short():
    point = point_at(covering(2))
    values = 2 + 3 * point["a"] ** 2 / point["b"]
    assert shortest(point, values, 1e-4 * values, ()).constants == 2


def test_a_form_gets_its_constants_back():
    x = np.random.default_rng(1).random((30, 2))
    a, b = point_at(x).values()
    values = 1.12 * np.exp(-2.5 * a) + 0.04 * b
    _, constants = fitted_form("c0*exp(c1*a) + c2*b", AXES, x, values, values, covering(2))
    assert constants == {"c0": 1.12, "c1": -2.5, "c2": 0.04}


@pytest.mark.parametrize("text", ["1/(a - 0.31)", "b/(a - 0.31234)^2", "abs(a*b - 2)^-0.5", "tan(a*b)"])
def test_a_pole_is_found(text):
    with pytest.raises(ValueError, match="pole inside the range"):
        require_no_pole(text, AXES, covering(2))
    require_no_pole(text, (Axis("a", 0.05, 0.2), AXES[1]), covering(2))
