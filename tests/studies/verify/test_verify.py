import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest

import fem.materials.return_map
import fem.measures.tips.frame
from regressions import dump_table, load_table
from studies.output.folder import write_folder
from studies.output.result import Listing, Result
from studies.verify import energy, notches
from studies.verify.entry import Comparison, Context, Convergence, Evidence, Expected
from studies.verify.expected import FILE, with_expected
from studies.verify.suite import all_entries, run_entry, select

# Of these entries, only this many values differ from a publication, for a reason that the report states.
EXACTLY_KNOWN = {entry.name for entry in notches.ENTRIES + energy.ENTRIES}
DIFFERS = {"notch-closed-forms": 1, "fillet-coefficients": 13}


@pytest.mark.slow
@pytest.mark.parametrize("entry", select([], full=False), ids=lambda entry: entry.name)
def test_quick_entry(entry):
    outcome = run_entry(entry, Context())
    if outcome.verdict == "skipped" and entry.name not in EXACTLY_KNOWN:
        pytest.skip(outcome.reason)
    assert outcome.verdict != "fail", (outcome.reason, outcome.misses)
    assert outcome.image.startswith(b"\x89PNG")
    if entry.name in EXACTLY_KNOWN:
        misses = [row for row in outcome.comparisons if row.verdict != "pass"]
        assert outcome.comparisons, outcome.reason
        assert [row.verdict for row in misses] == ["differs"] * DIFFERS.get(entry.name, 0), misses


def test_every_entry_on_notches_is_in_the_quick_set():
    assert {entry.name for entry in select([], full=False)} >= EXACTLY_KNOWN


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plate-J", "epri-h1", "virkler", "master-curve"])
def test_entry_with_reference_data(reference, name):
    outcome = run_entry(select([name], full=True)[0], Context(reference=reference))
    assert outcome.verdict in ("pass", "differs"), (outcome.reason, outcome.misses)


RECORDED = json.loads(FILE.read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in RECORDED if name not in ("epri-h1", "virkler", "cruciform-thickness")]
)
def test_the_full_set_gives_the_expected_values(name):
    outcome = run_entry(select([name], full=True)[0], Context(full=True), draw=False)
    if outcome.verdict == "skipped":
        pytest.skip(outcome.reason)
    assert outcome.verdict != "fail", (outcome.reason, outcome.drifts)


@pytest.mark.parametrize(
    ("value", "reference", "verdict"),
    [
        (2.005, 1, "differs"),
        (2.02, 1, "fail"),
        (1, 1, "fail"),
        (math.nan, 1, "fail"),
        (2, 1.2, "fail"),
        (2, 1.04, "differs"),
    ],
)
def test_a_value_that_may_differ_may_not_drift(value, reference, verdict):
    held = {"expected": Expected(2, 0.01), "expected_reference": Expected(1, 0.05)}
    assert Comparison("x", value, reference, 0.1, why="a misprint", **held).verdict == verdict


def test_a_reason_without_an_expected_value_fails():
    entry = replace(all_entries()[0], run=lambda context: Evidence([Comparison("new", 2, 1, 0.1, why="a misprint")]))
    outcome = run_entry(entry, Context(), draw=False)
    assert outcome.verdict == "fail" and "no expected value" in outcome.drifts[0]


def test_each_set_is_held_to_its_own_route():
    row = Comparison("edge-crack, plane-stress, l/b = 0.1: published", 0.58, 0.6, 0.05, relative=False, why="unstated")
    (by_table,), (by_elements,) = (with_expected("linear-limit", full, [row]) for full in (False, True))
    assert (by_table.verdict, by_elements.verdict) == ("pass", "fail")


def test_a_table_that_drifts_fails_an_entry_that_differs(cracktip, tmp_path):
    arguments = "verify", "--only", "fillet-coefficients", "--json", "--out", tmp_path
    (entry,) = cracktip(*arguments)["entries"]
    expected = entry["comparisons"][0]["expected"]
    assert entry["verdict"] == "differs"
    assert f"{expected['value']:.5g} ± {expected['tolerance']:.2g}" in (tmp_path / "report.html").read_text("utf-8")

    table = json.loads(dump_table(load_table("fillet")))
    for sheet in table["sheets"]:
        for fit in sheet["fits"].values():
            fit["values"] = (1.05 * np.array(fit["values"])).tolist()
    (tmp_path / "fillet.json").write_text(json.dumps(table))
    found = cracktip(*arguments, "--tables", tmp_path, status=1)
    assert "fillet-coefficients" in found["failure"] and "is expected" in found["entries"][0]["comparisons"][0]["drift"]
    assert "have drifted" in (tmp_path / "report.html").read_text("utf-8")


def test_a_solver_that_drifts_fails_an_entry_that_differs(monkeypatch):
    right = fem.materials.return_map.return_map

    def wrong(strain, old, shear, bulk, table, *flags):
        return right(strain, old, shear, bulk, table * [1, 1.005, 1, 1], *flags)

    monkeypatch.setattr(fem.materials.return_map, "return_map", wrong)
    outcome = run_entry(select(["f1-material"], full=False)[0], Context(), draw=False)
    assert outcome.verdict == "fail" and outcome.drifts


def test_entry_names_are_distinct():
    names = [entry.name for entry in all_entries()]
    assert len(set(names)) == len(names)


def test_the_report_is_self_contained(cracktip, tmp_path):
    cracktip("verify", "--only", "k-field", "--only", "plate-J", "--out", tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert "observed order" in page
    counts = json.loads((tmp_path / "result.json").read_text())["counts"]
    assert counts == {"pass": 1, "skipped": 1, "fail": 0, "differs": 0}


def test_a_solver_with_the_wrong_yield_stress_fails(cracktip, tmp_path, monkeypatch):
    right = fem.materials.return_map.return_map

    def wrong(strain, old, shear, bulk, table, *flags):
        return right(strain, old, shear, bulk, table * [1, 1.1, 1, 1], *flags)

    monkeypatch.setattr(fem.materials.return_map, "return_map", wrong)
    found = cracktip("verify", "--only", "patch", "--only", "fresh-f1", "--json", "--out", tmp_path, status=1)
    assert found["counts"]["fail"] == 2
    assert "verdict fail" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_solver_that_crashes_fails(cracktip, tmp_path, monkeypatch):
    monkeypatch.delattr(fem.measures.tips.frame.TipFrame, "weight")
    assert "elastic-K" in cracktip("verify", "--only", "elastic-K", "--json", "--out", tmp_path, status=1)["failure"]


def test_observed_order_and_extrapolation():
    found = Convergence("x", tuple(7 + 3 * h**2 for h in (1, 1 / 2, 1 / 4)), 2)
    assert (found.order, found.extrapolated) == pytest.approx((2, 7))
    assert Convergence("x", (1, 3, 2), 2).order is None
    assert Convergence("x", (10.0, 10.00101, 10.00201), 2).extrapolated is None


def test_users_text_stays_text(tmp_path):
    text = "=<script>alert(1)</script>"
    write_folder(Result(text, {}, [text], listings=[Listing("rows", [{text: text}])], inputs={text: text}), tmp_path)
    assert "<script>" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "rows.csv").read_text().split() == [f"'{text}"] * 2
