"""A checked case from what a Python caller has: a specimen or a case file, materials, and keywords."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem.materials import Bilinear, Chaboche, Elastic, PerfectlyPlastic, PowerLaw, RambergOsgood, Tabulated
from fem.materials.base import Material
from geometries import Cruciform, EdgeCrackPlate, Pipe, SurfaceCrackPlate
from geometries.declaration import Declared, keys_of
from geometries.specimens.joint import Joint
from geometries.specimens.notched_body import NotchedBody
from geometries.specimens.plates import Plate
from studies.cases.keywords import Keyed, as_typed, with_keywords
from studies.cases.kinds import case_type_of, cracked_joint_type, family_name, family_named
from studies.cases.notches.calibrating import CalibratedMetal
from studies.cases.notches.case import BodyCase, JointCase, NotchCase
from studies.json_types import JsonObject
from studies.schema.document import as_data, read_toml
from studies.schema.dotted_keys import MISSING, get_key, with_key
from studies.schema.section import CaseSection, any_case, validate
from studies.sections.cyclic_load import is_cyclic
from studies.sections.specimen import section_for

METAL_KEYS = "W_c", "idealisation"  # of a notched body's material, which are no part of its law
Source = Declared | Keyed | str | Path
AnyMaterial = Material | Keyed


def _law_keys(law: Material, cyclic_keys: bool) -> JsonObject | None:
    """The [material] table of one of our own laws; None for any other."""
    keys = {name: value for name, value in vars(law).items() if name in law.__dataclass_fields__ and value is not None}
    if not law.thermal_expansion:
        del keys["thermal_expansion"]
    if type(law) in (Elastic, PerfectlyPlastic, Bilinear, RambergOsgood):
        return keys
    if type(law) is PowerLaw:
        return keys | {"law": "power-law"}
    if isinstance(law, Tabulated) and len(law.stress) > 1:
        plastic, stress = np.asarray(keys.pop("plastic_strain")), np.asarray(keys.pop("stress"))
        points = np.column_stack([plastic + stress / law.youngs_modulus, stress]).tolist()
        return keys | {"curve": [[0.0, 0.0], *points], "curve_kind": "true", "correct_curve": False}
    if type(law) is Chaboche and cyclic_keys:
        return {name: value for name, value in keys.items() if name == "poisson_ratio" or np.any(value)}
    return None


def _stand_in(law: Material) -> dict[str, float]:
    """What the dimensionless groups of a result need of any law."""
    keys = {"youngs_modulus": law.youngs_modulus, "poisson_ratio": law.poisson_ratio}
    if law.thermal_expansion:
        keys["thermal_expansion"] = law.thermal_expansion
    return keys | {"yield_stress": law.flow_stress} if np.isfinite(law.flow_stress) else keys


def _of_the_specimen(specimen: Declared, keys: JsonObject) -> JsonObject:
    """The keys, with those that a case file has outside [specimen] and that this specimen holds itself."""
    own: JsonObject = {}
    if isinstance(specimen, Plate) and specimen.weld_width is not None and "weld_stress" in keys:
        if "residual_stress" in keys:
            raise ValueError("give weld_stress or residual_stress, not both")
        own = {"residual_model": "self-balanced", "weld_width": specimen.weld_width}
        own["residual_stress"] = keys.pop("weld_stress")
    if isinstance(specimen, EdgeCrackPlate) and specimen.bending:
        own["mode"] = "bending"
    if isinstance(specimen, SurfaceCrackPlate | Cruciform | Pipe):
        own = {"tip_size": specimen.density.tip_size, "front_elements": specimen.density.front_elements}
    if isinstance(specimen, NotchedBody):
        if specimen.bending and "mode" not in keys:
            own["degree_of_bending"] = specimen.bending
        if specimen.control_radius != NotchedBody.control_radius:
            own["control_radius"] = specimen.control_radius
    return own | keys


def _start(source: Source, keys: JsonObject) -> tuple[type[CaseSection], JsonObject, Path]:
    """The type of the case, the tables that the source gives, and the folder that their files are in."""
    cracked: JsonObject = {"crack": keys["crack"]} if keys.get("crack") is not None else {}
    if isinstance(source, str | Path):
        data = read_toml(Path(source))
        both = {"crack": {**(any_case(data, "crack") or {}), **keys["crack"]}} if cracked else {}
        return case_type_of(data | both), data, Path(source).parent
    if isinstance(source, Keyed) and "kind" in source.keys:
        return case_type_of({"specimen": source.keys}), {"specimen": source.keys, "load": {}}, Path()
    if not isinstance(source, Declared):
        raise ValueError(f"a {type(source).__name__} is no specimen: give one such as cracktip.CenterCrackPlate")
    if isinstance(source, Joint):  # it may be of a kind that no case file can name
        case_type = cracked_joint_type(source.kind, keys["crack"]) if cracked else JointCase
    elif isinstance(source, NotchedBody):
        case_type = BodyCase
    else:
        case_type = family_named(family_name(type(source))).case_type(source.kind)
    return case_type, {"specimen": section_for(source), "load": {}}, Path()


def _table_of(law: AnyMaterial, notched: bool, cyclic: bool, closed_form: bool) -> tuple[JsonObject, bool]:
    """A material's table, and whether that only comes near it, so that a solve must have the caller's own law."""
    if isinstance(law, Keyed):
        return dict(law.keys), False
    if not isinstance(law, Material):
        raise ValueError(f"give a material such as cracktip.Elastic(210e3, 0.3), not {law!r}")
    if notched and cyclic and isinstance(law, CalibratedMetal):
        return dict(law.table), False
    keys = _law_keys(law, notched)
    if keys is None and closed_form:
        raise ValueError(f"no closed form takes a {type(law).__name__} material: use solve")
    return as_typed(keys or _stand_in(law)), keys is None or isinstance(law, Tabulated)


def tables_of(case: Mapping[str, Any]) -> JsonObject:
    """A case as plain data, for a study's workers. Its specimen and its materials may be objects, and `law` one too."""
    tables = {name: dict(table) if isinstance(table, Mapping) else table for name, table in case.items()}
    if isinstance(law := tables.pop("law", None), Keyed):
        tables["fatigue"] = tables.get("fatigue", {}) | law.keys

    def plain(table: Any) -> Any:
        if isinstance(table, Declared):
            return as_data(section_for(table))
        if isinstance(table, Material) and _law_keys(table, True) is None and not isinstance(table, CalibratedMetal):
            raise ValueError(f"a study's workers cannot take a {type(table).__name__} material of your own")
        if isinstance(table, Material | Keyed):
            return _table_of(table, True, True, False)[0]
        return {key: plain(value) for key, value in table.items()} if isinstance(table, dict) else table

    if isinstance(specimen := tables.get("specimen"), Declared):
        default = type(specimen)(**{key: vars(specimen)[key] for key in keys_of(type(specimen))})
        if specimen != default:
            raise ValueError("a study's specimen holds only its [specimen] keys: give bending and the like under load")
    return dict(plain(tables))


