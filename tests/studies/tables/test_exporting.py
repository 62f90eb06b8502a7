"""An exported table gives the table's own numbers. The spreadsheet is recalculated by IronCalc."""

import ast
import itertools
import runpy
import subprocess
import sys
from dataclasses import replace

import ironcalc
import numpy as np
import openpyxl
import pytest

from regressions import Axis, Category, Response, dump_table, fit_table, load_table
from regressions.storage import shipped_tables
from regressions.table import MODELS
from studies.tables.exporting import contents, exported
from studies.tables.exporting.script import identifiers

AXES = [
    Category("state", ("thin", "Thin", "th*")),
    Category("welded", (False, True)),
    Axis("a", 1, 20, log=True),
    Axis("b", -1, 1),
    Axis("c", 0, 3),
]


def made(model):
    grid = [AXES[0].choices, (False, True), [1, 2, 5, 9, 20], [-1, 0.2, 1], [0, 3]]
    state, welded, a, b, c = map(np.array, zip(*itertools.product(*grid), strict=True))
    scale = 1 + AXES[0].index(state) + 0.3 * welded
    samples = {"state": state, "welded": welded, "a": a, "b": b, "c": c}
    samples |= {"K": scale * np.sqrt(a) * (2 + b * b + c), "T": np.sin(scale * b) * np.log(1 + a) - c}
    return fit_table("mine", samples, AXES, [Response("K", log=True), Response("T", relative=False)], model, degree=3)


@pytest.fixture(scope="module", params=["spline", "polynomial", "smooth"])
def table(request):
    return made(request.param)


class Sheet:
    """The first sheet of an exported workbook, as a user fills it in."""

    def __init__(self, table, folder):
        (folder / "table.xlsx").write_bytes(exported(table, folder / "table.xlsx"))
        self.book = ironcalc.load_from_xlsx(str(folder / "table.xlsx"), "en", "UTC")
        self.rows = {self.book.get_cell_value(0, row, 1): row for row in range(1, 40)}

    def enter(self, **cells):
        kinds = {str: "text", bool: "bool"}
        for name, value in cells.items():
            getattr(self.book, f"update_cell_with_{kinds.get(type(value), 'number')}")(0, self.rows[name], 2, value)
        self.book.evaluate()

    def read(self, name, column=2):
        return self.book.get_cell_value(0, self.rows[name], column)


def functions(table, folder):
    (folder / "table.py").write_bytes(exported(table, folder / "table.py"))
    return runpy.run_path(str(folder / "table.py"))


def points(table, count, low=0.0, high=1.0):
    """Both corners, the middle, and random points, through the sheets in turn."""
    random = np.random.default_rng(1)
    units = [np.full(len(table.axes), at) for at in (low, high, 0.5)]
    units += list(random.uniform(low, high, (count, len(table.axes))))
    for sheet, unit in zip(itertools.cycle(table.sheets), units):
        yield sheet | {axis.name: float(axis.from_unit(u)) for axis, u in zip(table.axes, unit, strict=True)}


def assert_same(table, folder, count):
    script, sheet = functions(table, folder), Sheet(table, folder)
    inputs, outputs = identifiers(table.inputs), identifiers(table.fits)
    for point in points(table, count):
        sheet.enter(**point)
        for name in table.fits:
            expected = pytest.approx(table(name, **point), rel=1e-7, abs=1e-7)
            assert script[outputs[name]](**{inputs[key]: value for key, value in point.items()}) == expected
            assert sheet.read(name) == expected
            choices = {c.name: point[c.name] for c in table.categories}
            errors, bound = table.errors(name, **choices), table.largest_error(name, **choices)
            stated = [size if np.isfinite(size) else "not measured" for size in (bound, errors.p95, errors.rms)]
            assert [sheet.read(name, column) for column in range(3, 7)] == pytest.approx([*stated, errors.count])


def test_every_model_is_tested_here():
    assert set(MODELS) == {"spline", "polynomial", "smooth"}


def test_both_forms_equal_the_table(table, tmp_path):
    assert_same(table, tmp_path, 9)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[] if name == "h1" else pytest.mark.slow)
        for name in shipped_tables()
        if name not in ("curves", "surface_curves", "solid_curves")
    ],
)
def test_the_shipped_tables(name, tmp_path):
    assert_same(load_table(name), tmp_path, 2)


