"""STEP files that OpenCASCADE writes, whole and damaged."""

import math
import re

import psutil
import pytest

from geometries.meshing.gmsh_elsewhere import _stop_idle, gmsh_elsewhere, gmsh_guarded
from geometries.meshing.session import gmsh_model
from studies.readers.drawings import Choices, read_drawing, step

LUG_AREA = 2400 + 200 * math.pi


def lug(occ):
    body = occ.fuse([(2, occ.addRectangle(0, 0, 0, 60, 40))], [(2, occ.addDisk(60, 20, 0, 20, 20))])[0]
    return occ.cut(body, [(2, occ.addDisk(60, 20, 0, 8, 8))])[0]


@pytest.fixture
def write(tmp_path):
    def written(build):
        with gmsh_model() as gmsh:
            build(gmsh.model.occ)
            gmsh.model.occ.synchronize()
            gmsh.write(str(tmp_path / "part.step"))
        return tmp_path / "part.step"

    return written


def test_a_prism_along_y(write, area):
    def build(occ):
        occ.rotate(face := lug(occ), 0, 0, 0, 1, 0, 0, math.pi / 2)
        occ.extrude(face, 0, 200, 0)

    found = read_drawing(write(build))
    assert area(found.keys["outline"]) == pytest.approx(LUG_AREA)
    assert found.keys["outline"][0] == {"at": [0, 0], "edge": "side-1"}
    assert found.keys["holes"] == [{"centre": pytest.approx([60, 20]), "radius": pytest.approx(8), "edge": "hole-1"}]
    assert found.keys["thickness"] == pytest.approx(200)
    assert "x along (1, 0, 0) and y along (0, 0, 1)" in found.reading.taken and not found.reading.warnings


def test_a_face_in_any_plane_in_metres_with_an_ellipse(write, area):
    def build(occ):
        face = occ.cut(lug(occ), [(2, occ.addDisk(20, 20, 0, 10, 4))])[0]
        occ.rotate(face, 3, 4, 5, 1, 2, 3, 1.1)

    path = write(build)
    path.write_text(
        path.read_text().replace(".MILLI.,.METRE.", "$,.METRE.").replace("'design'", "'Öse; it''s #0 /*'"), "utf-8"
    )
    found = read_drawing(path, Choices(scale=0.01))
    assert area(found.keys["outline"]) == pytest.approx(100 * LUG_AREA)
    (bore,), (ellipse,) = ([hole for hole in found.keys["holes"] if key in hole] for key in ("radius", "outline"))
    assert bore["radius"] == pytest.approx(80)
    assert area(ellipse["outline"]) == pytest.approx(100 * math.pi * 40, rel=1e-4)
    assert "thickness" not in found.keys and "by arcs" in found.reading.warnings[0]


def test_a_box_is_seen_on_its_largest_face(write, area):
    found = read_drawing(write(lambda occ: occ.addBox(0, 0, 0, 5, 30, 20)))
    assert (area(found.keys["outline"]), found.keys["thickness"]) == pytest.approx((600, 5))
    assert "is a box" in found.reading.warnings[0]


def blind_hole(occ):
    occ.cut([(3, occ.addBox(0, 0, 0, 50, 30, 10))], [(3, occ.addCylinder(20, 15, 6, 0, 0, 9, 3))])


@pytest.mark.parametrize(("build", "message"), [
    (lambda occ: [occ.addBox(x, 0, 0, 2, 2, 2) for x in (0, 9)], r"2 bodies, round \(1, 1, 1\), \(10, 1, 1\)"),
    (blind_hole, r"not a prism, since the face round \(20, 15, [68]\)"),
    (lambda occ: occ.extrude(lug(occ), 0.1, 0, 10), "not a prism"),
    (lambda occ: [occ.addDisk(x, 0, 0, 2, 2) for x in (0, 9)], "2 faces and no solid"),
    (lambda occ: occ.extrude([(1, occ.addCircle(0, 0, 0, 5, angle2=0.3))], 0, 0, 5), "is not flat"),
])  # fmt: skip
def test_what_is_no_plane_part(write, build, message):
    with pytest.raises(ValueError, match=message):
        read_drawing(write(build))


def test_damage_never_loses_a_hole_in_silence(write):
    path = write(lug)
    text = path.read_text()
    bound = re.findall(r"(#\d+) = FACE_BOUND.*", text)[-1]
    forms = {
        text[: len(text) // 2]: "cut short at line",
        re.sub(rf"{bound} = .*\n", "", text): rf"line \d+ refers to {bound}, which is not in the file",
        text.replace("(60.,20.,0.)", "(60.,2O.,0.)"): r"line \d+ is damaged",
        text.replace("(60.,20.,0.)", "(60,0,20,0,0,0)"): "one to three coordinates",
        text.replace(f"{bound} = FACE_BOUND", f"{bound} = FACE_BOND"): "damaged|crashed",  # OpenCASCADE crashes on it
        text.replace("DATA;", "DATA;\n#9999 = DOCUMENT_FILE('b.step','',$,#1,'',$);"): "refers to another file",
    }
    for content, message in forms.items():
        path.write_text(content)
        with pytest.raises(ValueError, match=message):
            read_drawing(path)


def test_no_script_is_run(write, tmp_path):
    script = f'Printf("ran") > "{tmp_path / "ran"}";\n'
    path = write(lug).rename(tmp_path / "part.geo")
    (tmp_path / "part.geo.opt").write_text(script)
    assert len(read_drawing(path).keys["holes"]) == 1
    for content in (script, "ISO-10303-21;\n" + script):
        path.write_text(content)
        with pytest.raises(ValueError, match=r"neither|cut short"):
            read_drawing(path)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("limit", "value", "message"), [("SECONDS", 1e-6, "after 1e-06 s"), ("MOST_BYTES", 1, "memory")]
)
def test_a_reading_past_its_limits_is_stopped(write, monkeypatch, limit, value, message):
    path = write(lambda occ: occ.addDisk(0, 0, 0, 7, 7))
    _stop_idle()
    before = psutil.Process().children()
    with gmsh_elsewhere():
        pass  # its child is kept, and will answer every call at once
    monkeypatch.setattr(step, limit, value)
    with pytest.raises(ValueError, match=f"was stopped .*{message}"):
        read_drawing(path)
    assert psutil.Process().children() == before


def test_a_crash_is_a_message():
    with pytest.raises(ValueError, match="crashed"), gmsh_guarded(30, 2**31) as gmsh:
        gmsh._child.process.kill()
        gmsh.model.getEntities()
