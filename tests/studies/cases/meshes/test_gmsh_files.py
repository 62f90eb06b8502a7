"""Files that Gmsh itself has written, with every option that changes how they are laid out."""

import contextlib
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studies import run_case
from studies.readers.meshes.raw import read_mesh_file

TIPS = [{"set": "TIP", "faces": "FACES", "ligament": "LIG"}]
# The curves run round the half strip from the mouth: face, ligament, right, two of the top, left.
GROUPS = [(0, [2], 1, "TIP"), (1, [1], 2, "FACES"), (1, [2], 3, "LIG"), (1, [4, 5], 4, "TOP"), (2, [1], 5, "BODY")]


@contextlib.contextmanager
def session(**options):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        yield gmsh.model.geo
    finally:
        gmsh.finalize()


def write(path, groups=GROUPS, partitions=0, tip_size=2.0, **options):
    with session(**options) as geo:
        for x, y in [(0, 0), (20, 0), (50, 0), (50, 75), (25, 75), (0, 75), (90, 90)]:
            geo.addPoint(x, y, 0, tip_size if x == 20 else 6 * tip_size)
        geo.addPlaneSurface([geo.addCurveLoop([geo.addLine(i + 1, (i + 1) % 6 + 1) for i in range(6)])])
        geo.synchronize()
        for dimension, entities, tag, name in groups:
            gmsh.model.addPhysicalGroup(dimension, entities, tag, name)
        gmsh.model.mesh.generate(2)
        if partitions:
            gmsh.model.mesh.partition(partitions)
        gmsh.write(str(path))
    return path


@pytest.mark.parametrize("version", [2.2, 4.0, 4.1])
def test_groups_with_numbers_only_and_a_signed_curve(tmp_path, case_of, K_of, said, version):
    groups = [(0, [2], 1, ""), (1, [1], 1, ""), (1, [2], 2, ""), (1, [4, -5], 3, ""), (2, [1], 1, "")]
    path = write(tmp_path / "a.msh", groups, tip_size=0.7, MshFileVersion=version)
    case = case_of(path, tips=[{"set": 1, "faces": "1", "ligament": 2}], loads=[{"set": "3", "traction": [0, 100]}])
    assert K_of(case) == pytest.approx(1672, rel=0.002)
    assert not said(case)


@pytest.mark.slow
@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_every_form_gives_the_same_model(case_of, model_of, seed):
    chance = random.Random(seed)
    kind = {"ElementOrder": chance.choice([1, 2]), "RecombineAll": chance.random() < 0.3}
    switches = "SaveAll", "SaveParametric", "PartitionCreateGhostCells", "Binary"
    options = {name: chance.random() < 0.4 for name in switches}
    options |= {name: chance.random() < 0.7 for name in ("PartitionCreateTopology", "PartitionCreatePhysicals")}
    options |= {"MshFileVersion": chance.choice([2.2, 4.0, 4.1]), "FirstNodeTag": chance.choice([1, 10**6])}
    options["Binary"] &= options["MshFileVersion"] != 4.0  # which Gmsh no longer writes
    tags, groups, names = {0: [1, 2, 3], 1: [1, 2, 3, 4], 2: [1, 2, 3]}, [], {}
    for dimension, entities, _, name in GROUPS:
        tag = tags[dimension].pop(chance.randrange(len(tags[dimension])))
        signed = [entity * chance.choice([1, -1]) if dimension else entity for entity in entities]
        named = chance.choice(["", name, f"Ü {name}", name if dimension == 1 else "TOP"])
        groups.append((dimension, signed, tag, named))
        names[name] = named if named and chance.random() < 0.8 else tag
    groups += [(1, [1, -2, 3, 4], 9, "outline"), (2, [-1], 9, "steel")] if chance.random() < 0.5 else []
    tips, loads = [{key: names[name] for key, name in TIPS[0].items()}], [{"set": names["TOP"], "pressure": -100}]
    with tempfile.TemporaryDirectory() as folder:
        clean = case_of(write(Path(folder, "clean.msh"), **kind))
        path = write(Path(folder, "a.msh"), groups, chance.choice([0, 0, 2, 5]), **kind, **options)
        if options["SaveAll"] and options["MshFileVersion"] == 2.2:
            with pytest.raises(ValueError, match="SaveAll"):
                case_of(path, tips=tips, loads=loads)
        else:
            assert model_of(case_of(path, tips=tips, loads=loads)) == model_of(clean)


