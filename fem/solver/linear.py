"""Linear solves that reuse the last factor as a preconditioner for as long as that is cheaper than a new one."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np

from fem.solver.assembly import Stiffness, Tangent
from fem.solver.factorisation import Factorise, Solve, analyse, is_chosen
from fem.solver.multifrontal import Multifrontal, Part
from fem.solver.ordering import can_dissect
from fem.solver.two_levels import TwoLevels
from geometries.checks import require_memory
from geometries.mesh import Floats

ON_ITS_OWN_FACTOR = 5  # iterations; a matrix that needs more is as good as singular
ON_TWO_LEVELS = 500  # they usually take 20 to 40, and more as Poisson's ratio nears a half
TWO_LEVELS_FROM = 15_000  # unknowns for each solve; with fewer, one whole factor is quicker
UNEVEN = 1e10  # the stiffest unknown over the softest, beyond which single precision loses the smallest cells
LOCAL = 0.5  # the share of the points up to which a plastic zone is worth solving by itself
LOCAL_MISS = 0.1  # of a step's energy
LARGEST_MENDED = 100_000  # unknowns; beyond this, keeping every front takes too much memory


class Singular(ArithmeticError):
    """The stiffness has no inverse: a mechanism has formed, or supports are missing."""


class LinearSolver:
    """`solves` is about how many will be asked of a body that stays elastic."""

    def __init__(self, stiffness: Stiffness, solves: float = math.inf) -> None:
        self.stiffness = stiffness
        self.factorisations = self.back_solves = 0
        self.factorisation_seconds = self.back_solve_seconds = 0.0
        self._solve: Solve | None = None
        self._factored: Tangent | None = None
        self._held: tuple[Floats, Floats] | None = None  # the last such vector, and this factor's response to it
        self._stale = self._will_mend = self._will_blunt = False
        mesh, size, start = stiffness.space.mesh, len(stiffness.nodes), time.perf_counter()
        if mesh.has_tetrahedra and size > TWO_LEVELS_FROM * solves and not is_chosen():
            self._factorise: Factorise = TwoLevels(stiffness.lower(stiffness.elastic), mesh, stiffness.free)
            self.budget, self._most = 0, ON_TWO_LEVELS
        else:
            self._use_whole_factor()
        self.factorisation_seconds += time.perf_counter() - start

    def _use_whole_factor(self) -> None:
        stiffness = self.stiffness
        size, solid = len(stiffness.nodes), stiffness.space.mesh.dimension == 3
        if stiffness.space.mesh.has_tetrahedra:  # their mesher allows as many as two levels can solve
            require_memory(size, "solid")
        lower, small = stiffness.lower(stiffness.elastic), not solid and size <= LARGEST_MENDED
        own = (small or can_dissect()) and not is_chosen()
        self._factorise = Multifrontal(lower, stiffness.nodes, solid) if own else analyse(lower)
        diagonal = lower.data[lower.indptr[:-1]]
        if isinstance(self._factorise, Multifrontal) and diagonal.max() > UNEVEN * diagonal.min():
            self._factorise.sharpen()
        # How many back-solves to risk on an old factor. It follows from size, not from a clock, so that runs repeat.
        self.budget = int(0.4 * size**0.5) if solid else 0 if own and small else 7
        self._most = max(self.budget, ON_ITS_OWN_FACTOR)
        self._will_mend, self._will_blunt = small, not solid and stiffness.contact is None

    def solve(self, tangent: Tangent, right: Floats, tolerance: float, held: Floats | None = None) -> Floats:
        """Solve to a residual of `tolerance` times `right`. The residual is always checked, even of a new factor.

        With `held`, the solution is normal to that vector, and any multiple of it may be added to `right`.
        """
        is_tried = self._solve is not None and (tangent is self._factored or (self.budget and not self._stale))
        if is_tried:
            iterate = self._iterate_locally if self._differs_locally(tangent) else self._iterate
            guess, done = iterate(tangent, right, held, tolerance, self._most)
            if done:
                return guess
        if tangent is not self.stiffness.elastic:
            self._expect_more_factors()
        while True:
            with suppress(Singular):  # rounding alone may have made a pivot zero
                self._refactorise(tangent)
                guess, done = self._iterate(tangent, right, held, tolerance, self._most)
                if done:
                    self._stale |= bool(is_tried)  # while tangents change this fast, the next would fail too
                    return guess
            if isinstance(self._factorise, TwoLevels):
                self._use_whole_factor()
            elif not (isinstance(self._factorise, Multifrontal) and self._factorise.sharpen()):
                raise Singular("a pivot is zero, or the factor does not reduce the residual")

    def _expect_more_factors(self) -> None:
        if isinstance(self._factorise, Multifrontal):
            if self._will_mend:
                self._factorise.start_mending()
            if self._will_blunt:  # Newton's steps need few digits. If they get too few, it is sharpened for good.
                self._factorise.set_precision(np.float32, np.float32)
        self._will_mend = self._will_blunt = False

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

    @contextmanager
    def _back_solving(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.back_solve_seconds += time.perf_counter() - start

    def _iterate(
        self, tangent: Tangent, right: Floats, held: Floats | None, tolerance: float, most: int
    ) -> tuple[Floats, bool]:
        def precondition(residual: Floats) -> Floats:
            with self._back_solving():
                return self.correction(residual)

        bound = None if held is None else (held, self._response_to(held))
        return self._counted(partial(self.stiffness.product, tangent), precondition, right, bound, tolerance, most)

    def _differs_locally(self, tangent: Tangent) -> bool:
        old, factor = self._factored, self._factorise
        if old is None or tangent is old or old.closed is not None or tangent.closed is not None:
            return False
        is_local = (old.yielding | tangent.yielding).mean() < LOCAL
        return bool(is_local and isinstance(factor, Multifrontal) and factor.flexibilities.min() > 0)

    def _iterate_locally(
        self, tangent: Tangent, right: Floats, held: Floats | None, tolerance: float, most: int
    ) -> tuple[Floats, bool]:
        """In the variables in which the old stiffness is the identity, the new one differs only above the plastic zone.

        So an iteration needs only those cells and fronts. The tolerance is then on the residual's energy.
        """
        factor = self._factorise
        assert isinstance(factor, Multifrontal) and self._factored is not None
        unknowns, change = self.stiffness.change(self._factored, tangent)
        part, roots = factor.above(unknowns), np.sqrt(factor.flexibilities)

        def forwards(forces: Floats, over: Part) -> Floats:
            with self._back_solving():
                return roots * factor.forwards(forces, over)

        def backwards(y: Floats, over: Part) -> Floats:
            with self._back_solving():
                return factor.backwards(roots * y, over)

        def product(y: Floats) -> Floats:
            return y + forwards(change(backwards(y, part)), part)

        forces, bound = forwards(right, factor.whole), None
        if held is not None:
            along = forwards(held, factor.whole)
            forces, bound = forces - (along @ forces) / (along @ along) * along, (along, along)
        y, done = self._counted(product, np.copy, forces, bound, tolerance, most)
        x = backwards(y, factor.whole)
        # That took the factor for exact. If it is near enough, the step's energy is the work of the forces.
        work = right @ x
        return x, done and bool(abs(x @ self.stiffness.product(tangent, x) - work) <= LOCAL_MISS * work)

    def _counted(
        self,
        product: Solve,
        precondition: Solve,
        right: Floats,
        bound: tuple[Floats, Floats] | None,
        tolerance: float,
        most: int,
    ) -> tuple[Floats, bool]:
        x, count, done = conjugate_gradients(product, precondition, right, bound, tolerance, most)
        self.back_solves += count
        self._stale = count > 0.6 * self.budget
        return x, done


def conjugate_gradients(
    product: Solve, precondition: Solve, right: Floats, bound: tuple[Floats, Floats] | None, tolerance: float, most: int
) -> tuple[Floats, int, bool]:
    """From zero: the solution, the iterations taken, and whether the residual fell to `tolerance` times `right`.

    `bound` is a vector to which the solution stays normal, with the preconditioner's response to it.
    """
    x, residual, direction, previous = np.zeros_like(right), right.copy(), np.zeros_like(right), 1.0
    goal = tolerance * np.linalg.norm(right)
    if goal == 0:
        return x, 0, True
    for count in range(1, most + 1):
        z = precondition(residual)
        if bound is not None:
            z -= (bound[0] @ z) / (bound[0] @ bound[1]) * bound[1]
        energy = float(residual @ z)
        direction = z + energy / previous * direction
        force = product(direction)
        curvature = direction @ force
        if not curvature > 0:
            return x, count, False
        x += energy / curvature * direction
        residual -= energy / curvature * force
        if bound is not None:
            residual -= (bound[0] @ residual) / (bound[0] @ bound[0]) * bound[0]
        previous = energy
        if np.linalg.norm(residual) <= goal:
            return x, count, True
    return x, most, False
