"""What a weld adds to a load: its usual residual stresses, by name, and the bending of its misalignment."""

from typing import Annotated

from pydantic import BeforeValidator, ValidationInfo

from caveats import Caveat
from predictors.curves.reference_stress import proof_stress
from studies.schema.quantities import Stress
from studies.schema.readings import Reading
from studies.schema.section import note_reading

# Over the yield stress, in BS 7910:2013. The last is along the weld, and so acts on a crack that lies across it.
RESIDUAL_SHARES = {"as-welded": 1.0, "heat-treated": 0.2, "heat-treated-along": 0.3}


def named_residual(value: object, info: ValidationInfo) -> object:
    """The stress that a name stands for, and anything else as it is."""
    name = value.strip().lower().replace(" ", "-").replace("_", "-") if isinstance(value, str) else None
    if name not in RESIDUAL_SHARES:
        return value
    material = (info.context or {}).get("material")
    if material is None or material.reference_stress is None:
        raise ValueError(f'"{name}" is a share of the yield stress, so it needs a [material] that yields')
    stress = round(RESIDUAL_SHARES[name] * proof_stress(material.metal), 1)
    note_reading(
        info, Reading("", warnings=[Caveat("assumed", f"the residual stress {name} is an even {stress:g} MPa")])
    )
    return stress


def offset_bending(misalignment: float | None, thickness: float) -> float:
    """Over the membrane stress, where two equal walls that are free to turn are joined with this offset."""
    if (misalignment or 0) >= thickness:
        raise ValueError(f"load.misalignment must be less than the thickness, {thickness:g}")
    return 3 * (misalignment or 0) / thickness


ResidualStress = Annotated[Stress, BeforeValidator(named_residual)]
