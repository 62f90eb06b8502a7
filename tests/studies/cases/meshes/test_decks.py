"""Decks in the forms that Abaqus/CAE and people write them."""

import json
import math
import pickle

import pytest

from fem.export.abaqus import deck_lines
from studies import parse_case, run_case
from studies.cases.meshes import loading
from studies.schema.document import as_data

K = pytest.approx(1672, rel=1e-3)
STEEL = "*Material, name=Steel\n*Elastic\n210000., 0.3\n"
SECTION = "*Elset, elset=Set-1, generate\n1, 88, 1\n*Solid Section, elset=Set-1, material=Steel\n,\n"
PULL = "*Elset, elset=_Pull_S3, internal, instance=Strip-1, generate\n78, 88, 1\n*Surface, type=ELEMENT, name=Pull\n_Pull_S3, S3\n"  # noqa: E501


@pytest.fixture
def deck(tmp_path, strip):
    def write(part="", instance="", assembly="", after="", kind="CPS4", scale=1, mesh=None):
        mesh = mesh or strip()
        nodes = "".join(f"{n}, {x * scale:g}, {y * scale:g}\n" for n, (x, y) in enumerate(mesh.points, start=1))
        cells = "".join(f"{n}, {', '.join(str(i + 1) for i in cell)}\n" for n, cell in enumerate(mesh.cells, start=1))
        sets = "".join(
            f"*Nset, nset={name}, instance=Strip-1\n{', '.join(str(n + 1) for n in own)}\n"
            for name, own in mesh.sets.items()
        )
        (path := tmp_path / "strip.inp").write_text(
            "*Heading\n** Job name: Job-1\n*Preprint, echo=NO, model=NO\n*Part, name=Strip\n"
            f"*Node\n{nodes}*Element, type={kind}\n{cells}{part}*End Part\n*Assembly, name=Assembly\n"
            f"*Instance, name=Strip-1, part=Strip\n{instance}*End Instance\n{sets}{assembly}*End Assembly\n{after}"
        )
        return path

    return write


def pulling(name):
    return [{"set": name, "traction": [0, 100]}]


def test_a_name_in_both_part_and_assembly_is_the_assemblys(deck, case_of, K_of, said):
    path = deck(part="*Elset, elset=Set-1, generate\n78, 88\n", assembly="*Nset, nset=Set-1\nTOP\n")
    case = case_of(path, loads=pulling("Set-1"))
    assert K_of(case) == K
    assert "write 'Strip-1.Set-1'" in said(case)
    assert "is a region and not an edge" in said(case_of(path, loads=pulling("strip-1.set-1")))


def test_a_load_on_a_surface(deck, case_of, K_of):
    path = deck(assembly=PULL)
    assert K_of(case_of(path, loads=pulling("Pull"))) == K
    with pytest.raises(ValueError, match="did you mean 'Pull'"):
        case_of(path, loads=pulling("_Pull_S3"))


@pytest.mark.slow
def test_an_axisymmetric_deck_is_a_bar_with_a_penny_crack(deck, case_of, K_of, said):
    path = deck(assembly=PULL, kind="CAX4R")
    bar = case_of(path, state="axisymmetric", loads=[{"set": "Pull", "force": [0, 100 * math.pi * 50**2]}])
    # Benthem and Koiter's formula, good to 1%, for a crack of 0.4 of the radius.
    net = 100 / (1 - 0.4**2)
    assert K_of(bar) == pytest.approx(2 * net * math.sqrt(20 / math.pi * 0.6) * (1 + 0.2 - 0.1 + 0.421 * 0.4**3), 0.015)
    assert not said(bar)
    assert "CAX4R elements are axisymmetric, but were solved in the case's plane stress" in said(case_of(path))
    with pytest.raises(ValueError, match="has no thickness"):
        case_of(path, state="axisymmetric", thickness=1)


