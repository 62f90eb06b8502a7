"""Measure what `cracktip verify` expects of the values that may differ from their references.

    python benchmarks/verify_expected.py REFERENCE_DIR [ENTRY ...]

It rewrites those entries of studies/verify/expected.json, or all. Run it only after a change that is meant to move
them, and read the difference. Each tolerance is the value's own estimated error.
"""

import json
import re
import sys
from pathlib import Path

from studies.output.files import write_text
from studies.verify.entry import Comparison, Context, Entry
from studies.verify.expected import FILE
from studies.verify.suite import select

Records = dict[str, dict[str, list[float]]]


def pair(row: Comparison, value: float, error: float | None) -> list[float]:
    if error is None or not 0 < error < abs(value):
        raise ValueError(f"{row.label}: {value} may differ, so it needs an estimate of its error, not {error}")
    return [float(f"{value:.9g}"), float(f"{error:.2g}")]


def measure(entry: Entry, context: Context) -> Records:
    records: Records = {}
    for row in entry.run(context).comparisons:
        if not row.why:
            continue
        if row.label in records:
            raise ValueError(f"{entry.name} has two values with the label {row.label}")
        records[row.label] = {"expected": pair(row, row.value, row.error)}
        if row.reference_error is not None:
            records[row.label]["expected_reference"] = pair(row, row.reference, row.reference_error)
    return records


def main(reference: Path, names: list[str]) -> None:
    for entry in select(names, full=True):
        full = measure(entry, Context(True, reference, estimate_errors=True))
        quick = measure(entry, Context(False, reference, estimate_errors=True)) if entry.quick else full
        recorded = json.loads(FILE.read_text(encoding="utf-8"))
        recorded[entry.name] = {"both": full} if quick == full else {"quick": quick, "full": full}
        kept = {name: sets for name, sets in sorted(recorded.items()) if any(sets.values())}
        text = json.dumps(kept, indent=1, ensure_ascii=False)
        write_text(FILE, re.sub(r"\n {4,}|\n {3}(?=})", " ", text) + "\n")  # one value to a line
        print(f"{entry.name}: {len(full)} values", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
