"""Every command and example in the manual runs, in a folder that holds the examples."""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from studies.cases.kinds import FAMILIES

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
BLOCKS = {name: re.findall(r"^```(sh|python)\n(.*?)^```", text, re.M | re.S) for name, text in TEXTS.items()}
IN_EXAMPLES = {
    command
    for path in (ROOT / "examples").glob("*.*")
    for command in re.findall(r"^# Run: (.*)", path.read_text(encoding="utf-8", errors="replace"), re.M)
}
LONG_PAGES = "accuracy.md", "part-tables.md", "studies.md", "tutorials.md"
LONG_RUNS = (
    "corner-joint.toml",
    "girth-weld.toml",
    "lap-joint.toml",
    "t-joint.toml",
    "whole-life.toml",
    "study.toml",
    "published-residual.toml",
)


def slow_if(condition, value):
    return pytest.param(value, marks=pytest.mark.slow) if condition else value


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


@pytest.mark.parametrize("page", [slow_if(name in LONG_PAGES, name) for name, blocks in BLOCKS.items() if blocks])
def test_the_blocks_of_a_page_run_in_order(folder, page):
    names = {"__name__": __name__}
    for language, code in BLOCKS[page]:
        if language == "python":
            exec(compile(code, page, "exec"), names)
            continue
        # ./run is the same command once its environment exists; `./run test` is this very run.
        script = re.sub(r"^\./run test.*", "", code, flags=re.M).replace("./run ", "cracktip ").replace("examples/", "")
        run = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True, text=True)
        assert run.returncode == 0, f"{code}\n{run.stdout}\n{run.stderr}"


@pytest.mark.parametrize(
    "command", [slow_if(command.split()[2] in LONG_RUNS, command) for command in sorted(IN_EXAMPLES)]
)
def test_an_example_runs_as_it_says(folder, cracktip, command):
    found = cracktip(*shlex.split(command)[1:], "--json", "--out", "out")
    assert "other" not in found["warnings_by_kind"]
    assert len(found["warnings"]) == sum(map(len, found["warnings_by_kind"].values()))  # which lists each only once
    assert (folder / "out/report.html").is_file()


@pytest.mark.parametrize("kind", FAMILIES)
def test_init_prints_a_case_of_every_kind_that_exports(folder, cracktip, kind):
    (folder / "new.toml").write_bytes(cracktip("init", kind).stdout_bytes)
    assert f'kind = "{kind}"' in (folder / "new.toml").read_text(encoding="utf-8")
    assert any(f" {kind}.toml" in command for command in IN_EXAMPLES)
    cracktip("export", "new.toml", status=2 if kind in ("notch-field", "k-table") else 0)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page.name]):
        path = page.parent / target if target else page
        assert path.exists(), target
        with contextlib.suppress(UnicodeDecodeError, IsADirectoryError):
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in ["", *(re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings)]
