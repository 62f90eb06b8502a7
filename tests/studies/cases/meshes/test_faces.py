"""Faces found from the tip, cracks drawn open, and supports that would hold them shut."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies import run_case

K = pytest.approx(1672, rel=1e-3)
CENTRE = {"xs": (-50, -35, -26, -22, -20, -18, -12, 0, 12, 18, 20, 22, 26, 35, 50), "cracked": lambda x: abs(x) < 20}


@pytest.mark.parametrize(("faces", "warning"), [(None, ""), ("FACES", ""), ("ALL", "corrected"), ("TOP", "corrected")])
@pytest.mark.parametrize("whole", [False, True])
def test_the_faces_are_the_free_sides_at_the_tip(strip, case_of, K_of, said, whole, faces, warning):
    tips = [{"set": "TIP", "faces": faces, "ligament": None if whole else "LIG"}]
    case = case_of(strip(whole), whole, tips=tips)
    assert K_of(case) == K
    assert said(case).split(":")[0] == warning
    # Pressure on the faces gives the K of the same stress far away.
    assert K_of(case_of(strip(whole), whole, tips=tips, loads=[], load={"residual_stress": 100})) == K


@pytest.mark.parametrize("whole", [False, True])
def test_two_tips_share_the_faces_between_them(strip, case_of, K_of, whole):
    mesh, ligament = strip(whole, **CENTRE), None if whole else "LIG"
    both = [{"position": [x, 0], "ligament": ligament} for x in (20, -20)]
    mesh.sets["FACES"] += mesh.where(lambda x, y: (x, y) == (-20, 0))
    pulled = K_of(case_of(mesh, whole, tips=both))
    assert pulled == pytest.approx(100 * np.sqrt(np.pi * 20 / np.cos(np.pi * 0.2)), rel=0.02)
    for tips in (both, both[:1], [both[0], both[1] | {"faces": "FACES"}]):
        pressed = case_of(mesh, whole, tips=tips, loads=[], load={"residual_stress": 100})
        assert K_of(pressed) == pytest.approx(pulled, rel=3e-3)


def test_a_hairline_gap_is_closed(strip, case_of, K_of, said):
    case = case_of(strip(True, gap=lambda x: 0.002), True, tips=[{"set": "TIP", "faces": "FACES"}])
    assert K_of(case) == K
    assert "drawn 0.002 mm open" in said(case)


@given(st.booleans(), st.booleans(), st.booleans(), st.booleans(), st.floats(-4, -1), st.floats(0, 6.3))
def test_a_closed_gap_gives_the_model_drawn_shut(strip, case_of, whole, triangles, wedge, inner, power, angle):
    def model(width):
        mesh = strip(
            whole, False, triangles, lambda x: width * (1 - abs(x) / 20 if wedge else 1), **CENTRE if inner else {}
        )
        mesh.points = mesh.points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        return case_of(
            mesh, whole, tips=[{"set": "TIP", "ligament": None if whole else "LIG"}]
        ).specimen.specimen.model()

    closed, shut = model(10**power), model(0)
    assert closed.mesh.points == pytest.approx(shut.mesh.points, abs=0.1 * 10**power)
    assert closed.tips[0].direction == pytest.approx(shut.tips[0].direction, abs=1e-9)
    assert np.array_equal(closed.mesh.facets(closed.tips[0].faces), shut.mesh.facets(shut.tips[0].faces))


@pytest.mark.parametrize("whole", [False, True])
def test_a_notch_is_refused(strip, case_of, whole):
    with pytest.raises(ValueError, match="drawn open by up to 2%"):
        case_of(strip(whole, gap=lambda x: 0.08 * (20 - x)), whole)


def test_a_ligament_that_takes_in_the_face_is_mended_or_refused(strip, case_of, K_of, said):
    case = case_of(strip(), tips=[{"set": "TIP", "faces": "FACES", "ligament": "LINE"}])
    assert K_of(case) == K
    assert "would hold it shut" in said(case)
    for faces in (None, "LINE"):
        with pytest.raises(ValueError, match="hold the faces shut"):
            case_of(strip(), tips=[{"set": "TIP", "faces": faces, "ligament": "LINE"}])


@given(st.booleans(), st.booleans(), st.booleans(), st.sets(st.sampled_from([0, 8, 14, 17, 19])))
def test_a_slip_in_the_ligament_never_gives_another_model(
    strip, case_of, model_of, said, quadratic, named, tipless, extra
):
    mesh = strip(quadratic=quadratic)
    clean = model_of(case_of(mesh))
    mesh.sets["LIG"] = mesh.where(lambda x, y: y == 0 and (x > 20 or x in extra or (x == 20 and not tipless)))
    try:
        case = case_of(mesh, tips=[{"set": "TIP", "faces": "FACES" if named else None, "ligament": "LIG"}])
    except ValueError as error:
        assert "shut" in str(error)
    else:
        assert model_of(case) == clean or "held shut from" in said(case)


@pytest.mark.parametrize(
    ("whole", "support"),
    [
        (False, {"set": "LINE", "fix": "y"}),
        (False, {"set": "LEFT", "fix": "both"}),
        (True, {"set": "LINE", "fix": "normal"}),
        (True, {"set": "FACES", "fix": "both", "displacement": [0, 1]}),
    ],
)
def test_a_support_that_holds_the_faces_shut_is_refused(strip, case_of, whole, support):
    with pytest.raises(ValueError, match=f"the support on '{support['set']}' holds the faces of tip 'TIP' shut"):
        case_of(strip(whole), whole, supports=[support])


def test_supports_that_let_the_crack_open(strip, case_of, said):
    mesh = strip(True)
    upper, lower = mesh.where(lambda x, y: (x, y) == (0, 0))
    mesh.sets |= {"UPPER": [upper], "LOWER": [lower]}
    wedged = [{"set": "UPPER", "fix": "y", "displacement": [0, 0.1]}, {"set": "LOWER", "fix": "both"}]
    for supports in (wedged, wedged[1:], [{"set": "LEFT", "fix": "x"}]):
        assert not said(case_of(mesh, True, supports=supports))
    assert "the crack's mouth" in said(case_of(mesh, True, supports=[{"set": "LEFT", "fix": "both"}]))


@pytest.mark.parametrize(
    ("position", "cause"),
    [([14, 0], "not at its end"), ([0, 0], "not the tip"), ([26, 0], "no free sides"), ([20.3, 0], "not at a node")],
)
def test_a_place_that_is_no_tip_is_refused(strip, case_of, position, cause):
    with pytest.raises(ValueError, match=cause):
        case_of(strip(True), True, tips=[{"position": position}])


def test_faces_that_share_a_node_are_refused(strip, case_of):
    with pytest.raises(ValueError, match=r"share the node at \(8, 0\)"):
        case_of(strip(True, cracked=lambda x: x < 20 and x != 8), True)


def test_a_seam_away_from_the_tips_is_named(strip, case_of, said):
    assert "lie on each other away from the tips" in said(
        case_of(strip(True, cracked=lambda x: x < 20 or x > 32), True)
    )


@pytest.mark.parametrize("quadratic", [False, True])
def test_a_quadrilateral_that_repeats_a_node_is_a_triangle(strip, case_of, K_of, quadratic):
    mesh = strip(quadratic=quadratic, triangles=True)
    clean = K_of(case_of(mesh))
    for number, (a, b, c, *middles) in enumerate(mesh.cells):
        rows = [[a, b, c, a], [*middles, a]] if quadratic else [[a, b, c, a]]
        mesh.cells[number] = np.roll(rows, number, axis=1).ravel().tolist()
    assert K_of(case_of(mesh)) == pytest.approx(clean, rel=1e-9)


def test_a_warning_about_the_model_reaches_the_result(strip, case_of):
    result = run_case(case_of(strip(True, gap=lambda x: 0.002), True), "solve")
    assert [warning.kind for warning in result.warnings] == ["corrected"]


def test_export_keeps_sets_apart(strip, cracktip, tmp_path):
    from studies.readers.meshes.raw import read_mesh_file

    mesh = strip()
    names = {"верх": "TOP", "лево": "LEFT", "Höhe": "TOP", "Hohe": "LEFT", "hohe": "LIG", "1": "TOP", "nall": "LEFT"}
    sets = mesh.sets | {name: mesh.sets[like] for name, like in names.items()}
    table = ", ".join(f'"{name}" = {nodes}' for name, nodes in sets.items())
    (tmp_path / "a.toml").write_text(
        f'[specimen]\nkind = "mesh"\nstate = "plane-stress"\ntips = [{{ set = "TIP", ligament = "LIG" }}]\n'
        f"file = {{ points = {mesh.points.tolist()}, cells = {mesh.cells}, sets = {{ {table} }} }}\n"
        'loads = [{ set = "верх", pressure = -100 }]\n[material]\nyoungs_modulus = 210000\npoisson_ratio = 0.3\n',
        encoding="utf-8",
    )
    renamed = cracktip("export", tmp_path / "a.toml", "--out", tmp_path, "--json")["renamed"]
    assert "Hohe" not in renamed
    for suffix in ("inp", "msh"):
        read = read_mesh_file(tmp_path / f"a.{suffix}")
        for name, like in names.items():
            label = renamed.get(name, name)
            assert label.isascii() and label[0].isalpha()
            assert read.sets[label] == read.sets[like]


def test_export_draws_the_files_that_it_read(cracktip, examples, tmp_path):
    cracktip("export", examples / "mesh.toml", "--out", tmp_path, "--json")
    assert (tmp_path / "input-1.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("tip", [{"set": "TIP"}, {"position": [20, 0]}])
@pytest.mark.parametrize(("quadratic", "triangles"), [(False, False), (True, False), (False, True)])
def test_a_tip_that_was_split_with_the_faces_is_named(strip, case_of, tip, quadratic, triangles):
    mesh = strip(True, quadratic, triangles, cracked=lambda x: x <= 20)
    with pytest.raises(ValueError, match=r"two nodes lie there.* at \(21, 0\).*merge the two"):
        case_of(mesh, True, tips=[tip])
