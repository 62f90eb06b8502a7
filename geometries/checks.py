"""Checks of dimensions that every specimen shares."""

import math

from geometries.memory import allowance

MIN_REFINEMENT = 0.25
# Peak memory of a solve for each unknown, with a margin. All but the last may yield.
BYTES_PER_UNKNOWN = {"plane": 10_000, "solid": 45_000, "elastic tetrahedra": 8_000}


def require_positive(**dimensions: float) -> None:
    for name, value in dimensions.items():
        if not (math.isfinite(value) and value > 0):
            raise ValueError(f"{name} must be a finite number above 0, not {value}")


def require_between(name: str, value: float, low: float, high: float) -> None:
    if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
        raise ValueError(f"{name} must be between {low:g} and {high:g}, not {value:.4g}")


def require_ligament(crack_length: float, width: float) -> None:
    if crack_length >= width:
        raise ValueError(f"crack_length ({crack_length:g}) must be less than width ({width:g})")


def require_refinement(refinement: float) -> None:
    require_between("refinement", refinement, MIN_REFINEMENT, 1e6)


def require_memory(unknowns: float, body: str) -> None:
    """Refuse, before meshing, a model whose solve cannot fit the memory that this process may use."""
    needed, (allowed, limit) = unknowns * BYTES_PER_UNKNOWN[body], allowance()
    if needed > allowed:
        raise ValueError(
            f"a mesh of about {unknowns:,.0f} unknowns needs about {needed / 2**30:,.2f} GB of memory and {limit} "
            f"{allowed / 2**30:,.2f} GB: lower the refinement"
        )
