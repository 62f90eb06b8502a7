"""A formula while it is being sought: its terms, the constants that suit them, and its text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from regressions.axes import Floats
from regressions.formula_fitting.atoms import Atom

Rows = NDArray[np.intp]
LAWSON_STEPS = 30
LEAST_DIVISOR = 0.02  # of its mean, so that a quotient stays well clear of a pole


@dataclass(frozen=True)
class Shape:
    """The response is `outer` of a sum of terms, or of the quotient of two sums. `inner` undoes that."""

    name: str
    inner: Callable[[Floats], Floats]
    outer: Callable[[Floats], Floats]
    is_quotient: bool = False


SUM, QUOTIENT = Shape("sum", np.positive, np.positive), Shape("sum", np.positive, np.positive, True)
POSITIVE_SHAPES = (
    Shape("exp", np.log, np.exp),
    Shape("inverse", np.reciprocal, np.reciprocal),
    Shape("root", np.square, np.sqrt),
    Shape("root", np.square, np.sqrt, True),
    Shape("inverse root", lambda y: y**-2.0, lambda sum_: sum_**-0.5),
)


@dataclass(frozen=True, eq=False)
class Goal:
    """Values at many points, and how far a formula may be from each."""

    shape: Shape
    values: Floats
    allowed: Floats

    @cached_property
    def inner(self) -> Floats:
        return self.shape.inner(self.values)

    @cached_property
    def weights(self) -> Floats:
        """1 over what is allowed, in terms of `inner`."""
        return 1e-4 / np.abs(self.shape.inner(self.values + 1e-4 * self.allowed) - self.inner)


@dataclass(frozen=True)
class Term:
    atoms: tuple[tuple[int, Atom], ...] = ()  # each with the number of its variable
    below: bool = False  # whether it is in the divisor

    def without(self, variable: int) -> "Term":
        return Term(tuple(pair for pair in self.atoms if pair[0] != variable), self.below)

    def times(self, variable: int, atom: Atom) -> "Term":
        return Term(tuple(sorted([*self.atoms, (variable, atom)], key=lambda pair: pair[0])), self.below)

    def at(self, rows: Rows) -> Floats:
        return reduce(np.multiply, (atom.values[rows] for _, atom in self.atoms), np.ones(len(rows)))

    @property
    def shifts(self) -> int:
        return reduce(or_, (atom.shift for _, atom in self.atoms), 0)

    @property
    def letters(self) -> int:
        return sum(atom.letters for _, atom in self.atoms)

    def text(self, constant: float) -> str:
        return f"{constant:.12g}" + "".join(
            f"{'*/'[atom.power < 0]}{atom.text}" for _, atom in sorted(self.atoms, key=lambda pair: pair[1].power < 0)
        )


def _sum_text(pairs: Sequence[tuple[Term, float]]) -> str:
    ordered = sorted(pairs, key=lambda pair: [len(pair[0].atoms), *((v, abs(atom.power)) for v, atom in pair[0].atoms)])
    return " + ".join(term.text(constant) for term, constant in ordered).replace("+ -", "- ").replace(" 1*", " ")


@dataclass(frozen=True, eq=False)
class Candidate:
    """Its divisor is `first` plus the terms that are below."""

    goal: Goal
    terms: tuple[Term, ...]
    constants: Floats
    first: float = 1.0

    @property
    def length(self) -> int:
        return len(self.terms) + reduce(or_, (term.shifts for term in self.terms), 0).bit_count()

    @property
    def _below(self) -> NDArray[np.bool_]:
        return np.array([term.below for term in self.terms], bool)

    def _columns(self, rows: Rows) -> Floats:
        return np.array([term.at(rows) for term in self.terms]).reshape(-1, len(rows))

    def divisor(self, rows: Rows) -> Floats:
        """Over its mean. It is NaN throughout if it comes near to a pole."""
        divisor = self.first + (self.constants * self._below) @ self._columns(rows)
        divisor /= divisor.mean() or np.nan
        return divisor if divisor.min() > LEAST_DIVISOR else divisor * np.nan

    def misses(self, rows: Rows) -> Floats:
        """Each over what is allowed. They are infinite where it has no value."""
        parts = self.constants[:, None] * self._columns(rows)
        with np.errstate(all="ignore"):
            inner = parts[~self._below].sum(axis=0) / (self.first + parts[self._below].sum(axis=0))
            misses = np.abs(self.goal.shape.outer(inner) - self.goal.values[rows]) / self.goal.allowed[rows]
        return np.where(np.isnan(misses + self.divisor(rows)), np.inf, misses)

    def levelled(self, rows: Rows, free: NDArray[np.bool_] | None = None) -> "Candidate":
        """With the constants that make its largest miss least, by Lawson's reweighting. Only the `free` ones move."""
        free = np.ones(len(self.terms), bool) if free is None else free
        inner, plain, below = self.goal.inner[rows], self._columns(rows), self._below[:, None]
        columns = np.where(below, -inner * plain, plain)
        wanted = self.first * inner - self.constants[~free] @ columns[~free]
        basis, upper = np.linalg.qr((columns[free] * self.goal.weights[rows]).T)
        best, least, emphasis, constants = self, self.misses(rows).max(), np.ones(len(rows)), self.constants.copy()
        wanted, divisor = wanted * self.goal.weights[rows], np.nan_to_num(self.divisor(rows), nan=1.0)
        for _ in range(LAWSON_STEPS if free.any() else 0):
            weighted = basis.T * (emphasis / divisor**2)
            solved = np.linalg.lstsq(weighted @ basis, weighted @ wanted)[0]
            constants[free] = np.linalg.lstsq(upper / np.diag(upper), solved, 1e-15)[0] / np.diag(upper)
            divisor = np.abs(self.first + (constants * self._below) @ plain)
            divisor = np.maximum(divisor, LEAST_DIVISOR * divisor.mean() + 1e-300)
            misses = np.abs(basis @ solved - wanted) / divisor
            if misses.max() < least:
                best, least = replace(self, constants=constants.copy()), misses.max()
            emphasis = emphasis * (misses / (misses.max() + 1e-300)) + 1e-6 * emphasis.max()
            emphasis, divisor = emphasis / emphasis.mean(), divisor / divisor.mean()
        return best

    def rounded(self, rows: Rows, digits: int) -> "Candidate":
        """The largest part is rounded first, and each time the other constants make up for it."""
        found, free = self, np.ones(len(self.terms), bool)
        sizes = np.abs(self._columns(rows) * np.where(self._below[:, None], self.goal.inner[rows], 1))
        for index in np.argsort(-np.abs(self.constants) * (sizes * self.goal.weights[rows]).max(axis=1)):
            constants, free[index] = found.constants.copy(), False
            constants[index] = float(f"{constants[index]:.{digits}g}")
            found = replace(found, constants=constants).levelled(rows, free)
        return found

    @property
    def text(self) -> str:
        """It needs no brackets as the last factor of a product."""
        pairs = list(zip(self.terms, self.constants.tolist(), strict=True))
        above, below = ([pair for pair in pairs if pair[0].below == side] for side in (False, True))
        name, text = self.goal.shape.name, f"({_sum_text(above)})"
        if below:
            text += f"/({_sum_text([(Term(), self.first), *below])})"
        if name == "exp":  # in which a logarithm alone is a power
            powers = [(term, c) for term, c in above if len(term.atoms) == 1 and term.atoms[0][1].power == 0]
            factors = [f"{term.atoms[0][1].inner}^{c:.12g}" for term, c in powers]
            rest = [pair for pair in above if pair not in powers]
            return "*".join([*factors, *([f"exp({_sum_text(rest)})"] if rest else [])])
        root = f"sqrt({text})" if below else f"sqrt{text}"
        return {"sum": text, "inverse": f"1/{text}", "root": root, "inverse root": f"1/{root}"}[name]
