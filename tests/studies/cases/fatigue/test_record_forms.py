"""Growth records as users have them. Each is made by integrating a known law, which `reduce` must give back."""

import math
import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

from studies.laboratory.rates import Method
from studies.laboratory.reduce import run_reduce
from studies.readers.records.columns import Choices

C, N = 7e-12, 3.0
FINE, EVERY = np.linspace(12, 24, 4801), 100
LENGTHS = FINE[::EVERY]
STEADY, SHED = np.full(len(FINE), 8000.0), 8000 * np.exp(-0.03 * (FINE - 12))
STEPPED = 8000 * 0.92 ** np.floor((FINE - 11.999) / 3.1)


def unit_K(a):
    """ASTM E647's compact specimen, W = 50 and B = 10, in MPa·√m for 1 N."""
    x = a / 50
    shape = (2 + x) / (1 - x) ** 1.5 * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4)
    return shape / (10 * math.sqrt(50 * 1000))


def cycles(maximum, ratio=0.1):
    rate = 1000 * C * (maximum * (1 - ratio) * unit_K(FINE)) ** N
    return cumulative_trapezoid(1 / rate, FINE, initial=0)[::EVERY].round()


def text_of(columns, separator=","):
    rows = zip(*(np.broadcast_to(values, len(LENGTHS)).tolist() for values in columns.values()), strict=True)
    return [separator.join(f"{v:.10g}" if isinstance(v, float) else str(v) for v in row) for row in rows]


def record(maximum, ratio=0.1, **columns):
    columns = {"Cycles": cycles(maximum, ratio), "Crack length (mm)": LENGTHS} | columns
    return [",".join(columns), *text_of(columns)]


@pytest.fixture
def reduce(cracktip, case, tmp_path):
    def run(lines, *options, status=0, **changes):
        (tmp_path / "r.csv").write_text("\n".join(lines), encoding="utf-8")
        path = case("growth-test", **changes)
        found = cracktip("reduce", tmp_path / "r.csv", "--case", path, *options, "--json", status=status)
        found["warnings"] = [warning for warning in found["warnings"] if "specimens, the bounds" not in warning]
        return found

    return run


def assert_is_the_law(found, text=""):
    assert found["n"] == pytest.approx(N, abs=0.02), text
    assert found["C"] * 17 ** found["n"] == pytest.approx(C * 17**N, rel=0.005), text
    assert found["C"] == pytest.approx(C, rel=0.06), text


def test_kilocycles(reduce):
    rows = text_of({"N": cycles(STEADY) / 1000, "a": LENGTHS})
    found = reduce(["kilocycles,Crack length (mm)", *rows])
    assert_is_the_law(found)
    assert (found["warnings"], "× 1000 in cycles" in found["read"][0]["taken"]) == ([], True)
    noted = ["# cycles in thousands", "N,a", *rows]
    assert "--cycles-unit" in reduce(noted, status=2)["error"]
    assert_is_the_law(reduce(noted, "--cycles-unit", "kcycles"))
    assert "not a whole number of cycles" in reduce(["N,a", *rows])["warnings"][0]
    assert_is_the_law(reduce(["N,a", *(row.replace(",", " kcycles,") for row in rows)]))
    rounded = text_of({"N": (cycles(STEADY) / 1000).round(), "a": LENGTHS})
    assert "not in thousands" in reduce(["N,a", *rounded])["warnings_by_kind"]["implausible"][0]


P = SHED[::EVERY]


