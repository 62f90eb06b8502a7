import csv
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from predictors.plates.handbook import center_crack_K, compact_tension_K
from studies.cases.common.family import Options
from studies.cases.kinds import parse_case, run_case

ROOT_METRE = math.sqrt(1000)
PANEL = quad(lambda a: 1 / (8.95e-8 * (center_crack_K(48.28, 2 * a, 152.4) / ROOT_METRE) ** 2.874), 9, 49.8)[0]
NO_LOAD, NO_END = {"maximum": None, "ratio": None}, {"final_crack_length": None}
UNIAXIAL = {"biaxiality": 0}


@pytest.fixture
def life(cracktip, case):
    return lambda *example, **changes: cracktip("life", case(*example, **changes), "--json")


def read_csv(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_example_against_quadrature(life):
    found = life()
    assert (found["stop"], found["crack_length"], found["warnings"]) == ("final-length", 99.6, [])
    assert found["cycles"] == pytest.approx(PANEL, rel=1e-4)


@pytest.mark.slow
def test_the_same_life_in_inches_and_in_si(life):
    ksi = 6.894757293
    inches = {"C": 8.95e-11 / 0.0254 * (ksi * 0.0254**0.5) ** 2.874, "rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}
    si = {"C": 8.95e-11 / 1e6**2.874, "k_unit": "Pa*m^0.5", "final_crack_length": "0.0996 m"}
    lives = [
        life(specimen={"width": "6 in"}, load={"maximum": f"{60.35 / ksi} ksi"}, fatigue=inches)["cycles"],
        life(specimen={"crack_length": "0.018 m"}, load={"maximum": "60.35e6 Pa"}, fatigue=si)["cycles"],
    ]
    assert lives == pytest.approx([life()["cycles"]] * 2, abs=1)


def test_it_stops_at_K_c_and_at_the_same_elastic_J_c(life):
    brittle = life(material=None, fatigue=NO_END | {"K_c": "30 MPa*m^0.5"})
    assert brittle["stop"] == "K_c"
    assert center_crack_K(60.35, brittle["crack_length"], 152.4) == pytest.approx(30 * ROOT_METRE, rel=1e-3)
    J_c = {"J_c": 900_000 / 73_000}
    by_J = life(material={"yield_stress": None}, fatigue=NO_END, assessment=J_c)
    assert (by_J["stop"], by_J["cycles"]) == ("J_c", pytest.approx(brittle["cycles"], abs=2))
    yielding, by_K = life(fatigue=NO_END, assessment=J_c), life(fatigue=NO_END | {"K_c": "30 MPa*m^0.5"})
    assert yielding["cycles"] == pytest.approx(by_K["cycles"], abs=1) and by_K["cycles"] < brittle["cycles"]


def test_at_J_c_the_load_is_the_fracture_stress_of_predict(life, cracktip, case):
    material, assessment = {"tangent_modulus": 730}, {"J_c": 20, "tensile_strength": 480}
    found = life(material=material, assessment=assessment, load={"maximum": 170}, fatigue=NO_END | {"K_c": None})
    specimen = {"crack_length": found["crack_length"], "height": 304.8, "state": "plane-stress"}
    static = case(
        specimen=specimen, material=material, assessment=assessment, load=NO_LOAD | {"stress": 1}, fatigue=None
    )
    assert found["stop"] == "J_c"
    assert cracktip("predict", static, "--json")["fracture_stress"] == pytest.approx(170, rel=2e-3)


@pytest.mark.parametrize("example", ["fatigue", "pipe-life", "crack-path"])
def test_a_life_needs_a_toughness_or_a_final_size(cracktip, case, example):
    path = case(example, fatigue=NO_END | {"K_c": None}, growth=None)
    assert "needs a toughness or a final size" in cracktip("life", path, status=2).stderr


def test_it_stops_at_collapse_and_at_the_end_of_the_formula(life):
    tough = {"final_crack_length": 152, "K_c": None}
    found = life(fatigue=tough)
    assert found["stop"] == "net-section-collapse"
    assert found["crack_length"] == pytest.approx(152.4 * (1 - 60.35 / 345), rel=1e-3)
    found = life(material=None, fatigue=tough)
    assert found["stop"] == "end-of-range"
    assert "were not checked" in found["warnings"][0]
    assert life(load={"maximum": 340})["cycles"] == 0


def test_a_compact_specimen_collapses_at_its_slip_line_load(life):
    found = life("growth-test", fatigue={"C": 7e-12, "n": 3, "final_crack_length": 49})
    a, hinge = found["crack_length"], 2 / math.sqrt(3)  # in plane stress, as in Miller 1988
    limit = 450 * 50 * 10 * (math.sqrt((1 + hinge) * (1 + hinge * (a / 50) ** 2)) - 1 - hinge * a / 50)
    assert (found["stop"], limit) == ("net-section-collapse", pytest.approx(8000, rel=2e-3))
    assert found["cycles_is_lower_bound"]
    exact = quad(lambda x: 1 / (7e-9 * (compact_tension_K(7200, x, 50, 10) / ROOT_METRE) ** 3), 12, a)[0]
    assert found["cycles"] == pytest.approx(exact, rel=2e-4)


def test_an_arrest_has_no_number_of_cycles(life):
    found = life(fatigue={"threshold": "9 MPa*m^0.5"})
    assert (found["stop"], found["cycles"], found["crack_length"]) == ("arrest", None, 18)


def test_a_bare_threshold_is_flagged(life):
    assert "has no unit" in life(fatigue={"threshold": 9})["warnings"][0]


def test_residual_stress_acts_as_a_mean_stress(life):
    closure = {"closure": "schijve", "K_c": None}
    shifted = life(load={"maximum": 40.35, "ratio": None, "minimum": -7.93, "residual_stress": 20}, fatigue=closure)
    assert shifted["cycles"] == pytest.approx(PANEL / (0.55 + 0.066 + 0.0048) ** 2.874, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "scale"),
    [("0.2\n0.6\n1\n0.6\n", 60.35), ("0.2\n1\n", "0.06035 GPa"), ("t (s);Stress (kPa)\n0;12070,0\n1;60350,0\n", None)],
)
def test_a_history_beside_the_case(life, tmp_path, text, scale):
    (tmp_path / "h.csv").write_text(text)
    assert life(load=NO_LOAD | {"history": "h.csv", "scale": scale})["cycles"] == pytest.approx(PANEL, rel=1e-4)


@pytest.mark.parametrize("name", ["rainflow-seq2.txt", "closure-seq1.txt"])
def test_reference_sequences_against_their_counted_damage(life, cracktip, reference, name):
    path = reference / "histories" / name
    cycles = cracktip("count", path, "--repeating", "--json")["cycles"]
    damage = np.mean([cycle["range"] ** 2.874 for cycle in cycles])
    found = life(load=NO_LOAD | {"history": str(path), "scale": 48.28})
    assert found["cycles"] == pytest.approx(PANEL / damage, abs=len(cycles))
    assert found["V"] == pytest.approx(damage ** (1 / 2.874))


def test_percentiles_from_scatter_in_C(life):
    found = life(fatigue={"scatter": {"log10_C": 0.1, "percentiles": [2.275, 50]}})["percentiles"]
    assert [row["cycles"] for row in found] == pytest.approx([PANEL * 10**-0.2, PANEL], rel=1e-3)


def test_percentiles_from_scatter_in_size_are_the_lives_of_those_sizes(life):
    found = life(fatigue={"scatter": {"initial_size": 0.3, "percentiles": [2.275]}})["percentiles"][0]["cycles"]
    large = 18 * math.exp(2 * math.sqrt(math.log(1.09)))
    assert found == pytest.approx(life(specimen={"crack_length": large})["cycles"], rel=3e-3)


def test_all_models_with_curves_and_loops(cracktip, case, tmp_path):
    found = cracktip("life", case("overload"), "--all-models", "--json", "--out", tmp_path / "out")
    lives = {row["model"]: row["cycles"] for row in found["models"]}
    assert lives["local-stress"] == found["cycles"]
    assert lives["wheeler"] > lives["cycle-by-cycle"]
    assert lives["equivalence"] is None
    assert "validated" in found["warnings"][0]
    assert int(read_csv(tmp_path / "out/growth.csv")[-1]["cycles"]) == found["cycles"]
    assert {row["cycle"] for row in read_csv(tmp_path / "out/loops.csv") if row["event"] == "True"} == {
        "100001",
        "250001",
    }
    assert {path.stem for path in (tmp_path / "out").glob("*.png")} == {"drawing", "growth", "rates", "loops"}


def test_the_rate_curve_is_the_law(cracktip, case, tmp_path, monkeypatch):
    monkeypatch.setattr("studies.output.figures.render_png", lambda draw: b"")
    cracktip("life", case(), "--out", tmp_path)
    spans, rates = np.array([(row["delta_K"], row["da_dN"]) for row in read_csv(tmp_path / "rates.csv")], float).T
    assert rates == pytest.approx(8.95e-8 * (spans / ROOT_METRE) ** 2.874, rel=2e-3)


def test_a_surface_crack_grows_to_the_end_of_its_range_and_bending_flattens_it(life):
    tension = life("biaxial-life", load=UNIAXIAL, fatigue={"surface_factor": 0.9})  # as tests need
    bending = life("biaxial-life", load=UNIAXIAL | {"pure_bending": True})
    assert (tension["stop"], tension["crack_depth"]) == ("end-of-range", pytest.approx(9, abs=0.01))
    assert tension["cycles_is_lower_bound"] and "a/t = 0.9" in " ".join(tension["warnings"])
    assert 0.7 < 9 / tension["crack_half_length"] < 0.85  # the shape that tension is known to settle on
    assert bending["crack_depth"] / bending["crack_half_length"] < 0.35


def test_a_k_table_as_rows_ends_where_the_table_does(life):
    rows = [[length, float(center_crack_K(100, length, 152.4))] for length in range(10, 91, 5)]
    specimen = {"kind": "k-table", "width": None, "table": rows, "tips": 2, "reference_load": 100}
    found = life(specimen=specimen, assessment={"method": "elastic"})
    assert (found["stop"], found["crack_length"]) == ("end-of-range", 90)
    assert found["cycles"] == pytest.approx(life(fatigue={"final_crack_length": 90})["cycles"], rel=2e-4)


@pytest.mark.slow
def test_a_k_table_from_a_study_gives_the_life_of_the_specimen(cracktip, life, tmp_path):
    (tmp_path / "k.toml").write_text(
        'responses = ["K_I"]\n'
        'factors = [{ key = "specimen.crack_length", range = [15, 105], count = 7 }]\n'
        '[case]\nspecimen = { kind = "center-crack", width = 152.4, height = 600, state = "plane-stress" }\n'
        "material = { youngs_modulus = 73000, poisson_ratio = 0.33 }\nload = { stress = 50 }\n"
        "solver = { estimate_error = false }\n"
    )
    cracktip("study", tmp_path / "k.toml", "--workers", 1, "--out", tmp_path / "k")
    (fitted,) = (path for path in (tmp_path / "k").glob("*.json") if path.name != "result.json")
    for keys in ({"table": f"k/{fitted.name}"}, {"table": "k/runs.csv", "tips": 2, "reference_load": 50}):
        found = life(specimen={"kind": "k-table", "width": None} | keys, material={"yield_stress": None})
        assert found["cycles"] == pytest.approx(PANEL, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fatigue": {"k_unit": None}}, "needs k_unit"),
        ({"fatigue": {"rate_unit": "m"}}, "length per cycle"),
        ({"fatigue": {"C": 0}}, "fatigue.C"),
        ({"fatigue": {"law": "forman-mettu"}}, "needs p, q, threshold"),
        ({"fatigue": {"model": "wheeler"}}, "specimen.state"),
        ({"fatigue": {"model": "equivalence"}}, "needs fatigue.A"),
        ({"fatigue": {"final_crack_length": 10}}, "must be above crack_length"),
        ({"fatigue": {"final_crack_length": 160}}, "beyond the specimen's edge"),
        ({"fatigue": {"closur": "none"}}, "did you mean 'closure'"),
        ({"load": {"ratio": 1}}, "must be below the maximum"),
        ({"load": {"maximum": "5 kN"}}, "cannot be converted to MPa"),
        ({"load": {"biaxiality": 0.5}}, "biaxiality is for a plate with a surface crack"),
        ({"load": {"stress": 50}}, "would not stay on"),
        ({"load": NO_LOAD | {"history": "absent.csv"}}, "absent.csv"),
        ({"load": NO_LOAD | {"history": [1, 1]}}, "constant"),
        (
            {"specimen": {"kind": "compact-tension", "thickness": 5}, "assessment": {"method": "elastic"}},
            "--extrapolate",
        ),
        ({"specimen": {"kind": "k-table", "table": [[10, 400], [30, 700]], "reference_load": 100}}, "give tips"),
    ],
)
def test_bad_input(cracktip, case, changes, message):
    assert message in cracktip("life", case(**changes), "--json", status=2)["error"]


