"""From a study file to a formula, and from that to predict, check and life."""

import math

import numpy as np
import pytest

import cracktip as ct
from spelling.formulas import parse_formula

ELASTIC = {"youngs_modulus": 2e5, "poisson_ratio": 0.3}
PLATE = {"kind": "center-crack", "width": 100, "height": 400, "state": "plane-stress"}
CASE = {"specimen": PLATE, "material": ELASTIC, "load": {"stress": 100}}
ALPHA = {"key": "specimen.crack_length", "name": "alpha", "formula": "crack_length/width", "range": [0.1, 0.7]}
Y = {"name": "Y", "formula": "K_I/(stress*sqrt(pi*crack_length/2))"}


def tada(alpha):
    return (1 - 0.025 * alpha**2 + 0.06 * alpha**4) / np.sqrt(np.cos(np.pi * alpha / 2))


@pytest.fixture
def study(tmp_path):
    def run(**keys):
        given = {"case": CASE, "run": "predict", "factors": [ALPHA], "responses": [Y]} | keys
        return ct.study(**given, store=tmp_path / "store", workers=1)

    return run


def test_a_formula_of_Y_in_a_factor_that_is_a_formula(study):
    found = study(fit={"model": "formula", "target_error": 0.002})
    alpha, formula = np.linspace(0.1, 0.7, 50), found.formulas["Y"]
    assert not found.failure and formula["constants"] <= 4 and {0.1, 0.7} <= set(found.alpha)
    assert parse_formula(formula["text"])({"alpha": alpha}) == pytest.approx(tada(alpha), rel=0.002)
    assert np.all(np.abs(found.table("Y", alpha=alpha) / tada(alpha) - 1) <= found.table.error_at("Y", alpha=alpha))


def test_a_form_on_the_exact_limit(study):
    found = study(fit={"form": "(1 + c1*alpha^2 + c2*alpha^4)/sqrt(cos(pi*alpha/2))"})
    assert "1 - 0.025*alpha^2 + 0.06*alpha^4" in found.formulas["Y"]["text"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fit": {"form": "c0 + c1*alfa"}}, "alfa.*alpha"),
        ({"fit": {"base": "alpha - 0.3"}}, "above 0"),
        ({"fit": {"model": "spline", "base": "alpha"}}, "go with"),
        ({"closed_form": "newman"}, "no method 'newman'"),
        ({"closed_form": "__import__('os').getcwd()"}, "closed_form"),
        ({"factors": [ALPHA | {"formula": "height/width"}]}, "crack_length"),
    ],
)
def test_a_slip_is_named_before_any_run(study, keys, message):
    with pytest.raises(ValueError, match=message):
        study(dry_run="closed_form" not in keys, **keys)


def test_a_closed_form_in_the_study_file(study):
    found = study(run="solve", closed_form="1/sqrt(cos(pi*alpha/2))", limit=0.01, factors=[ALPHA | {"count": 2}])
    assert found.closed_form["passed"] and np.abs(found.Y_difference).max() < 0.005
    found = study(run="solve", closed_form={"Y": "1"}, limit=0.01, factors=[ALPHA | {"count": 2}])
    assert "more than 1% off at 1 of 2" in found.failure
    assert found.Y_difference == pytest.approx(1 / tada(found.alpha) - 1, abs=0.002)


def test_a_method_as_the_closed_form(study):
    metal = ELASTIC | {"yield_stress": 400, "tangent_modulus": 2000}
    loads = {"key": "load.stress", "levels": [20, 200], "within_run": True}
    case = CASE | {"material": metal, "specimen": PLATE | {"crack_length": 30}}
    found = study(case=case, factors=[loads], responses=["J"], closed_form="reference-stress", fit={"model": "none"})
    elastic = (found.stress * tada(0.3)) ** 2 * math.pi * 15 / 2e5
    assert found.J_closed_form == pytest.approx(elastic * (1 + (found.stress / 280) ** 2 / 2), rel=0.003)


@pytest.mark.slow
def test_a_parts_formula_is_its_closed_form(cracktip, examples, tmp_path):
    """The factor is a ratio, so the table has to work it out from a case's parameters."""
    text = (examples / "formula-study.toml").read_text()
    text = text.replace(
        'parameters.a", range = [2, 20]', 'parameters.a", name = "s", formula = "a/r", range = [0.2, 1.5]'
    )
    (tmp_path / "study.toml").write_text(text.replace("pi*a", "pi*s*r"))
    made = cracktip("study", tmp_path / "study.toml", "--out", tmp_path / "out", "--json")
    case = text[text.index("[case.specimen]") :].replace("[case.", "[")
    case += "\n[load]\nmaximum = 1\nratio = 0\n[fatigue]\nC = 3e-13\nn = 3\nK_c = 850\n"
    case += 'rate_unit = "mm/cycle"\nk_unit = "MPa*mm^0.5"\n'
    (tmp_path / "case.toml").write_text(case)
    K = 100 * math.sqrt(5 * math.pi) * parse_formula(made["formulas"]["Y"]["text"])({"s": 0.5, "r": 10})
    predicted = cracktip("predict", tmp_path / "case.toml", "--tables", tmp_path / "out", "--json")["steps"][0]
    solved = cracktip("solve", tmp_path / "case.toml", "--json")["steps"][0]
    assert predicted["K_I"] == pytest.approx(K, rel=1e-9)
    assert abs(K / solved["K_I"] - 1) < min(0.01, predicted["K_I_error"])
    life = cracktip("life", tmp_path / "case.toml", "--tables", tmp_path / "out", "--json")
    a = np.linspace(5, life["crack_length"], 2001)
    along = 100 * np.sqrt(np.pi * a) * parse_formula(made["formulas"]["Y"]["text"])({"s": a / 10, "r": 10})
    assert along[-1] == pytest.approx(850, rel=0.002)
    assert life["cycles"] == pytest.approx(np.trapezoid(1 / (3e-13 * along**3), a), rel=0.003)
