"""The probability of failure of a case whose numbers scatter: under each of its loads, or against cycles."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from assessments.probability import Probability, Sampling
from caveats import Caveat
from driving import Floats
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.varying import Life, Varying
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing
from studies.schema.dotted_keys import get_key
from studies.schema.section import naming
from studies.sections.scatter import below

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CLEAVAGE, OWN_ERROR = "assessment.master_curve.probability", "our own error"
KEY, LEAST = "probability_of_failure", 1e-11  # the lines reach no further
DEVIATIONS = np.array([4.75, 4.26, 3.72, 3.09, 2.33, 1.64, 1.28, 0.67, 0, -0.67, -1.28])  # at which a life is given
Values = Mapping[str, tuple[float, float]]


def _deviation(error: float | None) -> float:
    """Of a logarithm. A stated error covers about two."""
    return math.log1p(error or 0.0) / 2


@dataclass(frozen=True, eq=False)
class Scattered:
    varying: Varying

    def _is_signed(self, key: str, value: object) -> bool:
        try:
            self.varying.at({key: (-np.abs(np.array(value)) - 1e-9).tolist()})
        except ValueError:
            return False
        return True

    @cached_property
    def inputs(self) -> dict[str, Callable[[float], object]]:
        """Each key's value at a standard normal place. A list moves in proportion with its largest number."""
        inputs: dict[str, Callable[[float], object]] = {}
        for name, distribution in (self.varying.case.scatter or {}).items():
            key = self.varying.whole_key(name)
            value = get_key(self.varying.data, key)
            median, is_signed = float(max(np.ravel(value), key=abs)), self._is_signed(key, value)
            if key in inputs or key == CLEAVAGE:
                raise ValueError(f"{key} scatters already")
            if median <= 0 and not (
                is_signed and distribution.distribution in ("normal", "uniform") and not distribution.cov
            ):
                raise ValueError(f"{key} is {median:g}, so it needs a normal deviation or a half_width, and any sign")

            def at(place: float, of: Callable[[float], float], value: object, median: float) -> object:
                return (
                    (np.array(value) * of(place) / median).tolist() if isinstance(value, list) and median else of(place)
                )

            inputs[key] = partial(
                at, of=partial(distribution.at, median=median, is_signed=is_signed), value=value, median=median
            )
        if self.varying.case.assessment.master_curve:
            inputs[CLEAVAGE] = lambda place: min(max(below(place), 1e-15), 0.999)
        if not inputs:
            raise ValueError("give a distribution for one or more of the case's numbers")
        return inputs

    def sampling(self, of_case: Callable[[CrackedCase, bool], Values]) -> Sampling:
        def margins(point: Floats, with_error: bool) -> Values | str:
            values = {key: at(place) for (key, at), place in zip(self.inputs.items(), point.tolist(), strict=True)}
            try:
                return of_case(self.varying.at(values), with_error)
            except ValueError as error:
                return str(error)

        return Sampling(margins, len(self.inputs), partial(self.varying.given.progress, "scatter"))

    def report(self, found: Probability) -> Result:
        """What matters most, and what lies out of range."""
        shares = dict(zip([*self.inputs, OWN_ERROR], found.shares.tolist(), strict=True))
        rows = [{"input": key, "share": shares[key]} for key in sorted(shares, key=lambda key: -shares[key])]
        outside = sum(found.outside.values())
        warnings = [
            Caveat("not-found", f"{share:.2g} of the samples are out of range, and count as failures: {reason}")
            for reason, share in found.outside.items()
            if share > max(0.01 * found.values.min(), LEAST)
        ]
        shown = listing("importance", rows, "The share of each input in the scatter near failure", share="%")
        return Result("", {"importance": rows, "probability_out_of_range": outside}, warnings, listings=[shown])


def _keys(found: Probability) -> list[JsonObject]:
    """The error is relative, as all others are."""
    pairs = zip(found.values.tolist(), found.errors.tolist(), strict=True)
    return [
        {KEY: max(value, LEAST), f"{KEY}_error": error / value if value > LEAST else None} for value, error in pairs
    ]


