"""The architecture page's new specimen, added to a copy of the packages exactly as the page says."""

import csv
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from scipy.integrate import quad

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Adding a specimen")[1].split("\n## ")[0]
BLOCKS = dict(re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.M | re.S))


def handbook_K(stress, a, width):
    """The handbook's polynomial for a double edge crack. Fits of this K differ among themselves by 1.7%."""
    x = 2 * a / width
    shape = (1.122 - 0.561 * x - 0.205 * x**2 + 0.471 * x**3 - 0.190 * x**4) / math.sqrt(1 - x)
    return stress * math.sqrt(math.pi * a) * shape


@pytest.mark.slow
def test_one_file_and_one_line_reach_every_command_and_every_assessment(tmp_path):
    copy, work = tmp_path / "copy", tmp_path / "work"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for package in (*project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"], "examples"):
        shutil.copytree(ROOT / package, copy / package)
    new, listed = (copy / name for name in re.findall(r"`(geometries/\S+\.py)`", PAGE))
    assert not new.exists() and BLOCKS["text"].count("\n") == 1
    new.write_text(BLOCKS["python"], encoding="utf-8")
    listed.write_text(
        listed.read_text(encoding="utf-8").replace("FILES = [\n", f"FILES = [\n{BLOCKS['text']}"), "utf-8"
    )
    work.mkdir()
    for name, text in re.findall(r"is `(\w+\.toml)`:\n\n```toml\n(.*?)^```", PAGE, re.M | re.S):
        (work / name).write_text(text, encoding="utf-8")

    commands = re.sub(r"^\$ ", "", BLOCKS["console"], flags=re.M)
    script = f'cracktip() {{ "$PYTHON" -m cracktip "$@"; }}\n{commands}cracktip init --json > kinds.json'
    environment = os.environ | {"PYTHONPATH": str(copy), "PYTHON": sys.executable}
    run = subprocess.run(["bash", "-euc", script], cwd=work, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr

    assert "double-edge-crack" in [row["name"] for row in json.loads((work / "kinds.json").read_text())["examples"]]
    step = json.loads((work / "solved/result.json").read_text())["steps"][-1]
    assert step["K_I"] == pytest.approx(handbook_K(step["stress"], 20, 100), rel=0.02)
    assert all(f"{key} = " in run.stdout for key in ("state", "stress")) and re.search(r"width +100", run.stdout)
    assert (work / "shown/drawing.png").read_bytes() == (work / "solved/drawing.png").read_bytes()
    assert "*STEP" in (work / "exported/double.inp").read_text().upper() and (work / "exported/double.msh").is_file()
    with (work / "studied/runs.csv").open() as file:
        rows = [[float(row[key]) for key in ("stress", "crack_length", "K_I")] for row in csv.DictReader(file)]
    assert len(rows) > 35 and all(pytest.approx(handbook_K(stress, a, 100), rel=0.02) == K for stress, a, K in rows)

    checked = json.loads((work / "checked/result.json").read_text())
    solved, predicted = checked["solve"], checked["predict"]
    for key in ("failure_stress", "fracture_stress", "instability_stress", "collapse_stress", "critical_crack_length"):
        errors = solved[f"{key}_error"] + predicted[f"{key}_error"]
        assert predicted[key] == pytest.approx(solved[key], rel=min(errors, 0.06)), key
    assert solved["limited_by"] == predicted["limited_by"] and "bs7910" in solved and "bs7910" in predicted
    assert (work / "checked/failure-assessment.png").is_file()
    for life in checked["life"].values():  # against Paris's law, integrated with the handbook's K
        cycles = quad(lambda a: 1e8 / (handbook_K(180, a, 100) / math.sqrt(1000)) ** 3, 15, life["crack_length"])[0]
        assert life["stop"] == "J_c" and life["cycles"] == pytest.approx(cycles, rel=0.06)
