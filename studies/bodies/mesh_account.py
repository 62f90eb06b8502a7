"""What every result says of a user's mesh: what was taken from it, and where the case disagrees with it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from caveats import Caveat
from fem.materials.base import Material
from studies.bodies.mesh import MeshSection
from studies.bodies.solid_mesh import SolidMeshSection
from studies.readers.meshes.contents import Analysis, DeckMaterial, MeshFile
from studies.schema.readings import Reading
from studies.schema.section import naming

AnyMesh = MeshSection | SolidMeshSection
contradiction = partial(Caveat, "contradiction")
PSI = 6.894757e-3
# By the unit of length in mm: the units of stress, in MPa, that go with it in the usual systems.
STRESS_UNITS = {1.0: (1.0, 1e3, 1e-3), 1000.0: (1e-6, 1e-3, 1.0), 25.4: (PSI, 1e3 * PSI)}


def mesh_reading(section: MeshSection, material: Material, has_regions: bool) -> Reading:
    file = section.file.source
    if file is None:
        return Reading("", warnings=section.warnings)
    used = {node for cell in file.cells for node in cell}
    counts = {name: len(used.intersection(section.file.sets[name])) for name in section.sets_used}
    deck = replace(file.analysis, materials=()) if has_regions else file.analysis
    with naming(file.name):
        doubts = [*_contradictions(deck, section, material), *file.warnings]
    for name, count in counts.items():
        if stray := len(section.file.sets[name]) - count:
            text = f"the set '{name}' has {_nodes(stray)} of no plane element, such as a reference point, left out"
            doubts.append(Caveat("skipped", text))
    warnings = [*section.warnings, *(doubt.prefixed(file.name) for doubt in doubts)]
    return Reading(file.name, _taken(file, len(used), counts, section), warnings)


def solid_mesh_reading(section: SolidMeshSection, material: Material, has_regions: bool) -> Reading:
    file, mesh = section.file.source, section.specimen.mesh
    if file is None:
        return Reading("")
    with naming(file.name):
        doubts = [*_of_materials(() if has_regions else file.analysis.materials, section, material), *file.warnings]
    sizes = " by ".join(f"{size:.5g}" for size in np.ptp(mesh.points, axis=0))
    taken = f"{len(file.cells):,} elements ({', '.join(file.types)}) in {section.length_unit}, {sizes} mm"
    return Reading(file.name, taken, [doubt.prefixed(file.name) for doubt in doubts])


def _nodes(count: int) -> str:
    return "1 node" if count == 1 else f"{count:,} nodes"


def _taken(file: MeshFile, nodes: int, counts: dict[str, int], section: MeshSection) -> str:
    width, height = section.specimen.mesh.points.max(axis=0) - section.specimen.mesh.points.min(axis=0)
    parts = [
        f"{_nodes(nodes)} and {len(file.cells):,} elements ({', '.join(file.types)}) in {section.length_unit}, "
        f"{width:.5g} by {height:.5g} mm"
    ]
    if file.instances:
        parts.append(f"instance {', '.join(file.instances)}")
    if section.has_sections:
        parts.append(f"sections {_thicknesses(file.analysis, section)} mm thick")
    if file.tied:
        parts.append(f"{_nodes(file.tied)} merged by ties")
    if file.included:
        parts.append(f"including {', '.join(file.included[:10])}")
    if counts:
        parts.append("sets " + ", ".join(f"'{name}' ({_nodes(count)})" for name, count in counts.items()))
    cracks = section.specimen.cracks
    for tip, faces in zip(cracks.tips, cracks.faces, strict=True):
        x, y = (round(value, 9) + 0.0 for value in tip.position)
        parts.append(f"tip '{tip.name}' at ({x:.6g}, {y:.6g}) of a crack {faces.length:.5g} mm long")
    return "; ".join(parts)


def _thicknesses(deck: Analysis, section: MeshSection) -> str:
    return ", ".join(f"{size * section.scale:g}" for size in deck.thicknesses[:10])


def _contradictions(deck: Analysis, section: MeshSection, material: Material) -> Iterator[Caveat]:
    for kind, state in deck.states.items():
        if state != section.state:
            theirs = state if state == "axisymmetric" else f"in {state.replace('-', ' ')}"
            ours = "axial symmetry" if section.state == "axisymmetric" else section.state.replace("-", " ")
            yield contradiction(f"its {kind} elements are {theirs}, but were solved in the case's {ours}")
    if len(deck.thicknesses) > 1 and section.thickness:
        yield contradiction(
            f"its sections are {_thicknesses(deck, section)} mm thick, but the case's {section.thickness:g} mm was "
            "used throughout. To solve with the deck's, leave out `thickness`"
        )
    elif deck.thicknesses and section.thickness:
        theirs_mm = deck.thicknesses[0] * section.scale
        if not math.isclose(theirs_mm, section.thickness, rel_tol=1e-3):
            yield contradiction(
                f"its section is {theirs_mm:g} mm thick, but the case's {section.thickness:g} mm was used"
            )
    yield from _of_materials(deck.materials, section, material)


def _of_materials(materials: Sequence[DeckMaterial], section: AnyMesh, material: Material) -> Iterator[Caveat]:
    if len(materials) > 1:
        names = ", ".join(own.name for own in materials[:10])
        raise ValueError(
            f"it has several materials ({names}), and the case has one. Give each set of elements "
            "its own as [materials.SET], or write an empty [materials] to solve the whole body with [material]"
        )
    if materials:
        (own,) = materials
        if own.yields and material.flow_stress == math.inf:
            yield contradiction(f"its material {own.name} yields, but the case's is elastic")
        if own.elastic:
            yield from _elasticity(own.name, *own.elastic, section, material)


def _elasticity(name: str, modulus: float, ratio: float, section: AnyMesh, material: Material) -> Iterator[Caveat]:
    """A deck has no units, but its modulus shows which system it is in."""
    ours = material.youngs_modulus
    units = next((units for length, units in STRESS_UNITS.items() if math.isclose(length, section.scale)), ())
    if units and not any(math.isclose(modulus * unit, ours, rel_tol=0.01) for unit in units):
        hints = {1e-6: ("Pa", "m"), PSI: ("psi", "in"), 1e3 * PSI: ("ksi", "in")}
        stress, length = next((pair for unit, pair in hints.items() if 0.7 < modulus * unit / ours < 1.4), ("", ""))
        if stress and not any(0.7 < modulus * unit / ours < 1.4 for unit in units):
            doubt = f"its modulus of {modulus:g} looks like {stress}, which goes with lengths in {length}"
            if "length_unit" not in section.model_fields_set:
                raise ValueError(f'{doubt}. Say which they are in: length_unit = "{length}" or "mm"')
            yield Caveat("implausible", f"{doubt}, but they were read in the case's {section.length_unit}")
        else:
            yield contradiction(
                f"its material {name} has a modulus of {modulus:g}, but the case's {ours:g} MPa was used"
            )
    if abs(ratio - material.poisson_ratio) > 0.005:
        text = f"its material {name} has a Poisson's ratio of {ratio:g}"
        yield contradiction(f"{text}, but the case's {material.poisson_ratio:g} was used")