@pytest.mark.parametrize("method", ["polynomial", "secant"])
@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"Pmax (N)": P}, None),
        ({"Max. load [kN]": P / 1000, "Min. load [kN]": P / 1e4}, None),
        ({"ΔP (lbf)": 0.9 * P / 4.44822162, "R": 0.1}, None),
        ({"Force amplitude (N)": 0.45 * P, "Mean force (N)": 0.55 * P}, None),
        ({"Fo": P, "Fu": P / 10}, None),
        ({"Load (max)": P}, None),
        ({"Load (N)": P}, "as the maximum"),
        ({"Load (N)": 0.9 * P}, "as the range"),
        ({"Stress max (MPa)": P / 500}, "first value, 16, was taken"),
        ({"Pmax": P, "Pmin": P / 10, "R": 0.5}, "'R' disagrees"),
        ({"ΔK (MPa√m)": 0.9 * P * unit_K(LENGTHS)}, "loads were found from it"),
        ({"Kmax": P * unit_K(LENGTHS)}, "taken as the first only"),
    ],
)
def test_load_shedding(reduce, method, columns, warning):
    found = reduce(record(SHED, **columns), "--method", method)
    assert_is_the_law(found)
    assert [warning in each for each in found["warnings"]] == ([True] if warning else [])


def test_a_ratio_that_rises_at_a_constant_maximum(reduce):
    ratio = np.linspace(0.1, 0.4, len(FINE))
    assert_is_the_law(reduce(record(STEADY, ratio, R=ratio[::EVERY])))
    assert_is_the_law(reduce(record(STEADY, ratio, Pmin=8000 * ratio[::EVERY])))


def test_no_rate_is_fitted_across_a_step_in_the_load(reduce):
    loads = STEPPED[::EVERY]
    written = np.where(np.diff(loads, prepend=0) != 0, loads.astype(str), "")  # only where it changes
    for column in (loads, written):
        found = reduce(record(STEPPED, Pmax=column))
        assert_is_the_law(found)
        assert "18 rates were not fitted: across a step in the load" in found["warnings"]


def test_the_records_load_wins_over_the_cases_unless_it_is_ignored(reduce):
    found = reduce(record(0.8 * STEADY, Pmax=6400.0))
    assert_is_the_law(found)
    assert "the record's loads were used" in found["warnings_by_kind"]["contradiction"][0]
    assert_is_the_law(reduce(record(STEADY, Pmax=6400.0), "--ignore-column", "Pmax"))


def test_a_column_that_is_not_understood_is_named_and_can_be_chosen(reduce):
    lines = record(SHED, Q=P, Time=np.arange(len(P)))
    assert any("column 3 'Q': not used" in warning for warning in reduce(lines)["warnings"])
    assert_is_the_law(reduce(lines, "--load-column", "Q"))


def test_a_measure_of_the_specimen_does_not_name_it(reduce):
    found = reduce(record(STEADY, **{"Specimen temperature": np.where(LENGTHS < 18, 20, 300)}))
    assert (len(found["specimens"]), "'Specimen temperature': not used" in found["warnings"][0]) == (1, True)


@pytest.mark.parametrize("note", ["Pmax = 10 kN", "R,0.5", "Thickness (mm),12.5"])
def test_a_note_that_contradicts_the_case_is_named(reduce, note):
    assert "disagrees with the case" in reduce([note, "", *record(STEADY)])["warnings"][0]
    assert reduce(["Pmax = 8 kN, R = 0.1, W = 50 mm", "", *record(STEADY)])["warnings"] == []


@pytest.mark.parametrize(
    ("heading", "labels"), [("Specimen", "AB"), ("Sample", (7, 3)), ("ID", ("A", 2)), ("Batch", ("CT-1", "CT-2"))]
)
def test_a_column_names_the_specimens(reduce, tmp_path, heading, labels):
    first = record(STEADY, **{heading: labels[0], "Pmax": 8000.0})
    second = record(SHED, **{heading: labels[1], "Pmax": P})
    found = reduce(first + second[1:], "--out", tmp_path / "out")
    assert_is_the_law(found)
    assert [row["specimen"] for row in found["specimens"]] == [f"r.csv: {label}" for label in labels]
    assert f"2 specimens, named by column 3 {heading!r}" in found["read"][0]["taken"]
    assert (tmp_path / "out/input-1.png").exists()


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (record(STEADY) + record(STEADY)[1:], "--specimen-column"),
        (record(STEADY, Pmax=33.0), "put its unit in its heading"),
        (record(STEADY, Pmax=8000.0, Pmin=9000.0), "line 2: .* not above both 0 and the minimum"),
        (record(STEADY, **{"Pmax set": 8000.0, "Max load": 8010.0, "Peak force": 8000.0}), "each give a load"),
        (record(STEADY, **{"Load (V)": 4.0}), "not in a unit of force"),
    ],
    ids=range(5),
)
def test_refusals(reduce, lines, message):
    assert re.search(message, reduce(lines, status=2)["error"])


