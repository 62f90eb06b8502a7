"""The result of a cyclic load: cycles to crack start by accumulated strain energy density."""

from cmath import rect
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from math import radians

from caveats import Caveat
from fem.analysis.cycle_jumping import Block
from fem.analysis.cycles import CriticalWork, Cycles
from fem.analysis.settings import Settings
from fem.notched_bodies import CyclicLife, cycle_to_crack
from predictors.notches.strain_life import CONFIDENCE, Calibration, band_of, shortfall
from studies.cases.notches.case import MeshedCase
from studies.cases.notches.steps import describe
from studies.json_types import JsonObject, finite_or_none
from studies.output.notches import maps
from studies.output.notches.calibration import account
from studies.output.result import Listing, Result
from studies.output.units import listing

BY_NOTCH = "damage", "W", "W_volume", "W_shape", "W_0", "work_per_cycle", "residual_stress"
SHOWN = ["notch", "damage", "damage_error", "W", "W_volume", "W_shape", "work_per_cycle", "residual_stress"]
HIGH_CYCLE = "high-cycle", "shakedown"  # the stops at which the criterion has nothing to say


def _critical(work: Calibration | float) -> CriticalWork:
    return (
        CriticalWork(work.W_1, work.exponent, work.tested[1]) if isinstance(work, Calibration) else CriticalWork(work)
    )


def cycled(case: MeshedCase, collapse: float | None, settings: Settings) -> Result:
    """A cyclic law may harden without end, so the peak is first held against the load at which the body collapses."""
    if collapse and max(map(abs, case.extremes)) >= abs(collapse):
        data = dict.fromkeys(["cycles", "cycles_error", "crack_start"]) | {"stop": "collapse", "response": "collapses"}
        unknown = any(metal.tensile_strength is None for metal in case.strengths.values())
        hint = ". That is at the yield stress: give the metal's tensile_strength" if unknown else ""
        return Result("", data, failure=f"the body collapses in the first cycle, at {describe(case, collapse)}{hint}")
    solver, works = case.solver, case.critical_works
    cycles = Cycles(
        [Block(*block) for block in case.blocks],
        {name if i else "": _critical(work) for i, (name, work) in enumerate(works.items())},
        case.control_radius,
        case.held,
        int(solver.max_cycles),
        solver.jump_cycles,
        solver.half_cycle_steps,
    )
    laws = {name: metal.under_cycles(works[name]) for name, metal in case.metals.items()}
    life = cycle_to_crack(case.geometry(), laws, cycles, settings)
    result = _work_done(case, life).joined(_life(case, life, cycles.longest_life))
    return result.joined(_criterion(case, life, {name: works[name] for name in case.own_metals}))


def _work_done(case: MeshedCase, life: CyclicLife) -> Result:
    end, run, found, radius = life.end, life.end.accumulation, life.found, case.control_radius
    notch, notes, warnings = end.notches[end.notch], [], list(life.warnings)
    rows = [
        {"notch": each.name, "W_c": finite_or_none(end.W_c[i])} | found.record(BY_NOTCH, i)
        for i, each in enumerate(end.notches)
    ]
    if life.stop in HIGH_CYCLE:  # a small damage would read as a long life
        rows = [row | dict.fromkeys(["W_c", "damage", "damage_error"]) for row in rows]
    data: JsonObject = {
        "stop": life.stop,
        "response": end.response,
        "cycles_applied": run.cycles,
        "computed_cycles": run.computed_cycles,
        "energy_balance": life.energy_balance,
        "W_c": rows[end.notch]["W_c"],
        **found.record(["ratchet_per_cycle", "W_0", "W_volume", "W_shape", "work_per_cycle"], end.notch),
        "accumulated": rows,
    }
    critical = f"W_c is {data['W_c']:.5g} MPa. " if data["W_c"] else ""
    notes.append(f"{critical}{run.computed_cycles:,} cycles were computed, any others jumped.")
    if end.response == "stable-loop":
        notes.append(f"The loop at {notch.name} is stable, and takes {data['work_per_cycle']:.3g} MPa a cycle.")
    if end.response == "ratchets":
        text = (
            f"{notch.name} ratchets: {end.unreversed:.0%} of a cycle's plastic strain "
            f"({data['ratchet_per_cycle']:.2g}) is not reversed. Jumps hold that rate; if it would die away, the life "
            "is longer (solver.jump_cycles = false)"
        )
        warnings.append(Caveat("method", text))
    start, title = life.start, f"Accumulated W, MPa, after {run.cycles:,.0f} cycles"
    crack = (start.place, start.place + rect(start.first_step, radians(start.heading))) if start else None
    return Result(
        "",
        data,
        warnings,
        life.failure,
        notes,
        [listing("accumulated", rows, f"Means within {radius:.3g} mm at the end; damage is W/W_c", SHOWN)],
        {"isolines": partial(maps.draw_isolines, life.fields, notch, radius, title, crack=crack)},
        {"fields.vtu": partial(life.fields.write_vtu, extra={} if life.stop in HIGH_CYCLE else {"damage": end.damage})},
    )


