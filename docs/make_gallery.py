"""Write gallery.md and pictures/KIND.png from the specimens' declarations: `python docs/make_gallery.py`."""

import inspect
import io
import re
import tomllib
from collections.abc import Iterator
from dataclasses import MISSING, fields
from functools import partial
from pathlib import Path

from geometries.declaration import Declared, Limit, keys_of
from geometries.specimens import declared
from studies.cases.common.drawing import Sheet
from studies.cases.k_tables.drawing import table_sheet
from studies.cases.kinds import family_name, parse_case, read_case, sheet_of
from studies.output.files import atomic, write_text
from studies.schema.section import validate
from studies.sections.first_case import first_case
from studies.sections.k_table import KTableSection

DOCS = Path(__file__).parent
Row = tuple[str, str, str, str, str]  # key, meaning, unit, default, limits
PAGES = {"plates": "plates.md", "surface": "surface-cracks.md", "notches": "notches.md", "tips": "cases.md"}
INTRODUCTION = """# Gallery of the kinds

Each section gives one `kind` of the `[specimen]` table, with its drawing and its keys. `cracktip init KIND` prints a
case of that kind, and `cracktip show CASE` draws your own case in the same way without solving it:

```sh
cracktip init t-joint > joint.toml
cracktip show joint.toml --out joint
```

The drawing goes to `joint/drawing.png`, or without `--out` to `joint-drawing.png` in the current folder. `show` also
takes the cases of `life` and a study, whose base case it draws. The same drawing opens every report.

In a drawing, dimensions are black and carry the names of their keys. Cracks and unfused roots are red, and so are the
names under which results list tips and notches. Weld metal is yellow, loads are blue and supports are green. The grey
names are those of the sets of nodes that `cracktip export` writes. A body is always drawn whole, also where only a half
or a quarter is meshed.

A number may carry its own unit, as in `width = "4 in"`. Every size must be above 0 unless its row says otherwise. The
limits are those of the mesh, so they hold for `solve`, `check` and `export`. A closed form has a range of its own,
which its page gives.

`python docs/make_gallery.py` writes this page and its pictures from the specimens' declarations.
"""
STATE = "`plane-stress` or `plane-strain`"
CONTACT = '`false` (once they overlap), `true` (always) or `"never"`'
# These kinds have no declared body. A test holds their keys equal to those that a case file takes.
OTHERS: dict[str, tuple[str, str, list[Row]]] = {
    "notch-field": (
        "The field of a notch that is known only by its intensities. Only `predict` takes it.",
        "notches.md",
        [
            ("opening_angle", "The angle between the flanks; 0 is a crack", "degree", "required", "0 to 180"),
            ("state", "The state of stress", "", "`plane-strain`", STATE),
        ],
    ),
    "mesh": (
        "Your own plane mesh, with any number of cracks. The drawing is that of `cracktip init mesh`.",
        "meshes.md",
        [
            ("file", "A Gmsh `.msh` or an Abaqus `.inp` file", "", "required", ""),
            ("state", "The state of stress", "", "required", "`plane-stress`, `plane-strain` or `axisymmetric`"),
            ("length_unit", "The unit of the file's coordinates", "", "`mm`", ""),
            ("thickness", "The size across the plane", "mm", "needed only with a force", ""),
            ("contact", "When the faces [press on each other](contact.md)", "", "`false`", CONTACT),
            ("instances", "The names of the instances of a deck to solve", "", "all of them", ""),
            ("tips", "A table for each crack tip", "", "required", "1 to 20 tips"),
            ("supports", "A table for each set that is held or moved", "", "none", ""),
            ("loads", "A table for each traction, pressure or force", "", "none", ""),
        ],
    ),
    "part": (
        "Your own part, drawn from parameters. The drawing is that of `cracktip init part`.",
        "parts.md",
        [
            ("state", "The state of stress", "", "required", f"{STATE}, or `axisymmetric`"),
            ("thickness", "The size across the plane", "mm", "needed only with a force, a moment or a pin", ""),
            ("contact", "When the faces [press on each other](contact.md)", "", "`false`", CONTACT),
            ("parameters", "Named numbers, for formulas", "", "none", "up to 200"),
            ("outline", "Its corners in order", "mm", "required", "4,000 sides in the whole part"),
            ("drawing", "A [DXF or STEP file](drawings.md)", "", "none; it stands in place of `outline`", ""),
            ("holes", "A table for each hole", "", "none", "up to 1,000"),
            ("regions", "A table for each region of another material", "", "none", "up to 100"),
            ("cracks", "A table for each crack", "", "none", "up to 100"),
            ("supports", "A table for each edge or point that is held or moved", "", "none", "up to 200"),
            ("loads", "A table for each traction, pressure, force, moment or pin", "", "none", "up to 200"),
            ("table", "The file of [its table](part-tables.md)", "", "one in `--tables` that fits", ""),
        ],
    ),
    "k-table": (
        "A body that is known only by its K against crack length. It cannot be solved.",
        "fatigue.md",
        [
            ("table", "A file, a study's fitted table, or rows of crack length and K", "", "required", ""),
            ("crack_length", "The length that the crack starts from", "mm", "required", "within the table"),
            ("tips", "2 if lengths are from tip to tip, or else 1", "", "a study's own; otherwise required", "1 or 2"),
            ("reference_load", "The load at which K was computed", "MPa or N", "the file's; otherwise required", ""),
            ("loaded_by", "What the load is", "", "the file's, or `stress`", "`stress` or `force`"),
            ("width", "The body's width", "mm", "needed only for a table against `crack_ratio`", ""),
            ("state", "The state of stress", "", "none", STATE),
            ("length_column", "The name or number of the column of lengths", "", "found by its heading", ""),
            ("k_column", "The name or number of the column of K", "", "found by its heading", ""),
            ("length_unit", "The unit of the lengths", "", "that of its heading, or mm", ""),
            ("k_unit", "The unit of K", "", "that of its heading, or MPa·√mm", ""),
            ("decimal", "The file's decimal mark", "", "found from the file", "`point` or `comma`"),
            ("sheet", "The name or number of a workbook's sheet", "", "the one that holds numbers", ""),
        ],
    ),
}


