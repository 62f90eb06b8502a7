"""The search for a short formula: terms are added one at a time, and exchanged for better ones while that helps.

Several shapes of formula race each other, with plain atoms and with all. Each step weighs only the neighbours of the
terms that it has, so its cost does not grow with all the products that there are.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from regressions.axes import Floats
from regressions.formula_fitting.atoms import Atom, variables_of
from regressions.formula_fitting.candidates import POSITIVE_SHAPES, QUOTIENT, SUM, Candidate, Goal, Rows, Term

MOST_CONSTANTS = 60
MOST_ATOMS = 4  # in one term
SHIFT_COST = 1.7  # a further constant usually divides the sum of squares by about this, so a shift must do as well
LETTER_COST = 1.01  # and each letter of a term must pay for itself by this
MOST_EXCHANGES = 12
FEW_LEFT = 1e-9  # of a column's square, once the chosen ones are taken out of it: below this it adds only rounding
RACING = {6: 10, 10: 7, 15: 5, 24: 3, 36: 2}  # from each number of terms on, how many races go on
FIRST_ROWS, ADDED_ROWS = 300, 60  # of the points that the search works on, for each input


@dataclass(frozen=True)
class Found:
    text: str
    constants: int
    miss: float  # the largest, over what is allowed
    lengths: dict[int, Floats]  # for each number of constants, the misses of the best such formula


class _Library:
    """The neighbours of some terms, as weighted columns of unit length."""

    def __init__(self, race: "_Race", rows: Rows, weights: Floats, divisor: Floats) -> None:
        self.inner, self.weights, self.divisor = race.goal.inner[rows], weights, divisor
        self.terms: list[tuple[Term, int, Atom | None]] = []
        sides = (False, True) if race.goal.shape.is_quotient and race.terms else (False,)
        stems = [Term((), below) for below in sides] + [
            Term(term.atoms, below) for term in race.terms for below in sides
        ]
        blocks, shifts, letters = [], [], []
        for variable, atoms in enumerate(race.variables):
            values, bits = (
                np.array([np.ones(len(rows)), *(a.values[rows] for a in atoms)]),
                [0, *(a.shift for a in atoms)],
            )
            own = np.array([0, *(atom.letters for atom in atoms)])
            for stem in dict.fromkeys(stem.without(variable) for stem in stems):
                if len(stem.atoms) < MOST_ATOMS:
                    blocks.append(self.columns(values * stem.at(rows), stem.below))
                    blocks[-1][0] *= bool(stem.atoms or not stem.below)  # the divisor's constant is not free
                    self.terms += [(stem, variable, atom) for atom in (None, *atoms)]
                    shifts.append(np.array(bits, np.int64) | stem.shifts)
                    letters.append(own + stem.letters)
        self.shifts, self.letters, self.all = map(np.concatenate, (shifts, letters, blocks))
        self.all /= np.sqrt(np.einsum("ij,ij->i", self.all, self.all))[:, None] + 1e-300

    def columns(self, values: Floats, below: bool) -> Floats:
        """A term of the divisor has its mean taken out, or the fit would gain by making the whole divisor small."""
        if not below:
            return values * self.weights
        return (self.means(values)[..., None] - values) * (self.inner * self.weights)

    def means(self, values: Floats) -> Floats:
        return np.asarray(values @ (1 / self.divisor) / (1 / self.divisor).sum())

    def term(self, number: int) -> Term:
        stem, variable, atom = self.terms[number]
        return stem if atom is None else stem.times(variable, atom)


class _Race:
    """The search within one shape."""

    def __init__(self, goal: Goal, variables: Sequence[Sequence[Atom]]) -> None:
        self.goal, self.variables = goal, variables
        self.terms: list[Term] = []
        self.emphasis, self.cost = np.ones(len(goal.values)), np.inf
        self.last = Candidate(goal, (), np.zeros(0))

    def step(self, rows: Rows) -> Candidate:
        """With one more term."""
        divisor = np.nan_to_num(self.last.divisor(rows), nan=1.0)
        library = _Library(self, rows, self.goal.weights[rows] * self.emphasis[rows] / divisor, divisor)
        wanted = library.inner * library.weights
        chosen = [library.columns(term.at(rows), term.below) for term in self.terms]
        products = [library.all @ column for column in chosen]
        for exchange in range(MOST_EXCHANGES + 1):
            if (best := self._best(library, chosen, products, wanted, adding=not exchange)) is None:
                break
            place, number = best
            self.terms[place : place + 1] = [term := library.term(number)]
            chosen[place : place + 1] = [column := library.columns(term.at(rows), term.below)]
            products[place : place + 1] = [library.all @ column]
        sizes = np.linalg.norm(chosen, axis=1)
        constants = np.linalg.lstsq(np.transpose(chosen) / sizes, wanted, 1e-15)[0] / sizes
        first = 1 - sum(c * library.means(t.at(rows)) for t, c in zip(self.terms, constants, strict=True) if t.below)
        self.last = Candidate(self.goal, tuple(self.terms), constants / first)
        misses = np.minimum(self.last.misses(rows), 1e6)
        mean_square = float(np.mean(misses**2)) + 1e-300
        self.cost = mean_square * SHIFT_COST ** (self.last.length - len(self.terms))
        # The target is on the largest miss, so the next terms are chosen with more weight where the misses are large.
        self.emphasis[rows] = np.sqrt(0.7 * self.emphasis[rows] ** 2 + 0.3 * np.minimum(misses**2 / mean_square, 20))
        return self.last.levelled(rows)

    def _best(
        self, library: _Library, chosen: list[Floats], products: list[Floats], wanted: Floats, adding: bool
    ) -> tuple[int, int] | None:
        """The place among the terms, and the number of the library's term that lowers the sum of squares most there."""
        count = len(chosen)
        basis, upper = np.linalg.qr(np.reshape(chosen, (count, len(wanted))).T)
        inverse, along = np.linalg.inv(upper), basis.T @ wanted
        rest = wanted - basis @ along
        shares = inverse.T @ np.reshape(products, (count, len(library.all)))
        # Taking a term out frees the direction in which it differs from all the others.
        freed = np.zeros((1, count)) if adding else inverse / np.linalg.norm(inverse, axis=1, keepdims=True)
        lost, regained = (freed @ along)[:, None], freed @ shares
        left = 1 - (shares**2).sum(axis=0) + regained**2
        squares = rest @ rest + lost**2 - (library.all @ rest + regained * lost) ** 2 / np.maximum(left, FEW_LEFT)
        bits = np.array([term.shifts for term in self.terms], np.int64)
        kept = [bits] if adding else [np.delete(bits, place) for place in range(count)]
        shifts = np.bitwise_count(np.array([np.bitwise_or.reduce(each) for each in kept])[:, None] | library.shifts)
        usable = (left > FEW_LEFT) & (shares.any(axis=0) | (library.all @ rest != 0))
        costs = np.where(usable, np.maximum(squares, 1e-14 * wanted @ wanted) * SHIFT_COST**shifts, np.inf)
        saved = np.array([0] if adding else [term.letters for term in self.terms])[:, None]
        costs *= LETTER_COST ** (library.letters - saved)
        place, number = np.unravel_index(costs.argmin(), costs.shape)
        now = np.inf if adding else 0.995 * (rest @ rest) * SHIFT_COST ** np.bitwise_count(np.bitwise_or.reduce(bits))
        return (count if adding else int(place), int(number)) if costs[place, number] < now else None


