import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from predictors.biaxial import STRESSES
from predictors.surface.newman_raju import surface_crack_K
from regressions import Axis, Response, dump_table, fit_table


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """Made-up tables whose rate factor is 1 + λ·(a/t)·(a/c), so that the life can be found without them."""
    folder = tmp_path_factory.mktemp("tables")
    ranges = {"biaxiality": (-1, 1), "depth_ratio": (0.2, 0.8), "aspect_ratio": (0.4, 1)}
    ranges |= {"hardening_ratio": (0.005, 0.05), "load_level": (0.2, 0.67)}
    for name, distance, responses in (("beta", "scaled_distance", STRESSES), ("gamma", "scaled_radius", ["gamma"])):
        spans = ranges | {distance: (0.001, 4)}
        samples = dict(zip(spans, np.transpose(list(itertools.product(*spans.values()))), strict=True))
        samples |= dict.fromkeys(responses, np.ones(64))
        samples["mean_stress"] = 1 + samples["biaxiality"] * samples["depth_ratio"] * samples["aspect_ratio"]
        axes = [Axis(key, *span) for key, span in spans.items()]
        table = fit_table(name, samples, axes, list(map(Response, responses)), "spline")
        (folder / f"{name}.json").write_text(dump_table(table))
    return folder


def test_the_rate_factor_follows_the_crack_and_is_held_past_the_tables(cracktip, case, tables):
    def slopes(a, state):
        K = surface_crack_K(108, a, state[0], 10, 1000, np.array([90, 0]))
        depth, length = 6.9e-9 * (K / 1000**0.5) ** 3 * [1 + 0.5 * min(a / 10, 0.8) * a / state[0], 0.9**3]
        return length / depth, 1 / depth

    expected = solve_ivp(slopes, (2.5, 7.9), (5, 0), rtol=1e-8).y[:, -1]
    path = case(
        "biaxial-life", assessment={"method": "newman-raju"}, fatigue={"final_crack_depth": 7.9, "surface_factor": 0.9}
    )
    found = cracktip("life", path, "--tables", tables, "--json")
    assert [found["crack_half_length"], found["cycles"]] == pytest.approx(expected, rel=1e-3)
    further = case("biaxial-life", fatigue={"final_crack_depth": 8.4})
    assert any("nearest edge" in text for text in cracktip("life", further, "--tables", tables, "--json")["warnings"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load": {"maximum": 30}}, "--extrapolate"),
        ({"load": {"maximum": 300, "biaxiality": -1}}, "past yield"),
        ({"material": None}, "tangent_modulus"),
    ],
)
def test_refusals(cracktip, case, tables, changes, message):
    assert message in cracktip("life", case("biaxial-life", **changes), "--tables", tables, "--json", status=2)["error"]


def test_a_factor_below_one_lengthens_a_life_only_when_asked(cracktip, case):
    def cycles(biaxiality, **fatigue):
        load, ends = {"maximum": 190, "biaxiality": biaxiality}, {"final_crack_depth": 4, "K_c": None}
        return cracktip("life", case("biaxial-life", load=load, fatigue=ends | fatigue), "--json")["cycles"]

    assert cycles(-0.3) == cycles(0) < cycles(-0.3, biaxial_credit=True)
