"""What a surface crack adds to a life: factors on its rates, its ligament, and whether a pipe leaks or breaks."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from assessments.leak import leak_or_break
from assessments.life import Grown
from assessments.verdict import FRACTURE
from caveats import Caveat
from driving import MAIN, Floats
from geometries.specimens.pipe import long_length
from predictors.biaxial_growth import BiaxialRates
from predictors.fatigue import Crack
from predictors.fatigue.cracks import BREAKTHROUGH, COLLAPSE, END_OF_RANGE, J_C
from predictors.fatigue.life import TOUGHNESS
from predictors.solids.driver import FlawDriver
from predictors.solids.elastic import ElasticFlaw
from predictors.solids.flaws import ThroughFlaw
from predictors.surface.driver import SurfaceDriver
from studies.cases.surface.case import Case
from studies.cases.surface.predicting import keys_at
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing

THROUGH_STOPS = BREAKTHROUGH, COLLAPSE, TOUGHNESS, J_C
RESTRAINTS = {
    "restrained": "The ligament's collapse load assumes that the wall is restrained from bending; "
    'fatigue.bending_restraint = "free" gives the lower load of a pin-jointed plate.',
    "free": "The ligament's collapse load is that of a wall that is free to bend.",
}


def biaxial_rates(case: Case, driver: SurfaceDriver) -> BiaxialRates | None:
    if not case.biaxialities[0]:
        return None
    lengths = case.assessment.beta_distance, case.assessment.averaging_radius
    return BiaxialRates(driver, case.spectrum[0].maximum, lengths, bool(case.fatigue.biaxial_credit))


def _checks_ligament(case: Case) -> bool:
    """With a toughness, J says when the ligament gives way."""
    return bool(case.criteria.metals) and (case.J_c is None or case.fatigue.bending_restraint is not None)


def surface_crack(case: Case, driver: SurfaceDriver, crack: Crack, biaxial: BiaxialRates | None) -> Crack:
    keys, orientation = case.fatigue, case.wall.orientation
    if orientation == "axial" and keys.bending_restraint:
        raise ValueError("fatigue.bending_restraint is not for an axial crack")
    deepest = min(crack.largest[0], case.shape.thickness)
    for face in filter(None, (case.face_stress, case.cycled_face_stress)):
        face(np.array([0, deepest]))  # which refuses a profile that falls short
    if keys.n is None:  # with no single n, the factor goes on ΔK, which is the same for a power law
        crack = replace(crack, surface_factor=keys.surface_factor)
    on_surface = keys.surface_factor ** (keys.n or 0)

    def factors(sizes: Floats) -> Floats:
        ones = np.ones(sizes.shape[1])
        return np.array([biaxial(sizes) if biaxial else ones, on_surface * ones])

    crack = replace(crack, rate_factor=factors if biaxial or on_surface != 1 else None)
    if not _checks_ligament(case):
        return crack
    loads = partial(driver.ligament_loads, case.criteria.metals[MAIN].flow_stress, keys.bending_restraint == "free")
    return replace(crack, limits={BREAKTHROUGH if orientation else COLLAPSE: loads})


def surface_report(case: Case, driver: SurfaceDriver, grown: Grown, biaxial: BiaxialRates | None) -> Result:
    method, life = driver.crack.method, grown.life
    notes = [f"K is from table {case.wall.table}."] if method == "table" else []
    if _checks_ligament(case) and case.wall.orientation != "axial":
        notes.append(RESTRAINTS[case.fatigue.bending_restraint or "restrained"])
    data: JsonObject = {"method": method}
    warnings, figures, depths = driver.crack.caveats, {}, (driver.size[0], life.size[0])
    for name, face in (("cycled-face-stress", case.cycled_face_stress), ("face-stress", case.face_stress)):
        if face:
            figures[name] = partial(face.draw, crack_depths=depths)
    if biaxial:
        factors = biaxial(life.curve_sizes)
        data["rate_factor"] = {"first": float(factors[0]), "last": float(factors[-1])}
        warnings += biaxial.warnings(life)
    return Result("", data, warnings, notes=notes, figures=figures).joined(_leak_report(case, driver, grown))


def _through_cracks(driver: SurfaceDriver, c: float, loads: Iterable[float]) -> list[FlawDriver]:
    """With straight fronts, and each load as its 1. Beyond the depth of its profile, a face stress stays as it was."""
    crack, wall = driver.crack, replace(driver.crack.wall, side="inside")
    is_axial = wall.orientation == "axial"
    c *= 1 if is_axial else wall.mean_radius / crack.wall.cracked_radius
    long = long_length(wall.inner_radius, wall.thickness, c, is_axial)
    flaw = ThroughFlaw(wall=wall, length=crack.length, long=long, a=wall.thickness, c=c)
    elastic = ElasticFlaw(flaw, crack.poisson_ratio, crack.tables)

    def under(load: float) -> FlawDriver:
        face = driver.face_at(load)
        from_bore = face if face is None or crack.wall.side == "inside" else lambda depth: face(wall.thickness - depth)
        return FlawDriver(elastic, driver.metal, driver.loads_at(load), {}, from_bore)

    return [under(load) for load in loads]


def _leak_report(case: Case, driver: SurfaceDriver, grown: Grown) -> Result:
    """At the worse end of the load's range. The through crack is as long as the surface crack had become."""
    last, warnings = grown.life, []
    if last.stop == END_OF_RANGE and grown.unlimited is not None:
        last = grown.unlimited
        text = "the through crack's length is that of growth on to the far face, by K beyond its range"
        warnings.append(Caveat("extrapolated", text))
    if last.stop not in THROUGH_STOPS or case.wall.orientation is None:
        return Result("", {})
    spectrum, c = case.spectrum[0], last.size[1]
    if case.wall.endless:
        note = "The crack has no end, so the pipe breaks once it is through the wall."
        return Result("", {"leak_before_break": {"verdict": "break", "half_length": c}}, warnings, notes=[note])
    cracks = _through_cracks(driver, c, (spectrum.maximum, spectrum.minimum))
    opened = [each for each in cracks if each.elastic_J(1.0) and not each.is_pressed_shut(1.0)]
    leak = leak_or_break(opened or cracks[:1], case.criteria, collapsed=last.stop == COLLAPSE)
    through, critical = cast(FlawDriver, leak.worst), leak.critical
    K, flaw = through.K(through.pattern, through.held_face), through.flaw
    found: JsonObject = {"verdict": leak.verdict, "half_length": c}
    found["critical_half_length"] = critical.size and critical.size[0] * c / flaw.c
    found["critical_half_length_error"] = critical.error
    found["bulging_factor"] = float(np.mean(through.K({}, np.ones_like).values / flaw.unit_K(flaw.places)))
    found |= keys_at("K", K, int(K.values.argmax()))
    toughness = min(case.toughnesses, key=lambda key: case.toughnesses[key], default="")
    loads = {toughness if way == FRACTURE else way: each for way, each in leak.loads.loads.items()}
    for name, each in loads.items():
        found |= {f"{name}_ratio": 1 / each.load if each.found else None, f"{name}_ratio_error": each.error}
    failed = " and ".join([name for name, each in loads.items() if (each.found or math.inf) <= 1] or ["collapse"])
    outcomes = {"leak": "stands, so the pipe leaks", "break": f"runs by {failed}, so the pipe breaks"}
    note = (
        f"The through crack that is left, {2 * c:.4g} mm long, {outcomes.get(leak.verdict, 'was not fully assessed')}."
    )
    warnings += [Caveat("method", f"leak or break was not decided: {leak.doubt}")] if leak.doubt else []
    shown = listing(
        "leak-before-break", [found], "Leak or break", [key for key in found if not key.endswith("ratio_error")]
    )
    return Result(
        "",
        {"leak_before_break": found},
        warnings,
        notes=[f"{note} Its K is from table {flaw.table}."],
        listings=[shown],
    )
