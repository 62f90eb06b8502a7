"""A measured profile: a stress or a temperature against one distance."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, ValidationInfo

from geometries.mesh import Floats
from spelling.formulas import parse_formula
from studies.schema.curves import MAX_PROFILE_POINTS, ProfileFile, in_order
from studies.schema.quantities import Displacement, Number

SLACK = 1e-4  # of its length, by which a profile may fall short of the body
FILE_NAME = re.compile(r".*\.(?:csv|tsv|txt|dat|asc|prn|xlsx)", re.IGNORECASE)
Points = Annotated[list[tuple[Displacement, Number]], Field(min_length=2, max_length=MAX_PROFILE_POINTS)]


class Profile(ProfileFile):
    """Straight lines between its points. A checked case holds the points, and no longer the file."""

    #: Pairs of distance and value, in place of a file.
    points: Points | None = None
    #: The formula that the distance is, such as `"ro - x"` for a depth below the outside of a pipe.
    along: str = "x"
    #: The value outside the measured range. Without it, a profile that is too short is refused.
    beyond: Literal["constant", "zero"] | None = None
    #: The temperature at which there is no stress, as the profile counts it.
    stress_free: Number | None = None

    def __call__(self, values: Mapping[str, Floats | float]) -> Floats:
        distance, (known, profile) = parse_formula(self.along)(values), np.transpose(self.points or ())
        if self.beyond is None and not self.covers(distance).all():
            unit = "" if "/" in self.along else " mm"
            raise ValueError(
                f"the profile runs from {known[0]:g} to {known[-1]:g}{unit}, but is needed for {self.along} from "
                f'{distance.min():.6g} to {distance.max():.6g}. Set along, or beyond = "constant" or "zero"'
            )
        found = np.interp(distance, known, profile)
        return np.where(self.covers(distance), found, 0.0) if self.beyond == "zero" else found

    def covers(self, distance: Floats) -> np.ndarray:
        assert self.points
        low, high = self.points[0][0], self.points[-1][0]
        return np.abs(distance - (low + high) / 2) <= (0.5 + SLACK) * (high - low)

    def checked(self, unit: str, info: ValidationInfo, in_wall: bool = False) -> "Profile":
        """In mm and `unit`, and in order. A profile `in_wall` may be against the share of the wall's thickness."""
        if not parse_formula(self.along).names & {"x", "y", "z"}:
            raise ValueError(f"along must be a formula of x or y, such as 'x - 50', not {self.along[:60]!r}")
        if self.stress_free is not None and unit != "K":
            raise ValueError("stress_free is for a temperature")
        if self.one_of("file", "points") == "points":
            if keys := self.given(*ProfileFile.model_fields):
                raise ValueError(f"{keys[0]} needs a file")
            points, along = in_order(np.array(self.points) - (0, self.stress_free or 0)), self.along
        else:
            from studies.readers.profiles import read_profile

            points, along = read_profile(self, unit, self.along, self.stress_free, in_wall, info)
        return Profile.model_construct(points=list(map(tuple, points.tolist())), along=along, beyond=self.beyond)