@pytest.mark.slow
@settings(max_examples=80, phases=[Phase.generate])
@given(st.randoms(use_true_random=True))
def test_a_record_in_any_mix_of_forms_gives_its_law(case, tmp_path, random):
    separator, mark = random.choice([(",", "."), (";", ","), ("\t", ","), ("\t", ".")])
    count, per = random.choice([("cycles", 1), ("kcycles", 1e3), ("×10³", 1e3), ("thousands", 1e3), ("1e6", 1e6)])
    length, millimetres = random.choice([("mm", 1), ("in", 25.4), ("m", 1000), ("10^-3 m", 1)])
    force, newtons = random.choice([("N", 1), ("kN", 1000), ("kip", 4448.2216)])
    measures = random.choice([{}, {"Pmax": 1}, {"Load range": 0.9}, {"Max force": 1, "Min force": 0.1}])
    specimens, by_name = random.randint(1, 3), random.random() < 0.6
    units = {"Cycles": count, "Crack length": length} | dict.fromkeys(measures, force)
    units |= {"Specimen": ""} if by_name else {}
    units |= random.choice([{}, {"Time": "s"}, {"Temperature": "°C"}])
    order = random.sample(list(units), len(units))
    if random.random() < 0.5:
        head = [separator.join(f"{name} ({units[name]})" if units[name] else name for name in order)]
    else:
        head = [separator.join(order), separator.join(units[name] for name in order)]
    if random.random() < 0.3:
        head.insert(random.randint(0, len(head)), separator.join(f"Ch{i}" for i in range(len(order))))
    lines = random.choice([[], ["Fatigue test 12", ""], ["# lab 3"], [f"Frequency{separator}10"]]) + head
    for index in range(specimens):
        load = random.choice([STEADY, SHED, STEPPED]) if measures else STEADY
        values = {"Cycles": cycles(load) / per, "Crack length": LENGTHS / millimetres, "Specimen": f"CT{index}"}
        values |= {name: share * load[::EVERY] / newtons for name, share in measures.items()}
        values |= {"Time": cycles(load) / 10, "Temperature": 21.5}
        lines += ["", *head] if index and not by_name else []
        lines += [line.replace(".", mark) for line in text_of({name: values[name] for name in order}, separator)]
    text = "\n".join(
        lines + random.choice([[], ["Test ended"], [f"Readings{separator}49"], ["", f"Total{separator}49"]])
    )
    (tmp_path / "r.csv").write_text(text, encoding="utf-8")
    try:
        found = run_reduce([tmp_path / "r.csv"], [case("growth-test")], Choices(), Method())
    except ValueError as error:
        assert "--decimal" in str(error), text[:300]
    else:
        assert_is_the_law(found.data, text[:300])
        assert len(found.data["specimens"]) == specimens, text[:300]
        assert any("Temperature" in warning for warning in found.warnings) == ("Temperature" in units), text[:300]


def test_a_note_above_a_later_specimen_is_held_against_the_case(reduce):
    found = reduce(["Pmax = 8 kN", *record(STEADY), "", "Pmax = 6 kN", *record(0.75 * STEADY)])
    assert any("'Pmax = 6 kN' disagrees with the case" in warning for warning in found["warnings"])


def test_the_parabolas_bias_under_shedding_falls_with_the_square_of_the_spacing(reduce):
    """A load taken at the wrong place would leave an error in proportion to the spacing."""
    heading, *rows = record(SHED, **{"Pmax (N)": SHED[::EVERY]})
    fine, coarse = (
        found["C"] * 18 ** found["n"] / (C * 18**N) - 1 for found in (reduce([heading, *rows[::n]]) for n in (1, 2))
    )
    assert 0 < coarse < 0.005
    assert coarse / fine == pytest.approx(4, rel=0.1)


