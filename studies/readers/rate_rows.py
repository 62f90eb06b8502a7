"""A table of growth rates as a case holds it. A life that reads no file needs only this."""

import numpy as np

from predictors.arrays import Floats

Rows = list[list[float]]  # ΔK, da/dN and, in all of them or none, R


def columns_of(rows: Rows) -> tuple[Floats, Floats, Floats | None]:
    spans, speeds, *ratios = np.array(rows).T
    return spans, speeds, ratios[0] if ratios else None