def case_of(source: Source, material: AnyMaterial | None, keywords: Mapping[str, Any], command: str) -> CaseSection:
    """`keywords` are keys of the case's tables. `weld` is a second material, and `materials` are those of regions."""
    keys = _of_the_specimen(source, dict(keywords)) if isinstance(source, Declared) else dict(keywords)
    case_type, data, folder = _start(source, keys)
    laws = {"material": material} | {f"materials.{name}": law for name, law in keys.pop("materials", {}).items()}
    if "weld" in case_type.model_fields and not isinstance(keys.get("weld"), Mapping):
        laws["weld"] = keys.pop("weld", None)
    given = {table: law for table, law in laws.items() if law is not None}
    if material is None and command != "life" and not isinstance(source, str | Path) and "material" not in keys:
        raise ValueError("give a material after the specimen, such as cracktip.Elastic(210e3, 0.3)")
    notched = issubclass(case_type, NotchCase)
    more = {key: keys.pop(key) for key in METAL_KEYS if notched and given and key in keys}
    if more and all(isinstance(law, CalibratedMetal) for law in given.values()):
        raise ValueError(f"a calibrated metal has its own critical work and law, so leave out {', '.join(more)}")
    cyclic = is_cyclic({key: x for key, x in keys.items() if x is not None}) or is_cyclic(get_key(data, "load"))
    near: dict[str, Material] = {}
    for table, law in given.items():
        own, is_near = _table_of(law, notched, cyclic, command in ("predict", "check") and not notched)
        data = with_key(data, table, own if isinstance(law, CalibratedMetal) else own | more)
        near |= {table: law} if is_near and isinstance(law, Material) else {}
    case = validate(case_type, with_keywords(case_type, data, keys, command, fixed=list(near)), folder)
    tables = dict(case)
    for table, law in near.items():
        if (section := get_key(tables, table)) is not MISSING:
            tables = with_key(tables, table, section.standing_for(law))
    return case.model_copy(update={name: tables[name] for name in {table.partition(".")[0] for table in near}})