def _checked(candidate: Candidate, rows: Rows, added: int) -> tuple[Candidate, Rows]:
    """Levelled again with the worst of all the points, until it holds at those too or no longer holds at its own."""
    every = np.arange(len(candidate.goal.values))
    for _ in range(3):
        if candidate.misses(rows).max() > 1 or (misses := candidate.misses(every)).max() <= 1:
            break
        rows = np.union1d(rows, np.argsort(-misses)[:added])
        candidate = candidate.levelled(rows)
    return candidate, rows


def _pruned(candidate: Candidate, rows: Rows) -> Candidate:
    """Without the terms that later ones have made needless."""
    every = np.arange(len(candidate.goal.values))
    for place in reversed(range(len(candidate.terms))):
        terms = candidate.terms[:place] + candidate.terms[place + 1 :]
        if any(not term.below for term in terms):
            shorter = replace(candidate, terms=terms, constants=np.delete(candidate.constants, place)).levelled(rows)
            candidate = shorter if shorter.misses(every).max() <= 1 else candidate
    return candidate


def _roundest(candidate: Candidate, rows: Rows) -> Candidate:
    """With as few digits as leave it within what is allowed, or else within 5% of its own largest miss."""
    every = np.arange(len(candidate.goal.values))
    misses = candidate.misses(every)
    rows, most = np.union1d(rows, np.argsort(-misses)[:ADDED_ROWS]), 1.05 * misses.max() if misses.max() > 1 else 1
    for digits in range(2, 9):
        if (rounded := candidate.rounded(rows, digits)).misses(every).max() <= most:
            return rounded
    return candidate


def shortest(point: Mapping[str, Floats], values: Floats, allowed: Floats, terms: Sequence[str] = ()) -> Found:
    """The formula of fewest constants that is within `allowed` of `values` everywhere, or else the best that there is.

    The points must cover the range densely and in random order, with its corners first.
    """
    shapes = [SUM, QUOTIENT, *(POSITIVE_SHAPES if (values > allowed).all() else ())]
    variables, every = variables_of(point, terms), np.arange(len(values))
    plain = [[atom for atom in atoms if not atom.shift] for atoms in variables[: len(point) + len(terms)]]
    races = [_Race(Goal(shape, values, allowed), each) for shape in shapes for each in (plain, variables)]
    rows, best = every[: FIRST_ROWS * len(point)], dict[int, tuple[float, Candidate]]()
    for size in range(1, MOST_CONSTANTS + 1):
        for race in races:
            candidate, rows = _checked(race.step(rows), rows, ADDED_ROWS)
            miss = float(candidate.misses(every).max())
            if miss < best.get(candidate.length, (np.inf,))[0] and candidate.length <= MOST_CONSTANTS:
                best[candidate.length] = miss, candidate
        if any(miss <= 1 and length <= size + 1 for length, (miss, _) in best.items()):
            break
        races = sorted(races, key=lambda race: race.cost)[: RACING.get(size, len(races))]
    length = min(best, key=lambda length: (max(best[length][0], 1), length))
    winner = _roundest(_pruned(best[length][1], rows), rows)
    length = winner.length
    lengths = {count: each.misses(every) for count, (_, each) in sorted(best.items()) if count < length}
    misses = winner.misses(every)
    return Found(winner.text, length, float(misses.max()), lengths | {length: misses})
