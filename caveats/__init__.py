"""Warnings as values. Every package gives them, so this one lies under all the others and imports none."""

from collections.abc import Iterable
from typing import Any, Literal, Self

Kind = Literal[
    # Of a user's file or case:
    "skipped",  # a part of it was not used
    "assumed",  # it leaves something open, and we chose
    "corrected",  # its data were changed before use
    "implausible",  # a number looks like a slip or a wrong unit
    "contradiction",  # a file and the case disagree
    # Of a result:
    "extrapolated",  # a table or a formula was used outside its range
    "closed-form",  # a closed form leaves out something that the case has
    "j-dominance",  # the body is too small for J to rule the tip's field
    "large-strain",  # small-strain theory no longer holds
    "wide-yielding",  # yielding has spread beyond what an elastic criterion allows
    "collapse",  # the load is near or past plastic collapse
    "faces-overlap",  # a crack or a root closes, and there is no contact
    "contact",  # faces would overlap, so they were solved with contact and without friction
    "unloaded",  # J is no driving force after unloading
    "material",  # the law is used beyond its data, or was replaced by another
    "mesh",  # the mesh limits the result
    "error-estimate",  # an error is missing or incomplete
    "not-found",  # a number that was asked for does not exist, or lies out of reach
    "method",  # a limit of the criterion or the growth model itself
    "other",
]


class Caveat(str):
    """A warning: its sentence, with the `kind` of limit that it concerns.

    Two of one kind with the same `about` say the same thing, whatever their words. By default that is the sentence.

    Parameters
    ----------
    kind : str
        Such as "extrapolated" or "j-dominance".
    text, about : str

    Examples
    --------
    >>> from cracktip import Caveat
    >>> caveat = Caveat("mesh", "the mesh is coarse")
    >>> caveat.kind, caveat.upper()
    ('mesh', 'THE MESH IS COARSE')
    """

    kind: Kind
    about: str

    def __new__(cls, kind: Kind, text: str, about: str | None = None) -> Self:
        caveat = super().__new__(cls, text)
        caveat.kind, caveat.about = kind, text if about is None else about
        return caveat

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.kind, str(self), self.about

    def reworded(self, text: str) -> "Caveat":
        """Another sentence that says the same thing."""
        return Caveat(self.kind, text, self.about)

    def prefixed(self, prefix: str) -> "Caveat":
        """The same warning of one file or one part among several."""
        return Caveat(self.kind, f"{prefix}: {self}", f"{prefix}: {self.about}")


def once_each(warnings: Iterable[str]) -> tuple[Caveat, ...]:
    """The first of those that say the same thing, in order."""
    first: dict[tuple[str, str], Caveat] = {}
    for warning in warnings:
        caveat = warning if isinstance(warning, Caveat) else Caveat("other", warning)
        first.setdefault((caveat.kind, caveat.about), caveat)
    return tuple(first.values())


def by_kind(warnings: Iterable[str]) -> dict[str, list[str]]:
    kinds: dict[str, list[str]] = {}
    for caveat in once_each(warnings):
        kinds.setdefault(caveat.kind, []).append(str(caveat))
    return kinds
