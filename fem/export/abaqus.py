"""A model, its material and its load levels as an input deck that Abaqus and CalculiX both read."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from fem.materials.base import Material
from fem.materials.isotropic import IsotropicHardening
from fem.solver.loads import nodal_forces
from geometries.mesh import Floats, Indices
from geometries.model import Model

ELEMENTS = {"plane-stress": "CPS8R", "plane-strain": "CPE8R", "axisymmetric": "CAX8R", "solid": "C3D20R"}
ELEMENT_SETS = "EALL", "METAL"  # the deck's own
LONGEST_LABEL = 70  # of the 80 characters allowed, which leaves room for a prefix and a number
LAST_STRAIN = 1000.0  # other programs take a curve as flat past its end, and the tip's strains are very large


def labels(names: Iterable[str], reserved: Iterable[str] = ("NALL",)) -> dict[str, str]:
    """A label for each name that a deck can hold: plain ASCII that starts with no digit, and differs from every other
    in more than its capitals. So a name from a user's file can neither become a keyword nor merge with another."""
    names, taken = list(names), set(reserved)  # by default the deck's own set of all nodes
    plain = {name: _plain(name) for name in names}
    found = {}
    for name in sorted(names, key=lambda name: plain[name] != name):  # those that can stay as they are come first
        label, number = plain[name], 1
        while label.upper() in taken:
            number += 1
            label = f"{plain[name]}_{number}"
        taken.add(label.upper())
        found[name] = label
    return {name: found[name] for name in names}


def _plain(name: str) -> str:
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    label = re.sub(r"[^\w-]", "_", letters, flags=re.ASCII)[:LONGEST_LABEL]
    if not label.strip("_-"):
        return "SET"
    return label if label[0].isalpha() or label[0] == "_" else f"SET_{label}"


def _numbers(values: Iterable[int]) -> str:
    items = [str(value) for value in values]
    return ",\n".join(", ".join(items[start : start + 16]) for start in range(0, len(items), 16))


def _hardening_curve(material: IsotropicHardening) -> Floats:
    """Rows of stress and plastic strain."""
    table = material.table
    if material.power:
        strain = np.geomspace(1e-4 * table[0, 0], LAST_STRAIN, 150)
        return np.column_stack([table[0, 1] * (strain / table[0, 0]) ** (1 / table[0, 3]), strain - strain[0]])
    return np.vstack([table[:, [1, 0]], [table[-1, 1] + table[-1, 3] * LAST_STRAIN, table[-1, 0] + LAST_STRAIN]])


def _material_lines(name: str, material: Material, heated: bool) -> Iterator[str]:
    elastic = material.elasticity
    yield f"*MATERIAL, NAME={name}\n*ELASTIC\n{elastic.youngs_modulus:.12g}, {elastic.poisson_ratio:.12g}"
    if heated:
        yield f"*EXPANSION\n{material.thermal_expansion:.12g}"
    if isinstance(material, IsotropicHardening):
        yield "*PLASTIC"
        yield from (f"{stress:.12g}, {strain:.12g}" for stress, strain in _hardening_curve(material))
    elif math.isfinite(material.flow_stress):
        raise ValueError("only isotropic hardening can be exported")


def straight_runs(levels: ArrayLike) -> list[tuple[Floats, Floats]]:
    """The path through rows of load amplitudes as steps: the row that each ends at, and the times of its rows."""
    rows = np.asarray(levels, dtype=float)
    moves = np.diff(rows, axis=0, prepend=0)
    lengths = np.linalg.norm(moves, axis=1)
    headings = moves / np.where(lengths > 0, lengths, 1)[:, None]
    turns = ~np.isclose(headings[1:], headings[:-1], atol=1e-9).all(axis=1) | (lengths[1:] == 0)
    runs = np.split(np.arange(len(rows)), np.flatnonzero(turns) + 1)
    return [
        (rows[run[-1]], np.cumsum(lengths[run]) / lengths[run].sum() if len(run) > 1 else np.ones(1)) for run in runs
    ]