def _range(limit: Limit) -> str:
    return f"{limit.low:.10g} to {limit.high:.10g}".replace("5e-05", "0.00005")


def rows_of(specimen: type[Declared]) -> Iterator[Row]:
    defaults = {item.name: item.default for item in fields(specimen)}
    keys = keys_of(specimen)
    marked = partial(re.compile(r"\b(\w+[_.][a-z]\w+)\b").sub, r"`\1`")  # the names of other keys
    for name in sorted(keys, key=lambda name: (bool(keys[name][1]), defaults[name] is not MISSING)):
        key, choices = keys[name]
        ratios = [limit for limit in specimen.limits if limit.in_place_of == name]
        own = [limit for limit in specimen.limits if limit.over == name]
        limits = [_range(limit) + (f" × `{limit.under}`" if limit.under else "") for limit in own]
        value = defaults[name]
        if value is MISSING:
            default = "required" + "".join(f", or `{limit.ratio_key}`" for limit in ratios)
        else:
            default = marked(key.default) if value is None else f"`{value}`" if choices else f"{value:g}"
        allowed = " or ".join(f"`{str(choice).lower()}`" for choice in choices) or "; ".join(limits)
        meaning = key.meaning if key.meaning[1] == "," else key.meaning[0].upper() + key.meaning[1:]
        yield name, marked(meaning), key.unit, default, allowed
        for limit in ratios:
            yield limit.ratio_key or "", f"`{limit.over}`/`{limit.under}`, in place of `{name}`", "", "", _range(limit)


def _section(kind: str, summary: str, page: str, rows: list[Row]) -> str:
    table = "".join(f"| `{key}` | {' | '.join(cells)} |\n" for key, *cells in rows)
    return (
        f"\n## {kind}\n\n{summary} See [{page}]({page}) for its loads and results.\n\n"
        f"![The drawing of {kind}](pictures/{kind}.png)\n\n"
        f"| Key | Meaning | Unit | Default | Limits |\n| --- | --- | --- | --- | --- |\n{table}"
    )


def _summary(specimen: type[Declared]) -> str:
    return " ".join((inspect.getdoc(specimen) or "").split())


def _page_of(specimen: type[Declared]) -> str:
    return "pipes.md" if specimen.kind == "pipe" else PAGES[family_name(specimen).rpartition(".")[2]]


def page() -> str:
    sections = [
        _section(kind, _summary(body), _page_of(body), list(rows_of(body))) for kind, body in declared().items()
    ]
    sections += [_section(kind, *parts) for kind, parts in OTHERS.items()]
    contents = ", ".join(f"[{kind}](#{kind})" for kind in (*declared(), *OTHERS))
    return f"{INTRODUCTION}\nThe kinds are {contents}.\n{''.join(sections)}"


def sheet(kind: str) -> Sheet:
    if kind == "k-table":
        keys = {"kind": kind, "table": [[5, 300], [40, 1200]], "crack_length": 10, "tips": 1, "reference_load": 100}
        return table_sheet(validate(KTableSection, keys))
    if kind in OTHERS:
        return sheet_of(read_case(DOCS.parent / "examples" / f"{kind}.toml"))
    case = tomllib.loads(first_case(declared()[kind]))
    if family_name(declared()[kind]).endswith("surface") and kind != "pipe":
        case["load"]["biaxiality"] = 0.5
    if kind == "pipe":
        case["load"]["stress"] = 50
    return sheet_of(parse_case(case))


def main() -> None:
    from PIL import Image  # it comes with Matplotlib

    from studies.output.figures import render_png

    write_text(DOCS / "gallery.md", page())
    for kind in (*declared(), *OTHERS):
        image = Image.open(io.BytesIO(render_png(sheet(kind).draw, dpi=96))).convert("RGB")
        with atomic(DOCS / "pictures" / f"{kind}.png") as temporary:
            image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(temporary, optimize=True)


if __name__ == "__main__":
    main()
