import math

import meshio
import pytest

from regressions import load_table
from studies.cases.kinds import parse_case, run_case
from studies.doe.parsing import read_study
from studies.tables.regenerate import STUDIES

PLASTIC = "yield_stress = 240\ntangent_modulus = 700"
QUICK = "[solver]\nfront_elements = 3\nestimate_error = false"
NEWMAN_RAJU = '[assessment]\nmethod = "newman-raju"\n'  # with which J is from table gamma


@pytest.fixture
def case(tmp_path):
    def write(load="stress = 120", material=PLASTIC, crack="crack_depth = 5\ncrack_half_length = 5", more=""):
        path = tmp_path / "case.toml"
        kind = "" if "kind" in crack else 'kind = "surface-crack"\nwidth = 200\nheight = 200'
        path.write_text(
            f"[specimen]\n{kind}\nthickness = 10\n{crack}\n[material]\nyoungs_modulus = 70000\npoisson_ratio = 0.3\n"
            f"{material}\n[load]\n{load}\n{more}"
        )
        return path

    return write


@pytest.mark.slow
def test_check_compares_the_rate_factor_and_writes_plots_and_fields(cracktip, case, tmp_path):
    path = case("stress = 120\nbiaxiality = 0.6", more=f"[assessment]\nbeta_distance = 0.07\nJ_c = 1.5\n{QUICK}")
    result = cracktip("check", path, "--json", "--out", tmp_path / "out")
    (step,) = result["steps"]
    assert step["rate_factor"] == pytest.approx(step["solve"]["rate_factor"], rel=0.03)
    assert step["solve"]["gamma"] == pytest.approx(step["solve"]["peak_mises"] * step["solve"]["plastic_zone_height"])
    assert [point["angle"] for point in step["solve"]["front"]][::6] == [0, 45, 90]
    assert 100 < result["fracture_stress"] < 120
    assert any("published γ" in warning for warning in result["warnings"])
    assert {"front.png", "beta.png", "zone.png", "mesh.png"} <= {file.name for file in (tmp_path / "out").iterdir()}
    assert meshio.read(tmp_path / "out" / "fields.vtu").point_data["mises"].max() > 264


@pytest.mark.slow
def test_the_tables_follow_poissons_ratio(cracktip, case):
    path = case("stress = 120\nbiaxiality = 0.9", more=f"[assessment]\nbeta_distance = 0.07\n{QUICK}")
    usual = path.read_text()
    (at_usual,) = cracktip("predict", path, "--json")["steps"]
    path.write_text(usual.replace("= 0.3\n", "= 0.33\n"))
    (step,) = cracktip("check", path, "--json")["steps"]
    assert step["solve"]["rate_factor"] > 1.08 * at_usual["rate_factor"]
    assert abs(step["difference"]["rate_factor"]) < 0.03 < step["predict"]["rate_factor_error"]
    path.write_text(usual.replace("= 0.3\n", "= 0.4\n"))
    assert any("from 0.25 to 0.35" in warning for warning in cracktip("predict", path, "--json")["warnings"])


def test_an_elastic_solve_has_errors_and_no_tip_values(cracktip, case):
    path = case("stress = [200, 100]", "", more="[assessment]\nJ_c = 10\n[solver]\nrefinement = 0.67")
    result = cracktip("solve", path, "--json")
    high, low = result["steps"]
    assert high["K_I"] == pytest.approx(2 * low["K_I"])
    assert high["J"] == pytest.approx(high["K_I"] ** 2 * 0.91 / 70e3, rel=1e-6)
    assert 0 < high["K_I_error"] < 0.05
    assert "beta" not in high
    assert result["fracture_stress"] == pytest.approx(200 * math.sqrt(10 / max(p["J"] for p in high["front"])))


def test_a_material_that_does_not_harden_has_no_gamma(cracktip, case):
    path = case("stress = 80", "yield_stress = 240", more="[solver]\nrefinement = 0.5\nestimate_error = false")
    solved, predicted = (cracktip(command, path, "--json") for command in ("solve", "predict"))
    assert not solved["steps"][0]["gamma"] and "gamma" not in predicted["steps"][0]
    assert any("γ is 0" in warning for warning in solved["warnings"])


@pytest.mark.parametrize("command", ["solve", "predict"])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"crack": "crack_depth = 10\ncrack_half_length = 12"}, "through the wall"),
        ({"crack": "crack_depth = 5\ncrack_half_length = 100"}, "longer than the plate is wide"),
        ({"crack": 'kind = "cruciform"\ncrack_depth = 8\ncrack_half_length = 60'}, "working zone"),
        ({"load": "stress = [50, 100]\nbending_stress = [10, 30]"}, "does not keep one ratio to stress"),
        ({"load": "stress = 0"}, "no load across the crack"),
        ({"load": "displacement = 0.1\nbiaxiality = 0.5"}, "tension alone"),
        ({"load": "stress = 10\nface_stress = [1, 2, 3, 4, 5]"}, "up to four terms"),
        ({"load": "stress = 10\nface_stress = {points = [[0, 9], [3, 5]]}"}, "runs from 0 to 3 mm"),
        ({"load": "stress = [120, 60]"}, "must not fall"),
        ({"more": "[assessment]\nbeta_distance = 6"}, "ligament"),
    ],
)
def test_bad_cases_get_a_clear_message(cracktip, case, command, changes, message):
    assert message in " ".join(cracktip(command, case(**changes), status=2).output.split())


def test_a_step_beyond_the_tables_of_beta_and_gamma_still_has_its_J(cracktip, case):
    result = cracktip("predict", case("stress = [120, 245]"), "--json")
    low, high = result["steps"]
    assert low["gamma"] and high["gamma"] is None and high["J"] > 2 * high["J_elastic"]
    assert any("there is no β or γ" in warning for warning in result["warnings"])


def test_predict_refuses_a_far_field_past_yield_that_no_table_has(cracktip, case):
    path = case("stress = 150\nbiaxiality = -0.9", more=NEWMAN_RAJU)
    assert "far field is past yield" in cracktip("predict", path, status=2).output


def test_predict_extrapolates_only_when_asked_and_then_claims_no_error(cracktip, case):
    path = case("stress = 120\nbiaxiality = -0.2", crack="crack_depth = 5\ncrack_half_length = 14", more=NEWMAN_RAJU)
    assert "aspect_ratio" in cracktip("predict", path, status=2).output
    result = cracktip("predict", path, "--extrapolate", "--json")
    assert result["steps"][0]["gamma_error"] is None
    assert any("aspect_ratio" in warning for warning in result["warnings"])


@pytest.mark.slow
def test_one_run_of_the_shipped_tables_recomputes():
    studies = [read_study(STUDIES / f"{name}.toml") for name in ("beta", "gamma")]
    fixed = {"biaxiality": 0.3, "depth_ratio": 0.55, "aspect_ratio": 1, "hardening_ratio": 0.05}
    levels = {factor.name: factor.levels for factor in studies[0].factors}
    beta_case, gamma_case = (s.case_at([fixed.get(f.name, f.levels) for f in s.factors]) for s in studies)
    assert beta_case == gamma_case  # so that one stored run serves both tables
    for level, step in zip(levels["load_level"], run_case(parse_case(beta_case), "solve").data["steps"], strict=True):
        for name, axis in (("beta", "scaled_distance"), ("gamma", "scaled_radius")):
            table = load_table(name)
            for response in table.fits:
                stored = table(response, **fixed, load_level=level, **{axis: levels[axis]})
                assert stored == pytest.approx(step["scaled"][response], rel=2e-3, abs=2e-3)
