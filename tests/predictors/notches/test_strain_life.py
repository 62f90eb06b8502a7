import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors.notches import strain_life
from predictors.notches.cyclic_law import StableLoop
from predictors.notches.strain_life import from_constants, from_tests

E, STRENGTH, DUCTILITY = 205e3, (950, -0.09), (0.65, -0.58)


def exact(cycles):
    """Strain, life and stress by Basquin's and Coffin's laws."""
    stress = STRENGTH[0] * (2 * cycles) ** STRENGTH[1]
    return stress / E + DUCTILITY[0] * (2 * cycles) ** DUCTILITY[1], cycles, stress


def test_the_loop_of_a_bilinear_metal_is_a_parallelogram():
    loop = StableLoop(200e3, 300, [(2000, 0)])
    strain = 0.01 + (300 + 20) / 200e3
    assert loop.plastic_strain(strain) == pytest.approx(0.01)
    assert loop.work([strain, 0.001]) == pytest.approx([600 * 0.02, 0])


@given(st.floats(300, 3000), st.floats(0.05, 0.25))
def test_the_fitted_law_follows_the_cyclic_curve(strength, exponent):
    plastic = np.geomspace(1e-4, 0.04, 30)
    assert StableLoop.fit(E, strength, exponent).stress(plastic) == pytest.approx(strength * plastic**exponent, 0.02)


def test_exact_tests_give_back_their_constants():
    (sigma_f, b), (epsilon_f, c) = STRENGTH, DUCTILITY
    fit = from_tests(strain_life.Tests(*exact(np.geomspace(100, 1e5, 8))), E)
    assert fit.curve == pytest.approx((sigma_f / epsilon_f ** (b / c), b / c))
    assert fit.exponent == pytest.approx(1 + b + c, abs=0.015)  # a Masing loop's area goes as σa·εp
    assert fit.worst_miss < 1.08


@given(st.floats(600, 2000), st.floats(-0.12, -0.07), st.floats(0.2, 1.2), st.floats(-0.7, -0.5))
def test_a_handbooks_constants_give_back_their_own_lives(sigma_f, b, epsilon_f, c):
    fit, cycles = from_constants((sigma_f, b), (epsilon_f, c), E, (100, 1e4)), np.array([150, 1234, 9000])
    strain = sigma_f / E * (2 * cycles) ** b + epsilon_f * (2 * cycles) ** c
    assert fit.life(strain) == pytest.approx(cycles, rel=0.12)
    assert fit.scatter() is None


@pytest.mark.slow
def test_the_band_holds_95_per_cent_of_new_tests():
    random, inside = np.random.default_rng(5), []
    for _ in range(80):
        strain, cycles, stress = exact(np.geomspace(300, 1e5, 7))
        noise = np.exp(random.normal(0, [[0.3], [0.01]], (2, 7)))
        fit = from_tests(strain_life.Tests(strain, cycles * noise[0], stress * noise[1]), E)
        strain, cycles, _ = exact(np.exp(random.uniform(np.log(300), np.log(1e5), 20)))
        lives, tested = fit.life(strain), cycles * np.exp(random.normal(0, 0.3, 20))
        inside += list(abs(np.log(lives / tested)) < np.log([fit.scatter(life) for life in lives]))
    assert 0.94 < np.mean(inside) < 0.99
    assert fit.scatter(1e8) > fit.scatter(1e4)
