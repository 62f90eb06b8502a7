"""The choices of a growth law. They stand apart so that a case can be checked without loading the compiled kernels."""

from typing import Literal

Closure = Literal["none", "schijve", "emelyanov", "newman"]
Alloy = Literal["steel", "aluminium"]
