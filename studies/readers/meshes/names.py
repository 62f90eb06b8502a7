"""Which of a file's groups a name in a case means."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from caveats import Caveat
from spelling.hints import nearest
from studies.readers.meshes.contents import Group, GroupKind, MeshFile
from studies.schema.section import naming

Use = Literal["tip", "sides", "nodes", "faces"]
# The kinds of group that suit each use, best first. A "surface" is a region in Gmsh, and a list of sides in a deck.
PREFERRED: dict[Use, tuple[GroupKind, ...]] = {
    "tip": ("point", "nset", "curve", "surface", "elset", "volume"),
    "faces": ("surface", "nset", "curve", "point", "elset", "volume"),
    "sides": ("curve", "surface", "nset", "elset", "point"),
    "nodes": ("curve", "point", "nset", "surface", "elset"),
}
MOST_LISTED = 60


def _scoped(group: Group) -> str:
    return f"{group.instance}.{group.name}" if group.instance else group.name


def stored_names(groups: Sequence[Group]) -> list[str]:
    """Each group's own name if no other has it; or else with its instance, and then with its kind as in `curve:1`."""
    places = Counter(name for name, _ in {(group.name.lower(), group.instance) for group in groups})
    names = [group.name if places[group.name.lower()] == 1 else _scoped(group) for group in groups]
    counts = Counter(names)
    names = [name if counts[name] == 1 else f"{group.kind}:{name}" for name, group in zip(names, groups, strict=True)]
    if clash := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"two sets would both be called '{clash[0]}': rename one")
    return names


def _candidates(groups: dict[str, Group], name: str) -> dict[str, Group]:
    kind, colon, rest = name.partition(":")
    known = any(name.lower() == group.name.lower() for group in groups.values())
    if colon and not known and kind.lower() in PREFERRED["tip"]:
        groups, name = {key: group for key, group in groups.items() if group.kind == kind.lower()}, rest.strip()
    lower = name.lower().replace('"', "")
    in_full = {key: group for key, group in groups.items() if lower == _scoped(group).lower()}
    exact = {key: group for key, group in in_full.items() if name == group.name}
    numbered = {key: group for key, group in groups.items() if name in map(str, group.numbers)}
    if found := (exact if any(group.numbers for group in exact.values()) else in_full) | numbered:
        return found
    return {key: group for key, group in groups.items() if lower == group.name.lower()} or {
        key: group for key, group in groups.items() if lower == f"assembly.{_scoped(group)}".lower()
    }


def find_set(file: MeshFile, name: str, use: Use) -> tuple[str, list[Caveat]]:
    """The name under which the set is stored, and a warning if another could have been meant."""
    groups = dict(zip(stored_names(file.groups), file.groups, strict=True))
    found = _candidates(groups, name)
    if not groups:
        raise ValueError(f"the mesh has no set '{name}', nor any other: name some in the program that made it")
    if not found:
        listed = sorted(groups, key=lambda key: key.startswith("_"))[:MOST_LISTED]
        raise ValueError(
            f"the mesh has no set '{name}': {nearest(name, groups if len(groups) <= MOST_LISTED else listed)}"
        )
    key, *others = sorted(found, key=lambda key: PREFERRED[use].index(found[key].kind))
    group = found[key]
    if group.fault:
        raise ValueError(f"the set '{name}' cannot be used: {group.fault}")
    others = [other for other in others if found[other].nodes != group.nodes]
    if rivals := [other for other in others if _as_likely(group, found[other], name, use)]:
        raise ValueError(f"'{name}' could be any of several sets: write {' or '.join(map(repr, [key, *rivals][:10]))}")
    # A number is often shared between dimensions, and then only one of them suits a tip or sides.
    if name.isdigit() and use != "nodes" and group.kind == PREFERRED[use][0]:
        others = []
    if not group.instance:
        in_parts = {key: other for key, other in groups.items() if other.instance and other.nodes != group.nodes}
        others += [key for key, other in in_parts.items() if other.name.lower() == name.lower()]
    if not others:
        return key, []
    taken = f"the assembly's {group.kind}" if file.instances and not group.instance else f"the {group.kind}"
    text = f"'{name}' was taken as {taken} of that name. For another, write {' or '.join(map(repr, others[:10]))}"
    return key, [Caveat("assumed", text).prefixed(file.name)]


def find_region(file: MeshFile, name: str) -> list[int]:
    """The cells of a set of elements."""
    groups = {key: group for key, group in zip(stored_names(file.groups), file.groups, strict=True) if group.cells}
    found = _candidates(groups, name)
    if not found:
        known = nearest(name, list(groups)[:MOST_LISTED]) if groups else "it has none"
        raise ValueError(f"the mesh has no set of elements called '{name}': {known}")
    if len({tuple(group.cells) for group in found.values()}) > 1:
        raise ValueError(f"'{name}' could be any of several sets: write {' or '.join(map(repr, list(found)[:10]))}")
    return list(next(iter(found.values())).cells)


def regions_of(
    file: MeshFile | None, stored: Mapping[str, list[int]] | None, names: Iterable[str]
) -> dict[str, list[int]]:
    """The cells of each of these materials: from the file, or else as a checked case has stored them."""
    regions, owners = {}, dict[int, str]()
    for name in names:
        with naming(f"materials.{name}"):
            if file is None and name not in (stored or ()):
                raise ValueError("the mesh has no region of this name")
            regions[name] = (stored or {})[name] if file is None else find_region(file, name)
            if shared := owners.keys() & regions[name]:
                raise ValueError(f"its set shares {len(shared):,} elements with '{owners[min(shared)]}'")
        owners |= dict.fromkeys(regions[name], name)
    return regions


def _as_likely(best: Group, other: Group, name: str, use: Use) -> bool:
    if other.kind == best.kind or other.instance != best.instance:
        return True
    # A point can be held or pulled as well as a curve, unless it is a part of the curve whose name it has.
    return use == "nodes" and other.kind == "point" and (name.isdigit() or not set(other.nodes) <= set(best.nodes))