def test_groups_of_one_name_and_dimension_are_one(tmp_path, case_of, model_of):
    path = write(tmp_path / "a.msh", [*GROUPS[:3], (1, [4], 4, "TOP"), (1, [5], 6, "OTHER"), GROUPS[4]])
    path.write_text(path.read_text().replace("OTHER", "TOP"))
    assert model_of(case_of(path)) == model_of(case_of(write(tmp_path / "clean.msh")))


def test_a_support_is_not_guessed_between_a_point_and_a_curve(tmp_path, case_of, model_of):
    path = write(tmp_path / "a.msh", [*GROUPS, (0, [3], 7, ""), (1, [6], 7, "")])
    with pytest.raises(ValueError, match="write 'curve:7' or 'point:7'"):
        case_of(path, supports=[{"set": 7, "fix": "x"}])
    assert model_of(case_of(path, supports=[{"set": "point:7", "fix": "x"}]))["held"][0] == [(50, 0)]


@pytest.mark.parametrize("version", ["2.2", "4.0", "4.1"])
def test_binary_files_of_another_writer(tmp_path, strip, version):
    mesh = strip()
    points = np.pad(mesh.points, [(0, 0), (0, 1)])
    meshio.gmsh.write(tmp_path / "a.msh", meshio.Mesh(points, [("quad", np.int32(mesh.cells))]), version, binary=True)
    read = read_mesh_file(tmp_path / "a.msh")
    assert (read.points, read.cells) == (points.tolist(), mesh.cells)


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("ghosts", [0, 1])
def test_one_partition_alone_is_refused(tmp_path, version, ghosts):
    options = {"MshFileVersion": version, "PartitionSplitMeshFiles": 1, "PartitionCreateGhostCells": ghosts}
    write(tmp_path / "a.msh", partitions=2, **options)
    for number in (1, 2):
        with pytest.raises(ValueError, match=f"only partition {number}"):
            read_mesh_file(tmp_path / f"a_{number}.msh")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"groups": GROUPS[:4]}, "put its surfaces in a physical group"),
        ({"ElementOrder": 3}, "order 1 or 2"),
        ({"MshFileVersion": 1}, "format 1 is not read"),
        ({"MshFileVersion": 3}, "format 3 is not read"),
        ({"groups": []}, "no set 'TIP', nor any other"),
    ],
)
def test_what_cannot_be_used_is_refused_by_its_cause(tmp_path, case_of, options, cause):
    with pytest.raises(ValueError, match=cause):
        case_of(write(tmp_path / "a.msh", **options))


@pytest.fixture(scope="module")
def binaries(tmp_path_factory):
    folder = tmp_path_factory.mktemp("binary")
    return [write(folder / f"{v}.msh", partitions=2, Binary=1, MshFileVersion=v).read_bytes() for v in (2.2, 4.1)]


@settings(max_examples=150)
@given(st.integers(0, 1), st.floats(0, 0.99), st.integers(1, 7))
def test_a_binary_file_that_has_lost_bytes_is_refused(binaries, tmp_path_factory, which, where, lost):
    raw, path = binaries[which], tmp_path_factory.getbasetemp() / "damaged.msh"
    start = raw.index(b"$Nodes")
    at = start + int(where * (len(raw) - start))
    path.write_bytes(raw[:at] + raw[at + lost :])
    with pytest.raises(ValueError, match=r"damaged|never defined|not read|3-D|no triangles"):
        read_mesh_file(path)


