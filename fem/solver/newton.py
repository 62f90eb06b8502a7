"""One load increment, by Newton's method with a consistent tangent and a line search."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.materials.base import Response
from fem.solver import kernels, steering
from fem.solver.body import Body, Equilibrium
from fem.solver.linear import Singular
from fem.two_cores import in_halves
from geometries.mesh import Floats

MAX_ITERATIONS = 40
# A node is in balance when its residual, over the area of its elements, is this fraction of the largest stress ...
STRESS_TOLERANCE = 4e-4
# ... and the body, when the residual's work is this fraction of the body's.
WORK_TOLERANCE = 1e-5
LIMIT_TOLERANCE = 1e-4  # the same for a limit load, which is wrong by about as much
FREE_EXPANSION = 1e-3  # the largest stress counts as at least this share of what restraint would give
LINEAR_TOLERANCE = 0.1
RUNAWAY = 1e4  # an increment this many times the displacement so far is a mechanism


class NoBalance(Exception):
    """The increment did not converge."""


class TooFar(Exception):
    """The increment strays from its first guess by more than was allowed."""

    def __init__(self, departure: float) -> None:
        self.departure = departure


@dataclass(frozen=True, eq=False)
class _Trial:
    displacement: Floats
    strain: Floats
    response: Response
    resisting: Floats  # internal forces on the free unknowns


def _heeded(body: Body, points: Floats) -> Floats:
    """The weight on a stress at each point. The tiny cells at the end of a slender crack are the last to balance by
    far, and what is out of balance there does little work."""
    front = body.model.front
    if front is None or not front.is_slender or front.embedded:
        return np.ones(len(points))
    end = front.ellipse.wrapped(front.ellipse.point(np.zeros(1)))
    nearness = np.linalg.norm(points - end, axis=1) / front.reach + front.taper(np.zeros(1))
    return np.asarray(np.minimum(nearness, 1))


class Newton:
    """A limit load depends neither on the path nor on the balance of a tip's tiny cells. So `for_limit`, each increment
    starts from metal that has not yet flowed, and ends once a step releases next to no energy."""

    def __init__(self, body: Body, for_limit: bool = False) -> None:
        self.body, self.for_limit = body, for_limit
        self.iterations = 0
        self.least_iterations = 0  # of an increment in which anything yields
        areas = body.space.node_areas / _heeded(body, body.space.mesh.points)
        self._area = areas[body.stiffness.nodes]
        self._heeded = _heeded(body, body.space.points)
        self._forces = body.forces.reshape(len(body.forces), -1).take(body.free_dofs, axis=1)
        self._stress = self._work = 0.0  # the largest so far, which keep their meaning when the body is unloaded

    def solve(
        self, last: Equilibrium, amplitudes: Floats, guess: Floats, lead: Floats | None, allowed: float
    ) -> tuple[Equilibrium, float]:
        """The new state, and its relative departure from `guess`.

        With `lead`, any multiple of it may be added to the amplitudes, and its displacement stays that of the guess.
        """
        body, amplitudes = self.body, amplitudes.copy()
        prestrain, weights = body.prestrain(amplitudes), body.space.weights.ravel()
        internal = np.zeros_like(last.internal) if self.for_limit else last.internal
        if prestrain is not None:  # a body that expands freely has no stress to measure its balance by
            restrained = FREE_EXPANSION * body.material.elasticity.youngs_modulus * prestrain
            stress, work = kernels.peak_and_work(restrained, prestrain, np.ones_like(weights), weights)
            self._stress, self._work = max(self._stress, stress), max(self._work, FREE_EXPANSION * work)

        def evaluate(displacement: Floats) -> _Trial:
            strain = body.strain(displacement, prestrain)
            response = body.respond(strain, internal)
            forces = body.internal_forces(response.stress)
            if body.contact:
                forces += body.contact.resisting(displacement)
            return _Trial(displacement, strain, response, forces.take(body.free_dofs))

        held = None if lead is None else lead @ self._forces
        trial, before = evaluate(guess), None
        expected = (last.stress if self.for_limit else trial.response.stress).copy()
        departure, released, length = 0.0, np.inf, 1.0
        size = max(float(np.linalg.norm(guess)), float(np.linalg.norm(last.displacement)), 1e-300)
        for iteration in range(MAX_ITERATIONS):
            response, residual = trial.response, amplitudes @ self._forces - trial.resisting
            if held is not None:
                excess = (held @ residual) / (held @ held)
                amplitudes -= excess * lead
                residual -= excess * held
            stress, work = kernels.peak_and_work(response.stress, trial.strain, self._heeded, weights)
            stress, work = max(self._stress, stress), max(self._work, work)
            imbalance = float(np.abs(residual / self._area).max())
            if not np.isfinite(imbalance):
                break
            unbalanced_work = abs(float(residual @ trial.displacement.take(body.free_dofs)))
            is_balanced = imbalance <= STRESS_TOLERANCE * stress and unbalanced_work <= WORK_TOLERANCE * work
            has_settled = self.for_limit and max(released, unbalanced_work) <= LIMIT_TOLERANCE * work
            if has_settled or (is_balanced and (iteration >= self.least_iterations or not response.yielding.any())):
                self._stress, self._work = stress, work
                state = Equilibrium(amplitudes, trial.displacement, trial.strain, response.stress, response.internal)
                return state, departure

            self.iterations += 1
            if before is not None:
                self._expect(expected, length, before, trial)
            if before is not None or self.for_limit:
                self._steer(response, expected, internal)
            closed = body.contact.closed(trial.displacement) if body.contact else None
            try:
                step = body.linear.solve(body.stiffness.tangent(response, closed), residual, LINEAR_TOLERANCE, held)
            except Singular:
                break
            before, released = trial, abs(float(residual @ step))
            trial, length = self._along(step, trial, float(amplitudes @ self._forces @ step), evaluate)
            departure = float(np.linalg.norm(trial.displacement - guess)) / size
            if departure > allowed:
                raise TooFar(departure)
            if departure > RUNAWAY:
                break
        raise NoBalance

    def _along(
        self, step: Floats, start: _Trial, external: float, evaluate: Callable[[Floats], _Trial]
    ) -> tuple[_Trial, float]:
        """The increment minimises a convex potential, whose slope along the step is followed to near zero.

        Gives the state there, and its share of the step.
        """
        direction = self.body.stiffness.displacement_of(step)
        low, low_slope = 0.0, float(start.resisting @ step - external)
        enough, length = 0.5 * abs(low_slope), 1.0
        high, high_slope = 1.0, 0.0
        for attempt in range(8):
            if attempt:
                length = low + (high - low) * min(0.9, max(0.1, low_slope / (low_slope - high_slope)))
            trial = evaluate(start.displacement + length * direction)
            slope = float(trial.resisting @ step - external)
            if abs(slope) <= enough or (slope < 0 and attempt == 0):
                break
            if slope < 0:
                low, low_slope = length, slope
            else:
                high, high_slope = length, slope
        return trial, length

    def _expect(self, expected: Floats, length: float, before: _Trial, trial: _Trial) -> None:
        elasticity, then = self.body.stiffness.elasticity, before.response
        moduli = then.tangent if then.yielding.any() else elasticity

        def expect(rows: slice) -> None:
            strains, slopes = (before.strain[rows], trial.strain[rows]), kernels.of_points(moduli, rows)
            arrays = then.stress[rows], slopes, then.yielding[rows], kernels.of_points(elasticity, rows)
            steering.expect(expected[rows], length, strains, *arrays)

        in_halves(expect, len(expected), 4 * expected.size)

    def _steer(self, response: Response, expected: Floats, internal: Floats) -> None:
        if (shifted := response.shifted) is None:
            return
        size, body = response.stress.shape[1], self.body

        def steer(rows: slice) -> None:
            misses = expected[rows] - response.stress[rows]
            flowed = response.internal[rows, size] - internal[rows, size]
            arrays = shifted[rows], misses, flowed, kernels.of_points(body.stiffness.elasticity, rows)
            steering.steer(response.tangent[rows], response.yielding[rows], *arrays, body.plane_stress)

        in_halves(steer, len(expected), 8 * expected.size)
