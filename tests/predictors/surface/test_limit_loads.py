import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors.surface.limit_loads import limits_of
from predictors.surface.wall import Wall

PLATE, RING = Wall(10, 100), Wall(10, math.inf, 30, "circumferential")
WALLS = [PLATE, RING, Wall(10, math.inf, 80, "axial", "outside")]


@pytest.mark.parametrize(
    ("wall", "loads", "exact"),
    [
        (PLATE, {"stress": 3, "transverse": 1}, math.sqrt(9 - 3 + 1)),
        (PLATE, {"bending_stress": 3}, 2),
        (PLATE, {"stress": 0.5, "bending_stress": 1.5 * (1 - 0.5**2)}, 1),
        (RING, {"pressure": 2 / math.sqrt(3) * math.log(40 / 30)}, 1),
        (RING, {"bending_stress": 4 / 3 * (40**3 - 30**3) / (math.pi / 4 * (40**4 - 30**4) / 40)}, 1),
        (RING, {"stress": 2}, 2),
    ],
)
def test_a_whole_body_has_its_exact_limit_load(wall, loads, exact):
    assert limits_of(wall, 4, 8, loads, None).gross == pytest.approx(exact, rel=1e-3)


def test_a_pulled_section_is_weaker_than_its_area_since_the_crack_is_off_centre():
    assert limits_of(Wall(10, 1e9), 0.01, 1, {"stress": 1}, None).net == pytest.approx(1)
    shallow, deep = (limits_of(PLATE, a, 40, {"stress": 1}, None).net for a in (2, 8))
    assert 1 / (1 - math.pi / 2 * 2 * 40 / 1000) < shallow < deep


@given(st.sampled_from(WALLS), st.floats(0.1, 8.5), st.floats(0.3, 2), st.floats(0, 2), st.floats(0.01, 100))
def test_a_crack_weakens_and_the_yield_stress_goes_as_the_loads(wall, a, aspect, bending, scale):
    loads = {"stress": 1, "bending_stress": bending, "pressure": 0.2 if wall.orientation else 0}
    one = limits_of(wall, a, a / aspect, loads, lambda depth: 0.5 + 0 * depth)
    scaled = limits_of(wall, a, a / aspect, {key: scale * x for key, x in loads.items()}, lambda x: scale / 2 + 0 * x)
    assert one.net >= one.gross * (1 - 1e-9)
    assert list(vars(scaled).values()) == pytest.approx([scale * x for x in vars(one).values()])
