"""Which package handles each kind of specimen. A family is imported only when a case needs it."""

import importlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import cast

from geometries import (
    CenterCrackPlate,
    CompactTension,
    Cruciform,
    EdgeCrackPlate,
    Pipe,
    SurfaceCrackPlate,
    ThreePointBend,
)
from geometries.declaration import Declared
from geometries.solids.specimens.base import SolidSpecimen
from geometries.specimens import declared
from geometries.specimens.joint import Joint
from geometries.specimens.notched_body import NotchedBody
from spelling.hints import nearest
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.drawing import Sheet, with_drawing
from studies.cases.common.family import Family, HasLife, Options
from studies.cases.common.fit_error import with_fit_error
from studies.cases.common.variants import asks_of_variants, with_variants
from studies.cases.common.varying import Varying
from studies.json_types import JsonView
from studies.output.result import Result
from studies.schema.document import read_toml
from studies.schema.readings import with_readings
from studies.schema.section import CaseSection, any_case, validate
from studies.sections.specimen import SpecimenSection

UNUSED = {"solve": ("fatigue",), "predict": ("fatigue", "solver", "output"), "life": ("output",)}  # tables
SOLIDS = "studies.cases.solids"


def family_name(specimen: type[Declared]) -> str:
    """A new specimen joins the family of the one that it extends. A plane crack with no closed form needs none."""
    if specimen in (CenterCrackPlate, EdgeCrackPlate, CompactTension, ThreePointBend):
        return "studies.cases.plates"
    if issubclass(specimen, SolidSpecimen):
        return SOLIDS
    if issubclass(specimen, SurfaceCrackPlate | Cruciform | Pipe):
        return "studies.cases.surface"
    return "studies.cases.notches" if issubclass(specimen, NotchedBody) else "studies.cases.tips"


FAMILIES = {kind: family_name(specimen) for kind, specimen in declared().items()}
FAMILIES |= {"k-table": "studies.cases.k_tables", "solid": SOLIDS}
FAMILIES |= {"notch-field": "studies.cases.notches", "mesh": "studies.cases.meshes", "part": "studies.cases.parts"}
CRACKED_JOINTS = "studies.cases.parts.joints"


def is_joint(kind: str) -> bool:
    return issubclass(declared().get(kind, Declared), Joint)


def kind_of(data: JsonView) -> str:
    specimen = any_case(data, "specimen")
    if not isinstance(specimen, Mapping):
        raise ValueError("the [specimen] table is missing; `cracktip init center-crack` prints a case that runs")
    kind = next((str(value).strip().lower() for key, value in specimen.items() if key.lower() == "kind"), None)
    if kind is None:
        raise ValueError(f"specimen.kind is missing. Allowed: {', '.join(FAMILIES)}")
    if kind not in FAMILIES:
        raise ValueError(f"specimen.kind: unknown kind '{kind}': {nearest(kind, FAMILIES)}")
    return kind


def family_of(case: CaseSection) -> Family:
    specimen = case.specimen
    name = family_name(specimen.specimen) if isinstance(specimen, SpecimenSection) else FAMILIES[specimen.kind]
    return family_named(case.family or name)


def family_named(name: str) -> Family:
    return cast(Family, importlib.import_module(name))


def case_type_of(data: JsonView) -> type[CaseSection]:
    kind = kind_of(data)
    if is_joint(kind) and any_case(data, "crack") is not None:
        return cracked_joint_type(kind, any_case(data, "crack"))
    specimen = any_case(data, "specimen")
    if kind == "mesh" and str(any_case(specimen, "state")).strip().lower() == "solid":
        return family_named(SOLIDS).case_type(kind)
    return family_named(
        family_name(declared()[kind].chosen(specimen)) if kind in declared() else FAMILIES[kind]
    ).case_type(kind)


def cracked_joint_type(kind: str, crack: object) -> type[CaseSection]:
    """A crack that has a length is a half ellipse, and its joint a solid."""
    has_length = isinstance(crack, Mapping) and any_case(crack, "half_length") is not None
    return family_named(SOLIDS).case_type("joint") if has_length else family_named(CRACKED_JOINTS).case_type(kind)


