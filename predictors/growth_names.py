"""The choices and limits of a growth law, apart so that a case can be checked without loading the compiled kernels."""

from typing import Literal

Closure = Literal["none", "schijve", "emelyanov", "newman"]
Alloy = Literal["steel", "aluminium"]
MAX_CURVES = 100  # in a table of rates
