import json
import warnings

import numpy as np
import pytest

import cracktip as ct
from fem.analysis.cycle_jumping import Block
from predictors.notches.calibrating import on_tensile_strength
from predictors.notches.cyclic_law import StableLoop
from predictors.notches.strain_life import SHORTFALL, TESTED_LIVES
from studies.cases.kinds import parse_case, run_case
from studies.schema.document import as_data
from studies.verify.entry import Context
from studies.verify.strain_life import smooth_bar
from studies.verify.suite import run_entry, select

ROWS = [(0.012, 496, 846), (0.008, 461, 1880), (0.006, 427, 3800), (0.004, 390, 11000), (0.0025, 337, 53100)]
STEEL = {"youngs_modulus": 205_000, "poisson_ratio": 0.3}
CONSTANTS = {
    "fatigue_strength_coefficient": 950,
    "fatigue_strength_exponent": -0.09,
    "fatigue_ductility_coefficient": 0.65,
    "fatigue_ductility_exponent": -0.58,
}
SMALL = {"width": 10, "height": 20, "notch_depth": 0.5, "opening_angle": 135}
CORNER = {"kind": "corner-joint", "thickness": 10, "weld_size": 6, "unfused_root": 0}
QUICK = {"refinement": 0.5, "estimate_error": False, "half_cycle_steps": 2}
LOAD = {"maximum": 400, "ratio": -1, "mode": "bending"}
MILD = {"yield_stress": 345, "tangent_modulus": 2000}
BILINEAR = StableLoop(200e3, 300, [(2000, 0)])


def case(material, load=LOAD, specimen=None, **tables):
    specimen = specimen or {"kind": "v-notch", **SMALL}
    return parse_case({"specimen": specimen, "material": STEEL | material, "load": load, "solver": QUICK, **tables})


def said(result, text):
    return any(text in warning for warning in result.warnings)


def reversed_strain(plastic, cycles=1):
    """Of BILINEAR, whose loop then has the area 1200·plastic."""
    strain = plastic + (300 + 2000 * plastic) / 200e3
    return Block(strain, -strain, cycles)


@pytest.mark.slow
@pytest.mark.parametrize("exponent", [-0.2, 0, 0.3])
def test_a_bar_lasts_until_its_work_is_that_of_its_life(exponent):
    life = smooth_bar(BILINEAR, 3000, exponent, [reversed_strain(0.005)]).cycles
    assert 6 * life == pytest.approx(3000 * life**exponent, rel=0.005)


def test_blocks_add_up_by_miners_rule():
    lives = [(1500 / work) ** (1 / 0.7) for work in (12, 2.4)]
    run = smooth_bar(BILINEAR, 1500, 0.3, [reversed_strain(0.01, 300), reversed_strain(0.002, 10**5)])
    assert run.cycles == pytest.approx(300 + (1 - 300 / lives[0]) * lives[1], rel=0.005)


@pytest.mark.slow
def test_the_output_quotes_the_measured_shortfall(reference):
    published, calibrated = (
        run_entry(select([f"crack-start-{name}"], full=True)[0], Context(reference=reference))
        for name in ("published", "calibrated")
    )
    assert [row.verdict for row in published.comparisons] == ["differs"] * 6
    rows = [row for row in published.comparisons if TESTED_LIVES[0] < row.reference < TESTED_LIVES[1]]
    factors = [round(row.reference / row.value) for row in rows]
    assert (min(factors), max(factors)) == SHORTFALL
    assert [row.verdict for row in calibrated.comparisons] == ["pass"] * 5 + ["differs"]
    assert max(abs(np.log(row.value / row.reference)) for row in calibrated.comparisons[:5]) < np.log(1.15)


@pytest.mark.parametrize(("W_c", "text"), [(600, "23 to 51 times too short"), (30_000, "grows with life")])
def test_a_constant_critical_work_is_warned_of(W_c, text):
    result = run_case(case({"yield_stress": 345, "tangent_modulus": 2000, "W_c": W_c}), "solve")
    assert said(result, text) and result.data["cycles_low"] is None


def test_a_notch_cracks_at_the_critical_work_of_its_life():
    result = run_case(case({"strain_life": ROWS}), "solve")
    data, fit = result.data, result.data["calibration"]["plate"]
    assert data["W_c"] == pytest.approx(fit["W_1"] * data["cycles"] ** fit["life_exponent"], rel=0.02)
    assert data["W_c"] == pytest.approx(data["cycles"] * data["work_per_cycle"], rel=0.02)
    assert data["cycles_high"] / data["cycles"] == pytest.approx(fit["scatter"], rel=0.05)
    assert not said(result, "too short") and not said(result, "outside")

    metal = ct.calibrate(ROWS, **STEEL).material
    with pytest.warns(ct.CracktipWarning) as caught:
        assert ct.solve(ct.VNotchPlate(**SMALL), metal, **LOAD, **QUICK).cycles == pytest.approx(data["cycles"])
    assert any("smooth bars" in str(warning.message) for warning in caught)
    with pytest.raises(ValueError, match="leave out W_c"):
        ct.solve(ct.VNotchPlate(**SMALL), metal, **LOAD, W_c=500)


