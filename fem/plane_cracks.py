"""`solve`: a cracked plane specimen under a list of loads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path as FilePath
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from caveats import Caveat, once_each
from driving import NEVER, Critical
from fem.analysis.analysis import Analysis, Outcome
from fem.analysis.errors import Found
from fem.analysis.eta import eta_factors
from fem.analysis.loading import Path
from fem.analysis.search import StaysShut, UntilJ, UntilJRatio
from fem.analysis.settings import Progress, Settings, silent
from fem.fields import Fields
from fem.materials.base import Material
from fem.measures.base import NEWTON_FLOOR
from fem.measures.tips.frame import TipFrame
from fem.measures.tips.gauges import ELASTIC, Gauges, has_gauges
from fem.measures.tips.measure import Tips
from fem.measures.tips.near_tip import Ray, ray
from fem.measures.tips.pin_holes import pin_hole_warnings
from fem.measures.tips.validity import caveats_of_tips
from fem.solver.load_path import Leg
from geometries.mesh import Floats
from geometries.model import Model, Specimen

MAX_LOADS = 1000
MEASURED = "displacement", "J", "J_elastic", "K_I", "K_II", "T", "CTOD", "CMOD", "plastic_zone"


@dataclass(frozen=True)
class Step:
    """One tip at one load, in N, mm and MPa. K_I, K_II, T and J_elastic are those of the elastic body."""

    loads: Mapping[str, float]
    displacement: float  # the one that does work with the applied load
    J: float
    J_error: float | None  # relative; None if the estimate was switched off or could not be made
    J_spread: float  # (largest − smallest)/J over all domains
    J_elastic: float
    K_I: float
    K_II: float
    T: float
    CTOD: float | None
    CMOD: float | None
    plastic_zone: float  # from the tip to the farthest point of its zone
    tip: str
    # The relative error of each number by its name, with that of the applied load under displacement control.
    errors: Mapping[str, float | None] = field(kw_only=True, default_factory=dict)
    # Of a test specimen: the load-line displacement `LLD`, `eta_LLD` and `eta_CMOD`, each with its `NAME_error`.
    test: Mapping[str, float | None] = field(kw_only=True, default_factory=dict)
    shut: bool = field(kw_only=True, default=False)  # whether it has no K, as when contact keeps it closed
    minor_K: float = field(kw_only=True, repr=False)  # a smaller K has its error taken relative to this
    free_K_I: Mapping[str, float] = field(kw_only=True, repr=False)  # under each load at unit amplitude, if no contact
    frame: TipFrame = field(kw_only=True, repr=False, compare=False)
    fields: Fields = field(kw_only=True, repr=False, compare=False)

    @property
    def stress(self) -> float:
        return self._load("stress")

    @property
    def force(self) -> float:
        return self._load("force")

    def _load(self, name: str) -> float:
        if name not in self.loads:
            raise AttributeError(f"this specimen is loaded by {next(iter(self.loads))}, not {name}")
        return self.loads[name]

    @property
    def record(self) -> dict[str, float | None]:
        """Each number, followed by its error as `NAME_error`."""
        record: dict[str, float | None] = {}
        for name in MEASURED:
            record |= {name: vars(self)[name], f"{name}_error": self.errors[name]}
        record |= {f"{name}_error": error for name, error in self.errors.items()}
        return {**record, "J_spread": self.J_spread, **self.test}

    def ray(self, angle: float, distances: ArrayLike) -> Ray:
        """Polar stresses at `distances` from the tip, `angle` degrees anticlockwise from straight ahead."""
        return ray(self.frame, self.fields.state, angle, distances)

    def write_vtu(self, path: str | FilePath) -> None:
        self.fields.write_vtu(path)


@dataclass(frozen=True)
class Solution(Sequence[Step]):
    """The steps in the order asked for; with several tips, each tip in turn at each load."""

    steps: tuple[Step, ...]
    curve: tuple[tuple[float, float, float], ...]  # load, displacement and the largest J, after every increment
    warnings: tuple[Caveat, ...]
    unknowns: int
    refinement: float
    unit_K: Mapping[str, float]  # K_I of the first tip under each load at unit amplitude
    failure: str | None = None  # why a load or the tolerance was not reached
    # Of a test specimen, for a unit load: `LLD_compliance`, `CMOD_compliance` and `T_per_load`, with their errors.
    elastic: Mapping[str, float | None] = field(kw_only=True, default_factory=dict)

    def __getitem__(self, index: Any) -> Any:
        return self.steps[index]

    def __len__(self) -> int:
        return len(self.steps)


class SolveError(RuntimeError):
    """A load was not reached, or a tolerance was not met. `solution` holds all that did converge.

    Parameters
    ----------
    message : str
    solution
        The steps that converged.

    Examples
    --------
    >>> import fem
    >>> issubclass(fem.SolveError, RuntimeError)
    True
    """

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message)
        self.solution = solution


class PlaneCrack:
    """A cracked plane specimen in a material, or with others in some `regions`.

    What is asked of it shares its meshes, as last refined.
    """

    def __init__(
        self, specimen: Specimen, material: Material, settings: Settings, regions: Mapping[str, Material] | None = None
    ) -> None:
        if settings.tolerance is not None and not 2 * NEWTON_FLOOR <= settings.tolerance < 1:
            raise ValueError(f"tolerance must be at least {2 * NEWTON_FLOOR:g} and below 1, not {settings.tolerance}")
        self.analysis = Analysis(specimen, material, settings, regions)
        self._solved: Outcome[Tips] | None = None

    @property
    def model(self) -> Model:
        return self.analysis.body.model

    def unit_K(self, load: str) -> Floats:
        """K_I of each tip under a unit of this load, if the faces could pass through each other."""
        tips = self._solved.measure if self._solved else Tips(self.analysis.body)
        return tips.unit_intensities[:, list(self.model.loads).index(load), 0]

    def solve(self, loads: Mapping[str, ArrayLike], displacement: ArrayLike | None = None) -> Solution:
        path = load_path(list(self.model.loads), loads, displacement)
        (outcome,), failure = self.analysis.to_tolerance([path], Gauges if has_gauges(self.model) else Tips)
        self._solved = outcome
        if outcome.failure:
            failure = f"{failure}. Lower the load, add hardening, or control the displacement"
        solution = replace(self._solution(outcome, displacement is not None), failure=failure)
        return _with_gauges(solution, outcome)

    def solve_again(self, loads: Mapping[str, ArrayLike], estimate_error: bool = True) -> Solution:
        """Other loads, without refining further."""
        path = load_path(list(self.model.loads), loads, None)
        return self._solution(self.analysis.follow(path, Tips, estimate_error=estimate_error), False)

    def load_at_J(self, J: float, first: Mapping[str, float], estimate_error: bool = True) -> Critical:
        """Where the largest J of any tip reaches `J`, with the `first` loads applied beforehand."""
        search = UntilJ(J, first)
        return self._critical(search.continuing(self._solved) if self._solved else search, estimate_error)

    def linear_limit(self, share: float) -> Critical:
        """Where J exceeds J_elastic by `share`, under the applied load alone."""
        return self._critical(UntilJRatio(1 + share), True)

    def _critical(self, search: UntilJ, estimate_error: bool) -> Critical:
        try:
            outcome = self.analysis.follow(search, Tips, stage="assessing", estimate_error=estimate_error)
        except StaysShut:
            return NEVER
        if not outcome.steps:
            return Critical(0.0, beyond=outcome.failure)
        (found,) = outcome.steps
        load = found.value("load")
        return Critical(load or 0.0, found.error("load") if load else None, _warnings(outcome))

    def _solution(self, outcome: Outcome[Tips], by_displacement: bool) -> Solution:
        tips, model = outcome.measure, outcome.measure.body.model
        curve = np.column_stack([outcome.run.curve(name) for name in ("load", "displacement", "J")])
        return Solution(
            tuple(step for found in outcome.steps for step in _steps(tips, found, by_displacement)),
            tuple(map(tuple, curve.tolist())),
            _warnings(outcome),
            model.mesh.unknowns,
            self.analysis.refinement,
            dict(zip(model.loads, tips.unit_intensities[0, :, 0].tolist(), strict=True)),
        )


def _with_gauges(solution: Solution, outcome: Outcome[Tips]) -> Solution:
    if not (isinstance(outcome.measure, Gauges) and outcome.steps):
        return solution
    rows = zip(solution.steps, outcome.steps, eta_factors(outcome, outcome.measure.ligament), strict=True)
    steps = tuple(replace(step, test=found.record(["LLD"]) | eta) for step, found, eta in rows)
    return replace(solution, steps=steps, elastic=outcome.steps[0].record(ELASTIC))


def _warnings(outcome: Outcome[Tips]) -> tuple[Caveat, ...]:
    states, stopped = [found.state for found in outcome.steps], outcome.run.stopped
    at_holes = pin_hole_warnings(outcome.run.body, states if stopped is None else [*states, stopped])
    return once_each([*caveats_of_tips(outcome.measure, states), *at_holes, *outcome.caveats])


def _steps(tips: Tips, found: Found, by_displacement: bool) -> list[Step]:
    loads = dict(zip(tips.body.model.loads, found.state.amplitudes.tolist(), strict=True))
    fields, steps = Fields(tips.body, found.state), []
    shut, minor = tips.shut(found.state), tips.minor_K(found.state)
    for place, (frame, spread) in enumerate(zip(tips.frames, tips.J_spread(found.state), strict=True)):
        values: dict[str, Any] = {name: found.value(name, place) for name in MEASURED}
        errors = {name: found.error(name, place) for name in MEASURED}
        if by_displacement:
            errors[next(iter(loads))] = found.error("load")
        values |= {"J_error": errors["J"], "J_spread": spread, "tip": frame.tip.name}
        values |= {"shut": bool(shut[place]), "minor_K": float(minor[place])}
        values["free_K_I"] = dict(zip(loads, tips.unit_intensities[place, :, 0].tolist(), strict=True))
        steps.append(Step(loads, **values, errors=errors, frame=frame, fields=fields))
    return steps


def solve(
    specimen: Specimen,
    material: Material,
    *,
    displacement: ArrayLike | None = None,
    tolerance: float | None = None,
    refinement: float = 1.0,
    estimate_error: bool = True,
    progress: Progress = silent,
    **loads: ArrayLike,
) -> Solution:
    """Load a plane specimen through each value in turn: `stress` in MPa, `force` in N or `displacement` in mm.

    Its other loads, such as `residual_stress`, are applied first. J is the domain form of Rice's integral (Rice 1968).
    With `tolerance`, the mesh and the load steps are refined until every `J_error` is below it. Raises `SolveError`,
    which holds the converged steps, on failure.

    Parameters
    ----------
    specimen, material
        A plane specimen with a crack, and its law.
    **loads, displacement : float, or a list of them
    tolerance, refinement, estimate_error, progress
        As the keywords of `cracktip.solve`.

    Examples
    --------
    >>> import fem, geometries
    >>> plate = geometries.EdgeCrackPlate(100, 400, 20, "plane-strain")
    >>> round(fem.solve(plate, fem.Elastic(210e3, 0.3), stress=100)[0].K_I, -1)
    1080.0
    """
    settings = Settings(refinement, tolerance, estimate_error, progress)
    solution = PlaneCrack(specimen, material, settings).solve(loads, displacement)
    if solution.failure:
        raise SolveError(solution.failure, solution)
    return solution


def load_path(names: list[str], loads: Mapping[str, ArrayLike], displacement: ArrayLike | None) -> Path:
    """The path through the values of the first of `names`. Any change in the others comes before each."""
    applied = names[0]
    if unknown := [name for name in loads if name not in names and np.any(loads[name])]:
        raise ValueError(f"this specimen takes {', '.join(names)} or displacement, not {', '.join(unknown)}")
    if (applied in loads) == (displacement is not None):
        raise ValueError(f"give either {applied} or displacement")
    values = np.atleast_1d(np.asarray(loads.get(applied, displacement), dtype=float))
    if values.ndim != 1 or not 1 <= len(values) <= MAX_LOADS or not np.isfinite(values).all():
        raise ValueError(f"give between 1 and {MAX_LOADS} loads, each a finite number")
    others = {name: np.broadcast_to(loads.get(name, 0.0), values.shape) for name in names[1:]}

    def leg(value: float, first: Mapping[str, float]) -> Leg:
        return Leg({applied: value, **first}) if displacement is None else Leg(first, value)

    legs: list[Leg] = []
    wanted, before = [], dict.fromkeys(others, 0.0)
    for i, value in enumerate(values):
        first = {name: float(sizes[i]) for name, sizes in others.items()}
        if first != before:
            legs.append(leg(values[i - 1], first) if i else Leg(first))
        legs.append(leg(value, first))
        wanted.append(len(legs))
        before = first
    return Path(legs, wanted)
