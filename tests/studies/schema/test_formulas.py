import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spelling.formulas import number_or_formula, parse_formula


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-h/2", -200),
        ("2*w^2 + 1", 20001),
        ("-w^2", -10000),
        ("w*cosd(60) − sin(pi/6)", 49.5),
        ("max(1, w, h)\n - hypot(3, 4)", 395),
        ("erfc(0) + log(exp(2))", 3),
    ],
)
def test_formulas_follow_the_rules_of_arithmetic(text, value):
    assert parse_formula(text)({"w": 100, "h": 400}) == pytest.approx(value)


def test_a_field_takes_arrays():
    assert parse_formula("-100 + 200*x/w")({"x": np.array([0, 50]), "y": 0, "w": 100}).tolist() == [-100, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("w/(w - 100)", "divides by zero at w = 100"),
        ("1/x", "divides by zero at x = 0"),
        ("sqrt(1 - w)", "no real value"),
        ("log(x)", "no real value at x = 0"),
        ("9^9^9^9", "too large"),
        ("1" + "0" * 400, "a number is over"),
        ("width/2", "unknown name 'width'"),
        ("cos(w)", "takes radians"),
        ("sqr(4)", "did you mean 'sqrt'"),
        ("min(1)", "2 to 20 arguments"),
        ("(" * 400 + "1" + ")" * 400, "nested"),
        ("-" * 900 + "1", "nested"),
        ("1+" * 2400 + "1", "limit of 4000"),
        ("2 w", "is not a formula"),
        ("w # + 1", "is not a formula"),
        *[(text, "only numbers") for text in ("w.real", "'a'*9", "[w]", "w < 1", "1j", "abs(x=1)", "abs(*w)")],
        ("True", "reserved word"),
        ("open(1)", "unknown function"),
    ],
)
def test_a_bad_formula_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        parse_formula(text)({"w": 100, "x": np.array([1, 0])})


def test_a_number_may_have_a_unit_or_be_a_formula():
    given = 3, "3", "-1e3", "2 in", "2*a", "1/3", "a"
    assert [number_or_formula(each, "mm") for each in given] == [3, 3, -1000, pytest.approx(50.8), "2*a", "1/3", "a"]
    with pytest.raises(ValueError, match="cannot be converted to mm"):
        number_or_formula("2 MPa", "mm")


@given(st.text("w019.e+-*/^() ,sqrtminx\0'", max_size=12))
def test_any_text_gives_an_ordinary_number_or_a_value_error(text):
    try:
        assert math.isfinite(parse_formula(text)({"w": 2}))
    except ValueError as error:
        assert str(error)