@pytest.mark.slow
def test_a_set_of_elements_takes_a_material_of_its_own(deck, case_of, K_of):
    """A layer 23 mm thick, which holds the tip, shrinks more than the rest."""
    layer = ", ".join(str(11 * row + column) for row in range(8) for column in range(1, 8))
    sets = f"*Elset, elset=Layer\n{layer}\n*Elset, elset=Behind\n5\n"
    data = as_data(case_of(deck(), loads=[], material={"thermal_expansion": 1e-5}, load={"temperature": -100}))
    data["specimen"]["file"] = str(deck(part=sets))
    data["solver"]["refinement"] = 2  # the other material is only two elements from the tip

    def with_materials(*names, **keys):
        return parse_case(data | {"materials": dict.fromkeys(names, data["material"] | keys)})

    clad = with_materials("layer", thermal_expansion=2e-5)
    # The layer's misfit of E·Δα·ΔT, less the tension and the bending that balance it.
    pressure = f"210*(1 - 0.46 - {6 * 0.46 * 0.54}*(0.5 - x/50))"
    assert K_of(clad) == pytest.approx(K_of(case_of(deck(), loads=[], load={"residual_stress": pressure})), rel=0.01)
    assert K_of(parse_case(as_data(clad))) == K_of(clad)
    deck(part=sets)
    with pytest.raises(ValueError, match="between two materials"):
        K_of(with_materials("Behind", youngs_modulus=70e3))
    with pytest.raises(ValueError, match="shares 1 elements with 'Layer'"):
        with_materials("Layer", "Behind")
    with pytest.raises(ValueError, match=r"materials\.TOP: the mesh has no set of elements"):
        with_materials("TOP")


def test_a_surface_takes_loads_and_a_set_of_its_name_supports(deck, case_of, model_of):
    path = deck(assembly=PULL + "*Nset, nset=PULL\nLEFT\n")
    shared = case_of(path, loads=pulling("pull"), supports=[{"set": "pull", "fix": "x"}])
    assert model_of(shared) == model_of(case_of(path, supports=[{"set": "LEFT", "fix": "x"}]))


def test_a_surface_has_only_the_sides_that_it_lists(deck, case_of, model_of):
    """Every node of the top is in it, but not the side of element 83."""
    surfaces = "*Surface, name=One\nStrip-1.83, S3\n*Surface, name=Rest, combine=DIFFERENCE\nPull, One\n"
    case = case_of(deck(assembly=PULL + surfaces), loads=pulling("Rest"))
    for same in (case, parse_case(json.loads(json.dumps(as_data(case))))):
        (loaded,) = model_of(same)["loaded"]
        assert len(loaded) == 10
        assert (20.5, 75) not in loaded


def test_a_shell_is_loaded_by_its_edges(deck, case_of, model_of):
    edges = deck(kind="S4R", assembly=PULL.replace(", S3", ", E3"))
    assert model_of(case_of(edges, loads=pulling("Pull"))) == model_of(case_of(edges))
    with pytest.raises(ValueError, match="S3 is not a side of a S4R"):
        case_of(deck(kind="S4R", assembly=PULL), loads=pulling("Pull"))


def test_a_node_set_made_of_an_element_set(deck, case_of):
    path = deck(part="*Elset, elset=Two\n1, 2\n", assembly="*Nset, nset=Nodes, elset=Strip-1.Two\n")
    mesh = case_of(path).specimen.file
    assert {tuple(mesh.points[node][:2]) for node in mesh.sets["Nodes"]} == {(x, y) for x in (0, 8, 14) for y in (0, 1)}


def test_a_reference_point_has_a_number_of_its_own(deck, case_of, K_of, said):
    point = "*Node\n1, -10., 90., 0.\n*Nset, nset=RP\n1,\n"
    path = deck(assembly=f"{point}{PULL}*Coupling, constraint name=C, ref node=RP, surface=Pull\n*Kinematic\n")
    assert K_of(case_of(path)) == K
    assert "constraints (*Coupling, *Kinematic)" in said(case_of(path))
    with pytest.raises(ValueError, match="reference point"):
        case_of(path, thickness=1, loads=[{"set": "RP", "force": [0, 5000]}])


def test_an_instance_is_moved_and_then_turned(deck, case_of, K_of):
    case = case_of(deck(instance="5., 0., 0.\n5., 2., 0., 5., 2., 1., 90.\n"))
    assert "tip 'TIP' at (7, 22)" in case.readings[-1].taken
    assert K_of(case) == K


