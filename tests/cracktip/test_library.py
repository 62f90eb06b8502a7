"""What Python adds to the command: objects, keywords, arrays, frames and pickles."""

import math
import pickle
import shutil
import subprocess
import sys
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cracktip as ct
from geometries.declaration import keys_of
from geometries.specimens import declared
from predictors import fatigue

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
PLATE = ct.CenterCrackPlate(width=100, height=400, crack_length=20, state="plane-stress")
STEEL, ELASTIC = ct.Bilinear(210e3, 0.3, 490, 2100), ct.Elastic(210e3, 0.3)
PARIS = ct.Paris(C=3e-13, n=3)
STRIP = {
    "state": "plane-strain",
    "parameters": {"a": 10},
    "outline": [{"at": [0, -100], "edge": "ends"}, [50, -100], {"at": [50, 100], "edge": "ends"}, [0, 100]],
    "cracks": [{"points": [[0, 0], ["a", 0]]}],
    "loads": [{"set": "ends", "pressure": -100}],
}


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture
def folder(tmp_path, monkeypatch, examples):
    shutil.copytree(examples, tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "cases"


@pytest.mark.parametrize("specimen", declared().values(), ids=lambda specimen: specimen.kind)
def test_every_specimen_takes_units_and_ratios_and_can_be_changed(specimen):
    keys = {name: key.example for name, (key, _) in keys_of(specimen).items() if key.example is not None}
    lengths = [name for name in keys if keys_of(specimen)[name][0].unit == "mm"]
    own = specimen(**keys)
    in_cm = specimen(**keys | {name: f"{keys[name] / 10} cm" for name in lengths})
    assert [vars(in_cm)[name] for name in lengths] == pytest.approx([keys[name] for name in lengths])
    assert vars(own.at(**{lengths[0]: 1.01 * keys[lengths[0]]}))[lengths[0]] == 1.01 * keys[lengths[0]]
    for limit in (limit for limit in specimen.limits if limit.ratio_key):
        ratio = 0.99 * vars(own)[limit.over] / vars(own)[limit.under]
        other = vars(own.at(**{limit.ratio_key: ratio}))
        assert other[limit.over] / other[limit.under] == pytest.approx(ratio)
    assert copied(own) == own


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: PLATE.at(a=3), "did you mean 'crack_length'"),
        (lambda: PLATE.at(crack_ratio=0.3, crack_length=30), "not both"),
        (lambda: PLATE.at(width="3 kg"), "width: 'kg' cannot be converted to mm"),
        (lambda: ct.CenterCrackPlate(width=100, height=400, state="plane-stress"), "also needs crack_length"),
        (lambda: ct.Elastic(E=210e3, poisson_ratio=0.3), "did you mean 'youngs_modulus'"),
        (lambda: ct.Paris(C=1e-11, n=3, rate_unit="m/cycle"), "rate_unit and k_unit together"),
        (lambda: ct.Paris(C=1e-11, m=3), "did you mean 'n'"),
        (lambda: ct.Walker(C=1e-11, n=3), "needs walker_exponent"),
        (lambda: ct.predict(PLATE, STEEL, stress=100, CTOD=0.2), "did you mean 'CTOD_c'"),
        (lambda: ct.predict(PLATE, STEEL, stress=100, UTS=600), "did you mean 'tensile_strength'"),
        (lambda: ct.predict(PLATE, STEEL, stress=100, J_c=100, K_c=3000), "exactly one of J_c, K_c"),
        (lambda: ct.life(PLATE, STEEL, law=PARIS, maximum=100, R=0.1), "did you mean 'ratio'"),
        (lambda: ct.count([1, math.nan]), "finite numbers"),
    ],
)
def test_a_slip_is_named_with_its_cure(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.slow
@given(st.floats(1, 20), st.floats(50, 150), st.floats(0.01, 0.8), st.floats(2.2, 4))
def test_a_life_is_the_integral_of_the_law(length, stress, ratio, n):
    """In a plate so wide that K = σ·√(πa)."""
    plate, C = PLATE.at(width=4000, height=16000, crack_length=20 + length), 1e-6 / 500**n
    found = ct.life(plate, law=ct.Paris(C=C, n=n), maximum=stress, ratio=ratio, final_crack_length=60)
    ends = [(size / 2) ** (1 - n / 2) for size in (20 + length, 60)]
    exact = (ends[0] - ends[1]) / (n / 2 - 1) / (C * (stress * (1 - ratio) * math.sqrt(math.pi)) ** n)
    assert found.cycles == pytest.approx(exact, rel=1e-3)


def test_a_laws_units_change_nothing():
    keys = {"maximum": 100, "ratio": 0.1, "J_c": 20}
    in_metres = ct.Paris(C=3e-16 * 1000**1.5, n=3, rate_unit="m/cycle", k_unit="MPa*m^0.5")
    lives = [ct.life(PLATE, STEEL, law=law, **keys).cycles for law in (PARIS, in_metres)]
    assert lives[0] == pytest.approx(lives[1], abs=1)


def test_a_surface_crack_has_one_life_by_every_route():
    plate = ct.SurfaceCrackPlate(width=400, height=2000, thickness=10, crack_depth=1, crack_half_length=4)
    found = ct.life(plate, law=PARIS, maximum=150, ratio=0, final_crack_depth=7)
    crack = fatigue.surface_crack(1, 4, thickness=10, width=400, final_depth=7)
    grown = fatigue.grow(crack, fatigue.Spectrum.constant(150, 0), fatigue.GrowthLaw(3e-13, 3))
    assert (grown.cycles, *grown.size) == pytest.approx((found.cycles, 7, found.crack_half_length), rel=1e-6)


def test_keywords_take_the_place_of_a_files_keys(tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(
        """specimen = { kind = "center-crack", width = 100, height = 400, crack_ratio = 0.1, state = "plane-stress" }
material = { youngs_modulus = 210e3, poisson_ratio = 0.3, yield_stress = 300, hardening_ratio = 0.02 }
load = { maximum = 50, minimum = 20 }
assessment = { K_c = 5000 }
fatigue = { law = "walker", C = 1e-11, n = 4, walker_exponent = 0.5, rate_unit = "m/cycle", k_unit = "MPa*m^0.5" }
"""
    )
    keys = {"law": PARIS, "maximum": 100, "ratio": 0.1, "J_c": 20}
    expected = ct.life(PLATE, STEEL, **keys).cycles
    assert ct.life(case, crack_length="2 cm", yield_stress=490, tangent_modulus=2100, **keys).cycles == expected
    assert ct.life(case, STEEL, crack_ratio=0.2, **keys).cycles == expected
    blocks = {"blocks": [{"maximum": 100, "ratio": 0.1, "cycles": 1}], "law": PARIS, "assessment": {"J_c": 20}}
    assert ct.life(case, STEEL, crack_ratio=0.2, **blocks).cycles == expected
    assert "failure_stress" not in dir(ct.predict(case, K_c=None))


def test_a_file_that_a_keyword_names_is_found_from_the_callers_folder(folder):
    shutil.move(folder / "flight.csv", "mine.csv")
    assert ct.life("cases/spectrum.toml", history="mine.csv").cycles > 0


def test_a_material_of_a_file_is_that_of_its_case(folder):
    expected = ct.predict(folder / "real-steel.toml")
    inputs = expected.result.inputs
    keys = {key: inputs["material"][key] for key in ("youngs_modulus", "poisson_ratio", "curve_kind")}
    curve = tomllib.loads((folder / "real-steel.toml").read_text(encoding="utf-8"))["material"]["curve"]
    np.savetxt("curve.csv", curve, delimiter=",", header="strain (mm/mm),stress (MPa)", comments="")
    steel = ct.Material(curve="curve.csv", **keys)
    assert pytest.approx(expected.J, rel=1e-12) == ct.predict(folder / "real-steel.toml", steel).J


def test_each_quantity_is_an_array_and_a_column():
    found = ct.predict(PLATE, STEEL, stress=np.array([100, 200, 400]), J_c=100)
    assert found.J.tolist() == [step.J for step in found]
    frame = found.to_pandas()
    assert frame["K_I"].tolist() == found.K_I.tolist()
    assert frame["failure_stress"].tolist() == [found.failure_stress] * 3
    assert frame.attrs["units"]["K_I"] == "MPa·√mm"
    assert frame.attrs["warnings"] == list(found.warnings) != []
    assert "failure_stress" in found.to_pandas("assessment")["quantity"].tolist()
    with pytest.raises(AttributeError, match="did you mean 'K_I'"):
        _ = found.SIF


def test_a_pickle_is_small_and_can_still_be_drawn_and_saved(tmp_path):
    found = ct.solve(PLATE, STEEL, stress=[100, 200], refinement=0.5, progress=lambda stage, share: None)
    assert len(pickle.dumps(found)) < 50_000
    again = copied(copied(found))
    assert (again.J.tolist(), again.warnings, repr(again)) == (found.J.tolist(), found.warnings, repr(found))
    assert again.plot("J").axes[0].get_ylabel() == "J, N/mm"
    again.save(tmp_path)
    assert (tmp_path / "step-2.vtu").is_file()


def test_a_pickle_is_not_drawn_from_a_file_that_has_changed(folder):
    found = copied(ct.predict(folder / "center-crack.toml"))
    text = (folder / "center-crack.toml").read_text(encoding="utf-8")
    (folder / "center-crack.toml").write_text(text.replace("490", "480"), encoding="utf-8")
    with pytest.raises(ValueError, match="has changed"):
        found.plot()


def test_an_error_pickles_with_what_converged():
    with pytest.raises(ct.SolveError) as caught:
        ct.solve(PLATE, ct.PerfectlyPlastic(210e3, 0.3, 300), stress=[100, 400], refinement=0.5, estimate_error=False)
    assert copied(caught.value).solution.stress.tolist() == [100]


@pytest.mark.slow
def test_a_parts_study_gives_the_table_that_its_prediction_and_its_life_take(tmp_path):
    strip, factors = ct.Part(**STRIP), [{"key": "specimen.parameters.a", "range": [5, 25], "count": 6}]
    study = copied(ct.study(case={"specimen": strip, "material": ELASTIC}, factors=factors, store=tmp_path))
    assert study.table.inputs == ["a"] and len(study.to_pandas()) == len(study.K_I) == study.runs
    assert "Table study" in study.table._repr_html_() and study.plot().axes
    handbook = ct.EdgeCrackPlate(width=50, height=200, crack_length=12, state="plane-strain")
    assert (
        pytest.approx(ct.predict(handbook, ELASTIC, stress=100).K_I, rel=0.005)
        == ct.predict(strip.at(a=12), ELASTIC, tables=study).K_I
    )
    keys = {"law": PARIS, "ratio": 0, "final_crack_length": 20}
    lives = [ct.life(strip.at(a=12), ELASTIC, maximum=1, tables=tables, **keys).cycles for tables in (study, None)]
    assert lives == pytest.approx([ct.life(handbook, maximum=100, **keys).cycles] * 2, rel=0.015)
    study.table.export(tmp_path / "strip.json")
    assert ct.table(tmp_path / "strip.json")("K_I", a=12) == study.table("K_I", a=12)


def test_a_reduction_gives_its_law_and_its_rates(folder):
    reduced = copied(ct.reduce(folder / "growth-record.csv", case=folder / "growth-test.toml"))
    assert (reduced.law.keys["C"], reduced.law.keys["n"]) == pytest.approx((reduced.C, reduced.n), rel=1e-3)
    assert len(reduced.to_pandas()) == len(reduced.delta_K) > 10


def test_a_count_has_the_cycles_of_the_standards_example():
    counted = copied(ct.count([-2, 1, -3, 5, -1, 3, -4, 4, -2]))
    assert counted.to_pandas().groupby("range")["count"].sum().to_dict() == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


def test_a_drawing_shows_in_a_notebook():
    assert "data:image/png" in ct.show(ct.Part(**STRIP))._repr_html_()


def test_a_users_own_fem_module_is_named(tmp_path):
    (tmp_path / "fem.py").write_text("")
    (tmp_path / "mine.py").write_text("import cracktip")
    run = subprocess.run([sys.executable, tmp_path / "mine.py"], capture_output=True, text=True)
    assert f"{tmp_path / 'fem.py'} hides cracktip's own package 'fem'" in run.stderr