@pytest.mark.parametrize(
    ("material", "maximum", "longest"),
    [
        ({"strain_life": ROWS}, 200, "53,100"),
        ({"strain_life": CONSTANTS | {"tested_cycles": [100, 1e9]}}, 130, "100,000"),
        (MILD | {"tensile_strength": 510}, 130, "100,000"),
        (MILD | {"W_c": 600}, 20, "100,000"),
    ],
)
def test_beyond_the_low_cycle_range_there_is_no_life_and_no_promise(material, maximum, longest):
    result = run_case(case(material, LOAD | {"maximum": maximum}), "solve")
    data = result.data
    assert data["stop"] in ("high-cycle", "shakedown") and said(result, f"ends at {longest} cycles")
    assert [data[key] for key in ("cycles", "cycles_low", "crack_start", "W_c")] == [None] * 4
    assert data["accumulated"][0]["damage"] is None and "damage-history" not in result.figures
    assert "no crack" not in " ".join([*result.notes, *result.warnings]).lower()


def test_a_life_below_the_tests_is_flagged():
    result = run_case(case({"strain_life": ROWS}, LOAD | {"maximum": 600}), "solve")
    assert result.data["cycles"] < 846 and said(result, "outside the 846 to 53,100 cycles")


@pytest.mark.slow
def test_a_tensile_strength_gives_the_life_of_the_uniform_laws_constants():
    typed = dict(zip(CONSTANTS, (765, -0.087, 0.59, -0.58), strict=True))
    typed |= {"cyclic_strength_coefficient": 841.5, "cyclic_hardening_exponent": 0.15}
    expected = run_case(case({"strain_life": typed}), "solve").data["cycles"]
    result = run_case(case(MILD | {"tensile_strength": 510}), "solve")
    assert result.data["cycles"] == pytest.approx(expected, rel=1e-3) and said(result, "tensile strength of 510 MPa")
    assert result.data["calibration"]["plate"]["estimated_from_tensile_strength"] == 510
    with pytest.warns(ct.CracktipWarning):
        solved = ct.solve(ct.VNotchPlate(**SMALL), ct.Bilinear(**STEEL, **MILD), tensile_strength=510, **LOAD, **QUICK)
    assert solved.cycles == pytest.approx(expected, rel=1e-3)


def test_a_curve_gives_its_strength_and_its_area_only_when_that_is_asked_for():
    curve = {"curve": [[0, 0], [0.0016, 328], [0.05, 460], [0.2, 630], [0.9, 920]], "curve_kind": "true"}
    estimated, published = (run_case(case(curve | more), "solve") for more in ({}, {"W_c": "Published"}))
    strength = estimated.data["calibration"]["plate"]["estimated_from_tensile_strength"]
    assert strength == pytest.approx(630 * np.exp(-0.2), rel=1e-3)
    assert said(published, "times too short") and not said(estimated, "times too short")
    assert estimated.data["cycles"] > 3 * published.data["cycles"]


def test_the_estimate_is_within_its_factor_of_two_steels():
    found = run_entry(select(["crack-start-estimated"], full=True)[0], Context())
    assert [row.verdict for row in found.comparisons] == ["pass"] * 8


@pytest.mark.parametrize("strength", [600, 700, 800, 900])
def test_the_estimate_is_within_its_factor_of_sae_1137_whatever_its_strength(reference, strength):
    strain, _, reversals = np.loadtxt(reference / "sae1137_strain_life.csv", delimiter=",", skiprows=1)[:4].T
    ratios = on_tensile_strength(strength, 208e3).life(strain) / (reversals / 2)
    assert ratios.min() > 0.5 and ratios.max() < 1.3


@pytest.mark.parametrize("seed", range(5))
def test_an_estimated_life_falls_as_the_strain_rises(seed):
    rng = np.random.default_rng(seed)
    fit = on_tensile_strength(rng.uniform(250, 1400), rng.uniform(175e3, 225e3))
    assert np.all(np.diff(fit.life(np.geomspace(fit.points.strain.min(), 0.05, 50))) < 0) and fit.worst_miss < 1.25


def test_a_calibrated_plate_goes_with_a_weld_that_is_not():
    weld = STEEL | {"yield_stress": 345, "tangent_modulus": 2000, "W_c": 600}
    result = run_case(case({"strain_life": ROWS}, specimen=CORNER, weld=weld), "solve")
    assert result.data["stop"] == "crack" and result.data["cycles_low"] is None
    assert said(result, "600 MPa in the weld") and list(result.data["calibration"]) == ["plate"]


def test_a_case_holds_its_tests_and_needs_no_file(examples):
    stored = json.loads(json.dumps(as_data(case({"strain_life": str(examples / "strain-life.csv")}))))
    assert len(stored["material"]["strain_life"]["tests"]) == 9
    assert as_data(parse_case(stored)) == stored


