"""`--each`: one command for every row of a list, and the same list back with its verdicts and a ranking."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from caveats import Caveat
from spelling.hints import meant_by, nearest
from studies.cases.common.verdicts import FAILS, HOLDS, IN_DOUBT, UNKNOWN
from studies.cases.keywords import all_keys, with_value
from studies.cases.kinds import case_type_of, parse_case
from studies.doe.batch import Batches
from studies.doe.engine import Execution
from studies.doe.job import ASSESS
from studies.doe.store import FOLDER, Record
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing
from studies.readers.lists import RowList, read_list
from studies.readers.units import read_heading
from studies.schema.document import as_data
from studies.schema.dotted_keys import MISSING, get_key, with_key
from studies.schema.section import EachSection, any_case, naming, validate

REFUSED, ASKED_OF_NO_ROW = "refused", "assessment.tolerable_flaws"
ORDER = FAILS, REFUSED, UNKNOWN, IN_DOUBT, None, HOLDS  # from the first that needs a look
AMBIGUOUS = "specimen.length", "specimen.width", "specimen.height"  # in a list of flaws, such a heading is the flaw's
SUMMED_UP = "verdict", "reserve_factor", "limited_by", "cycles", "cycles_error", "cycles_is_lower_bound", "stop"


def _plain(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.strip()).lower()


@dataclass(frozen=True, eq=False)
class Columns:
    """Which key of the case each heading names."""

    base: JsonObject
    given: EachSection
    command: str

    @cached_property
    def keys(self) -> list[str]:
        return all_keys(case_type_of(self.base), self.base, self.command)

    def _named(self, name: str) -> str | None:
        """By the whole of it, or by its last part. One that the case has already comes first."""
        ending = f".{_plain(name)}"
        found = [key for key in self.keys if f".{key.lower()}".endswith(ending)]
        return next((key for key in found if get_key(self.base, key) is not MISSING), next(iter(found), None))

    @cached_property
    def mapped(self) -> dict[str, str]:
        """By heading. A column that is only to be carried through has no key."""
        found = {}
        for heading, name in self.given.columns.items():
            if name and not self._named(name):
                raise ValueError(f"each.columns: the case has no key '{name}': {nearest(name, self.keys)}")
            found[_plain(heading)] = name and (self._named(name) or "")
        return found

    def key_of(self, heading: str) -> str | None:
        names = _plain(heading), _plain(read_heading(heading).name)
        return next((self.mapped[name] for name in names if name in self.mapped), None) or (
            None if self.mapped.keys() & names else self._named(names[0]) or self._named(names[1])
        )

    def of(self, found: RowList) -> dict[int, str]:
        """A heading that may mean a key, and does not say so, is refused: its column would be left out in silence."""
        keys = {column: key for column, heading in enumerate(found.written) if (key := self.key_of(heading))}
        seen = {
            _plain(name) for pair in zip(found.written, found.headings, strict=True) for name in (pair[0], pair[1].name)
        }
        if absent := self.mapped.keys() - seen:
            raise ValueError(
                f"each.columns: no column is headed '{min(absent)}': {nearest(min(absent), found.written)}"
            )
        unused = {key.rpartition(".")[2] for key in self.keys} - {key.rpartition(".")[2] for key in keys.values()}
        for column, (written, heading) in enumerate(zip(found.written, found.headings, strict=True)):
            key, remedy = keys.get(column), f'say in [each] columns, as {{ "{heading.name}" = "KEY" }}, or "" for none'
            if self.mapped.keys() & {_plain(written), _plain(heading.name)}:
                continue
            if key in AMBIGUOUS and "." not in heading.name:
                raise ValueError(f"is column '{written}' the flaw's, or {key}? Please {remedy}")
            within = next((name for name in sorted(unused) if "_" in name and name.lower() in _plain(written)), None)
            if key is None and (meant := meant_by(heading.name, unused) or within):
                raise ValueError(f"is column '{written}' the key {meant}? Please {remedy}")
        for key in (key for key in keys.values() if list(keys.values()).count(key) > 1):
            raise ValueError(f"two columns give {key}")
        return keys


def _case_of(base: JsonObject, found: RowList, keys: Mapping[int, str], cells: list[str], folder: Path) -> JsonObject:
    if any(cells[len(found.written) :]):
        raise ValueError("the row has more cells than there are headings: is a decimal comma splitting a number?")
    values: dict[str, Any] = {}
    for column, key in keys.items():
        with naming(found.written[column]):
            value, own = found.value(cells[column] if column < len(cells) else "", column), get_key(base, key)
            if value is None and (own is not MISSING or key.startswith(("specimen.", "crack."))):
                raise ValueError("the cell is empty")
        if isinstance(value, str):
            value = {"true": True, "yes": True, "false": False, "no": False}.get(value.lower(), value)
        if value is not None:
            values[key] = [value] if isinstance(own, list) else value
    for key, value in values.items():
        base = with_value(base, key, value)
    for key, value in values.items():  # so that the case refuses two that contradict each other
        base = with_key(base, key, value)
    return as_data(parse_case(base, folder))


def _as_written(cell: str) -> float | int | str:
    """A plain number as a number, so that a spreadsheet takes it for one."""
    if re.fullmatch(r"-?(0|[1-9]\d{0,14})", cell):
        return int(cell)
    return float(cell) if re.fullmatch(r"-?(0|[1-9]\d{0,14})\.\d+(e-?\d\d?)?", cell) else cell


def _answer(record: Record) -> JsonObject:
    """A row that has neither a verdict nor a life to show for a failure is refused."""
    data, reason = dict(record.get("data", {})), record.get("error") or record.get("failure")
    if reason and data.get("verdict") != FAILS:
        data["verdict"] = REFUSED
    return data | {"reason": reason, "warnings": record.get("warnings", [])}


def _danger(answer: JsonObject) -> tuple[int, float]:
    """The lower, the worse. With no verdict, a row ranks by its life, or else by its J."""
    steps = answer.get("steps") or [{}]
    margin = answer.get("reserve_factor", answer.get("cycles", -(steps[-1].get("J") or 0)))
    return ORDER.index(answer.get("verdict")), math.inf if margin is None else margin


def _summary(answer: JsonObject) -> JsonObject:
    """What a sheet has room for."""
    own = [key for key in answer if key.startswith(("failure_", "probability_of", "inspection_")) or key in SUMMED_UP]
    row = {
        key: answer[key] for key in sorted(own, key=lambda key: key != "verdict") if not isinstance(answer[key], list)
    }
    row |= {key: step[key] for step in answer.get("steps", [])[-1:] for key in ("K_I", "J") if key in step}
    if "acceptable" in (option := answer.get("bs7910", {}).get("option_1", {})):
        row["bs7910_acceptable"] = option["acceptable"]
    if "leak_before_break" in answer:
        row["leak_before_break"] = answer["leak_before_break"]["verdict"]
    return row


def run_each(
    data: JsonObject, folder: Path, path: Path, command: str, execution: Execution, extrapolate: bool = False
) -> Result:
    """`data` is the case, which may lack what the rows give, and its files are in `folder`."""
    with naming("each"):
        given = validate(EachSection, any_case(data, "each") or {})
    base = with_key(data, "each", MISSING)
    if get_key(base, ASKED_OF_NO_ROW) is not MISSING:
        base = with_key(base, ASKED_OF_NO_ROW, MISSING)
    columns = Columns(base, given, command)
    found = read_list(path, cache(lambda cell: bool(columns.key_of(cell))), given.decimal, given.sheet)
    with naming(path):
        keys = columns.of(found)
    records: dict[int, Record] = {}

    def checked_cases() -> Iterator[JsonObject]:
        for line, cells in found.rows.items():
            try:
                yield _case_of(base, found, keys, cells, folder)
            except ValueError as error:
                records[line] = {"error": str(error)}

    execution = replace(execution, store=execution.store or path.parent / FOLDER)
    with closing(Batches(execution, ASSESS if command == "predict" else command, extrapolate)) as batches:
        solved = batches.solve_as_made(path.name, checked_cases(), len(found.rows))
    records |= dict(zip((line for line in found.rows if line not in records), solved, strict=True))
    answers = {line: _answer(records[line]) for line in found.rows}
    result = _report(
        found, answers, [found.written[column] for column in keys], f"{command}, for each row of {path.name}"
    )
    note = "Columns give " + ", ".join(f"{keys[column]} ('{found.written[column]}')" for column in keys) + "."
    return replace(result, notes=[note, *result.notes], inputs=base)


def _report(found: RowList, answers: Mapping[int, JsonObject], used: list[str], title: str) -> Result:
    ranks = {line: rank for rank, line in enumerate(sorted(answers, key=lambda line: _danger(answers[line])), 1)}
    taken = {"rank", "line", "reason", "warnings", *(key for answer in answers.values() for key in answer)}
    names = [f"{name} (given)" if name in taken else name or f"column {n}" for n, name in enumerate(found.written, 1)]
    names = [name if names.index(name) == i else f"{name} ({i + 1})" for i, name in enumerate(names)]
    rows, sheet = [], []
    for line, answer in answers.items():
        own = dict(zip(names, map(_as_written, found.rows[line]), strict=False)) | {"line": line, "rank": ranks[line]}
        rows.append(own | answer)
        sheet.append(own | _summary(answer) | {"reason": answer["reason"], "warnings": "; ".join(answer["warnings"])})
    counts = {word: sum(answer.get("verdict") == word for answer in answers.values()) for word in ORDER if word}
    sentence = f"Of {len(rows):,} rows: " + ", ".join(f"{word}, {n:,}" for word, n in counts.items() if n) + "."
    verdict = [sentence] if any(counts.values()) else []
    worst = sorted(sheet, key=lambda row: row["rank"])
    shown = ["rank", *dict.fromkeys([names[0], *(name for name in used if name in names)]), *SUMMED_UP[:4], "stop"]
    listings = [listing("rows", sheet, shown=()), listing("ranking", worst, "From the worst", shown)]
    refused = [row for row in worst if row.get("verdict") == REFUSED]
    warnings = [Caveat("skipped", f"line {row['line']} was refused: {row['reason']}") for row in refused[:10]]
    warned = sum(bool(answer["warnings"]) for answer in answers.values())
    notes = verdict + [f"{warned:,} rows have warnings of their own, which --out and --json give."] * bool(warned)
    failure = f"{len(refused):,} of {len(rows):,} rows were refused" if refused else None
    return Result(title, {"rows": rows}, warnings, failure, notes, listings, verdict=verdict)
