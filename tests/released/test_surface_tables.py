"""The tables of surface cracks that 0be1100 wrote have fewer axes and a narrower range than today's."""

import subprocess
from pathlib import Path

import pytest

import cracktip as ct

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
METAL = ct.RambergOsgood(195e3, 0.29, 300, 8, 1.3)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    for name in "plate", "axial", "circumferential", "poisson", "curves":
        line = ["git", "show", f"0be1100:regressions/tables/surface_{name}.json"]
        shown = subprocess.run(line, cwd=Path(__file__).parent, capture_output=True, check=False)
        if shown.returncode:
            pytest.skip("this checkout lacks the history that holds those tables")
        (folder / f"surface_{name}.json").write_bytes(shown.stdout)
    return folder


@pytest.mark.parametrize(
    ("body", "load", "K", "J"),
    [
        (ct.SurfaceCrackPlate(120, 300, 10, 4, 12), {"stress": 100}, 400.423, 0.770997),
        (ct.Pipe(50, 10, "axial", "inside", 6, 60), {"pressure": 10}, 538.340, 1.406626),
        (ct.Pipe(6000, 10, "circumferential", "outside", 5, 20), {"stress": 100}, 531.583, 1.379529),
    ],
)
def test_they_give_what_that_release_gave(stored, body, load, K, J):
    found = ct.predict(body, METAL, **load, J_c=60, tables=stored)
    assert pytest.approx((K, J), rel=3e-4) == (found[0].K_I, found[0].J)
    assert found.failure_stress_error > 0


@pytest.mark.parametrize(
    ("body", "load", "words"),
    [
        (ct.Pipe(50, 10, "axial", "inside", 3, 100), {"pressure": 10}, "a/c = 0.03 is outside 0.07"),
        (ct.SurfaceCrackPlate(120, 300, 10, 8.8, 12), {"stress": 50}, "a/t = 0.88"),
        (ct.SurfaceCrackPlate(120, 300, 10, 4, 12), {"stress": 100, "bending_stress": -30}, "closes the crack"),
        (ct.SurfaceCrackPlate(120, 300, 10, 4, 12, ends="clamped"), {"stress": 100}, "clamped"),
        (ct.SurfaceCrackPlate(120, 300, 10, 4, 12), {"stress": 100, "face_stress": 400}, "face_stress reaches"),
    ],
)
def test_they_keep_their_own_range(stored, body, load, words):
    with pytest.raises(ct.OutOfRangeError, match=words):
        ct.predict(body, METAL, **load, J_c=60, tables=stored)
    assert ct.predict(body, METAL, **load, J_c=60)[0].J_error > 0
