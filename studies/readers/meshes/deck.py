"""An Abaqus deck: its mesh, and an account of everything else in it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from caveats import Caveat
from spelling.hints import nearest
from studies.readers.meshes import deck_keywords as keywords
from studies.readers.meshes.contents import Analysis, DeckMaterial, MeshFile
from studies.readers.meshes.deck_parts import PLANE, SOLID, Scope, read_scopes
from studies.readers.meshes.deck_surfaces import Assembled
from studies.readers.meshes.deck_syntax import Block, DeckText, label, unquoted
from studies.readers.meshes.deck_ties import read_ties

# By the start of an element's type. Shells and membranes are in plane stress too.
STATES = {
    "C3D": "solid",
    "CPEG": "generalised plane strain",
    "CPE": "plane-strain",
    "CAX": "axisymmetric",
    "": "plane-stress",
}


def read_deck(path: Path, raw: bytes, chosen: Sequence[str] = ()) -> MeshFile:
    text = DeckText(path, raw)
    instances, assembly = read_scopes(text.blocks)
    whole = Assembled(instances, assembly)
    spare, ties = _not_chosen(instances, chosen), read_ties(whole)
    elements = [element for element, owner in zip(whole.elements, whole.owners, strict=True) if owner not in spare]
    instances = [scope for scope in instances if scope.name not in spare]
    counts = Counter(kind for kind, _ in elements)
    solids = list(filter(SOLID.fullmatch, counts))
    types = solids or list(filter(PLANE.fullmatch, counts))
    if not types:
        raise ValueError("it has no plane elements, such as CPS3 or CPE8R, and no solid ones")
    bodies = [scope for scope in (*instances, assembly) if any(kind in types for kind, _ in scope.elements.values())]
    sections = [block for scope in bodies for block, _ in scope.later if block.keyword in keywords.SECTIONS]
    # Gmsh writes CPS whatever is to be solved, and trusses for its curves. A section makes them meant.
    meant = bool(sections) or not text.by_gmsh
    present = dict.fromkeys(block.keyword for block in text.blocks)
    joints = [f"*{name}" for name in present if name in (*keywords.LOST["constraints"], *keywords.LOST["contact"])]
    kept = [i for i, (kind, _) in enumerate(whole.elements) if kind in types and whole.owners[i] not in spare]
    by_cell = _cell_thicknesses(whole, bodies, assembly, kept) if len(_thicknesses(sections)) > 1 else []
    # A section may be that of a truss, whose number is an area.
    thicknesses = sorted(set(by_cell) - {0.0}) or _thicknesses(sections)
    analysis = Analysis(
        {kind: next(state for start, state in STATES.items() if kind.startswith(start)) for kind in types if meant},
        _materials(text.blocks, sections),
        thicknesses,
        by_cell if len(thicknesses) > 1 else (),
        "Nodal Thickness" in present or any(map(_has_distribution, sections)),
        [*ties.faults[:5], *joints],
    )
    others = {kind: count for kind, count in counts.items() if kind not in types and meant}
    warnings = list(_unused(text.blocks, analysis, others, [scope for scope in instances if scope not in bodies]))
    warnings += [Caveat("skipped", f"solved without {fault}") for fault in ties.faults[:5]]
    if spare:
        warnings.append(Caveat("skipped", f"solved without the instances {', '.join(spare[:10])}"))
    file = MeshFile(
        whole.points,
        [whole.elements[i][1] for i in kept],
        list(whole.groups(kept)),
        types,
        warnings,
        analysis,
        [scope.name for scope in bodies if scope.name],
        len({max(pair) for pair in ties.merged if pair[0] != pair[1]}),
        list(dict.fromkeys(text.included)),
        dimension=3 if solids else 2,
    )
    return ties.applied(file)


def _not_chosen(instances: Sequence[Scope], chosen: Sequence[str]) -> list[str]:
    names, wanted = [scope.name for scope in instances], [name.casefold() for name in chosen]
    for name in chosen:
        if name.casefold() not in map(str.casefold, names):
            raise ValueError(f"it has no instance '{name}'" + (f": {nearest(name, names)}" if names else ""))
    return [name for name in names if wanted and name.casefold() not in wanted]


def _first_numbers(block: Block, count: int) -> list[float] | None:
    """None where they are left out, or are not plain numbers: they are only compared, so that is no error."""
    if not block.rows or not block.rows[0].items:
        return None
    try:
        return block.rows[0].reals(block.rows[0].items, count)
    except ValueError:
        return None


def _thickness(section: Block) -> float:
    numbers = _first_numbers(section, 1)
    return numbers[0] if numbers and numbers[0] else 1.0  # Abaqus's default


def _thicknesses(sections: Sequence[Block]) -> list[float]:
    if not any(_first_numbers(section, 1) for section in sections):
        return []
    return sorted(set(map(_thickness, sections)))


def _has_distribution(section: Block) -> bool:
    return any(section.get(name) is not None for name in ("SHELLTHICKNESS", "MEMBRANETHICKNESS"))


def _cell_thicknesses(whole: Assembled, bodies: Sequence[Scope], assembly: Scope, kept: Sequence[int]) -> list[float]:
    by_element: dict[int, float] = {}
    for scope in bodies:
        names = whole.assembly if scope is assembly else whole.instances[scope.label]
        for section in (block for block, _ in scope.later if block.keyword in keywords.SECTIONS):
            members = whole.find(names, "elset", section.need("ELSET"), section.line)
            by_element |= dict.fromkeys(members, _thickness(section))
    return [by_element.get(element, 0.0) for element in kept]


def _materials(blocks: Sequence[Block], sections: Sequence[Block]) -> list[DeckMaterial]:
    """Those that the sections name, or all if there is no section. Two with the same data count as one."""
    defined: dict[str, tuple[str, list[Block]]] = {}
    laws: list[Block] = []
    for block in blocks:
        if block.keyword == "Material":
            name, laws = block.get("NAME") or "", []
            defined[label(name)] = unquoted(name), laws
        elif block.keyword in keywords.REPLACED["materials"]:
            laws.append(block)
    named = list(filter(None, (section.get("MATERIAL") for section in sections)))
    distinct: dict[str, DeckMaterial] = {}
    for name, laws in [defined.get(label(name), (unquoted(name), [])) for name in named] or defined.values():
        data = repr([(law.keyword, law.parameters, [row.items for row in law.rows]) for law in laws]) if laws else name
        yields = any(law.keyword in keywords.PLASTICITY for law in laws)
        distinct.setdefault(data, DeckMaterial(name, _elastic(laws), yields))
    return list(distinct.values())


def _elastic(laws: Sequence[Block]) -> tuple[float, float] | None:
    for law in laws:
        isotropic = "ISOTROPIC".startswith(keywords.squeezed(law.get("TYPE") or ""))
        if law.keyword in ("Elastic", "Deformation Plasticity") and isotropic and len(law.rows) == 1:
            numbers = _first_numbers(law, 2)
            return (numbers[0], numbers[1]) if numbers else None
    return None


def _unused(
    blocks: Sequence[Block], analysis: Analysis, elements: Mapping[str, int], instances: Sequence[Scope]
) -> Iterator[Caveat]:
    present = dict.fromkeys(block.keyword for block in blocks)

    def listed(table: Mapping[str, Sequence[str]]) -> list[str]:
        found = {what: [f"*{name}" for name in present if name in names] for what, names in table.items()}
        return [f"{what} ({', '.join(names)})" for what, names in found.items() if names]

    replaced, lost = listed(keywords.REPLACED), listed(keywords.LOST)
    if len(analysis.thicknesses) == 1:
        replaced.append(f"section thickness ({analysis.thicknesses[0]:g})")
    if replaced:
        yield Caveat("skipped", f"the case's own are used in place of the deck's {'; '.join(replaced)}")
    if elements:
        lost.append(f"other elements ({', '.join(f'{count:,} {kind}' for kind, count in elements.items())})")
    if instances:
        lost.append(f"instances with no plane elements ({', '.join(scope.name for scope in instances[:10])})")
    steps = [block.get("NLGEOM") for block in blocks if block.keyword == "Step"]
    if any(value is not None and not keywords.squeezed(value).startswith("N") for value in steps):
        lost.append("large displacements (*Step, nlgeom)")
    if lost:
        yield Caveat("skipped", f"solved without these, which could change the answer: {'; '.join(lost)}")
    if unknown := [f"*{name}" for name in present if name not in keywords.KNOWN.values()]:
        yield Caveat("skipped", f"these keywords are not understood, and were left out: {', '.join(unknown[:30])}")