def _life(case: MeshedCase, life: CyclicLife, longest: float) -> Result:
    end, run = life.end, life.end.accumulation
    data: JsonObject = dict.fromkeys(["cycles", "cycles_error", "crack_start"])
    if life.stop in HIGH_CYCLE:
        text = (
            f"the load is beyond the low-cycle range of this criterion, which ends at {longest:,.0f} cycles, so it "
            "gives no life. A crack can still start: take it to be there from the first cycle and grow it with `life`, "
            "or use an S–N curve"
        )
        return Result("", data, [Caveat("not-found", text)])
    notes, warnings = [], []
    if start := life.start:
        name, place = end.notches[end.notch].name, case.users_place(start.place)
        heading = case.users_heading(start.heading)
        data |= life.found.record(["cycles"])
        data["crack_start"] = {"notch": name, **place, "direction": start.direction, "heading": heading}
        data["crack_start"] |= life.found.record(["first_step"])
        error = f" ± {data['cycles_error']:.0%}" if data["cycles_error"] else ""
        notes.append(
            f"A crack starts after {run.cycles:,.0f} cycles{error} at {name} ({place['x']:.3f}, {place['y']:.3f}), "
            f"{start.direction:.0f}° from the bisector and {heading:.0f}° from +x, with a first step of "
            f"{start.first_step:.2g} mm."
        )
    elif life.stop == "cycle-limit":
        notes.append(f"The run ended at max_cycles, {run.cycles:,.0f}, with W at {run.damage.max():.1%} of W_c.")
    if case.solver.tolerance and (data["cycles_error"] or 0) > case.solver.tolerance:
        text = "the tolerance applies to the elastic results only; raise refinement for a better life"
        warnings.append(Caveat("mesh", text))
    history = [
        {"cycles": record.cycles} | {each.name: value for each, value in zip(end.notches, damage, strict=True)}
        for record, damage in zip(run.records, end.history.tolist(), strict=True)
    ]
    figures = {"damage-history": partial(maps.draw_history, history)}
    return Result("", data, warnings, None, notes, [Listing("damage-history", history, shown=())], figures)


def _criterion(case: MeshedCase, life: CyclicLife, works: Mapping[str, Calibration | float]) -> Result:
    """What the life owes to each metal's critical work: the published one's shortfall, or a calibration's scatter."""
    fits = {name: work for name, work in works.items() if isinstance(work, Calibration)}
    accounts = {name: account(name, fit) for name, fit in fits.items()}
    data: JsonObject = {"cycles_low": None, "cycles_high": None}
    data["calibration"] = {name: each.data for name, each in accounts.items()}
    notes, warnings = list(_replaced_laws(case, fits)), []
    for name, work in works.items():
        if isinstance(work, Calibration):
            warnings += [
                *(each.prefixed(f"the {name}'s strain_life") for each in work.warnings),
                *_outside(name, work, life),
            ]
        else:
            warnings.append(shortfall(name, work))
    if any(metal.W_c == "published" and metal.curve_kind == "engineering" for metal in case.metals.values()):
        text = "an engineering curve is true only up to necking, so W_c and the life come out low"
        warnings.append(Caveat("material", text))
    if fits:
        text = "the calibration is on smooth bars under reversed strain: it leaves out mean stress and a weld's flaws"
        warnings.append(Caveat("method", f"{text}, and the life still depends on control_radius"))
    cycles, lives = life.start and life.found.value("cycles"), life.end.lives_that_count.values()
    if cycles and len(fits) == len(works) and (factor := band_of(fits.values(), lives, life.found.error("cycles"))):
        low, high = data["cycles_low"], data["cycles_high"] = cycles / factor, cycles * factor
        notes.append(f"With the tests' scatter, the life is from {low:,.0f} to {high:,.0f} cycles ({CONFIDENCE:.0%}).")
    result = Result("", data, warnings, notes=notes)
    for each in accounts.values():
        result = result.joined(replace(each, data={}, warnings=()))
    return result


def _outside(name: str, fit: Calibration, life: CyclicLife) -> Iterator[Caveat]:
    if life.start is None:
        return
    (shortest, longest), alone = fit.tested, len(life.end.harm_by_block) < 2
    unit = " MPa" if "stress" in life.fields.model.loads else ""
    tested = f"the {shortest:,.0f} to {longest:,.0f} cycles on which the {name} was calibrated"
    if not life.end.harm_by_block:
        yield Caveat("extrapolated", f"the first loading starts the crack, far below {tested}")
    for block, cycles in life.end.lives_that_count.items():
        if not shortest <= cycles <= longest:
            what = "the life" if alone else f"the life under {block.minimum:g} to {block.maximum:g}{unit} alone"
            yield Caveat("extrapolated", f"{what}, {cycles:,.0f} cycles, is outside {tested}")


def _replaced_laws(case: MeshedCase, fits: Mapping[str, Calibration]) -> Iterator[str]:
    for name, metal in case.own_metals.items():
        if metal.is_chaboche or metal.law_name == "elastic":
            continue
        if name in fits:
            yield f"The {name} follows the cyclic law of its strain_life, and not its {metal.law_name} law."
        elif metal.curve is not None:
            yield (
                "The {}'s curve is replaced by one of equal area: yield stress {:.5g} MPa, tangent modulus {:.4g} MPa, "
                "kinematic hardening."
            ).format(name, *metal.bilinear)
