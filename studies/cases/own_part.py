"""A part as a Python caller makes it."""

from typing import Any

from studies.output.files import plain
from studies.schema.section import validate


class Part:
    """Your own plane or axisymmetric part. The keywords are those of a case's [specimen] table, in N, mm and MPa.

    It takes a load `factor`, and `materials`, which maps the name of each region to its material.
    Raises ValueError, with the place named, if the keywords describe no body.
    """

    def __init__(self, **keys: Any) -> None:
        from studies.bodies.part import PartSection  # here, so that other specimens need not load it

        self.keys = {"kind": "part", **plain(keys)}
        self.section = validate(PartSection, self.keys)

    @property
    def parameters(self) -> dict[str, float]:
        """With their formulas worked out."""
        return dict(self.section.numbers.values)

    def at(self, **parameters: float | str) -> "Part":
        """The same part with other values of some of its parameters."""
        for name in sorted(parameters.keys() - self.parameters.keys()):
            raise ValueError(f"this part has no parameter '{name}'. It has: {', '.join(self.parameters)}")
        return Part(**self.keys | {"parameters": self.section.parameters | parameters})

    def __repr__(self) -> str:
        return f"Part({', '.join(f'{name}={value:g}' for name, value in self.parameters.items())})"