def test_the_examples_tests_agree_with_the_constants_that_made_them(examples):
    with warnings.catch_warnings(action="ignore"):
        tests, constants = ct.calibrate(examples / "strain-life.csv", **STEEL), ct.calibrate(**STEEL, **CONSTANTS)
    assert tests.life_exponent == pytest.approx(constants.life_exponent, abs=0.03)
    assert tests.cyclic_strength_coefficient == pytest.approx(constants.cyclic_strength_coefficient, rel=0.04)


def test_a_given_law_is_kept_and_only_the_work_is_fitted():
    law = {"yield_stress": 300, "back_stresses": [[2000, 0]]}
    metal = case(law | {"strain_life": {"lives": [(strain, life) for strain, _, life in ROWS]}}).material
    assert metal.cyclic(metal.calibrated).yield_stress == 300
    assert metal.calibrated.life([0.006]) == pytest.approx(3800, rel=0.15)


def table(heading, cell, more=""):
    return "\n".join([heading, *(cell(*row) for row in ROWS), more])


PLAIN = "strain amplitude,stress amplitude (MPa),cycles"
FORMS = {
    "ranges": table("Δε (%),Δσ (MPa),2Nf", lambda e, s, n: f"{200 * e:g},{2 * s},{2 * n}"),
    "german": table("Nf;εa [‰];σa [N/mm²]", lambda e, s, n: f"{n};{1e3 * e:.2f};{s}".replace(".", ",")),
    "ksi": table("Total strain amp.\tStress amp. (ksi)\tLife", lambda e, s, n: f"{e}\t{s / 6.894757}\t{n}"),
    "plastic": table("plastic strain amplitude,stress amplitude,cycles", lambda e, s, n: f"{e - s / 205e3},{s},{n}"),
    "all strains": table(
        "Elastic strain amplitude,Plastic strain amplitude,Total strain amplitude,Stress amplitude,Mean stress,Nf",
        lambda e, s, n: f"{s / 205e3},{e - s / 205e3},{e},{s},3,{n}",
    ),
    "run-out": table(PLAIN, "{},{},{}".format, "0.002,300,>200000"),
    "run-out in words": table(PLAIN + ",note", "{},{},{},".format, "0.002,300,200000,run-out"),
    "run-out column": table(PLAIN + ",Runout", "{},{},{},no".format, "0.002,300,200000,yes"),
    "empty cell": table(PLAIN, "{},{},{}".format, "0.002,,200000"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_laboratorys_table_is_read(cracktip, tmp_path, form):
    (tmp_path / "tests.csv").write_text(FORMS[form], encoding="utf-8")
    found = cracktip("calibrate", tmp_path / "tests.csv", "--youngs-modulus", "205 GPa", "--json")
    read = [(row["strain_amplitude"], row["stress_amplitude"], row["cycles"]) for row in found["tests"]]
    assert np.array(read) == pytest.approx(np.array(ROWS))
    assert any("left out (line 7)" in text for text in found["warnings"]) == form.startswith(("run-out", "empty"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("a,b,c", "{},{},{}".format), "which column holds the strain"),
        (table(PLAIN, lambda e, s, n: f"{100 * e},{s},{n}"), "per cent"),
        (table(PLAIN, lambda e, s, n: f"{e},{s},{-n}"), "must be above 0"),
        (table(PLAIN, lambda e, s, n: f"{e},{s},{1e6 * e}"), "do not fall"),
        (table(PLAIN, lambda e, s, n: f"{e},{s * 1e6},{n}"), "check the units"),
        (table("strain amplitude,cycles", lambda e, s, n: f"{e},{n}"), "no stress amplitudes"),
        (PLAIN + "\n0.01,500,900\n0.005,400,5000", "needs 4 failed tests"),
    ],
)
def test_a_bad_table_names_its_cause(cracktip, tmp_path, text, message):
    (tmp_path / "tests.csv").write_text(text, encoding="utf-8")
    found = cracktip("calibrate", tmp_path / "tests.csv", "--youngs-modulus", 205e3, "--json", status=2)
    assert message in found["error"]


@pytest.mark.parametrize(
    ("material", "message"),
    [
        ({"strain_life": ROWS, "W_c": 500}, "takes the place of W_c"),
        (MILD, "needs strain_life, or a steel's tensile_strength"),
        (MILD | {"tensile_strength": 300}, "below the yield stress"),
        (MILD | {"tensile_strength": 1900}, "only for steels of 250 to 1400"),
        (MILD | {"tensile_strength": 470, "youngs_modulus": 72e3}, "only for steels"),
        (MILD | {"W_c": "published"}, "area under a true curve"),
        (MILD | {"W_c": "publshed"}, 'material.W_c: must be a number in MPa or "published"'),
        (MILD | {"W_c": "-3 GPa"}, "material.W_c: must be greater than 0, not -3000"),
        ({"strain_life": CONSTANTS | {"tests": ROWS}}, "exactly one"),
        ({"strain_life": {"fatigue_strength_coefficient": 950}}, "also need"),
        ({"strain_life": CONSTANTS | {"fatigue_strength_exponent": -0.5, "fatigue_ductility_exponent": -0.1}}, "swap"),
    ],
)
def test_bad_keys_name_their_cause(material, message):
    with pytest.raises(ValueError, match=message):
        case(material)
