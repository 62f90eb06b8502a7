"""The [solver] table."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from studies.schema.quantities import Number
from studies.schema.section import Section

if TYPE_CHECKING:
    from fem.analysis.settings import Progress, Settings


class SolverSection(Section):
    refinement: Annotated[Number, Field(ge=0.5)] = 1.0  # element sizes fall as 1/refinement
    tolerance: Annotated[Number, Field(gt=0, lt=1)] | None = None  # refine until the relative error is below this
    estimate_error: bool = True  # false skips the coarser solves that the error estimate needs

    def settings(self, progress: "Progress", fixed_at: float | None = None) -> "Settings":
        """For the analysis. With `fixed_at`, it stays at that refinement whatever the tolerance."""
        from fem.analysis.settings import Settings

        if fixed_at is None:
            return Settings(self.refinement, self.tolerance, self.estimate_error, progress)
        return Settings(fixed_at, None, self.estimate_error, progress)