def test_the_result_says_what_was_read_and_what_was_not(deck, case_of, tmp_path, cracktip):
    step = "*Step, name=Step-1, nlgeom=NO\n*Static\n1., 1.\n*Boundary\nLIG, YSYMM\n*Dsload\nPull, P, -100.\n"
    deck(SECTION, assembly=PULL, after=f"{STEEL}{step}*Output, field\n*Contour Integral, contours=5\n*End Step\n")
    (tmp_path / "case.toml").write_text(
        '[specimen]\nkind = "mesh"\nfile = "strip.inp"\nstate = "plane-stress"\n'
        'tips = [{ set = "TIP", ligament = "LIG" }]\nloads = [{ set = "Pull", pressure = -100 }]\n'
        "[material]\nyoungs_modulus = 210000\npoisson_ratio = 0.3\n[solver]\nestimate_error = false\n"
    )
    for command in ("solve", "export"):
        result = cracktip(command, tmp_path / "case.toml", "--json", "--out", tmp_path / command)
        assert result["read"] == [
            {
                "file": "strip.inp",
                "taken": "108 nodes and 88 elements (CPS4) in mm, 50 by 75 mm; instance Strip-1; sets 'TIP' (1 node), "
                "'LIG' (7 nodes), 'Pull' (12 nodes); tip 'TIP' at (20, 0) of a crack 20 mm long",
            }
        ]
        assert result["warnings"] == [
            "strip.inp: the case's own are used in place of the deck's loads (*Dsload); supports (*Boundary); "
            "materials (*Elastic)"
        ]
    assert (tmp_path / "solve" / "input-1.png").stat().st_size > 10_000


def test_a_case_is_whole_without_its_file(deck, case_of, K_of):
    path = deck(part="*Nset, nset=Edge, generate\n97, 108\n")
    case = case_of(path, loads=pulling("Assembly.Strip-1.Edge"))
    path.unlink()
    again = parse_case(json.loads(json.dumps(as_data(case))))
    assert again == case == pickle.loads(pickle.dumps(case))
    assert K_of(again) == K
    # Stored runs are found by these data, so a plain mesh has no more of them than it had in the first release.
    assert list(as_data(case)["specimen"]["file"]) == ["points", "cells", "sets"]
    assert "read" not in run_case(again, "solve").data


TWO = "*Elset, elset=A\n1\n*Elset, elset=B, generate\n2, 88\n"
TWO += "*Solid Section, elset=A, material=Steel\n{}\n*Solid Section, elset=B, material={}\n{}\n"
RIGID = "*Node\n1, 0, 90\n2, 9, 90\n*Element, type=R2D2\n1, 1, 2\n*Element, type=SPRING1\n2, Strip-1.4\n"


@pytest.mark.parametrize(
    ("form", "case", "warning"),
    [
        ({"kind": "CPE4R"}, {}, "strip.inp: its CPE4R elements are in plane strain"),
        ({}, {"state": "plane-strain"}, "its CPS4 elements are in plane stress"),
        ({"part": TWO.format("25.,", "Steel", ",")}, {"thickness": 2}, "sections are 1, 25 mm thick, but the case's"),
        ({"part": TWO.format("25.,", "Steel", "25")}, {"thickness": 1}, "25 mm thick, but the case's 1 mm"),
        ({"after": STEEL + "*Plastic\n400., 0.\n"}, {}, "yields, but the case's is elastic"),
        ({"after": STEEL.replace("210000", "70000")}, {}, "a modulus of 70000"),
        ({"after": STEEL.replace("0.3", "0.33")}, {}, "Poisson's ratio of 0.33"),
        ({"after": STEEL.replace("210000.", "2.1e11"), "scale": 1e-3}, {"length_unit": "mm"}, "looks like Pa"),
        ({"assembly": "*Equation\n2\n*MPC\n"}, {}, "constraints (*Equation, *MPC)"),
        ({"assembly": "*Tie, name=T\nA, B\n"}, {}, "solved without *Tie T: line"),
        ({"after": "*Contact Pair, interaction=I\nA, B\n"}, {}, "contact (*Contact Pair)"),
        ({"after": "*Initial Conditions, type=STRESS\n"}, {}, "(*Initial Conditions)"),
        ({"after": "*Step, nlgeom\n"}, {}, "large displacements"),
        ({"after": "*Something New, a=1\n1, 2\n"}, {}, "not understood, and were left out: *Something New"),
        ({"assembly": RIGID}, {}, "other elements (1 R2D2, 1 SPRING1)"),
        ({"assembly": "*Node, nset=TOP\n1, 0, 90\n"}, {}, "'TOP' has 1 node of no plane element"),
    ],
)
def test_what_could_change_the_answer_is_named(deck, case_of, said, form, case, warning):
    assert warning in said(case_of(deck(**form), **case))