def test_neither_extrapolates_in_silence(table, tmp_path):
    K, sheet = functions(table, tmp_path)["K"], Sheet(table, tmp_path)
    for point in list(points(table, 0, -0.2, 1.2))[:2]:
        expected = pytest.approx(table("K", extrapolate=True, **point), rel=1e-7)
        with pytest.raises(ValueError, match="is outside 1 to 20"):
            K(**point)
        with pytest.warns(UserWarning, match="unknown error"):
            assert K(**point, extrapolate=True) == expected
        sheet.enter(**point, extrapolate="no")
        assert (sheet.read("K"), sheet.read("status")) == ("#N/A", "outside the range")
        sheet.enter(extrapolate="yes")
        assert (sheet.read("K"), sheet.read("K", 3), sheet.read("status")) == (expected, "unknown", "EXTRAPOLATED")


def test_bad_input_gives_no_number(tmp_path):
    table = made("spline")
    K, sheet = functions(table, tmp_path)["K"], Sheet(table, tmp_path)
    good = next(points(table, 0))
    for name, value, check in (("a", 0, "must be above 0"), ("state", "THIN", "not one of the choices")):
        with pytest.raises(ValueError, match=name):
            K(**good | {name: value}, extrapolate=True)
        sheet.enter(**good | {name: value}, extrapolate="yes")
        assert (sheet.read("K"), sheet.read(name, 3)) == ("#N/A", check)
    with pytest.raises(ValueError, match="finite"):
        K(**good | {"b": float("nan")}, extrapolate=True)
    sheet.enter(**good)
    sheet.book.clear_cell_contents(0, sheet.rows["b"], 2)  # an empty cell would count as 0, which is in range
    sheet.enter()
    assert (sheet.read("K"), sheet.read("b", 3)) == ("#N/A", "not a number")


def test_a_users_text_stays_text(tmp_path):
    odd = '"""\nraise SystemExit(7)  # \\N\x00\x1b\u2028\\'
    axes = [Category("=1+1", ("=2+2", "#N/A", '"+')), Axis("lambda", 0, 1), Axis("a.b", 0, 1), Axis("a b", 0, 1)]
    rows = list(itertools.product(axes[0].choices, *[[0, 1]] * 3))
    samples = {axis.name: np.array(column) for axis, column in zip(axes, zip(*rows, strict=True), strict=True)}
    samples |= {name: 1.0 + k + samples["a.b"] + 2 * samples["a b"] for k, name in enumerate(["sum", "2σ", "=3+3"])}
    responses = [Response(name) for name in ("sum", "2σ", "=3+3")]
    provenance = {"warnings": [odd, "=4+4"], "=5+5": "=6+6"}
    table = fit_table(odd, samples, axes, responses, "spline", provenance=provenance)
    assert_same(table, tmp_path, 0)
    assert "raise SystemExit(7)" in ast.get_docstring(ast.parse((tmp_path / "table.py").read_bytes()))
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "table.xlsx") for row in sheet.rows for cell in row]
    theirs = {f"={n}+{n}" for n in range(1, 7)}
    assert theirs <= {cell.value for cell in cells}
    assert {cell.data_type for cell in cells if str(cell.value)[:4] in theirs} == {"s"}


def test_the_command_writes_a_script_that_needs_nothing(cracktip, tmp_path):
    table = replace(made("polynomial"), provenance={"warnings": ["the faces overlap"]})
    (tmp_path / "mine.json").write_text(dump_table(table))
    found = cracktip("tables", "show", tmp_path / "mine.json", "--export", tmp_path / "mine.py", "--json")
    assert found["exported"] == [str(tmp_path / "mine.py")]
    code = "import mine; print(mine.K(state='thin', welded=True, a=3, b=0, c=1)); print(mine.__doc__)"
    run = subprocess.run([sys.executable, "-S", "-E", "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert float(run.stdout.split()[0]) == pytest.approx(table("K", state="thin", welded=True, a=3, b=0, c=1))
    for stated in (
        "mine.json",
        "a: 1 to 20",
        f"(measured: max {100 * table.errors('K').max:.3g}%",
        "the faces overlap",
    ):
        assert stated in run.stdout


def test_refusals(cracktip, tmp_path, monkeypatch):
    assert ".xlsx" in cracktip("tables", "show", "h1", "--export", tmp_path / "h1.xls", status=2).output
    assert "name of a table" in cracktip("tables", "show", "--export", tmp_path / "h1.py", status=2).output
    monkeypatch.setattr(contents, "MAX_NUMBERS", 100)
    assert "limit is 100" in cracktip("tables", "show", "h1", "--export", tmp_path / "h1.py", status=2).output
    assert not list(tmp_path.iterdir())
