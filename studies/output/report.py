"""Self-contained HTML pages."""

import base64
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

import jinja2

from caveats import once_each
from studies.output.files import plain
from studies.output.result import Result, format_value
from studies.output.units import unit_of
from studies.version import versions

MOST_ROWS, MOST_ITEMS = 200, 40
DIAGRAM = "failure-assessment"


def render_page(template: str, title: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("studies.output"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["value"] = format_value
    environment.filters["png"] = lambda image: f"data:image/png;base64,{base64.b64encode(image).decode()}"
    written = datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")
    return environment.get_template(template).render(title=title, versions=versions(), written=written, **values)


def _flat(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _flat(item, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list) and len(value) > MOST_ITEMS:
        yield key, f"{len(value):,} items, recorded in result.json"
    elif isinstance(value, list) and value and isinstance(value[0], Mapping):
        for number, item in enumerate(value, start=1):
            yield from _flat(item, f"{key}[{number}]")
    elif value is not None:
        numbers = value if isinstance(value, list) else [value]
        is_measure = all(isinstance(number, float) for number in numbers)
        unit = "" if key.count(".") > 1 else unit_of(key.rpartition(".")[2]).replace("%", "")
        yield key, f"{', '.join(f'{number:.10g}' for number in numbers)} {unit}" if is_measure else str(value)


def result_fragment(result: Result, drawing: bytes | None = None) -> str:
    """The tables and warnings alone, for a notebook."""
    return render_page("tables.html", result.title, result=result, drawing=drawing, most_rows=MOST_ROWS, fragment=True)


def result_page(result: Result, images: Mapping[str, bytes]) -> str:
    """A calculation note: the verdict, the inputs, the working, the results, and their errors and limits."""
    inputs = {name: table for name, table in plain(result.inputs).items() if name not in (*result.unused, "job")}
    plots = {name: images[name] for name in sorted(images, key=lambda name: name != DIAGRAM) if name != "drawing"}
    assumed = [warning for warning in once_each(result.warnings) if warning.kind == "assumed"]
    parts: dict[str, Any] = {
        "result": result,
        "drawing": images.get("drawing"),
        "images": plots,
        "inputs": list(_flat(inputs)),
    }
    parts |= {"assumed": assumed, "limits": [warning for warning in result.warnings if warning not in assumed]}
    parts |= {"job": result.inputs.get("job", {}), "notes": [x for x in result.notes if x not in result.verdict]}
    return render_page("result.html", result.title, **parts, most_rows=MOST_ROWS, fragment=False)
