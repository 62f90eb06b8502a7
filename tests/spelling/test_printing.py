"""Each notation of a formula has its value. Python and IronCalc work out their own."""

import math

import ironcalc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spelling import printing
from spelling.formulas import parse_formula

POINT = {"a": 0.7, "b": 2.3}
LEAVES = st.sampled_from(["a", "b", "pi", "2", "0.25", "3e-05"])
SHAPES = ["({}) + ({})", "({}) - ({})", "({})*({})", "({})/(5 + abs({}))", "-({})^2 + ({})", "({}) + -1.5*({})"]
SHAPES += ["(1 + abs({}))^-sind({})", "hypot({}, {})", "atan2({}, 1 + abs({}))", "max({}, log(1 + abs({})))"]
FORMULAS = st.recursive(LEAVES, lambda part: st.builds(str.format, st.sampled_from(SHAPES), part, part), max_leaves=8)


@given(FORMULAS)
def test_every_notation_that_runs_gives_the_formulas_value(text):
    formula = parse_formula(text)
    expected = pytest.approx(float(formula(POINT)), rel=1e-9, abs=1e-12)
    assert float(parse_formula(printing.TEXT(formula.tree))(POINT)) == expected
    assert eval(printing.python({})(formula.tree), {"math": math}, POINT) == expected
    book = ironcalc.create("book", "en", "UTC")
    book.set_user_input(0, 1, 3, "=" + printing.cell({"a": "A1", "b": "B1"})(formula.tree))
    for column, value in enumerate(POINT.values(), 1):
        book.update_cell_with_number(0, 1, column, value)
    book.evaluate()
    assert book.get_cell_value(0, 1, 3) == expected


def test_latex_and_markup_read_as_in_print():
    tree = parse_formula("(1.5e-3*alpha^2 - sqrt(r_0))/(1 - alpha)").tree
    assert printing.LATEX(tree) == r"\frac{0.0015 \cdot {\alpha}^{2} - \sqrt{r_{\mathrm{0}}}}{1 - \alpha}"
    assert printing.markup({"r_0": "<r>"})(tree) == (
        "(0.0015·<i>α</i><sup>2</sup> − √(<i>&lt;r&gt;</i>))/(1 − <i>α</i>)"
    )
