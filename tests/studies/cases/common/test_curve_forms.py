"""Curves in the forms that once gave a wrong number in silence, or a refusal for the wrong cause."""

import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.cases.kinds import parse_case, run_case
from studies.output.figures import render_png
from studies.schema.document import as_data

E = 200e3
STRESS = np.append(np.arange(0, 400, 25.0), np.arange(400, 561, 8.0))
PLASTIC = 0.1 * (np.clip(STRESS - 400, 0, None) / 160) ** 1.5
STRAIN = PLASTIC + STRESS / E
PLATE = {"kind": "center-crack", "width": 100, "height": 200, "crack_length": 30, "state": "plane-stress"}
STEEL = {"youngs_modulus": E, "poisson_ratio": 0.3}


@cache
def clean_J():
    """From the clean curve, with nothing corrected."""
    keys = {"curve": np.column_stack([STRAIN, STRESS]).tolist(), "curve_kind": "engineering", "correct_curve": False}
    case = parse_case({"specimen": PLATE, "material": STEEL | keys, "load": {"stress": [100, 250]}})
    return [step["J"] for step in run_case(case, "predict").data["steps"]]


def table(heading, *columns):
    return heading + "\n" + "".join(",".join(f"{value:.6g}" for value in row) + "\n" for row in np.transpose(columns))


@pytest.fixture
def case(tmp_path):
    def parse(curve, file=None, **keys):
        if isinstance(curve, str):
            (tmp_path / "test.csv").write_text(curve, encoding="utf-8")
            curve = {"file": "test.csv", **(file or {})}
        material = {**STEEL, "curve": curve, "curve_kind": "engineering", **keys}
        return parse_case({"specimen": PLATE, "material": material, "load": {"stress": [100, 250]}}, tmp_path)

    return parse


def with_loop():
    down = np.linspace(464, 50, 8)
    loop = np.concatenate([down[1:], down[-2::-1]])
    return np.insert(STRAIN, 25, PLASTIC[24] + loop / E), np.insert(STRESS, 25, loop)


def with_hold():
    return np.insert(STRAIN, 25, STRAIN[24] + 1e-6 * np.arange(1, 5)), np.insert(STRESS, 25, [450, 440, 435, 450])


CLEAN = table("strain,stress (MPa)", STRAIN, STRESS)
TOE = STRAIN + 5e-4 * (1 - np.exp(-STRESS / 20))
FORCE = table("Time,Load,Strain 1\n(s),(N),(mm/mm)", np.arange(len(STRAIN)), 38 * STRESS, STRAIN)
TRUE = np.log1p(STRAIN), STRESS * (1 + STRAIN)
TRAVEL = table("Extension (mm),Load (kN)", 50 * (PLASTIC + 5 * STRESS / E), 0.038 * STRESS)


def beside(text, *notes):
    lines = text.splitlines()
    return "\n".join([*map(",".join, zip(lines, notes, strict=False)), *lines[len(notes) :]])


