"""A checked case from a specimen, a material and keywords, as a Python caller has them."""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from fem.materials import Bilinear, Chaboche, Elastic, PerfectlyPlastic, PowerLaw, RambergOsgood, Tabulated
from fem.materials.base import Material
from geometries import Cruciform, EdgeCrackPlate, Pipe, SurfaceCrackPlate
from geometries.declaration import Declared
from geometries.specimens.joint import Joint
from geometries.specimens.notched_body import NotchedBody
from geometries.specimens.plates import Plate
from studies.cases.kinds import family_name, family_named
from studies.cases.notches.calibrating import CalibratedMetal
from studies.cases.notches.case import BodyCase, JointCase
from studies.cases.own_part import Part
from studies.output.files import plain
from studies.schema.section import CaseSection, Section, nearest, validate
from studies.sections.material import MaterialSection
from studies.sections.specimen import section_for

TABLES = "load", "assessment", "solver", "output"
METAL_KEYS = "W_c", "idealisation"  # of a notched body's material, which are no part of its law


def _law_keys(law: Material, cyclic_keys: bool) -> dict[str, Any] | None:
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


def _of_the_specimen(specimen: Declared, keys: dict[str, Any]) -> dict[str, Any]:
    """The keys, with those that a case file has outside [specimen] and that this specimen holds itself."""
    own: dict[str, Any] = {}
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


def _tables(case: type[Section], keys: Mapping[str, Any]) -> dict[str, Any]:
    """Each keyword in the table that has it."""
    sections = {
        table: cast(type[Section], case.model_fields[table].annotation) for table in TABLES & case.model_fields.keys()
    }
    homes = {key: table for table, section in sections.items() for key in section.model_fields}
    tables: dict[str, Any] = {"load": {}}
    for key, value in keys.items():
        if key not in homes:
            raise ValueError(f"unknown keyword '{key}': {nearest(key, sorted(homes))}")
        if value is not None:
            tables.setdefault(homes[key], {})[key] = plain(value)
    return tables


def _part_case(part: Part, material: Material, keys: dict[str, Any], closed_form: bool) -> CaseSection:
    from studies.cases.parts.case import PartCase

    regions: Mapping[str, Material] = keys.pop("materials", None) or {}
    more = {key: keys.pop(key) for key in METAL_KEYS if key in keys}
    cyclic = not closed_form and any(keys.get(key) is not None for key in ("maximum", "blocks"))

    def table(law: Material) -> dict[str, Any]:
        if not isinstance(law, Material):
            raise ValueError(f"materials must map names to materials, such as cracktip.Elastic, not {law!r}")
        if closed_form and _law_keys(law, False) is None:
            raise ValueError(f"no closed form takes a {type(law).__name__} material: use solve")
        if cyclic and isinstance(law, CalibratedMetal):
            return law.table | more
        return dict(plain(_law_keys(law, cyclic) or _stand_in(law))) | more

    def own(section: MaterialSection, law: Material) -> MaterialSection:
        """Under cycles a law of ours hardens as its table would, which for a bilinear one is kinematically."""
        by_table = cyclic and (isinstance(law, CalibratedMetal) or _law_keys(law, True) is not None)
        return section if by_table and not isinstance(law, Tabulated) else section.standing_for(law)

    tables = {"material": table(material), "materials": {name: table(law) for name, law in regions.items()}}
    case = validate(PartCase, {"specimen": part.keys, **tables, **_tables(PartCase, keys)})
    others = {name: own(case.materials[name], law) for name, law in regions.items()}
    return case.model_copy(update={"material": own(case.material, material), "materials": others})


def case_of(
    specimen: Declared | Part, material: Material, keys: Mapping[str, Any], closed_form: bool = False
) -> CaseSection:
    """`keys` are those of a case's tables other than [specimen] and [material]. `weld` is a second material."""
    if isinstance(specimen, Part):
        return _part_case(specimen, material, dict(keys), closed_form)
    if not isinstance(specimen, Declared):
        raise ValueError(f"a {type(specimen).__name__} is no specimen: give one such as cracktip.CenterCrackPlate")
    notched = isinstance(specimen, NotchedBody)
    if notched:  # it may be of a kind that no case file can name
        case_type: type[CaseSection] = JointCase if isinstance(specimen, Joint) else BodyCase
    else:
        case_type = family_named(family_name(type(specimen))).case_type(specimen.kind)
    rest = _of_the_specimen(specimen, dict(keys))
    laws = {"material": material}
    if "weld" in case_type.model_fields and rest.get("weld") is not None:
        laws["weld"] = rest.pop("weld")
    more = {key: rest.pop(key) for key in METAL_KEYS if notched and key in rest}
    known = {table: _law_keys(law, notched) for table, law in laws.items()}
    if closed_form and not notched and known["material"] is None:
        raise ValueError(f"no closed form takes a {type(material).__name__} material: use solve")
    tables = {table: plain(known[table] or _stand_in(law)) | more for table, law in laws.items()}
    if notched and any(rest.get(key) is not None for key in ("maximum", "blocks")):
        calibrated = {table: law.table for table, law in laws.items() if isinstance(law, CalibratedMetal)}
        if more and len(calibrated) == len(laws):
            raise ValueError(f"a calibrated metal has its own critical work and law, so leave out {', '.join(more)}")
        known, tables = known | calibrated, tables | calibrated
    case = validate(case_type, {"specimen": section_for(specimen), **tables, **_tables(case_type, rest)})
    # A table can only come near some laws, and the solve is to have the caller's own.
    near = {table: law for table, law in laws.items() if known[table] is None or isinstance(law, Tabulated)}
    return case.model_copy(update={table: vars(case)[table].standing_for(law) for table, law in near.items()})