sizes = st.sampled_from([1e-30, 1e-6, 0.1, 0.5, 3, 30, 1e4, 1e30])


@settings(max_examples=40)
@given(
    st.sampled_from(["center-crack", "edge-crack"]),
    st.sampled_from(["cycle-by-cycle", "equivalence", "effective-range", "wheeler", "willenborg"]),
    st.sampled_from(["none", "emelyanov", "newman"]),
    st.lists(st.floats(-3, 3), min_size=2, max_size=6),
    st.tuples(*[sizes] * 4),
)
def test_any_case_ends_with_a_finite_life_or_a_refusal(kind, model, closure, history, numbers):
    scale, C, threshold, strength = numbers
    law = {"C": C * 1e-9, "n": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "threshold": threshold}
    law |= {"threshold_ratio": 0, "final_crack_length": 50}
    data = {
        "specimen": {"kind": kind, "width": 50, "crack_length": 20, "state": "plane-strain"},
        "material": {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_stress": 100 * strength},
        "load": {"history": history, "scale": scale},
        "fatigue": law | {"model": model, "closure": closure, "alloy": "steel", "max_cycles": 1e5},
    }
    try:
        found = run_case(parse_case(data), "life", Options()).data
    except ValueError as error:
        assert any(word in str(error) for word in ("constant", "yield_stress", "load.history"))
    else:
        assert 20 <= found["crack_length"] < 50
        assert found["stop"] == "arrest" or 0 <= found["cycles"] <= 1e5
