import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from approximating.roots import edge_between, root_between, roots_between


@given(st.floats(-5, 5), st.sampled_from([math.expm1, math.atan, math.cbrt, lambda x: x**3, lambda x: (x > 0) - 0.5]))
def test_a_root_is_closed_in_from_both_sides(root, shape):
    asked = []

    def function(x):
        asked.append(x)
        return shape(x - root)

    assert root_between(function, -6, 9, 1e-8) == pytest.approx(root, abs=1.1e-8)
    assert len(asked) < (16 if shape is math.expm1 else 60)


def test_a_bracket_with_no_root_is_refused():
    with pytest.raises(ValueError, match="no root"):
        root_between(math.exp, 0, 1)


def test_an_edge_is_found_either_way():
    inside, outside = edge_between(lambda x: x > 0.3, 1, 0, 1e-6)
    assert inside - 1e-6 <= outside <= 0.3 < inside


@pytest.mark.parametrize("sign", [1, -1])
def test_many_roots_are_found_at_once_even_at_the_ends(sign):
    cubes = np.array([1, 1.7, 20, 27])
    np.testing.assert_allclose(roots_between(lambda x: sign * (x**3 - cubes), 1, 3), np.cbrt(cubes), rtol=1e-15)
