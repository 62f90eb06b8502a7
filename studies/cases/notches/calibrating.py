"""A calibration on its own, with no joint to solve."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from fem.materials import Chaboche
from studies.json_types import JsonObject, JsonView
from studies.output.notches.calibration import account
from studies.output.result import Result
from studies.schema.document import as_data, read_toml
from studies.schema.readings import with_readings
from studies.schema.section import Section, any_case, validate
from studies.sections.notch_material import NotchMaterial


class CalibratedMetal(Chaboche):
    """Chaboche's law, with the [material] table that gives both it and its critical work.

    It is no dataclass of its own, so that `replace` cannot part the law from the work that was fitted to it.
    """

    def __init__(self, law: Chaboche, table: JsonObject) -> None:
        voce = law.saturation_stress, law.saturation_rate
        super().__init__(law.youngs_modulus, law.poisson_ratio, law.yield_stress, law.back_stresses, *voce)
        self.table = table

    def at(self, **keys: Any) -> NoReturn:
        raise ValueError("a calibrated metal's law belongs with its critical work: calibrate it again")


class OneMetal(Section):
    material: NotchMaterial


def calibrate_in_case(path: Path, weld: bool) -> tuple[CalibratedMetal, Result]:
    name = "weld" if weld else "material"
    if not isinstance(table := any_case(read_toml(path), name), dict):
        raise ValueError(f"the [{name}] table is missing")
    return calibrate_metal(table, path.parent)


def calibrate_metal(material: JsonView, folder: Path = Path()) -> tuple[CalibratedMetal, Result]:
    """From a [material] table that has `strain_life`."""
    checked = validate(OneMetal, {"material": material}, folder)
    if (fit := checked.material.calibrated) is None:
        raise ValueError("there is no strain_life to calibrate on; `cracktip init calibrated-joint` has one")
    result = replace(account("metal", fit), inputs=as_data(checked))
    metal = CalibratedMetal(checked.material.cyclic(fit), as_data(checked.material))
    return metal, with_readings(result, checked.readings)
