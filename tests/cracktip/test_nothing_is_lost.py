"""No command replaces a file that it read, or one that cracktip did not write."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cracktip as ct
from cracktip.cli import COMMANDS
from cracktip.commands import common
from regressions.table import SHIPPED
from studies.laboratory.count import count_history
from studies.output.guard import LEDGER, is_table

STUDY = """
name = "lengths"
run = "predict"
case = "center-crack.toml"
responses = [{ key = "steps.-1.K_I", name = "K_I" }]
factors = [{ key = "specimen.crack_length", levels = [100, 140, 180, 220] }]
"""
RUNS = [
    "init lug-study",
    "show center-crack.toml",
    "show bracket.dxf",
    "solve mesh.toml",
    "predict real-steel.toml",
    "check edge-crack.toml",
    "study lengths.toml --workers 1",
    "tables show h1",
    pytest.param("tables regenerate v_notch --workers 1", marks=pytest.mark.slow),
    "life rate-table.toml",
    "count flight.csv",
    "reduce growth-record.csv --case growth-test.toml",
    "calibrate calibrated-joint.toml",
    "export mesh.toml",
    "verify --only rainflow",
]


@pytest.fixture
def folder(tmp_path, examples, monkeypatch):
    shutil.copytree(examples, tmp_path / "work")
    (tmp_path / "work/lengths.toml").write_text(STUDY)
    (tmp_path / "work/fatigue.toml").unlink()  # `reduce` writes a file of this name
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_every_command_is_tried():
    """The handbook learns its names as it goes, and has its test with its pages."""
    assert {getattr(run, "values", [run])[0].split()[0] for run in RUNS} == set(COMMANDS) - {"handbook"}


@pytest.mark.slow
@pytest.mark.parametrize("run", RUNS)
def test_a_users_file_is_kept_under_every_name_that_a_command_writes(cracktip, folder, run, monkeypatch):
    arguments = [*run.split(), "--out", "."]
    cracktip(*run.split(), "--out", folder.parent / "apart")
    names = contents(folder.parent / "apart").keys() - {LEDGER}
    assert names
    with monkeypatch.context() as patch:
        patch.setattr(common, "print_result", lambda result: run.startswith("init") or pytest.fail("it computed"))
        for name in sorted(names):
            example = contents(folder).get(name)
            (folder / name).write_text("the user's own")
            before = contents(folder)
            if run.startswith("init"):  # which leaves it and goes on
                cracktip(*arguments)
            else:
                assert name in cracktip(*arguments, status=2).stderr
            assert contents(folder) == before
            (folder / name).write_bytes(example) if example else (folder / name).unlink()

    inputs = contents(folder)
    for _ in range(2):  # the second time into our own output
        cracktip(*arguments)
    assert inputs.items() <= contents(folder).items() and names <= contents(folder).keys()


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        ("count flight.csv", "count cycles.csv --column range", "cycles.csv"),
        (
            "reduce growth-record.csv --case growth-test.toml",
            "reduce growth-record.csv --case fatigue.toml",
            "fatigue.toml",
        ),
        ("export mesh.toml", "export mesh.toml", "mesh.msh"),
    ],
)
def test_an_input_is_kept_even_if_we_wrote_it(cracktip, folder, first, second, name):
    cracktip(*first.split(), "--out", ".")
    case = folder / "mesh.toml"
    case.write_text(case.read_text().replace("slanted-crack.msh", "mesh.msh"))
    before = contents(folder)
    message = cracktip(*second.split(), "--out", folder / ".." / "work", status=2).stderr
    assert name in message and "an input of this command" in message
    assert contents(folder) == before


def test_an_output_that_the_user_has_edited_is_theirs(cracktip, folder):
    run = "reduce", "growth-record.csv", "--case", "growth-test.toml", "--out", "out"
    cracktip(*run)
    with (folder / "out/fatigue.toml").open("a") as file:
        file.write("# checked\n")
    assert "fatigue.toml" in cracktip(*run, "--json", status=2)["error"]
    assert (folder / "out/fatigue.toml").read_text().endswith("# checked\n")


def after_counting(monkeypatch, action):
    def count_and_act(*arguments):
        counted = count_history(*arguments)
        action()
        return counted

    monkeypatch.setattr("studies.laboratory.count.count_history", count_and_act)


def test_an_input_that_has_gone_does_not_stop_the_output(cracktip, folder, monkeypatch):
    cracktip("count", "flight.csv", "--out", "out")
    after_counting(monkeypatch, Path("flight.csv").unlink)
    assert "wrote out" in cracktip("count", "flight.csv", "--out", "out").stderr


@pytest.mark.slow
def test_a_study_keeps_a_table_that_it_predicts_from(cracktip, folder):
    run = "study", "lengths.toml", "--tables", ".", "--out", ".", "--workers", "1"
    shutil.copy(SHIPPED / "f1.json", folder)
    for _ in range(2):
        cracktip(*run)
    (folder / "lengths.toml").write_text(STUDY.replace('"lengths"', '"f1"'))
    assert "f1.json" in cracktip(*run, status=2).stderr
    assert (folder / "f1.json").read_bytes() == (SHIPPED / "f1.json").read_bytes()


def test_a_link_and_a_folder_are_kept(cracktip, folder):
    (folder / "linked").mkdir()
    (folder / "linked/report.html").symlink_to(folder / "flight.csv")
    (folder / "nested/report.html").mkdir(parents=True)
    for out in ("linked", "nested"):
        assert "report.html" in cracktip("count", "flight.csv", "--out", out, status=2).stderr
    assert (folder / "linked/report.html").is_symlink()


def test_a_file_that_comes_during_the_run_is_kept_and_so_is_the_work(cracktip, folder, monkeypatch):
    after_counting(monkeypatch, lambda: Path("out/ranges.csv").write_text("mine"))
    message = cracktip("count", "flight.csv", "--out", "out", status=2).stderr
    (beside,) = Path("out").glob("results-*")
    assert beside.name in message and (beside / "ranges.csv").is_file() and Path("out/ranges.csv").read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize("options", [(), ("--json",)])
def test_the_files_are_written_though_nobody_reads_the_output(folder, options):
    unread, output = os.pipe()
    os.close(unread)
    command = [sys.executable, "-u", "-m", "cracktip", "predict", "center-crack.toml", "--out", "out", *options]
    subprocess.run(command, stdout=output, stderr=output, check=False)
    os.close(output)
    assert json.loads((folder / "out/result.json").read_text(encoding="utf-8"))["steps"]
    assert (folder / "out/report.html").is_file()


def test_a_table_is_known_however_it_is_laid_out_and_a_file_that_names_one_is_not(tmp_path):
    def is_one(text):
        (tmp_path / "file.json").write_text(text, encoding="utf-8")
        return is_table(tmp_path / "file.json")

    text = (SHIPPED / "v_notch.json").read_text(encoding="utf-8")
    assert is_one(text) and is_one("\ufeff" + text) and is_one(json.dumps(json.loads(text), sort_keys=True))
    assert not any(map(is_one, ["", '{"copy": {"format": "cracktip-table"}}', '{ "cracktip-table"', f"# {text}"]))
    assert not is_table(tmp_path) and not is_table(tmp_path / "absent.json")


@pytest.mark.parametrize("name", ["irwin.py", "loads.xlsx"])
def test_an_export_replaces_only_an_export(cracktip, folder, name):
    (folder / "loads.xlsx").write_text("the user's own")
    before = contents(folder)
    assert name in cracktip("tables", "show", "h1", "--export", "new.py", "--export", name, status=2).stderr
    assert contents(folder) == before
    for table in ("h1", "v_notch"):
        cracktip("tables", "show", table, "--export", f"new{Path(name).suffix}")


def test_a_drawing_beside_the_case_replaces_only_a_drawing(cracktip, folder):
    (folder / "lug-drawing.png").write_text("the user's own")
    assert "lug-drawing.png" in cracktip("show", "lug.toml", status=2).stderr


def test_the_store_of_runs_takes_no_file_of_the_users(cracktip, folder):
    (folder / "reserve").write_text("the user's own")
    before = contents(folder)
    cracktip("study", "lengths.toml", "--store", ".", "--workers", "1")
    assert before.items() <= contents(folder).items()


def test_saving_from_python_keeps_a_users_file(folder):
    predicted = ct.predict("center-crack.toml")
    (folder / "steps.csv").write_text("the user's own")
    before = contents(folder)
    with pytest.raises(FileExistsError, match=r"steps\.csv"):
        predicted.save(".")
    assert contents(folder) == before


def test_results_stored_without_a_ledger_are_replaced_but_not_what_lies_beside_them(cracktip, folder):
    """As release 0.1.0 left them."""
    Path("out").mkdir()
    Path("out/rates.csv").write_text("the user's own")
    os.utime("out/rates.csv", (1e9, 1e9))
    cracktip("count", "flight.csv", "--out", "out")
    (folder / "out" / LEDGER).unlink()
    cracktip("count", "flight.csv", "--out", "out", "--repeating")
    assert "rates.csv" in cracktip("life", "rate-table.toml", "--out", "out", status=2).stderr

    (folder / "out" / LEDGER).unlink()
    for path in Path("out").iterdir():  # as a copy does, after which the times prove nothing
        os.utime(path, (2e9, 2e9))
    cracktip("life", "rate-table.toml", "--out", "out", status=2)
    assert Path("out/rates.csv").read_text() == "the user's own"


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_workbook_on_a_full_disk_gets_one_line_that_names_it(folder):
    command = f"ulimit -f 8; {sys.executable} -m cracktip tables show h1 --export h1.xlsx"
    before = contents(folder)
    run = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
    assert run.returncode == 2 and run.stderr.startswith("error: h1.xlsx: ") and run.stderr.count("\n") == 1
    assert contents(folder) == before
