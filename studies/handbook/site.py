"""From pages to the files of the site."""

import base64
import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from regressions import Table, load_table
from spelling import printing
from spelling.formulas import parse_formula
from studies.cases.common.family import Options
from studies.cases.kinds import parse_case, sheet_of
from studies.doe.reports.formulas import formulas_in, notations
from studies.doe.reports.table_text import error_text, sheet_name
from studies.handbook import notches, own, plastic, printed, solids, surface_cracks, through_cracks
from studies.handbook.calculator import calculator_data
from studies.handbook.page import Page
from studies.json_types import JsonObject
from studies.output.figures import render_png
from studies.output.guard import is_table, write_all
from studies.output.report import render_page
from studies.output.result import Listing, Result

MOST_TABLES = 200
SYMBOLS = {"angle": "φ"}  # of the shipped formulas, beside the Greek letters
DPI = 90


def shipped_pages(options: Options) -> Iterator[Page]:
    tables = partial(load_table, folder=options.tables)
    yield from through_cracks.pages(tables)
    yield from plastic.pages(tables, options)
    yield from surface_cracks.pages(tables, options)
    yield from solids.pages(tables, options)
    yield from notches.pages(tables)


def _short_formulas(page: Page, table: Table) -> Iterator[JsonObject]:
    is_own = page.group == own.GROUP
    symbols = {} if is_own else SYMBOLS
    for name, number, fit in formulas_in(table):
        if is_own or name == table.responses[0].name:
            sheet, written = table.sheets[number], printing.markup(symbols)(parse_formula(fit.text).tree)
            errors = table.errors(name, **sheet)
            miss = "" if "load_errors" in table.provenance else error_text(errors.max, errors.relative)
            ends = [
                f"{symbols.get(a.name, printing.LETTERS.get(a.name, a.name))} from {a.low:.4g} to {a.high:.4g}"
                for a in table.axes
            ]
            head = {
                "range": ", ".join(ends),
                "name": name,
                "sheet": sheet_name(sheet) if sheet else "",
                "miss": miss,
                "points": errors.count,
            }
            yield head | notations(fit) | {"markup": Markup(written)}


def _drawing(page: Page) -> bytes | None:
    """A user's table may hold a case that no longer stands alone."""
    with suppress(*(ValueError, OSError) * (page.group == own.GROUP)):
        return render_png(sheet_of(parse_case(page.case)).draw, DPI) if page.case else None
    return None


def page_html(page: Page) -> str:
    script = files("studies.handbook").joinpath("calculator.js").read_text(encoding="utf-8")
    published = page.published() if page.published else Result("", {}, listings=list(printed.grids(page)))
    return render_page(
        "handbook-page.html",
        page.title,
        page=page,
        drawing=_drawing(page),
        formulas=list(_short_formulas(page, page.short)) if page.short else [],
        grids=[listing for listing in (*published.listings, *page.more_grids()) if listing.printed],
        plots=[render_png(draw, DPI) for draw in published.figures.values()],
        distances=[] if page.published else list(printed.distances(page)),
        errors=render_png(partial(printed.draw_errors, page), DPI),
        data=calculator_data(page),
        script=Markup(script),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def tables_in(paths: Sequence[Path]) -> list[Table]:
    """A folder stands for all the tables in it."""
    found = [
        each for path in paths for each in (sorted(filter(is_table, path.glob("*.json"))) if path.is_dir() else [path])
    ]
    if empty := [path for path in paths if path.is_dir() and not any(each.parent == path for each in found)]:
        raise ValueError(f"{empty[0]} holds no table; `cracktip study STUDY --out DIR` writes one")
    if len(found) > MOST_TABLES:
        raise ValueError(f"a handbook takes up to {MOST_TABLES} tables of your own, not {len(found):,}")
    return list(map(load_table, found))


def write_handbook(
    tables: Sequence[Table], out: Path, options: Options, progress: Callable[[str, float], None]
) -> Result:
    pages: list[Page] = []
    for table in tables:
        name = f"own-{re.sub(r'[^a-z0-9]+', '-', table.name.lower()).strip('-')[:40]}"
        taken = [page.name for page in pages]
        pages.append(
            own.page_of(
                table, next(each for n in range(999) if (each := f"{name}-{n + 1}" if n else name) not in taken)
            )
        )
    pages += shipped_pages(options)
    contents = {}
    for number, page in enumerate(pages):
        progress(f"page {number + 1} of {len(pages)}", number / len(pages))
        contents[out / f"{page.name}.html"] = page_html(page).encode()
    contents[out / "index.html"] = render_page(
        "handbook-index.html", "Handbook of cracks and notches", pages=pages
    ).encode()
    write_all(contents)
    rows = [{"page": page.title, "file": str(out / f"{page.name}.html")} for page in pages]
    data = {"index": str(out / "index.html"), "pages": rows}
    return Result(
        "Handbook", data, notes=[f"Open {out / 'index.html'} in a browser."], listings=[Listing("pages", rows)]
    )
