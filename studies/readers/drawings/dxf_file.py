"""Opening a DXF file, and its unit."""

import io
import logging
import re
from typing import Any

from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from caveats import Caveat
from spelling.numbers import unit_factor
from studies.readers.drawings.strokes import Contents

# By the header's $INSUNITS: a name, and its size in mm.
UNITS = {
    1: ("inches", 25.4),
    2: ("feet", 304.8),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("metres", 1000.0),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yards", 914.4),
    12: ("nanometres", 1e-6),
    13: ("micrometres", 1e-3),
    14: ("decimetres", 100.0),
}
IMPERIAL_UNITS = 1, 2, 8, 9, 10
IMPERIAL = 0  # as the header's $MEASUREMENT

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or its remarks on styles would reach the terminal


def open_dxf(file: str | bytes) -> Any:
    """From its text, or a binary file's bytes. ezdxf's recovery would drop a damaged entity, or read 12,5 as 12."""
    text = ""
    try:
        if isinstance(file, bytes):
            return Drawing.load(binary_tags_loader(file))
        text = "".join(f"{line.rstrip()}\n" for line in file.strip().split("\n"))
        if not re.match(r"(?:999\s*\n.*\n\s*)*0\s*\nSECTION", text):
            raise LookupError("it starts like neither a DXF nor a STEP file")
        if not re.search(r"\n *0 *\nEOF\b", text):
            raise EOFError(f"it is cut short at line {text.count(chr(10)):,}, before its EOF")
        return Drawing.read(io.StringIO(text))
    except Exception as error:  # a damaged file brings errors of every kind out of ezdxf
        comma = re.search(r"^ *[1-5]\d *\n( *-?\d+,\d+)", text, re.MULTILINE)
        if comma:
            line = text.count("\n", 0, comma.end()) + 1
            raise ValueError(f"line {line:,} has a decimal comma, '{comma[1].strip()}': DXF needs points") from None
        why = "".join(filter(str.isprintable, str(error)))[:200]
        raise ValueError(f"cannot be read: {why or 'it is damaged'}") from None


def _stated(document: Any, file: str | bytes, variable: str) -> int | None:
    """A variable of the header. ezdxf gives its own default for one that the file does not have."""
    is_stated = variable in file if isinstance(file, str) else variable.encode() in file
    return document.header.get(variable) if is_stated else None


def unit_of(document: Any, file: str | bytes, given: str | None, contents: Contents) -> float:
    """The drawing's unit in mm."""
    code, system = _stated(document, file, "$INSUNITS") or 0, _stated(document, file, "$MEASUREMENT")
    name, stated = UNITS.get(code, ("", 0.0))
    if given:
        factor = 1.0 if given == "mm" else unit_factor(given, "mm")
        if stated and abs(factor / stated - 1) > 1e-9:
            contents.warnings.append(
                Caveat("contradiction", f"the file says that it is in {name}; it is read in {given}, as the case says")
            )
        contents.notes.append(f"in {given}")
        return factor
    if code and not stated:
        raise ValueError(f"its unit, $INSUNITS = {code}, is not one for a part: give `length_unit`")
    if system is not None and (system == IMPERIAL) != (code in IMPERIAL_UNITS):
        raise ValueError(
            f"its header gives {name or 'no unit'} ($INSUNITS), and says that the drawing is "
            f"{'imperial' if system == IMPERIAL else 'metric'} ($MEASUREMENT). Say which unit it is in: "
            'drawing = { file = ..., length_unit = "mm" } or "in"'
        )
    if not stated:
        contents.warnings.append(Caveat("assumed", "the file states no unit, and is read in mm: give `length_unit`"))
    contents.notes.append(f"in {name or 'mm'}")
    return stated or 1.0