PULL = table("Extensometer (mm),Load (N)", 25 * STRAIN, 38 * STRESS)
FORMS = {
    "stress first": (table("", STRESS, STRAIN), {"columns": [2, 1]}, "column 2 with no unit, column 1"),
    "beside": (beside(PULL, ",Area,38,mm2", ",Gauge length,25,mm"), {}, "area 38 mm²; gauge length 25 mm"),
    "beside, spaced": (beside(PULL, ",Area,38,mm2", ",L0,25,mm").replace("\n", "\n\n", 1), {}, "area 38 mm²"),
    "beside, lower": (beside(PULL, "", "", ",Operator,AB", ",Area (mm2),38", ",L0 = 25 mm"), {}, "area 38 mm²"),
    "beside, as columns": (beside(PULL, "Width (mm),Thickness (mm),L0 (mm)", "19,2,25"), {}, "width 19 mm"),
    "beside, under units": (beside(FORCE, ",Specimen,A", ",Width,19,mm", ",Thickness,2,mm"), {}, "width 19 mm"),
    "clean": (CLEAN, {}, "nothing corrected"),
    "loop": (table("strain,stress (MPa)", *with_loop()), {}, "unloading left out (14 points)"),
    "toe": (table("strain,stress (MPa)", TOE, STRESS), {}, "zero of strain moved by 0.0005"),
    "plastic": (table("Yield Stress,Plastic Strain", STRESS[16:], PLASTIC[16:]), {}, "against plastic strain"),
    "plastic, unsaid": (table("strain,stress", PLASTIC[16:], STRESS[16:]), {}, "read as plastic strain"),
    "force": ("Area,38.0,mm^2\nGauge length,25,mm\n\n" + FORCE, {"columns": [3, 2]}, "area 38 mm²"),
    "force, no columns": ("Width: 19 mm\nThickness = 2 mm\n" + FORCE, {}, "(width 19 mm, thickness 2 mm)"),
    "per cent": ("strain,stress (MPa)\n" + "".join(map("{:.4%},{}\n".format, STRAIN, STRESS)), {}, "'strain' in %"),
    "crosshead": (TRAVEL, {"area": 38, "gauge_length": "5 cm"}, "the test's own is 40000"),
    "units": (table("e,s", 100 * STRAIN, STRESS / 6.894757), {"units": ["%", "ksi"]}, "in ksi"),
    "both kinds": (table("True strain,True stress,Strain,Stress", *TRUE, STRAIN, STRESS), {}, "column 3"),
    "hold": (table("strain,stress", *with_hold()), {}, "relaxation left out (4 points)"),
    "backwards": (table("Dehnung,Spannung", STRAIN[::-1], STRESS[::-1]), {}, "'Dehnung'"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result_and_says_what_it_took(case, form):
    text, keys, said = FORMS[form]
    checked = case(text, keys)
    result = run_case(checked, "predict")
    assert [step["J"] for step in result.data["steps"]] == pytest.approx(clean_J(), rel=3e-4)
    assert said in result.notes[0] and "yield stress 400.8 MPa" in result.notes[0]
    copy = parse_case(as_data(checked))
    assert copy == checked and run_case(copy, "predict").data["steps"] == result.data["steps"]


def test_a_typed_curve_is_corrected_and_drawn_as_a_file_is(case):
    checked = case(np.transpose([TOE, STRESS]).tolist())
    result = run_case(pickle.loads(pickle.dumps(checked)), "predict")
    assert [step["J"] for step in result.data["steps"]] == pytest.approx(clean_J(), rel=3e-4)
    assert result.warnings[0].kind == "corrected" and result.warnings[0].startswith("material.curve: the elastic line")
    assert render_png(result.figures["input-1"]).startswith(b"\x89PNG")
    assert case(checked.material.curve, correct_curve=False).material.flow[1][0] < 100


def test_a_toe_is_found_in_a_few_points(case):
    coarse = [
        [0, 0],
        [5e-4, 27],
        [1e-3, 103],
        [1.5e-3, 205],
        [2e-3, 240],
        [2.5e-3, 240],
        [3e-3, 240],
        [0.02, 240],
        [0.1, 330],
    ]
    assert case(coarse).material.flow[1][0] >= 200


def test_only_a_corrected_curve_changes_the_data_by_which_runs_are_stored(case):
    assert set(as_data(case(CLEAN).material)) == {*STEEL, "curve", "curve_kind"}
    assert as_data(case(FORMS["toe"][0]).material)["correct_curve"] is True


@pytest.mark.parametrize(
    ("text", "file", "keys", "cause"),
    [
        (table("True strain,True stress (MPa)", *TRUE), {}, {}, 'contradicts curve_kind = "engineering"'),
        (table("Wahre Dehnung,Wahre Spannung", *TRUE), {}, {}, "contradicts curve_kind"),
        (table("Strain (true),Stress (true)", *TRUE), {}, {}, "contradicts curve_kind"),
        (table("Eng. strain,Eng. stress", STRAIN, STRESS), {}, {"curve_kind": "true"}, "contradicts curve_kind"),
        (table("True strain,Nominal stress", TRUE[0], STRESS), {}, {}, "two columns of one kind"),
        (FORCE, {"area": 38}, {"curve_kind": "true"}, "gives an engineering curve"),
        (table("Plastic strain,Stress", STRAIN, STRESS), {}, {}, "starts along the elastic line"),
        (FORCE, {}, {}, "needs the specimen's cross-section"),
        (FORCE, {"area": 38, "diameter": 7}, {}, "give area, or diameter"),
        (FORCE, {"area": 3.8}, {}, "far above youngs_modulus"),
        ("Final area,20,mm^2\n" + FORCE, {}, {}, "needs the specimen's cross-section"),
        ("Name,Area\n,mm2\nA,38\nB,41\n\n" + FORCE, {}, {}, "several values of area"),
        (beside(PULL, ",Specimen,A,B", ",Area (mm2),38,41"), {}, {}, "several values of area"),
        (TRAVEL, {"area": 38}, {}, "gauge_length = "),
        (table("strain,stress", 100 * STRAIN, STRESS), {}, {}, "percentages"),
        (table("strain,stress", STRAIN, STRESS / 6.895), {}, {}, "ksi"),
        (table("strain,stress", STRAIN, STRESS * 1e6), {}, {}, "another unit"),
        (table("strain,stress", -STRAIN, -STRESS), {}, {}, "tension"),
        (table("a,b", STRESS, STRAIN), {"columns": [1, 2]}, {}, "strain must come first"),
        (table("Time,Stress", np.arange(len(STRESS)) / 1e4, STRESS), {}, {}, "neither strain nor extension"),
        (table("strain,stress", np.tile(STRAIN, 2), np.append(STRESS, 1.1 * STRESS)), {}, {}, "it holds 2 tests"),
        (table("strain,stress A,stress B", STRAIN, STRESS, 1.1 * STRESS), {}, {}, "which columns"),
        (table("", STRESS, STRAIN), {}, {}, r"columns = \[2, 1\]"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(case, text, file, keys, cause):
    with pytest.raises(ValueError, match=cause):
        case(text, file, **keys)


@pytest.mark.parametrize(
    ("text", "file", "kind", "said"),
    [
        ("Area,38,mm^2\n" + FORCE, {"area": 39}, "contradiction", "an area of 38, but 39 was used"),
        ("Area,38\n\n" + FORCE, {}, "assumed", "has no unit"),
        (CLEAN, {"area": 38}, "skipped", "area went unused"),
        (CLEAN + ",570\n", {}, "skipped", "line 39"),
        (table("strain,stress", STRAIN * (STRESS < 500), STRESS), {}, "skipped", "extensometer is taken off"),
        (table("strain,stress", np.minimum(STRAIN, STRAIN[28]), STRESS), {}, "skipped", "extensometer is taken off"),
        ("A title of many words\n" + table("", STRAIN, STRESS).replace(",", " "), {}, None, "line 1"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_a_doubt_reaches_the_result(case, text, file, kind, said):
    warnings = run_case(case(text, file), "predict").warnings
    assert any(said in warning and kind in (None, warning.kind) for warning in warnings), warnings


def test_a_refusal_that_a_doubted_number_may_cause_names_that_number(case):
    in_ksi = case(table("plastic strain,stress", PLASTIC[16:], STRESS[16:] / 6.895))
    with pytest.raises(ValueError, match=r"outside .* if the stresses are in ksi"):
        run_case(in_ksi, "predict")


def test_a_measured_flow_curve_is_taken_as_it_stands(reference, reference_rows):
    keys = {"youngs_modulus": 74460, "curve": "nasa_round_robin_material.csv", "curve_kind": "true"}
    checked = parse_case({"specimen": PLATE, "material": STEEL | keys, "load": {"stress": 100}}, reference)
    rows = reference_rows(keys["curve"])
    assert checked.material.flow[0] == pytest.approx([row["plastic_strain"] for row in rows])
    assert checked.material.flow[1] == pytest.approx([row["stress_MPa"] for row in rows])


def tearing(**assessment):
    plate = PLATE | {"width": 400, "height": 800, "crack_length": 120}
    steel = {"youngs_modulus": 205e3, "poisson_ratio": 0.3, "yield_stress": 360, "tangent_modulus": 1500}
    return parse_case({"specimen": plate, "material": steel, "load": {"stress": 200}, "assessment": assessment})


def test_raw_resistance_points_are_fitted_with_a_note():
    smooth = [[0.1, 57], [0.4, 106], [1, 159], [2, 213], [4, 274], [8, 318]]
    raw = tearing(resistance_curve=[[-0.02, 25], *smooth[:2], [0.38, 112], *smooth[2:]])
    result, joined = run_case(raw, "predict"), run_case(tearing(resistance_curve=smooth), "predict")
    assert result.data["instability_stress"] == pytest.approx(joined.data["instability_stress"], rel=0.01)
    assert "was fitted to 7 of the 8" in result.warnings[0] and not any("fitted" in text for text in joined.warnings)
    assert render_png(result.figures["input-1"]) and parse_case(as_data(raw)) == raw
    with pytest.raises(ValueError, match="three or more points"):
        tearing(resistance_curve=[[1, 100], [0.9, 110]])
    with pytest.raises(ValueError, match="J falls"):
        tearing(resistance_curve=[[1, 300], [2, 200], [3, 100]])


@given(st.integers(0, 2**32), st.floats(0.2, 0.8))
def test_a_power_law_is_found_in_its_scatter(seed, exponent):
    rng, grown = np.random.default_rng(seed), np.linspace(0, 4, 40)
    points = np.transpose([grown + rng.normal(0, 0.03, 40), 200 * grown**exponent * rng.normal(1, 0.03, 40)])
    used = tearing(resistance_curve=rng.permutation(points).tolist()).assessment.J_R
    assert [used.J(extension) for extension in (1, 2, 3)] == pytest.approx(
        200 * np.array([1, 2, 3]) ** exponent, rel=0.04
    )


JOINT = {"kind": "t-joint", "thickness": 10, "weld_size": 6}


@pytest.mark.parametrize(
    ("tables", "doubted"),
    [
        ({}, {}),
        (
            {
                "specimen": PLATE | {"width": 0.1, "height": 0.2, "crack_length": 0.03},
                "material": STEEL | {"youngs_modulus": 210e9},
                "load": {"stress": 1e8},
            },
            {"material.youngs_modulus": "Pa", "load.stress": "Pa", "specimen.width": "m"},
        ),
        ({"material": STEEL | {"youngs_modulus": 210}}, {"material.youngs_modulus": "GPa"}),
        ({"material": STEEL | {"youngs_modulus": 29e6}}, {"material.youngs_modulus": "psi"}),
        ({"material": STEEL | {"youngs_modulus": "800 MPa"}}, {}),
        ({"material": STEEL | {"youngs_modulus": "200 GPa", "Yield_Stress": 50}}, {"material.yield_stress": "ksi"}),
        ({"material": STEEL | {"yield_stress": 350, "tangent_modulus": 2}}, {"material.tangent_modulus": "GPa"}),
        ({"assessment": {"J_c": 150e3}}, {"assessment.J_c": "J/m^2"}),
        ({"specimen": JOINT, "weld": STEEL | {"yield_stress": 0.45}}, {"weld.yield_stress": "GPa"}),
        ({"specimen": JOINT, "assessment": {"K_Ic": 60}}, {"assessment.K_Ic": "MPa*m^0.5"}),
    ],
)
def test_a_bare_number_that_no_solid_has_is_doubted(tables, doubted):
    checked = parse_case({"specimen": PLATE, "material": STEEL, "load": {"stress": 100}} | tables)
    warnings = [warning for reading in checked.readings for warning in reading.warnings]
    assert {warning.about: warning.split()[-1].strip('"') for warning in warnings} == doubted


def assert_is_clean(checked):
    assert [step["J"] for step in run_case(checked, "predict").data["steps"]] == pytest.approx(clean_J(), rel=1e-3)


def pull(area):
    return table("Load (N),Strain (%)", area * STRESS, 100 * STRAIN)


def named(name, factor):
    return "".join(f"{name},{x:.6g},{factor * y:.6g}\n" for x, y in zip(STRAIN, STRESS, strict=True))


@pytest.mark.parametrize(
    ("text", "specimen"),
    [
        (f"Area,30,mm^2\n{pull(33)}\nSpecimen 2\nArea,38,mm^2\n{pull(38)}", 2),
        (f"Area,38,mm^2\n{pull(38)}\nSpecimen 2\nArea,30,mm^2\n{pull(33)}", 1),
        (f"Area,38,mm^2\n{pull(35)}{pull(40)}{pull(38)}", 3),
        ("Specimen,Strain,Stress\n" + named("A", 1.1) + named("B", 1), "B"),
        ("Sample,Strain,Stress\n" + named(101, 1.1) + named(102, 1), 102),
        (table("Strain,Stress", np.tile(STRAIN, 2), np.append(0.9 * STRESS, STRESS)), 2),
    ],
    ids=range(6),
)
def test_one_test_of_a_stacked_export(case, text, specimen):
    assert_is_clean(case(text, {"specimen": specimen}))
    for wrong in ({}, {"specimen": 9}):
        with pytest.raises(ValueError, match=r"it holds \d tests .*specimen = 1"):
            case(text, wrong)


@pytest.mark.parametrize(
    "sizes",
    [
        "So,38,mm2\nLe,50,mm\nLo,80,mm\n",
        'Area,38,mm2\n"Gage length, standard travel",50,mm\n',
        '"Площадь, мм2",38\n"База, мм",50\n',
    ],
)
def test_sizes_as_standards_and_machines_name_them(case, sizes):
    assert_is_clean(case(sizes + table("Extensometer (mm),Force (N)", 50 * STRAIN, 38 * STRESS)))


@pytest.mark.parametrize("above", ["Engineering,,True,\n", "Engineering,Engineering,True,True\n"])
@pytest.mark.parametrize("kind", ["engineering", "true"])
def test_a_row_above_the_names_says_which_columns_are_true(case, above, kind):
    assert_is_clean(case(above + table("Strain,Stress,Strain,Stress", STRAIN, STRESS, *TRUE), curve_kind=kind))


def test_a_title_that_contradicts_the_kind_is_named(case):
    text = "True stress-strain curve\n" + table("Strain,Stress", *TRUE)
    assert [warning.kind for warning in case(text).readings[0].warnings] == ["contradiction"]
    assert not case(text, curve_kind="true").readings[0].warnings


def test_crack_lengths_are_no_extensions(tmp_path):
    (tmp_path / "jr.csv").write_text("Crack length (mm),J (N/mm)\n25.1,60\n26,160\n28,260\n")
    data = {"specimen": PLATE, "material": STEEL, "load": {"stress": 100}, "assessment": {"resistance_curve": "jr.csv"}}
    with pytest.raises(ValueError, match="lengths of the crack and not extensions"):
        parse_case(data, tmp_path)


def test_what_was_assumed_of_a_layout_is_said(case):
    assert "right of column 2 on lines 1 to 2" in case(FORMS["beside"][0]).readings[0].warnings[0]