def parse_case(data: JsonView, folder: Path = Path()) -> CaseSection:
    """Check a case, given as the nested dictionaries of its TOML. Bare numbers are in N, mm, MPa and degrees.

    Files that it names are read now, relative to `folder`, so `as_data(case)` needs no disk.

    Parameters
    ----------
    data : dict
    folder : path

    Examples
    --------
    >>> from studies import parse_case
    >>> metal, load = {"youngs_modulus": "206 GPa", "poisson_ratio": 0.3}, {"K_1": 200}
    >>> case = parse_case({"specimen": {"kind": "notch-field", "opening_angle": 135}, "material": metal, "load": load})
    >>> case.material.youngs_modulus
    206000.0
    """
    return validate(case_type_of(data), data, folder)


def read_case(path: str | Path) -> CaseSection:
    """Read and check a case file, whose bare numbers are in N, mm, MPa and degrees. Bad input raises ValueError.

    Parameters
    ----------
    path : str or path

    Examples
    --------
    >>> import cracktip, studies
    >>> _ = cracktip.init("center-crack", out=".")
    >>> studies.read_case("center-crack.toml").specimen.kind
    'center-crack'
    """
    return parse_case(read_toml(Path(path)), Path(path).parent)


def sheet_of(case: CaseSection) -> Sheet:
    """The case's drawing."""
    return family_of(case).sheet(case)


def _life(case: CaseSection, options: Options) -> Result:
    if is_joint(case.specimen.kind) and not isinstance(case, CrackedCase):
        raise ValueError("a joint's life needs [crack]: see `cracktip init whole-life`. `solve` gives crack initiation")
    if not isinstance(case, CrackedCase):
        raise ValueError(f"a {case.specimen.kind} has no crack to grow: `solve` gives its cycles to initiation")
    if isinstance(family := family_of(case), HasLife):
        return family.life(case, options)
    from studies.cases.life.bodies import body_life, cycling_for

    return body_life(*cycling_for(case, options), options)


def _check(case: CaseSection, options: Options) -> Result:
    """A case of a life also has its lives compared, if it has both drivers for that."""
    checked = family_of(case).check(case, options)
    if not (isinstance(case, CrackedCase) and case.is_a_life and case.compares_lives(options)):
        return checked
    from studies.cases.life.bodies import with_lives

    return with_lives(case, options, checked, _life)


def run_case(case: CaseSection, command: str, options: Options | None = None) -> Result:
    """Run `command` ("solve", "predict", "check" or "life") on a checked case.

    The result's `data` is the command's JSON, in N, mm and MPa. A load that is not reached sets its `failure`.

    Parameters
    ----------
    case
        From `read_case` or `parse_case`.
    command : str
    options : Options

    Examples
    --------
    >>> import cracktip, studies
    >>> _ = cracktip.init("center-crack", out=".")
    >>> studies.run_case(studies.read_case("center-crack.toml"), "predict").data["method"]
    'f1'
    """
    family = family_of(case)
    commands = {"solve": family.solve, "predict": family.predict, "check": _check, "life": _life}
    if command not in commands:
        raise ValueError(f"unknown command '{command}'. Allowed: {', '.join(commands)}")
    run = commands[command]
    try:
        result = run(case, options or Options())
        if command == "solve":
            result = with_fit_error(case, result, lambda measured: run(measured, options or Options()))
        if isinstance(case, CrackedCase) and asks_of_variants(case):
            result = with_variants(Varying(case, options or Options()), command, result, _life)
    except ValueError as error:  # a number in the wrong unit may be the true cause
        if doubts := [text for reading in case.readings for text in reading.warnings if text.kind == "implausible"]:
            error.args = (f"{error}. Note that {'; and '.join(doubts)}",)
        raise
    if isinstance(case, CrackedCase):
        result = replace(result.joined(case.converted), working=[*case.converted.working, *result.working])
    has_K_c = isinstance(case, CrackedCase) and case.fatigue and case.fatigue.K_c
    result = replace(result, unused=[table for table in UNUSED.get(command, ()) if table != "fatigue" or not has_K_c])
    return with_drawing(with_readings(result, case.readings), partial(sheet_of, case))
