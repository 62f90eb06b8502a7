"""One file for each specimen, or for a few that share a drawing."""

import importlib
from functools import cache

from geometries.declaration import Declared

# Every class in these files that sets `kind` can be named in a case file.
FILES = [
    "plates",
    "compact",
    "bend",
    "surface_crack",
    "cruciform",
    "pipe",
    "v_notch",
    "fillet_joints",
    "splice_joints",
    "..solids.specimens.plates",
]


@cache
def declared() -> dict[str, type[Declared]]:
    """The specimens by kind."""
    members = (
        item
        for name in FILES
        for item in vars(importlib.import_module(name if "." in name else f".{name}", __name__)).values()
    )
    classes = (item for item in members if isinstance(item, type) and issubclass(item, Declared))
    return {item.kind: item for item in classes if "kind" in vars(item) and item is not Declared}
