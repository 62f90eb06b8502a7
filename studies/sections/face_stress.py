"""`face_stress`: the stress that would act across a surface crack's place, as a cubic or a measured profile."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import BeforeValidator, ValidationInfo

from predictors.arrays import Floats
from predictors.surface.cubic import OfDepth, cubic_over, largest_miss
from spelling.formulas import parse_formula
from spelling.numbers import to_number
from studies.json_types import JsonObject
from studies.sections.profiles import FILE_NAME, Profile

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _read(value: object, info: ValidationInfo) -> list[float] | Profile:
    if isinstance(value, str) and FILE_NAME.fullmatch(value):
        value = {"file": value}
    if isinstance(value, Mapping | Profile):
        profile = Profile.model_validate(value)
        parse_formula(profile.along).require(["x", "thickness"])
        return profile.checked("MPa", info, in_wall=True)
    terms = list(value) if isinstance(value, list | tuple) else [value]
    if not 1 <= len(terms) <= 4 or any(isinstance(term, list | tuple) for term in terms):
        raise ValueError(
            "give up to four terms [s0, s1, s2, s3] of Σ sᵢ·(x/t)ⁱ, or a profile as a file's name or as "
            "{ points = [[depth, stress], ...] }"
        )
    return [to_number(term, "MPa") for term in terms]


GivenFaceStress = Annotated[list[float] | Profile, BeforeValidator(_read)]


@dataclass(frozen=True, eq=False)
class FaceStress:
    """Call it with depths below the cracked surface."""

    given: list[float] | Profile
    thickness: float
    key: str = "load.face_stress"
    added: float = 0.0  # an even stress besides
    bending: float = 0.0  # and one of bending, at the cracked surface

    def __call__(self, depth: Floats) -> Floats:
        added = self.added + self.bending * (1 - 2 * depth / self.thickness)
        if not isinstance(self.given, Profile):
            return np.asarray(added + np.polynomial.polynomial.polyval(depth / self.thickness, self.given))
        try:
            return added + self.given({"x": depth, "thickness": self.thickness})
        except ValueError as error:
            raise ValueError(f"{self.key}: {error}") from None

    @property
    def measured(self) -> bool:
        return isinstance(self.given, Profile)

    @property
    def words(self) -> str:
        if isinstance(self.given, Profile):
            return f"a profile of {len(self.given.points or ()):,} points"
        return ", ".join(f"{term:g}" for term in self.given) + " MPa"

    @property
    def deepest(self) -> float:
        """The depth to which it is known."""
        if not isinstance(self.given, Profile) or self.given.beyond is not None:
            return math.inf
        depths = np.linspace(0, self.thickness, 10_001)
        known = self.given.covers(parse_formula(self.given.along)({"x": depths, "thickness": self.thickness}))
        return math.inf if known.all() else float(depths[max(int(np.argmin(known)) - 1, 0)])

    def sampled(self) -> OfDepth:
        """For the closed forms, which ask thousands of times. Beyond `deepest` it keeps its last value."""
        if not self.measured:
            return self
        depths = np.linspace(0, min(self.deepest, self.thickness), 4001)
        stresses = self(depths)
        return lambda depth: np.interp(depth, depths, stresses)

    def largest(self, crack_depth: float) -> float:
        return float(np.abs(self(np.linspace(0, crack_depth, 200))).max())

    def fit(self, crack_depth: float) -> JsonObject:
        """The cubic over this depth, in the terms that a case gives one in."""
        terms = cubic_over(self, crack_depth) * (self.thickness / crack_depth) ** np.arange(4)
        return {"terms": terms.tolist(), "depth": crack_depth, "largest_miss": largest_miss(self, crack_depth)}

    def fit_note(self, crack_depth: float) -> str:
        fit = self.fit(crack_depth)
        terms = ", ".join(f"{term:.5g}" for term in fit["terms"])
        return (
            f"Over a depth of {crack_depth:.4g} mm, the cubic face_stress = [{terms}] fits the profile within "
            f"{fit['largest_miss']:.3g} MPa."
        )

    def draw(self, figure: "Figure", crack_depths: tuple[float, ...]) -> None:
        """With the cubic for each of these cracks."""
        axes, depth = figure.subplots(), np.linspace(0, self.thickness, 1001)
        if isinstance(self.given, Profile) and self.given.beyond is None:
            depth = depth[self.given.covers(parse_formula(self.given.along)({"x": depth, "thickness": self.thickness}))]
        axes.plot(depth, self(depth), color="0.3", label="as given")
        for number, a in enumerate(crack_depths):
            shares, colour = np.linspace(0, 1, 100), f"C{number}"
            if self.measured:
                cubic = np.polynomial.polynomial.polyval(shares, cubic_over(self, a))
                axes.plot(a * shares, cubic, "--", color=colour, label=f"the cubic over {a:.4g} mm")
            axes.axvline(a, color=colour, linestyle=":", label=f"the crack's depth, {a:.4g} mm")
        axes.set(xlabel="depth below the cracked surface, mm", ylabel="face_stress, MPa", xlim=(0, self.thickness))
        axes.legend()
