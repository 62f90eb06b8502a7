"""What a table's driver must know of the body that it is read for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from regressions.axes import Choice


@dataclass(frozen=True)
class Tip:
    name: str
    position: complex
    crack: str
    crack_length: float
    modulus: float  # E′
    flow_stress: float  # infinite in an elastic material
    clearance: float  # to the nearest boundary, load or bend
    size_factor: float  # J dominates while the clearance is this many times J/σy
    ligament: float  # straight ahead, to the nearest surface
    count: int = 1  # 2 if it stands for its mirror image too


@dataclass(frozen=True)
class Body:
    """It is the table's body at `point`, with every length times `size` and every stress times `load`."""

    tips: Sequence[Tip]
    load_name: str
    point: Mapping[str, Choice]  # less the load
    size: float = 1.0
    load: float = 1.0
    yield_stresses: Mapping[str, float] = field(default_factory=dict)  # by region, of the metals that yield
    elastic_J: bool = False  # whether it is assessed by the elastic J although it yields
    has_elasticity: bool = True  # which a pure power law lacks
    may_touch: bool = True  # whether the faces of its cracks may press on each other
    can_collapse: bool = True  # which a body that is only moved cannot
    edge: float = math.inf  # the size of crack at which nothing is left of it
