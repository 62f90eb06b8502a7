"""What both forms of an exported table hold: its numbers, and an account of its source and its error."""

import numpy as np

from approximating.interpolation import curvature_matrix
from regressions import Table
from regressions.axes import Stored
from regressions.smooth import Smooth
from studies.cases.common.family import Options
from studies.tables.show import details
from studies.version import versions

MAX_NUMBERS = 1_000_000


def numbers_of(table: Table) -> dict[str, list[Stored]]:
    """By response, the fit of each sheet as in the table's file.

    A spline gains `curvatures`: for each axis, the matrix from values at the levels to second derivatives there.
    """
    fits = {name: [fit.to_data() for fit in sheets] for name, sheets in table.fits.items()}
    every = [fit for sheets in fits.values() for fit in sheets if "text" not in fit]
    count = sum(np.size(value) for fit in every for key, value in fit.items() if key != "unit_levels")
    count += sum(len(levels) ** 2 for fit in every for levels in fit.get("unit_levels", ()))
    if count > MAX_NUMBERS:
        raise ValueError(f"table {table.name} takes {count:,} numbers to export, and the limit is {MAX_NUMBERS:,}")
    if table.model == "spline":
        for fit in every:
            fit["curvatures"] = [curvature_matrix(tuple(x)).tolist() for x in fit["unit_levels"]]
    return fits


def model_of(table: Table, response: str) -> str:
    """In a table of formulas, a response for which none was asked is smooth."""
    return "smooth" if isinstance(table.fits[response][0], Smooth) else table.model


def printable(text: object) -> str:
    """On one line, with control characters spelt out. Neither a workbook nor source code may hold them."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(text))


def meaning_of_error(table: Table) -> str:
    how = "on runs that were held out of the fit" if table.checked_by == "held-out" else "by cross-validation"
    return (
        f"The error is that of the {table.model} fit against the study's own runs, whose own error adds to it. Its "
        f"bound holds over the whole range, and is that of the worst region. The rest was measured {how}, and 95% of "
        "those points are within p95."
    )


def source_of(table: Table) -> list[tuple[str, str]]:
    """Items and their values: the file, what each name stands for, the study, and the warnings of its runs."""
    origin = "shipped with cracktip" if table.shipped else table.source.name if table.source else "made in Python"
    rows = [("table", f"{table.name} ({origin})"), ("exported by", f"cracktip {versions()['cracktip']}")]
    rows.append(("units", "those of the study, whose bare numbers are in N, mm, MPa, degrees and kelvins"))
    study = table.provenance.get("study")
    if isinstance(study, dict):
        for item in (*study.get("factors", ()), *study.get("responses", ())):
            if isinstance(item, dict) and item.get("name") and item.get("key") not in (None, item["name"]):
                rows.append((f"{item['name']} is", item["key"]))
    (making,) = (listing for listing in details(table, Options()).listings if listing.name == "provenance")
    rows += [(row["item"], row["value"]) for row in making.rows]
    rows += [("warning", text) for text in table.provenance.get("warnings", ())]
    return [(printable(item), printable(value)) for item, value in rows]