@pytest.mark.parametrize("opened", [False, True])
def test_an_edge_crack_of_the_crack_plugin_must_be_open_at_its_mouth(tmp_path, case_of, K_of, opened):
    with session() as geo:
        for x, y in [(0, 0), (0, -75), (50, -75), (50, 75), (0, 75), (20, 0)]:
            geo.addPoint(x, y, 0, 0.5 if x == 20 else 5)
        geo.addPlaneSurface([geo.addCurveLoop([geo.addLine(i + 1, (i + 1) % 5 + 1) for i in range(5)])])
        crack = geo.addLine(1, 6)
        geo.synchronize()
        gmsh.model.mesh.embed(1, [crack], 2, 1)
        groups = [(0, 1, "mouth"), (0, 6, "TIP"), (1, crack, "crack"), (1, 2, "BOT"), (1, 4, "TOP"), (2, 1, "body")]
        tags = {name: gmsh.model.addPhysicalGroup(dimension, [tag], name=name) for dimension, tag, name in groups}
        gmsh.model.mesh.generate(2)
        gmsh.plugin.setNumber("Crack", "Dimension", 1)
        gmsh.plugin.setNumber("Crack", "PhysicalGroup", tags["crack"])
        gmsh.plugin.setNumber("Crack", "OpenBoundaryPhysicalGroup", tags["mouth"] if opened else 0)
        gmsh.plugin.run("Crack")
        gmsh.plugin.setNumber("Crack", "OpenBoundaryPhysicalGroup", 0)
        gmsh.write(str(tmp_path / "a.msh"))
    if opened:
        assert K_of(case_of(tmp_path / "a.msh", whole=True)) == pytest.approx(1672, rel=0.002)
    else:
        with pytest.raises(ValueError, match=r"share the node at \(0, 0\).*OpenBoundaryPhysicalGroup"):
            case_of(tmp_path / "a.msh", whole=True)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("end", ["flat", "round", "pointed"])
@pytest.mark.parametrize("tip_size", [0.02, 0.5])
def test_a_slit_is_solved_as_a_crack(tmp_path, case_of, K_of, said, end, order, tip_size):
    """Its faces are meshed apart, so their nodes do not match."""
    with session(ElementOrder=order) as geo:
        half = 0.025
        back = {"flat": 20, "round": 20 - half, "pointed": 20 - 2 * half}[end]
        outline = [(back, -half, tip_size), (0, -half, 3), (0, -75, 9), (50, -75, 9), (50, 75, 9), (0, 75, 9)]
        outline += [(0, half, 4), (back, half, tip_size)]
        points = [geo.addPoint(x, y, 0, size) for x, y, size in outline]
        curves = [geo.addLine(point, point + 1) for point in points[:-1]]
        if end == "flat":
            tip = [points[-1], points[0]]
            curves.append(geo.addLine(*tip))
        else:
            tip, centre = [geo.addPoint(20, 0, 0, tip_size)], geo.addPoint(back, 0, 0)
            for a, b in [(points[-1], tip[0]), (tip[0], points[0])]:
                curves.append(geo.addCircleArc(a, centre, b) if end == "round" else geo.addLine(a, b))
        geo.addPlaneSurface([geo.addCurveLoop(curves)])
        geo.synchronize()
        for dimension, tags, name in [(0, tip, "TIP"), (1, [3], "BOT"), (1, [5], "TOP"), (2, [1], "body")]:
            gmsh.model.addPhysicalGroup(dimension, tags, name=name)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "a.msh"))
    case = case_of(tmp_path / "a.msh", whole=True)
    assert K_of(case) == pytest.approx(1672, rel=0.004)
    assert "drawn 0.05 mm open" in said(case)


def test_a_load_on_a_signed_curve_gives_the_J_of_the_slanted_example(tmp_path, examples, case_of):
    script = (examples / "slanted-crack.py").read_text(encoding="utf-8")
    signed = script.replace('sides[2:3], "top"', '[-sides[2]], "top"')
    assert signed != script
    subprocess.run([sys.executable, "-c", signed], cwd=tmp_path, check=True, capture_output=True)
    case = case_of(
        tmp_path / "slanted-crack.msh",
        material={"yield_stress": 490, "tangent_modulus": 2100},
        state="plane-strain",
        tips=[{"set": "left"}, {"set": "right"}],
        loads=[{"set": "top", "traction": [0, 100]}],
        supports=[{"set": "bottom", "fix": "y"}],
    )
    assert run_case(case, "solve").data["steps"][0]["J"] == pytest.approx(0.720, rel=0.002)
