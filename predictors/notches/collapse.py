"""Limit loads of notched plates of a perfectly plastic von Mises metal, as nominal stress over the yield stress.

`bending` is the share of the nominal stress that is bending. The plates are long, and their ends are free to rotate.
"""

import math

from predictors.plates.collapse import PLANE_STRAIN_GAIN, collapse_stress, is_plane_strain

PLAIN_ERROR, V_NOTCH_ERROR = 0.01, 0.04  # relative; `python benchmarks/notch_collapse.py` measures both


def plain_section(state: str, bending: float, depth_ratio: float = 0.0) -> float:
    """Of the strip that is left beside a notch, with no help from the metal round it: (N/N_L)² + M/M_L = 1."""
    ligament = 1 - depth_ratio
    force, moment = (1 - bending) / ligament, (2 * (1 - bending) * depth_ratio + 2 * bending / 3) / ligament**2
    return 2 / (moment + math.hypot(moment, 2 * force)) * (PLANE_STRAIN_GAIN if is_plane_strain(state) else 1)


def v_notch(state: str, bending: float, depth_ratio: float, opening_angle: float) -> float:
    """The plain section's load, times the constraint that the metal beside the notch adds to it.

    The constraint is that of an edge crack in tension (Miller 1988) whose ligament has the same ratio of moment to
    force. It is less at a shallow notch and at a wide one, by two bounds that are fitted to our limit analyses.
    """

    def of_crack(ratio: float) -> float:
        return float(collapse_stress("edge-crack", state, ratio)) / plain_section(state, 0.0, ratio)

    moment = (1 - bending) * depth_ratio + bending / 3
    alike = min(moment / (moment + (1 - bending) * (1 - depth_ratio)), 0.999)
    most_constrained, power = (0.45, 3.3) if is_plane_strain(state) else (0.2, 12)
    shallow = 1 + depth_ratio * (1.15 + 2.4 * bending * (1 - bending))
    wide = 1 + (of_crack(max(alike, most_constrained)) - 1) * (1 - (opening_angle / 180) ** power)
    return plain_section(state, bending, depth_ratio) * min(of_crack(alike), shallow, wide)
