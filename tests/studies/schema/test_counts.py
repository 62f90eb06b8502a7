import pytest

from spelling.numbers import COMMON, to_number, unit_factor


@pytest.mark.parametrize(
    "text", ["20000 cycles", "2e4 Cycle", "20 kcycles", "20 kilocycles", "0.02 Mcycles", "0.02 million cycles"]
)
def test_a_cycle_is_a_count_and_not_a_turn(text):
    assert to_number(text, "") == pytest.approx(20000)


@pytest.mark.parametrize(("unit", "target", "factor"), [("in/cycle", "mm", 25.4), ("mm/kcycle", "m/cycle", 1e-6)])
def test_cycles_within_a_unit(unit, target, factor):
    assert unit_factor(unit, target) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("text", "unit"), [("1 mm^0", "mm"), ("1 mm**(0)", ""), ("1 mm*N^-0.0", "mm"), ("1 mm^(0/2)", ""), ("3 turns", "")]
)
def test_what_is_no_unit_of_the_quantity_is_refused(text, unit):
    with pytest.raises(ValueError, match=r"power of 0|plain number"):
        to_number(text, unit)


def test_the_common_units_are_as_pint_has_them():
    for (unit, target), factor in COMMON.items():
        assert unit_factor(f"{unit} ", target) == factor  # the space takes it past the short cut
