"""Linear solves that reuse the last factor as a preconditioner for as long as that is cheaper than a new one."""

import time

import numpy as np

from fem.solver.assembly import Stiffness, Tangent
from fem.solver.factorisation import Factorise, Solve, analyse, is_chosen
from fem.solver.multifrontal import Multifrontal
from fem.solver.ordering import can_dissect
from geometries.mesh import Floats

ON_ITS_OWN_FACTOR = 5  # iterations; a matrix that needs more is as good as singular
UNEVEN = 1e10  # the stiffest unknown over the softest, beyond which single precision loses the smallest cells
LARGEST_MENDED = 100_000  # unknowns; beyond this, keeping every front takes too much memory


class Singular(ArithmeticError):
    """The stiffness has no inverse: a mechanism has formed, or supports are missing."""


class LinearSolver:
    def __init__(self, stiffness: Stiffness) -> None:
        self.stiffness = stiffness
        self.factorisations = self.back_solves = 0
        self.factorisation_seconds = self.back_solve_seconds = 0.0
        start = time.perf_counter()
        size, solid = len(stiffness.nodes), stiffness.space.mesh.dimension == 3
        lower, small = stiffness.lower(stiffness.elastic), not solid and size <= LARGEST_MENDED
        own = (small or can_dissect()) and not is_chosen()
        self._factorise: Factorise = Multifrontal(lower, stiffness.nodes, solid, small) if own else analyse(lower)
        diagonal = lower.data[lower.indptr[:-1]]
        if isinstance(self._factorise, Multifrontal) and diagonal.max() > UNEVEN * diagonal.min():
            self._factorise.sharpen()
        self.factorisation_seconds += time.perf_counter() - start
        self._solve: Solve | None = None
        self._factored: Tangent | None = None
        self._held: tuple[Floats, Floats] | None = None  # the last such vector, and this factor's response to it
        # How many back-solves to risk on an old factor. It follows from size, not from a clock, so that runs repeat.
        self.budget = int(0.4 * size**0.5) if solid else 0 if own and small else 7
        self._stale = False

    def solve(self, tangent: Tangent, right: Floats, tolerance: float, held: Floats | None = None) -> Floats:
        """Solve to a residual of `tolerance` times `right`. The residual is always checked, even of a new factor.

        With `held`, the solution is normal to that vector, and any multiple of it may be added to `right`.
        """
        if self._solve is not None and (tangent is self._factored or (self.budget and not self._stale)):
            guess, done = self._iterate(tangent, right, held, tolerance, max(self.budget, ON_ITS_OWN_FACTOR))
            if done:
                return guess
        self._refactorise(tangent)
        guess, done = self._iterate(tangent, right, held, tolerance, max(self.budget, ON_ITS_OWN_FACTOR))
        if not done and isinstance(self._factorise, Multifrontal) and self._factorise.sharpen():
            self._refactorise(tangent)
            guess, done = self._iterate(tangent, right, held, tolerance, ON_ITS_OWN_FACTOR)
        if not done:
            raise Singular("the factor does not reduce the residual")
        return guess

    def correction(self, residual: Floats) -> Floats:
        """One step of iterative refinement, on the factor of the last solve."""
        assert self._solve is not None
        return self._solve(residual)

    def _refactorise(self, tangent: Tangent) -> None:
        entries, start = self.stiffness.entries(tangent), time.perf_counter()
        self._solve = self._factored = self._held = None  # free the old factor first
        try:
            self._solve, self._factored = self._factorise(entries), tangent
        except RuntimeError as error:
            raise Singular(str(error)) from error
        finally:
            self.factorisations += 1
            self.factorisation_seconds += time.perf_counter() - start

    def _response_to(self, held: Floats) -> Floats:
        assert self._solve is not None
        if self._held is None or not np.array_equal(self._held[0], held):
            self._held = held, self._solve(held)
        return self._held[1]

    def _iterate(
        self, tangent: Tangent, right: Floats, held: Floats | None, tolerance: float, most: int
    ) -> tuple[Floats, bool]:
        """Preconditioned conjugate gradients from zero."""
        assert self._solve is not None
        residual, direction, previous = right.copy(), np.zeros_like(right), 1.0
        x, response = np.zeros_like(right), None if held is None else self._response_to(held)
        goal = tolerance * np.linalg.norm(right)
        if goal == 0:
            return x, True
        for count in range(1, most + 1):
            start = time.perf_counter()
            z = self._solve(residual)
            self.back_solves += 1
            self.back_solve_seconds += time.perf_counter() - start
            if held is not None and response is not None:
                z -= (held @ z) / (held @ response) * response
            energy = float(residual @ z)
            direction = z + energy / previous * direction
            force = self.stiffness.product(tangent, direction)
            curvature = direction @ force
            if not curvature > 0:
                break
            x = x + energy / curvature * direction
            residual -= energy / curvature * force
            if held is not None:
                residual -= (held @ residual) / (held @ held) * held
            previous = energy
            if np.linalg.norm(residual) <= goal:
                self._stale = count > 0.6 * self.budget
                return x, True
        return x, False
