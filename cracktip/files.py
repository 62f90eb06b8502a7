"""`init`, `show` and `export`, which solve nothing."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from cracktip.first_cases import copy_files, files_of
from cracktip.results import Report, issued
from fem.materials import Elastic
from geometries.declaration import Declared
from studies.cases.common.drawing import specimen_sheet
from studies.cases.from_objects import AnyMaterial, Source, case_of
from studies.cases.keywords import Keyed, as_typed
from studies.cases.kinds import sheet_of
from studies.drawing import shown_file, shown_sheet
from studies.output.result import Result


def init(name: str = "all", out: str | Path = "examples") -> Report:
    """Copy an example, with the files that it needs. A file that exists already is left as it is.

    Parameters
    ----------
    name : str
        A kind of specimen, the name of an example, or "all".
    out : folder

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.init("spectrum", out="first").files
    ['flight.csv', 'spectrum.toml']
    """
    return Report(result=issued(copy_files(files_of(name), Path(out))))


def _shown(source: Source, material: AnyMaterial | None, keys: dict[str, Any]) -> Result:
    if isinstance(source, str | Path) and material is None and not keys:
        return shown_file(Path(source))
    if isinstance(source, Declared) and not keys:
        return shown_sheet(specimen_sheet(source, {source.load: (source.load, 1.0)}))
    if material is None and not isinstance(source, str | Path):  # a drawing shows none, but a case must have them
        material, regions = Elastic(210e3, 0.3), source.keys.get("regions", ()) if isinstance(source, Keyed) else ()
        keys = {"materials": {region["name"]: material for region in regions}} | keys
    case = case_of(source, material, keys, "solve")
    return shown_sheet(sheet_of(case), case.readings)


def show(specimen: Source, material: AnyMaterial | None = None, **keys: Any) -> Report:
    """Draw a body without solving it: its outline, cracks, supports, loads and dimensions, in mm.

    A notebook shows the drawing, `plot` gives it as a Matplotlib figure, and `save` writes it.

    Parameters
    ----------
    specimen : a specimen, or the path of a case, a study, or a DXF or STEP drawing
    material, **keys
        As for `solve`. They may be left out.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.show(ct.TJoint(thickness=10, weld_size=6)).dimensions["weld_size"]
    6.0
    """
    whole = os.path.abspath(specimen) if isinstance(specimen, str | Path) else specimen
    again = partial(_shown, whole, material, as_typed(keys))
    return Report(result=issued(again()), again=again)


def export(
    specimen: Source,
    material: AnyMaterial | None = None,
    *,
    out: str | Path = "export",
    name: str | None = None,
    calculix: bool = False,
    **keys: Any,
) -> Report:
    """Write a case for another solver, in N, mm and MPa: a complete Abaqus or CalculiX .inp, and a Gmsh .msh.

    Parameters
    ----------
    specimen, material, **keys
        As for `solve`.
    out : folder
    name : str
        The stem of the two files. By default it is that of the case file, or the specimen's kind.
    calculix : bool
        Whether to ask for results at each load as CalculiX does, and not as Abaqus does.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.EdgeCrackPlate(width=100, height=400, crack_length=20, state="plane-strain")
    >>> ct.export(plate, ct.Elastic(210e3, 0.3), stress=100, out="deck").files
    ['deck/edge-crack.inp', 'deck/edge-crack.msh']
    """
    from studies.cases.exporting import export_case

    case = case_of(specimen, material, keys, "solve")
    stem = name or (Path(specimen).stem if isinstance(specimen, str | Path) else case.specimen.kind)
    return Report(result=issued(export_case(case, Path(out), stem, calculix)))