def _stated(keys: JsonObject) -> str:
    error = keys[f"{KEY}_error"]
    return f"below {LEAST:g}" if error is None else f"{keys[KEY]:.2g} ± {error:.0%}"


def with_probability(varying: Varying, result: Result) -> Result:
    """Of a prediction. Each step gains its probability."""
    case, steps = varying.case, result.data["steps"]
    if "verdict" not in result.data:
        raise ValueError("scatter needs a toughness or a J–R curve, and a load above 0")
    loads = np.array(result.loads or [case.highest_load or 0.0])
    highest = case.highest_load or float(loads.max())

    def margins(other: CrackedCase, with_error: bool) -> Values:
        ways = varying.verdict(other, with_error).loads
        if unknown := [each.beyond for each in ways.values() if each.beyond and not each.load]:
            raise ValueError(unknown[0])
        load = other.highest_load or highest * _scale_of_load(case, other)
        return {way: (math.log(max(each.load / load, 1e-3)), _deviation(each.error)) for way, each in ways.items()}

    with naming("scatter"):
        scattered = Scattered(varying)
        sampling, levels = scattered.sampling(margins), np.log(np.append(np.maximum(loads / highest, 1e-3), 1))
        found = sampling.below(sampling.ways(0.0), levels)
    *keys, last = _keys(found)
    rows = [{case.names.name: load} | each for load, each in zip(loads.tolist(), keys, strict=True)]
    sentence = f"Under {case.names.words(highest)}, the probability of failure is {_stated(last)}."
    data = last | {"steps": [step | each for step, each in zip(steps, keys, strict=False)]}
    own = Result("", data, notes=[sentence], listings=[listing("probability", rows, "Scatter")], verdict=[sentence])
    return result.joined(own).joined(scattered.report(found))


def _scale_of_load(case: CrackedCase, other: CrackedCase) -> float:
    """For a body whose load is a factor, a force or the peak of its cycles, and scatters."""
    if case.cycles and other.cycles:
        return other.cyclic_peak / case.cyclic_peak
    lists = [(key, value) for key, value in vars(case)["load"] if isinstance(value, list) and max(value) > 0]
    return next((max(vars(vars(other)["load"])[key]) / max(value) for key, value in lists), 1.0)


def with_probable_lives(varying: Varying, result: Result, life: Life) -> Result:
    """A life that is only a lower bound ends there."""
    if result.data["cycles"] is None:
        raise ValueError("scatter: the median crack arrests, so give the growth law no threshold, or a larger crack")

    def margins(other: CrackedCase, with_error: bool) -> Values:
        data = life(other, varying.options).data
        cycles = math.inf if data["cycles"] is None else max(data["cycles"], 0.5)
        return {"life": (math.log(cycles), _deviation(data.get("cycles_error")))}

    with naming("scatter"):
        scattered = Scattered(varying)
        sampling = scattered.sampling(margins)
        (way,) = ways = sampling.ways(None)
        lives = np.exp(way.start - math.hypot(way.slope, way.deviation) * DEVIATIONS)
        cycles = np.unique([max(round(float(f"{each:.2g}")), 1) for each in lives])
        found = sampling.below(ways, np.log(cycles), lines=4)
    rows = [{"cycles": count} | keys for count, keys in zip(cycles.tolist(), _keys(found), strict=True)]
    shown = listing("probability", rows, "Probability of failure within so many cycles")
    own = Result("", {KEY: rows}, listings=[shown], figures={"probability": partial(_draw, rows)})
    return result.joined(own).joined(scattered.report(found))


def _draw(rows: list[JsonObject], figure: "Figure") -> None:
    axes = figure.subplots()
    cycles, values, errors = np.array([list(row.values()) for row in rows], float).T
    axes.plot(cycles, values, marker=".")
    axes.fill_between(
        cycles, values / (1 + errors), np.minimum(values * (1 + errors), 1), alpha=0.3, label="sampling error"
    )
    axes.set(xscale="log", yscale="log", xlabel="cycles", ylabel="probability of failure")
    axes.legend()