def deck_lines(
    model: Model,
    material: Material,
    levels: ArrayLike,
    thickness: float = 1.0,
    sets: Mapping[str, Indices] | None = None,
    regions: Mapping[str, Material] | None = None,
    calculix: bool = False,
) -> Iterator[str]:
    """Rows of load amplitudes that lie on one line share a step, with a time point for each. Loads become nodal forces.

    The two programs ask for time points in different ways. CalculiX passes over Abaqus's with a warning.
    """
    mesh, loads, rows = model.part, list(model.loads.values()), np.asarray(levels, dtype=float)
    regions, heated = regions or {}, any(load.temperature is not None for load in loads)
    plane = mesh.dimension == 2 and not model.axisymmetric
    if model.contact is True:
        raise ValueError("contact cannot be exported: leave out specimen.contact, and define it in the other program")
    for used, (name, load) in zip(np.count_nonzero(rows, axis=0), model.loads.items(), strict=True):
        if used and load.initial_stress is not None:
            raise ValueError(f"the load '{name}' is an initial stress, which cannot be exported: set it to 0")
    yield "** Written by cracktip. Units: N, mm, MPa. Small strain.\n*NODE, NSET=NALL"
    for number, point in enumerate(mesh.points, start=1):
        yield f"{number}, " + ", ".join(f"{x:.12e}" for x in point)
    # CalculiX gives wrong displacements for a quadrilateral with a repeated node, so triangles are written as such.
    kind = "C3D10" if mesh.has_tetrahedra else ELEMENTS[model.state]
    numbered = np.column_stack([np.arange(len(mesh.cells)), mesh.cells]) + 1
    triangle = (mesh.cells[:, 0] == mesh.cells[:, 3]) & (mesh.dimension == 2)
    for name, cells in [(kind, numbered[~triangle]), (f"{kind[:3]}6", numbered[triangle][:, [0, 1, 2, 3, 5, 6, 7]])]:
        if len(cells):
            yield f"*ELEMENT, TYPE={name}, ELSET=EALL"
            yield from map(_numbers, cells)
    sets = mesh.boundaries if sets is None else sets
    for name, label in labels(sets).items():
        yield f"*NSET, NSET={label}\n{_numbers(sets[name] + 1)}"

    parts = {label: (mesh.regions[name], regions[name]) for name, label in labels(regions, ELEMENT_SETS).items()}
    rest = np.setdiff1d(np.arange(len(mesh.cells)), [cell for cells, _ in parts.values() for cell in cells])
    for name, (cells, law) in {"METAL": (rest, material), **parts}.items():
        if not len(cells):  # the regions may fill the body
            continue
        yield f"*ELSET, ELSET={name}\n{_numbers(cells + 1)}"
        yield from _material_lines(name, law, heated)
        if model.thickness is not None:
            for number, own in enumerate(np.unique(model.thickness[cells]), start=1):
                members, section = cells[model.thickness[cells] == own], f"{name}__{number}"
                yield f"*ELSET, ELSET={section}\n{_numbers(members + 1)}"
                yield f"*SOLID SECTION, ELSET={section}, MATERIAL={name}\n{own:.12g}"
            continue
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
        if plane:
            yield f"{thickness:.12g}"

    if grip := model.grip:
        leader, *others = grip.nodes + 1
        yield "*EQUATION"
        yield from (f"2\n{node}, {grip.component + 1}, 1., {leader}, {grip.component + 1}, -1." for node in others)
    count = len(mesh.points)
    held = sorted({(node, support.component) for support in model.supports for node in support.nodes if node < count})
    yield "*BOUNDARY"
    yield from (f"{node + 1}, {axis + 1}, {axis + 1}" for node, axis in held)
    unit_forces = np.array([nodal_forces(model, load)[:count] for load in loads])
    unit_forces *= thickness if plane else 1  # both programs take a ring's force whole
    unit_moves = np.array([0 * mesh.points if load.displacements is None else load.displacements for load in loads])
    loaded, moved = (np.argwhere(unit[rows.any(axis=0)].any(axis=0)) for unit in (unit_forces, unit_moves))
    steps = straight_runs(rows)
    unit_heat = np.array([np.zeros(count) if load.temperature is None else load.temperature[:count] for load in loads])
    if heated:
        yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 0."
    for number, (_, times) in enumerate(steps, start=1):
        yield f"*TIME POINTS, NAME=LOADS{number}"
        yield from (f"{time:.12g}" for time in times)
    for number, (level, times) in enumerate(steps, start=1):
        forces, moves = np.tensordot(level, unit_forces, 1), np.tensordot(level, unit_moves, 1)
        first, largest = times[0], np.diff(times, prepend=0).max()
        yield f"*STEP, INC=10000\n*STATIC\n{first:.12g}, 1., {1e-5 * first:.3g}, {largest:.12g}"
        if len(loaded):
            yield "*CLOAD"
        yield from (f"{node + 1}, {axis + 1}, {forces[node, axis]:.12e}" for node, axis in loaded)
        if len(moved):
            yield "*BOUNDARY"
            yield from (f"{node + 1}, {axis + 1}, {axis + 1}, {moves[node, axis]:.12e}" for node, axis in moved)
        if heated:
            yield "*TEMPERATURE"
            yield from (f"{node}, {value:.12e}" for node, value in enumerate(level @ unit_heat, start=1))
        if calculix:
            yield f"*NODE PRINT, NSET=NALL, TIME POINTS=LOADS{number}\nU"
        else:
            yield f"*OUTPUT, FIELD, TIME POINTS=LOADS{number}\n*NODE OUTPUT\nU"
        if number == len(steps) and not calculix:
            yield "*NODE PRINT, NSET=NALL, FREQUENCY=10000\nU"
        yield "*END STEP"