def headed(heading, values, counts=None):
    return [f"Cycles,{heading}", *text_of({"N": cycles(STEADY) if counts is None else counts, "a": values})]


def test_cycles_with_a_multiplier_in_each_cell(reduce):
    counts = [f"{n / 1e6:.10g}M" if n > 1e5 else f"{n / 1e3:.10g}k" for n in cycles(STEADY)]
    assert_is_the_law(reduce(headed("a (mm)", LENGTHS, counts)))


@pytest.mark.parametrize("heading", ["Δa (mm)", "delta a", "delta_a_mm", "Crack extension (mm)", "crack growth"])
def test_an_extension_is_added_to_the_cases_length(reduce, heading):
    found = reduce(headed(heading, LENGTHS - 12))
    assert_is_the_law(found)
    assert "added to the crack_length of 12 mm" in found["read"][0]["taken"]


def test_lengths_and_steps_are_not_taken_for_extensions(reduce):
    assert "--length-from" in reduce(headed("Crack growth (mm)", LENGTHS), status=2)["error"]
    assert_is_the_law(reduce(headed("Crack growth (mm)", LENGTHS), "--length-from", "zero"))
    steps = np.diff(LENGTHS, prepend=12)
    assert_is_the_law(reduce(record(STEADY, **{"Crack extension (mm)": steps})))
    assert "between readings" in reduce(headed("Δa (mm)", steps), status=2)["error"]
    assert_is_the_law(reduce(headed("Δa (mm)", steps), "--length-from", "previous"))
    assert "equal numbers" in reduce(["N,Δa", "0,0", "1000,0.2", "2000,0.3", "3000,0.5"], status=2)["error"]


@pytest.mark.parametrize(
    ("lines", "key", "value"),
    [
        (["# lengths in inches", *headed("a", LENGTHS / 25.4)], "--length-unit", "in"),
        (["# converted from inches", *headed("a", LENGTHS)], "--length-unit", "mm"),
        (headed("a/a0", LENGTHS / 12), "--length-unit", "12 mm"),
        (record(SHED, Pmax=P / 1000), "--load-unit", "kN"),
        (record(SHED, **{"Pmax/P0": P / 8000}), "--load-unit", "8 kN"),
        (record(0.8 * STEADY, **{"Load (N)": 6400.0}), "--load-column", "Load"),
        (["Time,a", *headed("a", LENGTHS)[1:]], "--cycles-column", "Time"),
    ],
    ids=range(7),
)
def test_a_record_with_two_readings_is_refused_until_the_option_that_it_names_is_given(reduce, lines, key, value):
    assert key in reduce(lines, status=2)["error"]
    assert_is_the_law(reduce(lines, key, value))


def test_a_share_of_the_width_is_a_length(reduce):
    assert_is_the_law(reduce(headed("a/W", LENGTHS / 50)))


def test_the_extension_of_a_centre_crack(cracktip, tmp_path):
    (tmp_path / "c.toml").write_text(
        '[specimen]\nkind = "center-crack"\nwidth = 100\ncrack_length = 24\n[load]\nmaximum = 100\nratio = 0.1\n'
    )

    def run(heading, values, *options, status=0):
        (tmp_path / "r.csv").write_text("\n".join(headed(heading, values)), encoding="utf-8")
        return cracktip("reduce", tmp_path / "r.csv", "--case", tmp_path / "c.toml", *options, "--json", status=status)

    law, each = pytest.approx(run("2a (mm)", 2 * LENGTHS)["C"], rel=1e-6, abs=0), LENGTHS - 12
    assert run("a (mm)", LENGTHS)["C"] == run("Half length", LENGTHS)["C"] == law
    assert "--length half" in run("Crack length", LENGTHS, status=2)["error"]
    assert run("Δa (mm)", each)["C"] == law
    assert run("Δ2a (mm)", 2 * each)["C"] == law
    assert run("Crack growth", each, "--length", "half")["C"] == law
    assert run("Crack growth", 2 * each, "--length", "whole")["C"] == law
    assert "one tip" in run("Crack growth", each, status=2)["error"]
