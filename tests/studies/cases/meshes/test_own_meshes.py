import contextlib
import math
import shutil

import gmsh
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studies import parse_case, run_case
from studies.readers.meshes.raw import read_mesh_file

ELASTIC = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}
ANGLE = math.radians(30)


def write_slanted(path, order=1, quads=False, size=0.05, **options):
    """A crack of half length 1 at 30°, in a plate so large that it counts as infinite."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in {"General.Terminal": 0, "Mesh.ElementOrder": order, "Mesh.RecombineAll": quads}.items():
            gmsh.option.setNumber(name, value)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        geo, x, y = gmsh.model.geo, math.cos(ANGLE), math.sin(ANGLE)
        corners = [geo.addPoint(50 * i, 50 * j, 0) for i, j in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]
        sides = [geo.addLine(corners[i], corners[(i + 1) % 4]) for i in range(4)]
        plate = geo.addPlaneSurface([geo.addCurveLoop(sides)])
        tips = geo.addPoint(-x, -y, 0), geo.addPoint(x, y, 0)
        crack = geo.addLine(*tips)
        geo.synchronize()
        gmsh.model.mesh.embed(1, [crack], 2, plate)
        gmsh.model.mesh.setSizeCallback(
            lambda d, t, a, b, c, h: size + 0.3 * min(math.hypot(a - x, b - y), math.hypot(a + x, b + y))
        )
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
        groups = [
            (2, plate, "plate"),
            (1, sides[0], "bottom"),
            (1, sides[2], "top"),
            (0, tips[0], "A"),
            (0, tips[1], "B"),
        ]
        for dimension, tag, name in groups:
            gmsh.model.addPhysicalGroup(dimension, [tag], name=name)
        faces = gmsh.model.addPhysicalGroup(1, [crack], name="crack")
        gmsh.model.mesh.generate(2)
        gmsh.plugin.setNumber("Crack", "Dimension", 1)
        gmsh.plugin.setNumber("Crack", "PhysicalGroup", faces)
        gmsh.plugin.run("Crack")
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return path


def solved(file, material=ELASTIC, solver=None, load=None, **specimen):
    whole = {
        "kind": "mesh",
        "file": file if isinstance(file, dict) else str(file),
        "state": "plane-strain",
        "tips": [{"set": "A", "faces": "crack"}, {"set": "B", "faces": "crack"}],
        "loads": [{"set": "top", "traction": [0, 100]}, {"set": "bottom", "pressure": -100}],
    }
    case = {"specimen": whole | specimen, "material": material, "solver": solver or {"estimate_error": False}}
    return run_case(parse_case(case | {"load": load or {}}), "solve")


@pytest.fixture(scope="module")
def slanted(tmp_path_factory):
    return write_slanted(tmp_path_factory.mktemp("mesh") / "plate.msh")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.msh", {}),
        ("a.msh", {"order": 2, "Binary": 1}),
        ("a.msh", {"quads": True, "MshFileVersion": 2.2}),
        ("a.msh", {"quads": True, "order": 2}),
        ("a.inp", {"SaveGroupsOfNodes": 1}),
        ("a.inp", {"quads": True, "order": 2, "SecondOrderIncomplete": 1, "SaveGroupsOfNodes": 1}),
    ],
)
def test_a_slanted_crack_gives_the_exact_K_and_T(tmp_path, name, options):
    result = solved(write_slanted(tmp_path / name, **options), solver={"estimate_error": True})
    K, cos, sin = 100 * math.sqrt(math.pi), math.cos(ANGLE), math.sin(ANGLE)
    for tip in result.data["steps"][0]["tips"]:
        assert (tip["K_I"], tip["K_II"]) == pytest.approx((K * cos * cos, K * sin * cos), rel=0.005)
        assert tip["T"] == pytest.approx(100 * (sin * sin - cos * cos), rel=0.02)
        assert tip["J"] == pytest.approx((K * cos) ** 2 * 0.91 / 200e3, rel=tip["J_error"] + 0.002)
    assert not result.warnings


@settings(max_examples=5)
@given(st.floats(0, 6.3), st.floats(-1e4, 1e4), st.booleans())
def test_moving_the_model_changes_only_the_sign_of_K_II(slanted, angle, shift, mirror):
    raw, steel = read_mesh_file(slanted), ELASTIC | {"yield_stress": 250, "tangent_modulus": 5000}

    def run(matrix, offset):
        points = (np.array(raw.points)[:, :2] @ matrix.T + offset).tolist()
        loads = [{"set": "top", "force": (matrix @ [0, 2e4]).tolist()}]
        held = [{"set": "bottom", "fix": "normal"}]
        return solved(vars(raw) | {"points": points}, steel, loads=loads, supports=held, thickness=2).data["steps"][0]

    turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    before, after = run(np.eye(2), 0)["tips"][0], run(turn * [1, -1 if mirror else 1], shift)["tips"][0]
    after["K_II"] *= -1 if mirror else 1
    for key in ("J", "K_I", "K_II", "T", "plastic_zone"):
        assert after[key] == pytest.approx(before[key], rel=1e-3), key


def test_pressure_on_both_faces(slanted):
    step = solved(slanted, loads=[], load={"residual_stress": 100}).data["steps"][0]
    assert (step["K_I"], step["J"]) == pytest.approx(
        (100 * math.sqrt(math.pi), 1e4 * math.pi * 0.91 / 200e3), rel=0.008
    )


def test_a_coarse_mesh_is_flagged(tmp_path):
    assert "too coarse" in solved(write_slanted(tmp_path / "a.msh", size=0.4)).warnings[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"loads": [{"set": "top", "traction": [0, 1]}]}, "do not balance"),
        ({"loads": [{"set": "tpo", "traction": [0, 1]}]}, "did you mean 'top'"),
        ({"loads": [{"set": "crack", "pressure": 1}]}, "use residual_stress"),
        ({"loads": [{"set": "top", "force": [0, 1]}]}, "thickness"),
        ({"tips": [{"position": [5, 5], "faces": "crack"}]}, "free sides"),
        ({"supports": [{"set": "top", "angle": 10}, {"set": "bottom", "fix": "y"}]}, "right angles"),
    ],
)
def test_a_wrong_model_is_refused(slanted, change, cause):
    with pytest.raises(ValueError, match=cause):
        solved(slanted, **change)


def test_a_gmsh_script_is_never_run(tmp_path):
    (tmp_path / "a.msh").write_text(f'Printf("ran") > "{tmp_path}/ran.txt";\n')
    with pytest.raises(ValueError, match="not a Gmsh mesh"):
        solved(tmp_path / "a.msh")
    assert not (tmp_path / "ran.txt").exists()


@pytest.mark.parametrize("suffix", ["inp", "msh"])
def test_an_exported_specimen_reads_back_to_the_same_result(cracktip, examples, tmp_path, suffix):
    cracktip("export", examples / "edge-crack.toml", "--out", tmp_path)
    tips = [{"position": [0, 0], "faces": "faces", "ligament": "ligament"}]
    step = solved(tmp_path / f"edge-crack.{suffix}", tips=tips, loads=[{"set": "top", "traction": [0, 100]}]).data[
        "steps"
    ][0]
    assert step["K_I"] == pytest.approx(
        cracktip("predict", examples / "edge-crack.toml", "--json")["steps"][0]["K_I"], rel=1e-3
    )


@pytest.fixture(scope="module")
def small_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    return [write_slanted(folder / name, size=1, SaveGroupsOfNodes=1) for name in ("a.msh", "a.inp")]


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.integers(0, 1),
    st.floats(0, 0.999),
    st.sampled_from(["", "0", "-1", "nan", "x", "1e300", "99999999999", "7", "*"]),
    st.booleans(),
)
def test_a_damaged_file_is_read_or_refused(small_files, which, where, word, cut):
    words = small_files[which].read_text().split(" ")
    at = int(where * len(words))
    damaged = shutil.copy(small_files[which], small_files[which].with_stem("damaged"))
    damaged.write_text(" ".join([*words[:at], word, *([] if cut else words[at + 1 :])]))
    with contextlib.suppress(ValueError):
        assert math.isfinite(solved(damaged).data["steps"][0]["J"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_mesh_survives_a_windows_editor(small_files, tmp_path, encoding):
    for file in small_files:
        (tmp_path / file.name).write_text(file.read_text(), encoding=encoding, newline="\r\n")
        assert read_mesh_file(tmp_path / file.name) == read_mesh_file(file)
