from .materials.base import Elastic
from .materials.isotropic import Bilinear, PerfectlyPlastic, PowerLaw, RambergOsgood, Tabulated
from .plane_cracks import SolveError, solve
from .surface_cracks import solve_front

__all__ = [
    "Bilinear",
    "Elastic",
    "PerfectlyPlastic",
    "PowerLaw",
    "RambergOsgood",
    "SolveError",
    "Tabulated",
    "solve",
    "solve_front",
]
