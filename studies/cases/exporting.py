"""A case for another solver."""

from dataclasses import replace
from pathlib import Path

from fem.export.abaqus import deck_lines, labels
from fem.export.gmsh import gmsh_lines
from studies.cases.kinds import family_of
from studies.output.figures import render_png
from studies.output.guard import write_all
from studies.output.result import Listing, Result
from studies.schema.readings import with_readings
from studies.schema.section import CaseSection


def export_case(case: CaseSection, out: Path, stem: str, calculix: bool) -> Result:
    """Write a complete deck and a Gmsh mesh, under this stem."""
    loading = family_of(case).loading(case)
    mesh = loading.model.part
    names = labels(name for name, nodes in mesh.boundaries.items() if len(nodes))
    sets = {label: mesh.boundaries[name] for name, label in names.items()}
    renamed = {name: label for name, label in names.items() if label != name}
    named = replace(mesh, boundaries=sets)
    problem = loading.model, loading.material, loading.amplitudes, loading.thickness
    deck = deck_lines(*problem, sets, loading.regions, calculix)
    texts = {"inp": "\n".join(deck), "msh": "\n".join(gmsh_lines(named))}
    files = [out / f"{stem}.{suffix}" for suffix in texts]
    contents = {path: f"{text}\n".encode() for path, text in zip(files, texts.values(), strict=True)}
    counts = {"nodes": len(mesh.points), "elements": len(mesh.cells), "steps": len(loading.levels)}
    changes = ", ".join(f"'{name}' is {label}" for name, label in renamed.items())
    result = Result(
        f"Wrote {files[0]} and {files[1]}",
        {"files": list(map(str, files)), **counts, "sets": list(sets), "renamed": renamed},
        loading.warnings,
        notes=[f"Some sets have another name in these files: {changes}."] if renamed else [],
        listings=[Listing("export", [counts | {"sets": ", ".join(sets)}])],
    )
    result = with_readings(result, case.readings)
    write_all(contents | {out / f"{name}.png": render_png(draw) for name, draw in result.figures.items()})
    return result
