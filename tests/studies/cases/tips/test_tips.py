"""The family of cracked plane specimens that have no closed form, held against the same bodies as plates."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest

from geometries import CompactTension, EdgeCrackPlate
from geometries.declaration import Declared
from geometries.specimens import declared
from studies.cases.kinds import FAMILIES


@dataclass(frozen=True)
class OwnPlate(EdgeCrackPlate):
    kind = "own-plate"
    sketch = Declared.sketch


@dataclass(frozen=True)
class OwnCompact(CompactTension):
    kind = "own-compact"


TWINS = {"own-plate": "edge-crack", "own-compact": "compact-tension"}
YIELDS = "yield_stress = 400\ntangent_modulus = 2100\n"


@pytest.fixture
def case(cracktip, monkeypatch, tmp_path):
    """Write `init`'s case of a new kind with other loads, and the same case of the built-in kind that it extends."""
    monkeypatch.chdir(tmp_path)
    for specimen in OwnPlate, OwnCompact:
        monkeypatch.setitem(declared(), specimen.kind, specimen)
        monkeypatch.setitem(FAMILIES, specimen.kind, "studies.cases.tips")

    def write(kind, load=None, material="", rest=""):
        text = cracktip("init", kind).stdout
        text = f"{text.partition('[load]')[0]}{material}[load]\n{load}\n" if load else text
        text += f"{rest}\n[solver]\nrefinement = 0.5\n"
        Path("own.toml").write_text(text)
        Path("twin.toml").write_text(text.replace(kind, TWINS[kind]))
        return "own.toml"

    return write


@pytest.mark.parametrize(
    ("kind", "load", "material", "rest"),
    [
        ("own-compact", None, "", "[assessment]\nJ_c = 20"),
        ("own-plate", "stress = [60, 120]\nresidual_stress = 30", YIELDS, "[assessment]\nJ_c = 30"),
        ("own-plate", "displacement = [0.05, 0.12]", YIELDS, ""),
        ("own-compact", 'displacement = "0.1 mm"', "", "[assessment]\nJ_c = 20"),
    ],
)
def test_a_new_kind_gives_the_numbers_of_the_plate_that_it_copies(cracktip, case, kind, load, material, rest):
    own, twin = cracktip("solve", case(kind, load, material, rest), "--json"), cracktip("solve", "twin.toml", "--json")
    name = declared()[kind].load
    for ours, theirs in zip(own["steps"], twin["steps"], strict=True):
        for key in name, "displacement", "J", "J_error", "K_I", "CMOD":
            assert ours[key] == pytest.approx(theirs[key], rel=1e-6), key
    if rest:
        assert own[f"fracture_{name}"] == pytest.approx(twin[f"fracture_{name}"], rel=1e-6)


def test_an_elastic_fracture_force_follows_from_J_and_is_printed_with_its_unit(cracktip, case):
    path = case("own-compact", "displacement = 0.1", rest="[assessment]\nJ_c = 20")
    result, printed = cracktip("solve", path, "--json"), cracktip("solve", path).stdout
    (step,) = result["steps"]
    assert result["fracture_force"] == pytest.approx(step["force"] * (20 / step["J"]) ** 0.5, rel=1e-3)
    assert re.search(r"force +displacement", printed) and re.search(r"fracture at force = [\d.]+ N", printed)


@pytest.mark.parametrize(
    ("kind", "load"), [("own-compact", "force = 900"), ("own-plate", "stress = 9\nresidual_stress = 5")]
)
def test_the_deck_is_that_of_the_plate(cracktip, case, kind, load):
    cracktip("export", case(kind, load))
    cracktip("export", "twin.toml")
    assert Path("export/own.inp").read_text() == Path("export/twin.inp").read_text()


@pytest.mark.parametrize("command", ["solve", "export", "show"])
@pytest.mark.parametrize(
    ("kind", "load", "message"),
    [
        ("own-compact", "stress = 100", "takes force or displacement, not stress"),
        ("own-plate", "force = 100", "takes stress or displacement, not force"),
        ("own-compact", "force = 100\nresidual_stress = 50", "not residual_stress"),
        ("own-plate", "stress = 1\ndisplacement = 1", "load: give exactly one of"),
    ],
)
def test_a_load_that_the_specimen_does_not_take_is_refused(cracktip, case, command, kind, load, message):
    assert message in cracktip(command, case(kind, load), "--json", status=2)["error"]


@pytest.mark.parametrize("command", ["predict", "check"])
def test_there_is_no_closed_form(cracktip, case, command):
    assert "no closed form for this own-plate" in cracktip(command, case("own-plate"), "--json", status=2)["error"]


def test_init_lists_a_new_kind_and_writes_it_with_the_meanings_of_its_keys(cracktip, case):
    assert "own-plate" in [row["name"] for row in cracktip("init", "--json")["examples"]]
    assert cracktip("init", "own-plate", "--out", "new", "--json")["files"] == ["own-plate.toml"]
    assert re.search(r"crack_length = 30 +# from the cracked edge", Path("new/own-plate.toml").read_text())
    shown = cracktip("show", "new/own-plate.toml", "--json")
    assert shown["dimensions"] == {"width": 100, "height": 200, "crack_length": 30}
