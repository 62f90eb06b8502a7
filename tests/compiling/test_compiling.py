import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import compiling
from predictors.fatigue import kernel, laws, local_stress, models

ROOT = Path(__file__).parents[2]
OUTER = """
from compiling import kernel
from toy.inner import scaled

@kernel()
def outer(x):
    return scaled(x) + 1
"""
INNER = """
from compiling import kernel
from . import constants

@kernel()
def scaled(x):
    return constants.FACTOR * x
"""
RUN = "from toy.outer import outer as f; print(f(10), sum(f.stats.cache_hits.values()), f.stats.cache_path)"
posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX permissions")


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (tmp_path / "scratch").mkdir(mode=0o700)
    for name, text in {"__init__": "", "outer": OUTER, "inner": INNER, "constants": "FACTOR = 2"}.items():
        (package / f"{name}.py").write_text(text)
    return package


def run(toy):
    """The kernel's value, whether it came from a cache, and where that is. No folder can be made in the home."""
    kept = {name: value for name, value in os.environ.items() if name not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    places = {"PYTHONPATH": str(ROOT), "HOME": str(toy / "outer.py"), "TMPDIR": str(toy.parent / "scratch")}
    printed = subprocess.check_output([sys.executable, "-B", "-c", RUN], cwd=toy.parent, env=kept | places, text=True)
    value, hits, folder = printed.strip().split(maxsplit=2)
    return int(value), hits == "1", folder


@pytest.mark.slow
def test_an_edit_two_imports_away_reaches_a_cached_kernel(toy):
    assert [run(toy)[:2], run(toy)[:2]] == [(21, False), (21, True)]
    (toy / "constants.py").write_text("FACTOR = 3")
    assert run(toy)[:2] == (31, False)


@pytest.mark.slow
@posix
def test_a_read_only_install_and_home_use_a_private_folder_or_no_cache(toy):
    (toy / "__pycache__").touch()  # a file in a folder's place stops root too, as permissions would not
    private = toy.parent / "scratch" / f"cracktip-{os.getuid()}"
    value, _, folder = run(toy)
    assert value == 21 and Path(folder).is_relative_to(private)
    assert private.stat().st_mode & 0o777 == 0o700
    private.chmod(0o777)
    assert run(toy) == (21, False, "None")


@posix
@pytest.mark.parametrize("fault", ["link", "another's", "open parent"])
def test_a_folder_that_others_could_fill_is_not_used(tmp_path, monkeypatch, fault):
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    _, private = compiling._places(tmp_path)
    if fault == "link":
        private.rename(tmp_path / "elsewhere")
        private.symlink_to(tmp_path / "elsewhere")
    elif fault == "another's":
        monkeypatch.setattr(os, "getuid", lambda: private.stat().st_uid + 1)
    else:
        tmp_path.chmod(0o777)
    assert list(compiling._places(tmp_path)) == [tmp_path / "__pycache__"]


def test_the_growth_kernel_is_stamped_with_the_laws_that_it_compiles_in():
    assert {Path(module.__file__) for module in (laws, local_stress, models)} < set(compiling.sources(kernel.__name__))


def test_no_kernel_uses_numbas_own_cache():
    files = [path for package in ("fem", "predictors", "studies") for path in (ROOT / package).rglob("*.py")]
    assert [path for path in files if "cache=True" in path.read_text(encoding="utf-8")] == []
