"""A Python caller's keywords as the keys of a case's tables, in place of any that a file gives."""

import copy
import os
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, get_args

from geometries.specimens import declared
from spelling.hints import nearest
from studies.json_types import JsonObject
from studies.schema.dotted_keys import MISSING, get_key, leaves, with_key
from studies.schema.section import CaseSection, Section
from studies.sections.cyclic_load import CyclicKeys, is_cyclic
from studies.sections.specimen import section_of

TABLES = "load", "assessment", "solver", "fatigue", "output", "growth", "crack", "specimen", "material"
# One of each group takes the place of the others, with the keys that go only with those.
ALTERNATIVES = [
    ("stress", "force", "displacement", "limit_ratio", "collapse_ratio", "load_level"),
    ("ratio", "minimum"),
    ("residual_stress", "residual_ratio"),
    ("mode", "degree_of_bending"),
    ("J_c", "K_c", "K_Ic", "CTOD_c", "charpy", "master_curve"),
    ("resistance", "resistance_curve"),
    ("tangent_modulus", "hardening_ratio"),
    *{
        (one.in_place_of, *(other.key for other in each.alternatives() if other.in_place_of == one.in_place_of))
        for each in declared().values()
        for one in each.alternatives()
    },
]
CYCLES = {"maximum": ("minimum", "ratio"), "blocks": (), "history": ("scale", "column", "decimal", "sheet")}


