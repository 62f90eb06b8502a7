"""The [solver] table."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from studies.schema.quantities import Number
from studies.schema.section import Section

if TYPE_CHECKING:
    from fem.analysis.settings import Progress, Settings


class SolverSection(Section):
    #: Element sizes and load steps fall as it rises from 0.5.
    refinement: Annotated[Number, Field(ge=0.5)] = 1.0
    #: The mesh is refined until the error of J, or of a notch's K_1, is below this. Refinement stops at 6 in 2-D and
    #: 2.25 in 3-D.
    tolerance: Annotated[Number, Field(gt=0, lt=1)] | None = None
    #: `false` skips the extra solves of the estimate, and the errors are then `null`.
    estimate_error: bool = True

    def settings(self, progress: "Progress", fixed_at: float | None = None) -> "Settings":
        """For the analysis. With `fixed_at`, it stays at that refinement whatever the tolerance."""
        from fem.analysis.settings import Settings

        if fixed_at is None:
            return Settings(self.refinement, self.tolerance, self.estimate_error, progress)
        return Settings(fixed_at, None, self.estimate_error, progress)