@pytest.mark.parametrize(
    ("form", "key"),
    [
        ({"part": TWO.format(",", "Weld", ","), "after": STEEL}, r"several materials \(Steel, Weld\).*\[materials"),
        ({"after": STEEL.replace("210000.", "2.1e11"), "scale": 1e-3}, 'length_unit = "m" or "mm"'),
        ({"part": "*Nodal Thickness\n1, 5.\n"}, "give `thickness`"),
        ({"part": TWO.format(5, "Steel", 10).replace("2, 88", "2, 80")}, "some elements have no section"),
    ],
)
def test_a_deck_that_could_be_another_body_is_refused(deck, case_of, form, key):
    with pytest.raises(ValueError, match=key):
        case_of(deck(**form))


def sections(inner, outer, columns=range(1, 8)):
    """The inner section holds these of the 11 columns of elements, in the four rows nearest to the crack."""
    members = [11 * row + column for row in range(4) for column in columns]
    lists = {"A": members, "B": sorted(set(range(1, 89)) - set(members))}
    sets = "".join(f"*Elset, elset={name}\n" + "\n".join(map(str, own)) + "\n" for name, own in lists.items())
    return sets + "".join(f"*Solid Section, elset={n}, material=Steel\n{t}\n" for n, t in (("A", inner), ("B", outer)))


@pytest.mark.parametrize("inner", [4, 20])
@pytest.mark.parametrize("load", [{"pressure": -100}, {"force": [0, 100 * 50 * 10]}])
def test_a_thicker_section_acts_as_a_stiffer_and_stronger_sheet(deck, case_of, inner, load):
    """In a plane, only the products of the thickness with the modulus and the strength count."""
    steel, ratio = {"yield_stress": 400, "tangent_modulus": 2000}, inner / 10
    stepped = case_of(deck(part=sections(inner, 10)), loads=[{"set": "TOP"} | load], material=steel)
    data = as_data(case_of(deck(part=sections(10, 10)), material=steel))
    data["specimen"]["file"] = str(deck(part=sections(10, 10)))
    scaled = {key: ratio * value for key, value in (steel | {"youngs_modulus": 210e3}).items()}
    sheet = parse_case(data | {"materials": {"A": data["material"] | scaled}})
    own, other = (run_case(case, "solve").data["steps"][0] for case in (parse_case(as_data(stepped)), sheet))
    assert own["J"] > 1.005 * own["J_elastic"]
    assert [ratio * own[key] for key in ("K_I", "J")] == pytest.approx([other["K_I"], other["J"]], rel=5e-3)


def test_pressure_on_the_faces_of_a_stepped_body_equals_the_stress_that_it_stands_for(deck, case_of, K_of):
    """Sections that run along the load carry a uniform stress, so the two loads give one K."""
    bands = "*Elset, elset=A, generate\n1, 78, 11\n*Elset, elset=B\n" + "\n".join(
        str(n) for n in range(1, 89) if n % 11 != 1
    )
    path = deck(
        part=f"{bands}\n*Solid Section, elset=A, material=Steel\n30\n*Solid Section, elset=B, material=Steel\n5\n"
    )
    pulled, pressed = case_of(path), case_of(path, loads=[], load={"residual_stress": 100})
    assert K_of(pressed) == pytest.approx(K_of(pulled), rel=5e-3)
    assert K_of(pulled) > 1.5 * K_of(case_of(path, thickness=5))


