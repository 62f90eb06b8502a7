"""The one analysis. It alone meshes, follows a loading, repeats on a second mesh, refines, and says what failed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from caveats import Caveat
from fem.analysis.cores import alongside, one_blas_thread
from fem.analysis.errors import COARSENING, Found, second_refinements, with_errors
from fem.analysis.loading import Loading, Reached, Report, Run
from fem.analysis.settings import Settings
from fem.materials.base import Material
from fem.measures.base import LoadPoint, Measure, Quantities
from fem.solver.body import Body, Equilibrium
from fem.solver.contact import FacesOverlap
from fem.solver.load_path import NotConverged
from geometries.model import Model, Specimen

# By dimension: the refinement at which the search for a tolerance ends, and the most that one round refines by.
FINEST, LARGEST_STRIDE = {2: 6.0, 3: 2.25}, {2: 2.0, 3: 1.5}
KEPT_POINTS = 400_000  # in all the states that a run keeps for a later search, which is about 60 MB
ESTIMATING = "estimating the error"
TOUCHED = Caveat("contact", "the faces of a crack would overlap, so they were solved with contact, without friction")

Main = TypeVar("Main", bound=Measure)
MeasureOf = Callable[[Body], Measure]


@dataclass(frozen=True, eq=False)
class Outcome(Generic[Main]):
    """What one loading gave."""

    measure: Main  # on the first mesh
    steps: Sequence[Found]  # one for each requested load that was reached
    run: Run
    second: Run | None
    halved: Run | None  # with half the load steps
    failure: str | None  # why the other loads were not reached
    caveats: Sequence[Caveat]


class Analysis:
    """A specimen in one material, or with others in some of its regions. Every loading shares its two meshes.

    A cracked body is solved with free faces until they overlap. It is then `touching`: that loading starts
    again with contact, which all later ones have too.
    """

    def __init__(
        self, specimen: Specimen, material: Material, settings: Settings, regions: Mapping[str, Material] | None = None
    ) -> None:
        self.specimen, self.material, self.regions, self.settings = specimen, material, regions, settings
        self.refinement = settings.refinement
        self.touching = False
        self._models: dict[float, Model] = {}
        self._bodies: dict[float, Body] = {}

    @property
    def body(self) -> Body:
        """On the first mesh, whose numbers are the ones reported."""
        if self.refinement not in self._bodies:
            self._bodies[self.refinement] = self._body_of(self.model)
        return self._bodies[self.refinement]

    @property
    def model(self) -> Model:
        """Of the first mesh, as the specimen gives it."""
        if self.refinement not in self._models:
            self.settings.progress("meshing", 0.0)
            self._models = {self.refinement: self.specimen.model(self.refinement)}
        return self._models[self.refinement]

    def body_at(self, refinement: float) -> Body:
        """On another mesh. It may be made on the other core, so it reports no progress."""
        if refinement not in self._bodies:
            self._bodies[refinement] = self._body_of(self.specimen.model(refinement))
        return self._bodies[refinement]

    def _body_of(self, model: Model) -> Body:
        if self.touching:
            return Body(replace(model, contact=True), self.material, self.regions)
        return Body(model, self.material, self.regions, watched=bool(model.tips or model.lines) and not model.contact)

    def follow(
        self,
        loading: Loading,
        measure: Callable[[Body], Main],
        *others: MeasureOf,
        stage: str = "solving",
        estimate_error: bool = True,
    ) -> Outcome[Main]:
        """Follow a loading on the present mesh, and give each number of each measure its error."""
        try:
            return self._outcome(loading, measure, others, stage, estimate_error)
        except FacesOverlap:
            self.touching = True
            self._bodies = {refinement: self._body_of(body.model) for refinement, body in self._bodies.items()}
        return self._outcome(loading, measure, others, stage, estimate_error)

    def _outcome(
        self,
        loading: Loading,
        measure: Callable[[Body], Main],
        others: Sequence[MeasureOf],
        stage: str,
        estimate_error: bool,
    ) -> Outcome[Main]:
        progress, second_mesh = self.settings.progress, _SecondMesh(self, [measure, *others])
        needs_errors, second, halving, halved_run = estimate_error and self.settings.needs_errors, None, None, None
        estimating = partial(progress, ESTIMATING)

        def early(report: Report) -> Run | None:
            """What of the second mesh need not wait for the first."""
            return second_mesh(loading, report) if second_mesh.prepare() and not loading.retraces else None

        with one_blas_thread():
            with alongside(early, estimating) if needs_errors else nullcontext() as early_run:
                body, main = self.body, measure(self.body)
                measures: list[Measure] = [main, *(each(body) for each in others)]
                report = partial(progress, f"{stage}, {body.model.mesh.unknowns:,} unknowns")
                run = _run(measures, self.refinement, loading, report)
                if early_run and loading.worth_repeating(run):
                    second = early_run()
                    second = second_mesh(loading.retraced(run), estimating) if loading.retraces else second
            if second and body.yields and (halved := loading.halved(run)):
                finer, stage = second.refinement > run.refinement, "estimating the load step's error"
                cheaper, whole = (measures, run) if finer else (second_mesh.measures, second)
                halved_run = _run(cheaper, whole.refinement, halved, partial(progress, stage))
                halving = whole, halved_run
        steps, failure, caveats = with_errors(run, second, halving), None, list(body.model.caveats)
        if self.touching:
            caveats.append(TOUCHED)
        if run.stopped is not None:
            failure = (
                f"no equilibrium beyond {loading.describe(body, run.stopped)}, which is most likely the collapse load"
            )
        if second is not None and any(step.worst_error == np.inf for step in steps):
            text = "some numbers have no error, which may be large: a second mesh did not reach the same state"
            caveats.append(Caveat("error-estimate", f"{text}, as happens very close to collapse"))
        if second is None and second_mesh.failure:
            text = "the numbers have no error, which may be large, as no second mesh could be solved"
            caveats.append(Caveat("error-estimate", f"{text}: {second_mesh.failure}"))
        return Outcome(main, steps, run, second, halved_run, failure, caveats)

    def to_tolerance(
        self, loadings: Sequence[Loading], measure: Callable[[Body], Main], *others: MeasureOf
    ) -> tuple[list[Outcome[Main]], str | None]:
        """Follow each loading from zero, on finer meshes until the settings' tolerance is met.

        Gives what converged, and why the rest did not or the tolerance was missed. The last mesh stays the present one.
        """
        tolerance = self.settings.tolerance
        while True:
            outcomes = []
            for loading in loadings:
                outcomes.append(self.follow(loading, measure, *others))
                if outcomes[-1].failure:
                    break
            steps = [step for outcome in outcomes for step in outcome.steps]
            if failure := outcomes[-1].failure:
                count = sum(loading.count for loading in loadings)
                return outcomes, f"{failure}; {len(steps)} of {count} loads converged and are kept"
            worst = max(step.worst_error for step in steps)
            if tolerance is None or worst <= tolerance:
                return outcomes, None
            floor = max(quantity.floor for quantity in steps[0].quantities.values() if np.any(quantity.held))
            finer = self._finer(worst / tolerance)
            still = f"the error is still {worst:.2%} at refinement {self.refinement:.3g}"
            missed = f"{still}, above the tolerance of {tolerance:.2%}"
            if finer is None or tolerance <= floor:
                return outcomes, f"{missed}, which is out of reach"
            self._bodies = {self.refinement: self.body}
            self.settings.progress("meshing", 0.0)
            try:
                self._models = {finer: self.body_at(finer).model}
            except ValueError as error:
                return outcomes, f"{missed}, and the next mesh cannot be made: {error}"
            self.refinement = finer

    def _finer(self, excess: float) -> float | None:
        """The next refinement to try when the error is `excess` times too large; None past the finest."""
        model = self.body.model
        finest, largest = FINEST[model.mesh.dimension], LARGEST_STRIDE[model.mesh.dimension]
        if model.given_mesh:
            return 2 * self.refinement if 2 * self.refinement <= finest else None
        if 1.1 * self.refinement > finest:
            return None
        return min(finest, self.refinement * min(largest, max(COARSENING, excess**0.6)))


class _SecondMesh:
    """The mesh that shows the first one's error. If it cannot be made, measured or solved, the next one stands in."""

    def __init__(self, analysis: Analysis, measures_of: Sequence[MeasureOf]) -> None:
        self._analysis, self._measures_of = analysis, measures_of
        model, refinement = analysis.model, analysis.refinement
        none_coarser = model.given_mesh or (model.front is not None and model.front.coarsest)
        self._refinements = [2 * refinement] if none_coarser else second_refinements(refinement)
        self.measures: list[Measure] = []
        self.failure: str | None = None  # of the first mesh that was given up

    def prepare(self) -> bool:
        """Make the first mesh that can be made, and say whether there is one."""
        while self._refinements and not self.measures:
            with self._or_given_up():
                body = self._analysis.body_at(self._refinements[0])
                self.measures = [each(body) for each in self._measures_of]
        return bool(self.measures)

    def __call__(self, loading: Loading, report: Report) -> Run | None:
        while self.prepare():
            with self._or_given_up():
                return _run(self.measures, self._refinements[0], loading, report)
        return None

    @contextmanager
    def _or_given_up(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self.failure, self.measures, self._refinements = self.failure or str(error), [], self._refinements[1:]


def _run(measures: Sequence[Measure], refinement: float, loading: Loading, report: Report) -> Run:
    body = measures[0].body
    increments: dict[float, Quantities] = {}
    requested: dict[float, Reached] = {}
    states: dict[float, Equilibrium] = {}
    room = KEPT_POINTS // body.space.weights.size if loading.keeps_states else 0
    report(0.0)
    try:
        for reached in loading.follow(body, refinement, report):
            state = reached.state
            if reached.requested:
                body.watch(state)
            quantities: Quantities = {}
            for measure in (LoadPoint(body), *measures):
                quantities |= measure.track(state)
                if reached.requested:
                    quantities |= measure.read(state)
            increments[state.station] = quantities | reached.quantities
            if len(states) < room:
                states[state.station] = state
            if reached.requested:
                requested[state.station] = reached
    except NotConverged as error:
        return Run(body, refinement, increments, requested, error.last, states)
    return Run(body, refinement, increments, requested, None, states)
