"""Vansovich's biaxial fatigue tests on cruciform specimens, with the values that he computed for them."""

from dataclasses import dataclass

THICKNESS = 10.0
BIAXIALITIES = 0.9, -0.9


@dataclass(frozen=True)
class Experiment:
    name: str
    yield_stress: float
    stress: float
    crack_depth: float
    beta_distance: float
    beta_ratio: float  # published, at λ = +0.9
    gamma_ratio: float  # published, at λ = −0.9
    measured_rates: tuple[float, float]  # over that at λ = 0, for each of BIAXIALITIES
    # The publication gives none of these. Young's modulus has no effect on β or γ.
    aspect_ratio: float = 1.0
    hardening_ratio: float = 0.01
    poisson_ratio: float = 0.3
    cruciform: bool = False


EXPERIMENTS = (
    Experiment("AK6", 240, 120, 5, 0.07, 3.93 / 2.58, 593 * 0.049 / (507 * 0.038), (0.172 / 0.116, 0.074 / 0.116)),
    Experiment("steel 20", 250, 150, 6, 0.2, 3.33 / 2.19, 495 * 0.171 / (422 * 0.121), (0.268 / 0.173, 0.108 / 0.173)),
)
