"""What the β and γ tables add to the prediction of a bilinear plate in biaxial tension."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from caveats import Caveat
from geometries import Pipe
from predictors.arrays import Numbers
from predictors.biaxial import GAMMA_CAVEAT, NEAR, DeepestPoint, poisson_caveats
from predictors.surface.driver import SurfaceDriver
from studies.cases.surface.case import Case
from studies.cases.surface.listings import Step

LARGEST_CRACKED_SHARE = 0.05  # of the section; the tables come from a plate so wide that it is under 1%


def is_tabulated(case: Case) -> bool:
    hardens = case.material.law_name == "bilinear" and bool(case.material.hardening_modulus)
    return hardens and not (isinstance(case.shape, Pipe) or case.bends or case.face_stress or case.cycled_face_stress)


def deepest(case: Case, driver: SurfaceDriver, stress: Numbers, ratio: float) -> DeepestPoint:
    part, material, assessment = case.shape, case.material, case.assessment
    sizes = part.crack_depth, part.crack_half_length, part.thickness
    law = case.yield_stress or 0, (material.hardening_modulus or 0) / material.youngs_modulus
    lengths = assessment.beta_distance, assessment.averaging_radius
    use = driver.crack.tables, driver.extrapolate
    return DeepestPoint(stress, ratio, *sizes, *law, part.section_width, *lengths, *use, material.poisson_ratio)


def tip_values(point: DeepestPoint) -> Step:
    values = {"beta_distance": point.distance, "averaging_radius": point.radius, "beta": point.beta}
    values |= {"plastic_zone_height": point.plastic_zone_height, "peak_mises": point.peak_mises, "gamma": point.gamma}
    values |= {"beta_ratio": point.beta_ratio, "gamma_ratio": point.gamma_ratio, "rate_factor": point.rate_factor}
    beta, gamma, height = (float(point.error(name)) for name in ("beta", "gamma", "zone_height"))
    errors = {"beta": beta, "gamma": gamma, "plastic_zone_height": height, "peak_mises": math.hypot(gamma, height)}
    each = math.sqrt(2) if point.biaxiality else 0.0  # a ratio is of two values from a table, or is exactly 1
    errors |= {"beta_ratio": each * beta, "gamma_ratio": each * gamma, "rate_factor": each * math.hypot(beta, gamma)}
    known = not point.outside()
    stated = {f"{name}_error": error if known else None for name, error in errors.items()}
    return {name: float(value) for name, value in values.items()} | stated


def table_caveats(case: Case) -> Iterator[Caveat]:
    part = case.shape
    yield from poisson_caveats(case.material.poisson_ratio)
    share = math.pi / 2 * part.crack_depth * part.crack_half_length / part.thickness / part.section_width
    if share > LARGEST_CRACKED_SHARE:
        yield Caveat(
            "closed-form",
            f"the crack takes {share:.0%} of the section and the tables are for a wide plate: near general yield they "
            "give too low a γ",
        )
    if (case.assessment.beta_distance or 0) > NEAR * part.crack_depth:
        text = f"beyond a beta_distance of {NEAR:g}·crack_depth table beta is less accurate: see beta_error"
        yield Caveat("closed-form", text)
    if any(case.biaxialities):
        yield GAMMA_CAVEAT


def beta_curve(point: DeepestPoint, crack_depth: float) -> list[Step]:
    scale = float(point.zone_scale)
    distances = np.geomspace(0.005 * scale, min(scale, NEAR * crack_depth), 60)
    beta = replace(point, beta_distance=distances).beta
    return [{"distance": r, "beta": value} for r, value in zip(distances.tolist(), beta.tolist(), strict=True)]


class Tips:
    """β and γ of the steps at these levels and biaxialities. Unless `required`, a step beyond the tables has none."""

    def __init__(
        self, case: Case, driver: SurfaceDriver, levels: Sequence[tuple[float, float]], required: bool
    ) -> None:
        self.warnings: list[Caveat] = []
        found: list[Step] = []
        last: dict[float, tuple[float, DeepestPoint]] = {}
        for level, ratio in levels:
            point = deepest(case, driver, level, ratio)
            if (problems := point.outside()) and not (required or driver.extrapolate):
                text = f"at {case.label(level, ratio)} there is no β or γ: {'; '.join(problems)}"
                self.warnings.append(Caveat("not-found", text, "β and γ"))
                found.append({})
                continue
            self.warnings += [Caveat("extrapolated", problem) for problem in problems]
            found.append(tip_values(point))
            last[ratio] = level, point
        self.warnings += table_caveats(case) if last else []
        blank = {key: None for values in found for key in values}
        self.values = [blank | values for values in found]
        self.curves = [
            case.step_loads(level, ratio) | row
            for ratio, (level, point) in last.items()
            for row in beta_curve(point, case.shape.crack_depth)
        ]
