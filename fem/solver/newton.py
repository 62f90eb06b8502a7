"""One load increment, by Newton's method with a consistent tangent and a line search."""

from dataclasses import dataclass

import numpy as np

from fem.materials.base import Response
from fem.solver.body import Body, Equilibrium
from fem.solver.linear import Singular
from geometries.mesh import Floats

MAX_ITERATIONS = 40
# A node is in balance when its residual, over the area of its elements, is this fraction of the largest stress ...
STRESS_TOLERANCE = 4e-4
# ... and the body, when the residual's work is this fraction of the body's.
WORK_TOLERANCE = 1e-5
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


def _heeded(body: Body, points: Floats) -> Floats | float:
    """The weight on a stress at each point. The tiny cells at the end of a slender crack are the last to balance by
    far, and what is out of balance there does little work."""
    front = body.model.front
    if front is None or not front.is_slender or front.embedded:
        return 1.0
    end = front.ellipse.wrapped(front.ellipse.point(np.zeros(1)))
    nearness = np.linalg.norm(points - end, axis=1, keepdims=True) / front.reach + front.taper(np.zeros(1))
    return np.asarray(np.minimum(nearness, 1))


class Newton:
    def __init__(self, body: Body) -> None:
        self.body = body
        self.iterations = 0
        self.least_iterations = 0  # of an increment in which anything yields
        space = body.space
        areas = space.to_nodes((np.linalg.norm(space.gradients, axis=3) * space.weights[..., None]).sum(1)[..., None])
        self._area = np.broadcast_to(areas / _heeded(body, space.mesh.points), body.free.shape)[body.free]
        self._heeded = _heeded(body, space.points)
        self._forces = body.forces[:, body.free]
        self._stress = self._work = 0.0  # the largest so far, which keep their meaning when the body is unloaded

    def solve(
        self, last: Equilibrium, amplitudes: Floats, guess: Floats, lead: Floats | None, allowed: float
    ) -> tuple[Equilibrium, float]:
        """The new state, and its relative departure from `guess`.

        With `lead`, any multiple of it may be added to the amplitudes, and its displacement stays that of the guess.
        """
        body, amplitudes = self.body, amplitudes.copy()
        prestrain, weights = body.prestrain(amplitudes), body.space.weights.ravel()
        if prestrain is not None:  # a body that expands freely has no stress to measure its balance by
            restrained = FREE_EXPANSION * body.material.elasticity.youngs_modulus * prestrain
            self._stress = max(self._stress, float(np.abs(restrained).max()))
            self._work = max(self._work, FREE_EXPANSION * float(weights @ np.einsum("pk,pk->p", restrained, prestrain)))

        def evaluate(displacement: Floats) -> _Trial:
            strain = body.strain(displacement, prestrain)
            response = body.respond(strain, last.internal)
            forces = body.internal_forces(response.stress)
            if body.contact:
                forces += body.contact.resisting(displacement)
            return _Trial(displacement, strain, response, forces.take(body.free_dofs))

        held = None if lead is None else lead @ self._forces
        trial, before, overshot = evaluate(guess), None, False
        departure = 0.0
        size = max(float(np.linalg.norm(guess)), float(np.linalg.norm(last.displacement)), 1e-300)
        for iteration in range(MAX_ITERATIONS):
            residual = amplitudes @ self._forces - trial.resisting
            if held is not None:
                excess = (held @ residual) / (held @ held)
                amplitudes -= excess * lead
                residual -= excess * held
            stress = max(self._stress, float(np.abs(trial.response.stress * self._heeded).max()))
            work = max(self._work, float(weights @ np.einsum("pk,pk->p", trial.response.stress, trial.strain)))
            imbalance = float(np.abs(residual / self._area).max())
            if not np.isfinite(imbalance):
                break
            if (
                (iteration >= self.least_iterations or not trial.response.yielding.any())
                and imbalance <= STRESS_TOLERANCE * stress
                and abs(residual @ trial.displacement.take(body.free_dofs)) <= WORK_TOLERANCE * work
            ):
                self._stress, self._work = stress, work
                response = trial.response
                return Equilibrium(
                    amplitudes, trial.displacement, trial.strain, response.stress, response.internal
                ), departure

            self.iterations += 1
            if overshot and before is not None and trial.response.yielding.any():
                _stiffen(body, before, trial)
            closed = body.contact.closed(trial.displacement) if body.contact else None
            before, tangent = trial, body.stiffness.tangent(trial.response, closed)
            try:
                step = body.linear.solve(tangent, residual, LINEAR_TOLERANCE, held)
            except Singular:
                break
            direction = np.zeros_like(guess)
            direction.put(body.free_dofs, step)
            external = amplitudes @ self._forces @ step

            # The increment minimises a convex potential, whose slope along the step is followed to near zero.
            start = trial.displacement
            low, low_slope = 0.0, float(trial.resisting @ step - external)
            enough, length = 0.5 * abs(low_slope), 1.0
            high, high_slope = 1.0, 0.0
            for attempt in range(8):
                trial = evaluate(start + length * direction)
                slope = float(trial.resisting @ step - external)
                if abs(slope) <= enough or (slope < 0 and attempt == 0):
                    break
                if slope < 0:
                    low, low_slope = length, slope
                else:
                    high, high_slope = length, slope
                length = low + (high - low) * min(0.9, max(0.1, low_slope / (low_slope - high_slope)))

            overshot = overshot or length < 1
            departure = float(np.linalg.norm(trial.displacement - guess)) / size
            if departure > allowed:
                raise TooFar(departure)
            if departure > RUNAWAY:
                break
        raise NoBalance


def _stiffen(body: Body, before: _Trial, trial: _Trial) -> None:
    """Move the tangent towards the elastic one at points whose last change of stress it fails to explain.

    With little hardening a few such points make the whole step overshoot. The change vanishes as Newton converges.
    """
    at = np.flatnonzero(trial.response.yielding)
    elasticity, compliance = (m if m.ndim == 2 else m[at] for m in (body.elasticity, body.compliance))
    tangent, strain = trial.response.tangent[at], trial.strain[at] - before.strain[at]
    miss = trial.response.stress[at] - before.response.stress[at] - np.einsum("pij,pj->pi", tangent, strain)

    def energy(rows: Floats, matrix: Floats) -> Floats:
        return np.abs(((rows[:, None] @ matrix)[:, 0] * rows).sum(axis=1))

    share = np.minimum(0.5 * np.sqrt(energy(miss, compliance) / (energy(strain, elasticity) + 1e-300)), 1)
    trial.response.tangent[at] += share[:, None, None] * (elasticity - tangent)
