"""From a file to the keys of a part."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from caveats import Caveat, once_each
from geometries.parts.sides import place
from studies.json_types import JsonObject
from studies.output.guard import will_read
from studies.readers.drawings.body import Body, BodyFinder, round_centre
from studies.readers.drawings.choices import Choices
from studies.readers.drawings.doubts import doubts_about
from studies.readers.drawings.names import with_names
from studies.readers.drawings.plot import draw_body, stretches
from studies.readers.drawings.step_text import SIGNATURE, checked_step
from studies.readers.drawings.strokes import Chain, Contents, counted
from studies.schema.decoding import decode
from studies.schema.readings import Reading
from studies.schema.section import naming

MAX_BYTES = 20 * 2**20
BINARY_DXF = b"AutoCAD Binary DXF"


@dataclass(frozen=True)
class Drawing:
    keys: JsonObject  # outline, holes, regions and cracks as a case gives them, in mm; and a prism's thickness
    reading: Reading
    body: Body

    def sides(self) -> list[JsonObject]:
        """A row for each run of sides with one name."""
        return [
            {"edge": name, "from": place(chain[0].start), "to": place(chain[-1].end)}
            | {"length": sum(side.length for side in chain), "layer": chain[0].source.layer}
            for name, chain, _ in stretches(self.body)
        ]


def _text(raw: bytes) -> str:
    try:
        return decode(raw.replace(b"\r\r\n", b"\n")) or "\n"
    except ValueError:
        raise ValueError("it starts like neither a DXF nor a STEP file") from None


def _step_text(raw: bytes) -> str | None:
    """None if it is in another format."""
    if raw[:4] == b"AC10":
        raise ValueError("it is a DWG file: save it as DXF")
    if raw[:2] in (b"PK", b"\x1f\x8b"):
        raise ValueError("it is compressed: unpack it first")
    text = "" if raw.startswith(BINARY_DXF) else _text(raw)
    signature = SIGNATURE.match(text[:10_000])
    return "\n" * signature[0].count("\n") + "ISO-10303-21;" + text[signature.end() :] if signature else None


def _contents(raw: bytes, choices: Choices) -> Contents:
    if (text := _step_text(raw)) is not None:
        from studies.readers.drawings.step import read_step

        return read_step(text, choices)
    from studies.readers.drawings.dxf import DxfReader

    return DxfReader(raw if raw.startswith(BINARY_DXF) else _text(raw), choices).read()


@lru_cache(maxsize=4)
def _body(raw: bytes, choices: Choices) -> tuple[Body, Contents]:
    """Kept, since a study checks its case once for each run."""
    with np.errstate(all="ignore"):  # what is not finite is refused by name
        contents = _contents(raw, choices)
    body = BodyFinder(contents, choices).find()
    contents.warnings += doubts_about(body, choices)
    return body, contents


def _pair(point: complex) -> list[float]:
    """Without the last digits, which turns and changes of unit disturb."""
    return [float(f"{round(value, 12):.14g}") + 0.0 for value in (point.real, point.imag)]


def _corners(chain: Chain) -> list[JsonObject]:
    return [
        {"at": _pair(side.start)}
        | ({"edge": side.name} if side.name else {})
        | ({"arc": round(math.degrees(side.turn), 11)} if side.curved else {})
        for side in chain
    ]


def _hole(loop: Chain) -> JsonObject:
    centre = round_centre(loop)
    if centre is None or len({side.name for side in loop}) > 1:
        return {"outline": _corners(loop)}
    return {"centre": _pair(centre), "radius": _pair(abs(loop[0].start - centre))[0], "edge": loop[0].name}


def _crack(name: str, chain: Chain) -> JsonObject:
    points = [corner if "arc" in corner else corner["at"] for corner in _corners(chain)]
    return {"name": name, "points": [*points, _pair(chain[-1].end)]}


def _summary(body: Body) -> str:
    z = np.concatenate([side.points(np.linspace(0, 1, 361 if side.curved else 2)) for side in body.outline])
    found = [f"an outline of {np.ptp(z.real):.4g} × {np.ptp(z.imag):.4g} mm"]
    kinds: dict[str, Sequence[object]] = {"hole": body.holes, "region": body.regions, "crack": body.cracks}
    return ", ".join(found + [counted(len(items), noun) for noun, items in kinds.items() if items])


def _bytes_of(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise ValueError("it is not a file")
    if (size := path.stat().st_size) > MAX_BYTES:
        raise ValueError(f"it has {size / 2**20:.0f} MB, and the limit is {MAX_BYTES // 2**20}: export the part alone")
    return path.read_bytes()


def read_drawing(
    path: str | Path, choices: Choices | None = None, *, wanted: Collection[str] = (), name: str = ""
) -> Drawing:
    """A part from a DXF or STEP file, which is known by its contents. Any fault in it is a ValueError.

    `wanted` are the names by which supports and loads will ask for sides. `name` is the file's in messages.
    """
    path, name = Path(path), name or str(path)
    with naming(name):
        body, contents = _body(_bytes_of(path), choices or Choices())
        body = with_names(body, wanted)
    keys: JsonObject = {
        "outline": _corners(body.outline),
        "holes": [_hole(loop) for loop in body.holes],
        "regions": [{"name": layer, "outline": _corners(loop)} for layer, loop in body.regions],
        "cracks": [_crack(*crack) for crack in body.cracks],
    }
    if contents.thickness is not None:
        keys["thickness"] = _pair(contents.thickness)[0]
    warnings = [warning.prefixed(name) for warning in once_each(contents.warnings)]
    taken = "; ".join([_summary(body), *contents.notes])
    return Drawing(keys, Reading(name, taken, warnings, partial(draw_body, body, name)), body)


def read_solid(path: Path, name: str) -> tuple[str, Reading]:
    """The checked text of a STEP file."""
    will_read(path)
    with naming(name):
        if (text := _step_text(_bytes_of(path))) is None:
            raise ValueError("it is no STEP file, which starts with ISO-10303-21: export the solid as STEP")
        checked = checked_step(text)
    assumed = [] if checked.has_unit else [Caveat("assumed", "the file states no unit, and is read in mm")]
    return checked.text, Reading(name, warnings=assumed)