def test_sections_survive_an_export_and_a_tip_between_two_is_refused(deck, case_of, K_of, tmp_path):
    case = case_of(deck(part=sections(4, 10)))
    own = loading(case)
    (tmp_path / "again.inp").write_text("\n".join(deck_lines(own.model, own.material, own.amplitudes)))
    assert K_of(case_of(tmp_path / "again.inp")) == pytest.approx(K_of(case), rel=1e-3)
    with pytest.raises(ValueError, match="step in thickness"):
        K_of(case_of(deck(part=sections(4, 10, range(1, 6)))))


def test_a_deck_that_agrees_with_its_case_is_not_contradicted(deck, case_of, said):
    steel = STEEL.replace("210000.", "2.1e11")
    path = deck(TWO.format("0.025", "Same", "0.025"), after=steel + steel.replace("Steel", "Same"), scale=1e-3)
    assert [line.split(":")[0] for line in said(case_of(path, length_unit="m", thickness=25)).split("\n")] == [
        "skipped"
    ]


SECOND = "*Instance, name=Strip-2, part=Strip\n0, 0, 0\n0, 0, 0, 1, 0, 0, 180\n*End Instance\n*Tie, name=T\nA, B\n"


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        *(({"part": f"*{word}\n1, 2\n"}, rf"\*{word} is not read") for word in ("Ngen", "Nmap", "Elcopy", "Nfill")),
        ({"after": "*Model Change, remove\nA\n"}, r"\*Model Change is not read"),
        ({"after": "*IMPERF, file=a\n"}, r"\*Imperfection is not read"),
        ({"part": "*Node, system=S\n200, 1, 2, 3\n"}, "system=S is not read"),
        ({"part": "*Element, type=CPS4, offset=5\n"}, "parameter 'offset'"),
        ({"part": "*Node\n200, <width>, 2\n"}, r"\*Parameter is not read"),
        ({"part": "*Node\n1, 3, 3\n"}, "node 1 is defined twice"),
        ({"part": "*N\n"}, "short for several keywords"),
        ({"part": "*Nset nset=A\n1\n"}, "needs a comma"),
        ({"kind": "CGAX4R"}, "CGAX4R, which is axisymmetric with twist"),
        ({"kind": "COH2D4"}, "cohesive"),
        ({"instance": "0, 0, 0\n0, 0, 0, 1, 0, 0, 90\n"}, "plane of constant z"),
        ({"assembly": SECOND}, r"2 pieces.*Strip-1, Strip-2.*\*Tie"),
        ({"assembly": "*Nset, nset=A, instance=Other\n1\n"}, "instance 'Other' is not defined"),
        ({"assembly": "*Nset, nset=A, instance=Strip-1\n999\n"}, "node 999 is used but never defined in 'Strip-1'"),
        ({"after": "*Include, input=../other.inp\n"}, "outside the deck's folder"),
        ({"after": "*Include, input=C:\\Temp\\other.inp\n"}, "outside the deck's folder"),
        ({"after": "*Include, input=other.inp\n"}, "no such file"),
        ({"after": "*Include, input=strip.inp\n"}, "includes itself"),
    ],
)
def test_what_is_not_honoured_is_refused_by_name(deck, case_of, form, cause):
    with pytest.raises(ValueError, match=cause):
        case_of(deck(**form))


def test_a_link_does_not_lead_out_of_the_folder(deck, case_of, tmp_path, tmp_path_factory):
    (outside := tmp_path_factory.mktemp("outside") / "steel.inp").write_text(STEEL)
    (tmp_path / "steel.inp").symlink_to(outside)
    for name in ("steel.inp", "STEEL.INP"):
        with pytest.raises(ValueError, match=r"outside the deck's folder|no such file"):
            case_of(deck(after=f"*Include, input={name}\n"))


def test_a_surface_that_cannot_be_read_is_refused_only_when_used(deck, case_of):
    path = deck(assembly="*Surface, type=SEGMENTS, name=Pin\nSTART, 0., 1.\nCIRCL, 1., 0., 0., 0.\n")
    assert case_of(path).readings
    with pytest.raises(ValueError, match="type=SEGMENTS"):
        case_of(path, loads=pulling("Pin"))
