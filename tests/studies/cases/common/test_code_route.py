"""BS 7910's route against hand calculations, and the calculation note that prints it."""

import html
import math
import re

import pytest

import cracktip as ct
from studies.output.report import result_page

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
STEEL = ct.Material(youngs_modulus=2e5, poisson_ratio=0.3, yield_stress=400, tensile_strength=520, yield_plateau=False)
PLATE = ct.SurfaceCrackPlate(width=400, height=1200, thickness=20, crack_depth=8, crack_half_length=20)


def pipe(orientation, side="inside", **sizes):
    sizes = sizes or {"crack_depth": 4}
    return ct.Pipe(inner_radius=100, thickness=10, orientation=orientation, side=side, crack_half_length=25, **sizes)


@pytest.mark.parametrize(
    ("body", "loads", "stress"),
    [
        (ct.CenterCrackPlate(100, 300, 20, "plane-stress"), {"stress": 100}, 125),
        (ct.EdgeCrackPlate(100, 400, 20, "plane-strain"), {"stress": 100}, (60 + math.hypot(60, 240)) / 1.92),
        (ct.EdgeCrackPlate(100, 400, 20, "plane-strain"), {"stress": 96, "mode": "bending"}, 100),
        (PLATE, {"stress": 100}, 125),  # α = 0.4·20/40
        (PLATE, {"stress": 100, "bending_stress": 70}, (70 + 250) / 1.92),
        (PLATE, {"stress": 100, "bending_restraint": "free"}, (60 + math.hypot(60, 240)) / 1.92),
        (pipe("axial"), {"pressure": 10}, 1.2 * 105 * (1 - 0.4 / 2**0.5) / 0.6),
        (pipe("axial", "through", length=None), {"pressure": 10}, 1.2 * 105 * 2**0.5),
        (pipe("circumferential"), {"stress": 60, "bending_stress": 40}, 100 * 2.08288 / (0.6 * 3.04159)),
        (ct.CornerCrack(100, 300, 10, 5, 20), {"stress": 100}, 100 / 0.75),
        (ct.EmbeddedCrack(200, 600, 20, 4, 20, 6), {"stress": 100}, (60 + (3600 + 9e4 * 0.88) ** 0.5) / 2.64),
    ],
)
def test_each_reference_stress_by_hand(body, loads, stress):
    code = ct.predict(body, STEEL, J_c=100, **loads).bs7910
    assert (code["reference_stress"], code["reference_stress_from"]) == (pytest.approx(stress, rel=1e-5), "the code")


def test_a_residual_stress_relaxes_and_interacts():
    body, stress = ct.CenterCrackPlate(250, 750, 50, "plane-stress"), 0.9 * 400 * 0.8
    found = ct.predict(
        body,
        ct.Bilinear(2e5, 0.3, 400, 2000),
        stress=stress,
        residual_stress="as-welded",
        J_c=300,
        tensile_strength=500,
    )
    left, unit = 400 * (1.4 - 360 / 450), math.sqrt(25 * math.pi / math.cos(math.pi / 10))
    X = left * 0.9 / stress
    rho = (0.1 * X**0.714 - 0.007 * X**2 + 3e-5 * X**5) * 4 * 0.15
    assert found.bs7910["rho"] == pytest.approx(rho, rel=1e-3)
    assert found.bs7910["K_r"] == pytest.approx((stress + left) * unit / math.sqrt(6e7) + rho, rel=5e-3)


@pytest.mark.parametrize("J_c", [15, 400])
@pytest.mark.parametrize("held", [{}, {"residual_stress": 150, "bending_stress": 30}])
def test_a_flaw_is_acceptable_up_to_the_load_that_is_allowed(J_c, held):
    def option(stress, **keys):
        return ct.predict(PLATE, STEEL, stress=[stress], J_c=J_c, **held, **keys).bs7910["option_1"]

    allowed = option(100)["stress"]
    assert option(0.998 * allowed)["acceptable"] and not option(1.002 * allowed)["acceptable"]
    for name in "stress", "size", "toughness", "strength":
        factored = option(100, safety_factors={name: 1.2})["stress"]
        assert factored < allowed or (name == "toughness" and factored == allowed)
    assert held or option(100, safety_factors={"stress": 1.25})["stress"] == pytest.approx(0.8 * allowed, rel=1e-5)


def calculator(formula, values):
    """Python's own arithmetic, which shares nothing with ours."""
    names = {name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "pi")}
    return eval(formula.replace("^", "**"), names | values)


@pytest.mark.parametrize("keys", [{}, {"crack_depth": 7, "stress": [290], "yield_plateau": True}, {"stress": [380]}])
def test_a_checker_gets_the_notes_verdicts_from_its_printed_numbers(tmp_path, examples, keys):
    found = ct.predict(examples / "girth-weld.toml", tolerable_flaws=None, job={"author": "<b>&"}, **keys)
    page = result_page(found.result, {})
    values, worked = {}, 0
    for symbol, formula, printed in re.findall(
        r"<code>(\w+)</code></td>.*?<code>(.*?)</code></td><td>(.*?)</td>", page
    ):
        if formula:
            assert calculator(html.unescape(formula), values) == pytest.approx(float(printed), rel=2e-3, abs=1e-9)
        values[symbol], worked = float(printed), worked + bool(formula)
    lead = html.unescape(page[page.index('id="verdict"') : page.index("<h2>Inputs")])
    assert worked > 20 and "&lt;b&gt;&amp;" in page and "<b>&" not in page
    assert ("The body holds" in lead, "The body fails" in lead) == (values["least"] > 1, values["reserve"] <= 1)
    for number in 1, 2:
        assert (f"Option {number} it is acceptable" in lead) == (values[f"use_{number}"] <= 1)


def test_a_note_holds_only_what_its_command_used(examples):
    assert "fatigue.n" not in result_page(ct.predict(examples / "center-crack.toml").result, {})
    assert "fatigue.n" in result_page(ct.life(examples / "center-crack.toml").result, {})


def test_a_load_within_the_error_of_failure_is_in_doubt():
    first = ct.predict(PLATE, STEEL, stress=100, J_c=20)
    shares = 1 - 1.5 * first.failure_stress_error, 0.999, 1.001
    verdicts = [ct.predict(PLATE, STEEL, stress=share * first.failure_stress, J_c=20).verdict for share in shares]
    assert verdicts == ["holds", "in doubt", "fails"]
