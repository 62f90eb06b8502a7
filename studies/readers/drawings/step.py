"""The edges of a STEP file's one planar face, or of the end face of its one prism."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from caveats import Caveat
from geometries.mesh import Floats
from geometries.meshing.gmsh_elsewhere import gmsh_guarded
from geometries.parts.sides import Points
from studies.readers.drawings.arcs import as_arcs
from studies.readers.drawings.choices import Choices
from studies.readers.drawings.step_text import StepText, checked_step
from studies.readers.drawings.strokes import MAX_SIDES, Chain, Contents, Source, Stroke, some

SECONDS, MOST_BYTES = 30.0, 2 * 2**30
EXPORT_A_FACE = "export the plane section that is to be solved, as one face"


@dataclass(frozen=True)
class Face:
    tag: int
    normal: Floats
    centre: Floats
    area: float


def _vector(values: Floats) -> str:
    return f"({', '.join(f'{value:.6g}' for value in np.round(values, 9) + 0.0)})"


def _places(gmsh: Any, entities: list[tuple[int, int]]) -> str:
    first = [_vector(gmsh.model.occ.getCenterOfMass(*entity)) for entity in entities[:4]]
    return some(first + [""] * (len(entities) - len(first)))


def _planar(gmsh: Any, tag: int) -> Face | None:
    """By its normals, since some programs write a plane as a spline surface."""
    low, high = gmsh.model.getParametrizationBounds(2, tag)
    grid = [(u, v) for u in (0.03, 0.27, 0.5, 0.71, 0.97) for v in (0.03, 0.27, 0.5, 0.71, 0.97)]
    normals = np.reshape(gmsh.model.getNormal(tag, (low + (high - low) * grid).ravel()), (-1, 3))
    if not abs(normals - normals[0]).max() < 1e-6:
        return None
    return Face(tag, normals[0], np.array(gmsh.model.occ.getCenterOfMass(2, tag)), gmsh.model.occ.getMass(2, tag))


def _edges(gmsh: Any, face: int) -> list[int]:
    return sorted({abs(tag) for _, tag in gmsh.model.getBoundary([(2, face)], combined=False, oriented=False)})


def _is_wall(gmsh: Any, tag: int, along: Floats) -> bool:
    low, high = gmsh.model.getParametrizationBounds(2, tag)
    inner = low + (high - low) * np.random.default_rng(0).uniform(0.02, 0.98, (24, 2))
    return bool(abs(np.reshape(gmsh.model.getNormal(tag, inner.ravel()), (-1, 3)) @ along).max() < 1e-5)


def _end_of_prism(gmsh: Any, contents: Contents) -> tuple[Face, float]:
    """A prism has two parallel faces, and all its others lie along their normal. Gives its length too."""
    tags = [tag for _, tag in gmsh.model.getEntities(2)]
    planes = sorted(filter(None, (_planar(gmsh, tag) for tag in tags)), key=lambda face: -face.area)
    normals = np.array([face.normal for face in planes]).reshape(-1, 3)
    found: list[tuple[Face, float]] = []
    faults: list[tuple[int, int]] = []
    for number, face in enumerate(planes):
        parallel = np.flatnonzero(np.linalg.norm(np.cross(normals, face.normal), axis=1) < 1e-5)
        if parallel[0] != number or len(parallel) < 2:
            continue
        ends = face, planes[parallel[1]]
        others = (tag for tag in tags if tag not in (ends[0].tag, ends[1].tag))
        if fault := next((tag for tag in others if not _is_wall(gmsh, tag, face.normal)), None):
            faults.append((2, fault))
        else:
            found.append((face, abs((ends[1].centre - face.centre) @ face.normal)))
    if not found:
        why = "it has no two parallel faces"
        if faults:
            why = f"the face round {_places(gmsh, faults[:1])} is a step, a chamfer or a slope"
        raise ValueError(f"the solid is not a prism, since {why}: {EXPORT_A_FACE}")
    if len(found) > 1:
        text = f"the solid is a box, and is seen on its largest face; for another view, {EXPORT_A_FACE}"
        contents.warnings.append(Caveat("assumed", text))
    return found[0]


def _the_face(gmsh: Any, checked: StepText, contents: Contents) -> tuple[Face, float | None]:
    solids, faces, edges = (gmsh.model.getEntities(dimension) for dimension in (3, 2, 1))
    if len(solids) > 1:
        raise ValueError(f"it holds {len(solids):,} bodies, round {_places(gmsh, solids)}: export one alone")
    listed = checked.counts["ADVANCED_FACE"] + checked.counts["FACE_SURFACE"]
    if len(faces) < listed or len(edges) < checked.counts["EDGE_CURVE"]:
        raise ValueError(
            f"it is damaged: of its {listed:,} faces and {checked.counts['EDGE_CURVE']:,} edges, "
            f"OpenCASCADE could build {len(faces):,} and {len(edges):,}"
        )
    if not faces:
        raise ValueError(f"it holds no face and no solid: {EXPORT_A_FACE}")
    own = gmsh.model.getBoundary(solids, combined=False, oriented=False) if solids else faces[:1]
    if len(own) < len(faces):
        what = "a solid and loose faces" if solids else f"{len(faces):,} faces and no solid"
        raise ValueError(f"it holds {what}, round {_places(gmsh, sorted(set(faces) - set(own)))}: {EXPORT_A_FACE}")
    if loose := sorted(set(edges) - set(gmsh.model.getBoundary(faces, combined=False, oriented=False))):
        contents.warnings.append(Caveat("skipped", f"left out curves that bound no face: {_places(gmsh, loose)}"))
    if solids:
        return _end_of_prism(gmsh, contents)
    if (face := _planar(gmsh, faces[0][1])) is None:
        raise ValueError(f"its face, round {_places(gmsh, faces)}, is not flat")
    return face, None


def _axes(normal: Floats) -> Floats:
    """The part's x and y: the file's own two axes that lie nearest to the plane, in their order, turned into it."""
    x, y = np.delete(np.eye(3), np.argmax(np.round(abs(normal), 9) + np.array([0, 1e-12, 2e-12])), axis=0)
    x = x - (x @ normal) * normal
    x /= np.linalg.norm(x)
    y = y - (y @ normal) * normal - (y @ x) * x
    return np.array([x, y / np.linalg.norm(y)])


def _sides(gmsh: Any, tag: int, axes: Floats, tolerance: float | None) -> Chain:
    def curve(t: Floats) -> Points:
        xy = np.reshape(gmsh.model.getValue(1, tag, t), (-1, 3)) @ axes.T
        return xy[:, 0] + 1j * xy[:, 1]

    (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)
    kind = gmsh.model.getType(1, tag)
    source = Source(f"edge {tag} ({kind})")
    if kind not in ("Line", "Circle"):
        return as_arcs(curve, [low, high], tolerance, source)
    start, quarter, middle, _, end = curve(np.linspace(low, high, 5)).tolist()
    if kind == "Line":
        return [Stroke(start, end, 0.0, source=source)]
    turn = math.copysign(high - low, ((quarter - start).conjugate() * (middle - quarter)).imag)
    if abs(turn) <= math.pi * (1 + 1e-9):
        return [Stroke(start, end, turn, source=source)]
    return [Stroke(start, middle, turn / 2, source=source), Stroke(middle, end, turn / 2, source=source)]


def read_step(text: str, choices: Choices) -> Contents:
    if choices.named_layers or choices.length_unit:
        raise ValueError("layers and `length_unit` are for DXF files; a STEP file's size is changed by `scale`")
    checked, contents = checked_step(text), Contents()
    if checked.counts["EDGE_CURVE"] > 3 * MAX_SIDES:
        raise ValueError(f"it has {checked.counts['EDGE_CURVE']:,} edges, and the limit is {3 * MAX_SIDES:,}")
    if not checked.has_unit:
        contents.warnings.append(Caveat("assumed", "the file states no unit, and is read in mm: give `scale`"))
    with tempfile.TemporaryDirectory(prefix="cracktip-") as folder, gmsh_guarded(SECONDS, MOST_BYTES) as gmsh:
        # Gmsh's `open` and `merge` run what they take for a script, even one beside the file. importShapes hands the
        # file straight to OpenCASCADE, and it gets a copy of the text that was checked, under a name of ours.
        copy = Path(folder) / "part.step"
        copy.write_text(checked.text, encoding="ascii", errors="replace")
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        gmsh.model.occ.importShapes(str(copy), highestDimOnly=False, format="step")
        gmsh.model.occ.synchronize()
        face, thickness = _the_face(gmsh, checked, contents)
        axes = _axes(face.normal)
        for tag in _edges(gmsh, face.tag):
            contents.add(_sides(gmsh, tag, axes * choices.factor, choices.tolerance))
    if not contents.sides:
        raise ValueError("its face has no edges")
    contents.thickness = None if thickness is None else float(thickness * choices.factor)
    what = "a face" if thickness is None else f"a prism {contents.thickness:.6g} mm thick"
    contents.notes.append(f"{what}, with x along {_vector(axes[0])} and y along {_vector(axes[1])}")
    return contents