def as_typed(value: Any) -> Any:
    """In the types of TOML. A file is named by its whole path, so that it is found from any folder."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(key): as_typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_typed(item) for item in value]
    is_file = isinstance(value, os.PathLike) or (isinstance(value, str) and "." in value and os.path.isfile(value))
    return os.path.abspath(value) if is_file else value


class Keyed:
    """An object that is one table of a case file. It is checked when it is made."""

    fixed: ClassVar[JsonObject] = {}

    def __init__(self, **keys: Any) -> None:
        self.keys: JsonObject = self.fixed | as_typed({key: x for key, x in keys.items() if x is not None})
        self._check()

    def _check(self) -> None:
        raise NotImplementedError

    def at(self, **keys: Any) -> Self:
        """The same with other values of some of its keys. None takes a key out."""
        other = copy.copy(self)
        for key, value in keys.items():
            other.keys = _set({"": other.keys}, "", key, as_typed(value))[""]
        other._check()
        return other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Keyed) and self.keys == other.keys

    def __repr__(self) -> str:
        keys = (f"{key}={value!r:.60}" for key, value in self.keys.items() if key not in self.fixed)
        return f"{type(self).__name__}({', '.join(keys)})"


def _set(data: JsonObject, table: str, key: str, value: Any) -> JsonObject:
    displaced = [other for group in ALTERNATIVES if key in group for other in group]
    displaced += ["service_temperature"] * ("master_curve" in displaced and key != "master_curve")
    if key in CYCLES:
        displaced += [each for other, own in CYCLES.items() if other != key for each in (other, *own)]
    for other in displaced if value is not None else ():
        if get_key(data, f"{table}.{other}") is not MISSING:
            data = with_key(data, f"{table}.{other}", MISSING)
    return dict(with_key(data, f"{table}.{key}", MISSING if value is None else value))


def with_value(data: JsonObject, key: str, value: Any) -> JsonObject:
    """A whole dotted key, in place of any that it is an alternative to."""
    table, _, name = key.rpartition(".")
    return with_key(data, key, value) if "." in table else _set(data, table, name, value)


def _tables_of(case: type[CaseSection], command: str) -> list[str]:
    order = [table for table in TABLES if table != "solver"] + ["solver"] if command == "life" else TABLES
    return [table for table in order if table in case.model_fields]


def all_keys(case: type[CaseSection], data: JsonObject, command: str) -> list[str]:
    """Those that its tables take, and any deeper ones that it has."""
    own = [f"{table}.{key}" for table in _tables_of(case, command) for key in _keys_of(case, table, data)]
    return [*own, *(key for key, _ in leaves(data) if key.count(".") > 1)]


def _keys_of(case: type[CaseSection], table: str, data: JsonObject) -> list[str]:
    if table == "fatigue":  # its code is slow to import, and a case's field does not name it
        from studies.sections.fatigue.fatigue_section import FatigueSection

        return list(FatigueSection.model_fields)
    given, annotation = get_key(data, table), case.model_fields[table].annotation
    if table == "specimen" and not isinstance(given, Mapping):
        return []  # an object has its own
    if table == "specimen" and (kind := str(get_key(given, "kind")).strip().lower()) in declared():
        return list(section_of(declared()[kind].chosen(given)).model_fields)
    if annotation is Any:  # the load of a table of K
        return list(CyclicKeys.model_fields)
    sections = (each for each in (annotation, *get_args(annotation)) if isinstance(each, type))
    return [key for section in sections if issubclass(section, Section) for key in section.model_fields]


def _home(case: type[CaseSection], data: JsonObject, key: str, tables: Sequence[str]) -> str:
    """The table that has the key already, or else the first that takes it."""
    for table in tables:
        if isinstance(given := get_key(data, table), Mapping) and key in given:
            return table
    if "specimen" in tables and get_key(data, f"specimen.parameters.{key}") is not MISSING:
        return "specimen.parameters"
    if home := next((table for table in tables if key in _keys_of(case, table, data)), None):
        return home
    allowed = {key for table in tables for key in _keys_of(case, table, data)}
    raise ValueError(f"unknown keyword '{key}': {nearest(key, sorted(allowed))}")


def _stands_for_list(data: JsonObject, key: str, value: Any) -> bool:
    return isinstance(get_key(data, f"load.{key}"), list) and isinstance(as_typed(value), int | float | str)


def with_keywords(
    case: type[CaseSection], data: JsonObject, keywords: Mapping[str, Any], command: str, fixed: Sequence[str] = ()
) -> JsonObject:
    """A keyword is a key, a table's name with a dictionary of its keys, or a growth law. None takes a key out.

    The tables in `fixed` only stand for objects, and take no keywords.
    """
    tables = [table for table in _tables_of(case, command) if table not in fixed]
    if isinstance(law := keywords.get("law"), Keyed):
        data = _with_law(data, law)
    settings: list[tuple[str, str, Any]] = []
    for key, value in keywords.items():
        if key == "scatter" and isinstance(value, Mapping) and all(isinstance(x, Mapping) for x in value.values()):
            data = with_key(data, key, as_typed(value))  # whose keys have dots of their own
        elif key in case.model_fields and key != "scatter" and isinstance(value, Mapping):
            data = with_key(data, key, {}) if get_key(data, key) is MISSING else data
            settings += [(key, name, item) for name, item in value.items()]
        elif not isinstance(value, Keyed):
            settings.append((_home(case, data, key, tables), key, value))
    if is_cyclic(get_key(data, "load")):  # beside which only a list gives steps
        settings = [
            (table, key, [value] if table == "load" and _stands_for_list(data, key, value) else value)
            for table, key, value in settings
        ]
    # What one keyword displaces must not be another keyword, so that the case refuses two that contradict each other.
    for table, key, value in settings:
        if value is not None or get_key(data, table) is not MISSING:
            data = _set(data, table, key, as_typed(value))
    for table, key, value in settings:
        data = data if value is None else with_key(data, f"{table}.{key}", as_typed(value))
    return data


def _with_law(data: JsonObject, law: Keyed) -> JsonObject:
    """In place of a file's own law, whose toughness stays unless this one has its own."""
    from studies.sections.fatigue.law_section import LawSection

    of_law = {key.lower() for key in LawSection.model_fields if key != "K_c" or key in law.keys}
    given = get_key(data, "fatigue")
    kept = {key: x for key, x in given.items() if key.lower() not in of_law} if isinstance(given, Mapping) else {}
    return dict(with_key(data, "fatigue", kept | law.keys))
