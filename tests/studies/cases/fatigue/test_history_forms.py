"""Histories as users have them, through `count` and `life`."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from studies.sections.cyclic_load import CyclicKeys

KSI = 6.894757293168
CASE = """
specimen = { kind = "edge-crack", width = 80, crack_length = 2 }
fatigue = { C = 1e-11, n = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5", final_crack_length = 20 }
"""


@pytest.fixture
def life(cracktip, tmp_path):
    def run(history, *options, more=""):
        (tmp_path / "h.csv").write_text(history, encoding="utf-8")
        (tmp_path / "case.toml").write_text(f'{CASE}load.history = "h.csv"\n{more}', encoding="utf-8")
        return cracktip("life", tmp_path / "case.toml", "--json", *options)

    return run


@pytest.mark.parametrize(
    "head",
    [
        "Time,Stress\ns,ksi\n",
        "Time,Stress\ns,ksi\nCh1,Ch2\n",
        "Time,Stress\n# s,ksi\n",
        "s,ksi\n\nTime,Stress\n",
    ],
)
def test_a_unit_is_found_in_any_row_of_headings(life, head):
    found = life(head + "0,0\n1,14.50377\n2,0\n")
    assert found["cycles"] == 340_107
    assert found["read"][0]["taken"].endswith("column 2 'Stress' in ksi, times 6.89476 for MPa")


def test_life_says_and_draws_what_it_took_from_each_file(life, tmp_path):
    found = life("load\n0\n100\n", "--out", tmp_path / "out")
    assert found["read"] == [
        {"file": str(tmp_path / "h.csv"), "taken": "2 rows (lines 2 to 3); column 1 'load' with no unit, taken as MPa"}
    ]
    assert (tmp_path / "out/input-1.png").exists()


def test_a_k_table_is_among_the_files_read(cracktip, tmp_path):
    (tmp_path / "k.csv").write_text("a (mm),K MPa√m\n1,1\n10,3\n30,5\nEnd\n", encoding="utf-8")
    specimen = 'specimen = { kind = "k-table", table = "k.csv", crack_length = 2, tips = 1, reference_load = 10 }'
    (tmp_path / "case.toml").write_text(f"{specimen}\n{CASE.splitlines()[2]}\nload = {{ maximum = 100, ratio = 0 }}")
    found = cracktip("life", tmp_path / "case.toml", "--json", "--out", tmp_path / "out")
    assert found["read"][0]["taken"] == "3 rows (lines 2 to 4); column 1 'a' in mm, column 2 'K' in MPa*m^0.5"
    assert "footer on line 5" in found["warnings"][0]
    assert (tmp_path / "out/input-1.png").exists()


def test_a_count_in_a_case_may_say_cycles(cracktip, case):
    lives = [
        cracktip("life", case(load={"events": [{"at_cycle": at, "maximum": 2000}]}), "--json")["cycles"]
        for at in ("20000 cycles", 20000)
    ]
    assert lives[0] == lives[1] == pytest.approx(20000, abs=1)


@pytest.mark.parametrize(
    ("text", "options", "kind", "words"),
    [
        ("load,repeats\n1,500\n3,20\n0,1\n", ("--column", 1), "skipped", "'repeats' may count repeats"),
        ("Cycle,load\n1,1\n1,3\n100,0\n100,3\n", ("--column", 2), "skipped", "cycles that were not logged"),
        ("Max load,Min load\n5,1\n6,2\n4,0\n", ("--column", 1), "skipped", "other end of each cycle"),
        ("Stress range\n5\n6\n4\n", ("--column", 1), "skipped", "may hold counted ranges"),
        ("Time,Axial Force (kN),Stroke\n0,1,2\n1,3,1\n", (), "skipped", "and not column 3 'Stroke'"),
        ("Specimen,load\nA,1\nA,3\nB,0\nB,3\n", ("--column", 2), "skipped", "names several tests"),
        ("load\n1\n3\n-9999\n2\n", (), "implausible", "line 4: -9999"),
        ("Scale factor: 2.5\nt,load\n0,1\n1,3\n", (), "skipped", "'Scale factor: 2.5' was not applied"),
        ("clock,load\nhh:mm,tsi\n10:00,1\n10:01,3\n", (), "assumed", "is a known unit"),
    ],
)
def test_what_could_change_a_count_is_named(cracktip, tmp_path, text, options, kind, words):
    (tmp_path / "h.csv").write_text(text)
    (warning,) = cracktip("count", tmp_path / "h.csv", *options, "--json")["warnings_by_kind"][kind]
    assert words in warning


@pytest.mark.parametrize(
    "text",
    [
        "Time,Cycle,load\n0,1,1\n1,1,3\n2,2,0\n",
        '"TOA5","B","CR6"\n"TIMESTAMP","RECORD","G1"\n"TS","RN","kN"\n"","","Smp"\n"2026-01-01",0,1\n"2026-01-02",1,3\n',
        "Sample,load\n1,1\n2,3\n3,0\n",
    ],
)
def test_what_cannot_draws_no_warning(cracktip, tmp_path, text):
    (tmp_path / "h.csv").write_text(text)
    found = cracktip("count", tmp_path / "h.csv", "--json")
    assert (found["maximum"], found["warnings"]) == (3, [])


@settings(max_examples=200, phases=[Phase.generate])
@given(st.randoms(use_true_random=True))
def test_a_history_in_any_mix_of_forms_is_read_exactly(tmp_path, random):
    stresses = [whole + 0.25 for whole in random.sample(range(-300, 300), random.randint(4, 40))]
    separator, mark = random.choice([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("   ", ".")])
    unit, size = random.choice([("MPa", 1), ("ksi", KSI), ("N/mm²", 1), ("psi", KSI / 1000), ("10^3 psi", KSI)])
    place = random.choice(["name", "row"] if " " in unit else ["name", "row", "cells", "mixed"])
    timed, quote = random.random() < 0.8, random.choice(["", '"'])

    def line(time, stress):
        return separator.join(f"{quote}{cell}{quote}" for cell in ([time, stress] if timed else [stress]))

    def cell(stress):
        own, factor = ("GPa", 1000) if place == "mixed" and random.random() < 0.3 else (unit, size)
        return f"{stress / factor:.12g}".replace(".", mark) + (own if place in ("cells", "mixed") else "")

    head = [line("Time (s)", f"Stress [{unit}]") if place == "name" else line("Time", "Stress")]
    extra = random.sample([line("Ch1", "Ch2"), line("Smp", "Avg"), line("dt=5ms", "dt=5ms")], random.randint(0, 2))
    if place == "row":
        extra.append(line("(s)", f"({unit})") if " " in unit or random.random() < 0.5 else line("s", unit))
    random.shuffle(extra)
    head += extra
    rows = [line(index, cell(stress)) for index, stress in enumerate(stresses)]
    if random.random() < 0.3:
        rows.insert(random.randint(1, len(rows) - 1), "\n".join(["", "Block 2", *head]))
    above = random.choice(["", "Rig 4, test 12\n\n", "# logger 7\n", f"Rate{separator}100\nCell{separator}50 kN\n"])
    below = random.choice(["", "End of file", f"Max{separator}999\nMin{separator}-999", "\nExported 2026-01-01"])
    text = above + "\n".join([*head, *rows, below])
    (tmp_path / "h.csv").write_bytes(text.encode(random.choice(["utf-8", "utf-16", "cp1252"])))
    try:
        spectrum, (reading,) = CyclicKeys[float](history=str(tmp_path / "h.csv")).spectrum("MPa")
    except ValueError as error:
        assert "--decimal" in str(error), text
    else:
        clean = CyclicKeys[float](history=stresses).spectrum("MPa")[0]
        for found, expected in ((spectrum.high, clean.high), (spectrum.low, clean.low)):
            assert np.sort(found) == pytest.approx(np.sort(expected), rel=1e-9), text
        assert reading.taken.startswith(f"{len(stresses)} rows"), text
        assert any("footer" in warning for warning in reading.warnings) == bool(below), text
