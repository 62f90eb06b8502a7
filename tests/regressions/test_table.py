import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from regressions import Axis, Category, OutOfRangeError, Response, dump_table, fit_table, load_table, storage

AXES = [Category("state", ("thin", "thick")), Axis("x", 0, 2), Axis("r", 0.01, 1, log=True)]


def truth(state, x, r):
    return np.where(np.asarray(state) == "thin", 1.0, 3.0) * np.exp(np.square(x)) * np.sqrt(r)


def columns(state, x, r):
    state, x, r = (grid.ravel() for grid in np.meshgrid(state, x, r))
    return {"state": state, "x": x, "r": r, "y": truth(state, x, r)}


SAMPLES = columns(["thin", "thick"], [0, 0.3, 0.9, 1.4, 2], [0.01, 0.05, 0.2, 1])


def table_of(model="spline", **options):
    return fit_table("t", SAMPLES, AXES, [Response("y", log=True)], model, **options)


@pytest.mark.parametrize("model", ["spline", "polynomial", "smooth"])
def test_a_saved_table_gives_the_same_numbers_and_broadcasts(model, tmp_path):
    table = table_of(model, provenance={"note": "σ"})
    (tmp_path / "t.json").write_text(dump_table(table), encoding="utf-8")
    loaded = load_table("t", tmp_path)
    point = {"state": [["thin"], ["thick"]], "x": [0.1, 1.0, 1.9], "r": 0.3}
    assert loaded(**point) == pytest.approx(truth(**point), rel=1e-2 if model == "smooth" else 1e-9)
    assert loaded(**point) == pytest.approx(table(**point), rel=1e-7)
    assert (loaded.errors(), loaded.provenance, loaded.shipped) == (table.errors(), {"note": "σ"}, False)
    assert isinstance(loaded(state="thin", x=1, r=1), float)
    assert loaded(state="thin", x=[], r=1).shape == (0,)


def test_errors_are_measured_on_held_out_points_by_sheet():
    held_out = columns(["thin", "thick"], np.linspace(0.1, 1.9, 20), [0.5])
    held_out["y"][held_out["state"] == "thick"] /= 1 + np.arange(1, 21) / 100
    table = table_of(held_out=held_out)
    thick = table.errors(state="thick")
    assert (thick.max, thick.p95, thick.rms, thick.count) == pytest.approx((0.2, 0.19, 0.119791, 20), rel=1e-5)
    assert table.errors(state="thin").max < 1e-12
    assert table.checked_by == "held-out"


def test_outside_the_range_is_refused_unless_asked_for():
    table = table_of()
    with pytest.raises(OutOfRangeError, match=r"r = 4 is outside 0\.01 to 1"):
        table(state="thin", x=1, r=[0.5, 4])
    assert table(state="thin", x=1, r=4, extrapolate=True) == pytest.approx(2 * np.e)
    assert table.outside(x=2 + 1e-12, r=0.01) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [({"x": np.nan}, "finite"), ({"r": 0}, "above 0"), ({"state": "odd"}, "Allowed: thin, thick"), ({"z": 1}, "'z'")],
)
def test_bad_points_are_refused_even_when_extrapolating(change, message):
    with pytest.raises(ValueError, match=message):
        table_of()(extrapolate=True, **{"state": "thin", "x": 1, "r": 1} | change)


def test_a_name_falls_back_to_the_shipped_table_and_a_new_file_is_read_again(tmp_path, monkeypatch):
    shipped, mine = tmp_path / "shipped", tmp_path / "mine"
    shipped.mkdir(), mine.mkdir()
    monkeypatch.setattr(storage, "SHIPPED", shipped)
    monkeypatch.setattr("regressions.table.SHIPPED", shipped)
    (shipped / "t.json").write_text(dump_table(table_of()))
    assert load_table("t", mine).shipped
    for model in ("polynomial", "spline"):
        (mine / "t.json").write_text(dump_table(table_of(model)))
        assert (load_table("t", mine).model, load_table("t", mine).shipped) == (model, False)
    with pytest.raises(ValueError, match="does not exist"):
        load_table("t", tmp_path / "typo")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data.update(format_version=2), "format_version is 2"),
        (lambda data: data.pop("axes"), "'axes' is missing"),
        (lambda data: data["axes"].pop(), "does not match the axes"),
        (lambda data: data["sheets"].reverse(), "in order"),
        (lambda data: data["sheets"][0]["fits"]["y"]["values"].pop(), "one value at each point"),
        (lambda data: data["sheets"][0]["fits"]["y"]["values"][0].__setitem__(0, None), "not finite"),
        (lambda data: data["checks"]["y"]["true"].pop(), "one length"),
        (lambda data: data.clear(), "not a table file"),
    ],
)
def test_a_damaged_file_is_refused(damage, message, tmp_path):
    data = json.loads(dump_table(table_of()))
    damage(data)
    (tmp_path / "t.json").write_text(json.dumps(data))
    with pytest.raises(ValueError, match=message):
        load_table(tmp_path / "t.json")


def test_evaluating_a_table_does_not_import_scipy(tmp_path):
    (tmp_path / "t.json").write_text(dump_table(table_of("smooth")))
    code = "import sys, regressions as r; r.load_table('t.json')(state='thin', x=1, r=1); print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == "False"


def test_several_responses_may_each_have_their_own_levels():
    tables = (
        table_of(),
        fit_table(
            "t", columns(["thin", "thick"], [0, 0.7, 1, 1.9, 2], [0.01, 0.1, 0.5, 1]), AXES, [Response("y")], "spline"
        ),
    )
    both = replace(tables[0], fits={"y": tables[0].fits["y"], "other": tables[1].fits["y"]})
    point = {"state": "thin", "x": 0.5, "r": 0.3}
    alone = [table.several(("y",), point)[0] for table in tables]
    assert both.several(("y", "other"), point) == pytest.approx(alone)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_that_was_saved_again_on_windows_opens(encoding, tmp_path):
    table, point = table_of(), {"state": "thin", "x": 0.5, "r": 0.3}
    (tmp_path / "t.json").write_text(dump_table(table), encoding=encoding)
    assert load_table(tmp_path / "t.json")(**point) == table(**point)
