"""The driver of any cracked plane body, by finite elements."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from approximating.interpolation import spline
from driving import MAIN, MIXED, NEVER, NO_SIZE, Critical, Driver, Driving, Floats, Flow, Size
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.limit_loads import LimitLoads
from fem.materials.base import Elastic, Material
from fem.plane_cracks import PlaneCrack, Step
from geometries.declaration import Declared
from geometries.model import Model, Specimen

RESIDUAL = "residual_stress"  # the pressure on the faces, which unlike an initial stress cannot relax
LONGEST = 0.9  # of the width: a ligament that is any shorter is not worth solving
K_POINTS = 17


@dataclass(frozen=True)
class _Turned:
    """A specimen whose first load acts the other way."""

    specimen: Specimen

    def model(self, refinement: float = 1.0) -> Model:
        model = self.specimen.model(refinement)
        name, load = next(iter(model.loads.items()))
        return replace(model, loads={**model.loads, name: load.reversed()})


@dataclass(frozen=True, eq=False)
class Sizing:
    """How a specimen is made with a crack of another size."""

    specimen_at: Callable[[float], Specimen]
    size: float
    smallest: float
    largest: float
    edge: float = math.inf
    tips: int = 1
    known_K: dict[object, "_KnownK"] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, specimen: Declared, wrap: Callable[[Declared], Specimen] = lambda bare: bare) -> "Sizing | None":
        """By its key `crack_length`, over the range that it declares. `wrap` adds the loads that come first."""
        if specimen.crack_limit is None:
            return None
        (limit, scale), values, tips = specimen.crack_limit, specimen.values(), specimen.tip_count
        largest = scale * (limit.high if limit.under is None else min(limit.high, LONGEST))
        edge = scale if limit.under == "width" and limit.high >= LONGEST else math.inf

        def specimen_at(size: float) -> Specimen:
            return wrap(replace(specimen, **{limit.over: tips * size}))  # type: ignore[arg-type]

        return cls(specimen_at, (values[limit.over] or 0.0) / tips, scale * limit.low, largest, edge, tips)


def _worst(steps: list[Step]) -> Step:
    return max(steps, key=lambda step: step.K_I)


class _KnownK:
    """K of the elastic body at sizes over the whole range, as a spline of K/√a."""

    def __init__(self, driver: "PlaneDriver", sizing: Sizing) -> None:
        self._pole = min(sizing.edge, sizing.largest / LONGEST)
        ends = self._place(np.array([max(sizing.size / 3, sizing.smallest * (1 + 1e-6)), sizing.largest * (1 - 1e-6)]))
        self._places = np.linspace(ends[0], ends[1], K_POINTS)
        sizes = self._pole / (1 + np.exp(-self._places))
        K, errors = np.transpose([driver.sized((size,)).elastic_K for size in sizes.tolist()], (1, 0, 2))
        shapes = np.column_stack([np.log(K[:, 0] / np.sqrt(sizes)), K[:, 1] / K[:, 0]])
        self._spline = spline(self._places, shapes)
        # A spline through every second point misses by up to 16 times as much.
        missed = np.abs(spline(self._places[::2], shapes[::2])(self._places) - shapes).max(axis=0) / 4
        self._errors = errors + missed / [1, max(np.abs(shapes[:, 1]).max(), 1e-30)]

    def _place(self, sizes: Floats) -> Floats:
        return np.log(sizes / (self._pole - sizes))

    def __call__(self, sizes: Floats) -> tuple[Floats, Floats]:
        shapes = self._spline(np.clip(self._place(sizes), self._places[0], self._places[-1] + 0.1))
        unit = np.exp(shapes[..., 0]) * np.sqrt(sizes)
        return unit, unit * shapes[..., 1]

    def errors(self, size: Size) -> Floats:
        return np.array([np.interp(self._place(np.array(size)), self._places, each) for each in self._errors.T])


class PlaneDriver(Driver):
    """`materials` are by region, with `MAIN` for the rest. The `first` loads are applied before the model's own."""

    precision, solves = 1e-3, True

    def __init__(
        self,
        specimen: Specimen,
        materials: Mapping[str, Material],
        settings: Settings,
        first: Mapping[str, float],
        sizing: Sizing | None = None,
        size: float | None = None,
    ) -> None:
        self.specimen, self.materials, self.settings, self.first = specimen, materials, settings, first
        self.crack, self.sizing = self._crack_of(materials), sizing
        if sizing is not None:
            self.size, self.edges, self.largest = (size or sizing.size,), (sizing.edge,), (sizing.largest,)
            self.tips = sizing.tips
        self._others: dict[Size, PlaneDriver] = {self.size: self}

    def _crack_of(self, materials: Mapping[str, Material]) -> PlaneCrack:
        regions = {name: material for name, material in materials.items() if name != MAIN}
        return PlaneCrack(self.specimen, materials[MAIN], self.settings, regions)

    @property
    def _refined(self) -> Settings:
        """Whatever else is asked is meshed as finely as the case's own solve came to be."""
        needs_errors = self.settings.needs_errors
        return replace(
            self.settings, refinement=self.crack.analysis.refinement, tolerance=None, estimate_error=needs_errors
        )

    @property
    def load_name(self) -> str:
        return next(iter(self.crack.model.loads))

    def sized(self, size: Size) -> "PlaneDriver":
        if self.sizing is None:
            raise ValueError(NO_SIZE)
        if size not in self._others:
            specimen = _Sized(self.sizing, size[0])
            other = PlaneDriver(specimen, self.materials, self._refined, self.first, self.sizing, size[0])
            self._others = {self.size: self, size: other}
        return self._others[size]

    def outside(self, for_J: bool = False) -> list[str]:
        sizing = self.sizing
        if sizing is None or self.size[0] == sizing.size or sizing.smallest <= self.size[0] <= sizing.largest:
            return []
        return [f"only cracks of {self.tips * sizing.smallest:.4g} to {self.tips * sizing.largest:.4g} mm are solved"]

    @cached_property
    def _elastic(self) -> PlaneCrack:
        return self._crack_of({name: Elastic.like(material) for name, material in self.materials.items()})

    @cached_property
    def elastic_K(self) -> Floats:
        """K under a unit load and under the first loads, and then their relative errors."""
        unit = _worst(list(self._elastic.solve({self.load_name: 1.0})))
        if abs(unit.K_II) > MIXED * unit.K_I:
            raise ValueError('this crack would turn as it grows, or is pressed shut: draw the body as kind = "part"')
        held = sum(size * unit.free_K_I[name] for name, size in self.first.items())
        error = unit.errors["K_I"] or math.nan
        return np.array([[unit.K_I, held], [error, error]])

    @cached_property
    def _known_K(self) -> _KnownK:
        assert self.sizing is not None
        key = tuple(self.first.items())
        if key not in self.sizing.known_K:
            self.sizing.known_K[key] = _KnownK(self, self.sizing)
        return self.sizing.known_K[key]

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        return self._known_K(sizes)

    def K_errors(self) -> Floats:
        return self._known_K.errors(self.size)

    def elastic_J(self, load: float) -> float:
        steps = self._elastic.solve_again({self.load_name: load, **self.first}, estimate_error=False)
        return max(step.J_elastic for step in steps)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        return self.crack.load_at_J(J, self.first, with_error)

    def linear_limit(self, share: float) -> Critical:
        return self.crack.linear_limit(share)

    @cached_property
    def _limits(self) -> LimitLoads:
        name = self.load_name
        loading = Proportional([1.0], {name: 1.0}, label=f"{name} = {{:.5g}}".format)
        return LimitLoads(self.specimen, self.materials, loading, self._refined)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        return self._limits(flow, with_error)

    def driving(self, highest: float) -> Driving:
        """It ends early if the body collapses."""
        loads: dict[str, Floats | float] = {self.load_name: highest * np.linspace(0.05, 1, 20), **self.first}
        steps, count = self.crack.solve_again(loads, estimate_error=False), len(self.crack.model.tips)
        rows = np.reshape([(step.loads[self.load_name], step.J, step.J_elastic) for step in steps], (-1, count, 3))
        return Driving(*rows.max(axis=1).T)

    def reversed(self) -> Driver:
        return _Reversed(self)

    def relaxed(self) -> "PlaneDriver | None":
        if RESIDUAL not in self.first or (self.first[RESIDUAL] * self.crack.unit_K(RESIDUAL)).min() >= 0:
            return None
        first = {name: size for name, size in self.first.items() if name != RESIDUAL}
        return PlaneDriver(self.specimen, self.materials, self._refined, first)


@dataclass(frozen=True)
class _Sized:
    """It is made only when it is meshed, so that a driver can first say that it lies out of range."""

    sizing: Sizing
    size: float

    def model(self, refinement: float = 1.0) -> Model:
        return self.sizing.specimen_at(self.size).model(refinement)


class _Reversed(Driver):
    """Its limit load is taken as that of the open crack, whose faces carry nothing."""

    def __init__(self, forward: PlaneDriver) -> None:
        self.forward, self.outside, self.limit_load = forward, forward.outside, forward.limit_load  # type: ignore[method-assign]

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        forward = self.forward
        if forward.crack.unit_K(forward.load_name).min() > 0:
            return NEVER
        turned = PlaneDriver(_Turned(forward.specimen), forward.materials, forward.settings, forward.first)
        return turned.load_at_J(J, with_error)
