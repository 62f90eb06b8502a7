"""What a column of a tensile test holds, from its heading and its unit.

The unit decides between strain and extension, and between stress and force, because testXpert keeps a channel's name
when it shows "Standard force" in MPa or "Strain" in mm.
"""

import re
from dataclasses import dataclass, replace
from typing import Literal

from spelling.numbers import COMMON, unit_factor
from studies.readers.column_units import own_unit
from studies.readers.table import Table
from studies.readers.vocabulary import Label, label_of, says

Quantity = Literal["strain", "extension", "stress", "force"]
UNIT_OF: dict[Quantity, str] = {"strain": "", "extension": "mm", "stress": "MPa", "force": "N"}
STRETCHES = "strain", "elongation", "crosshead", "extensometer"


@dataclass(frozen=True)
class Channel:
    heading: str
    label: Label
    quantity: Quantity | None  # None if it is none of the four, or nothing says which

    @property
    def number(self) -> int:
        return self.label.number

    @property
    def kind(self) -> str | None:
        """The `curve_kind` that its heading states."""
        return next((kind for kind in ("true", "engineering") if self.label.says(kind)), None)

    @property
    def is_plastic(self) -> bool:
        return self.label.says("plastic")

    @property
    def is_extensometer(self) -> bool:
        return self.label.says("extensometer")

    @property
    def is_crosshead(self) -> bool:
        return not self.is_extensometer and self.label.says("crosshead")

    @property
    def is_unknown(self) -> bool:
        """Whether it could be a strain or an extension, though no word of its heading says what it is."""
        label = self.label
        is_known = _is_other(label) or label.says(*STRETCHES, "stress", "force", "temperature", "specimen")
        return not (is_known or label.is_counter) and quantity_of(label.unit) in ("strain", "extension")


def quantity_of(unit: str) -> Quantity | None:
    # Its own unit or a common one comes first, since trying a wrong one would wait for pint.
    for quantity, target in sorted(UNIT_OF.items(), key=lambda item: unit != item[1] and (unit, item[1]) not in COMMON):
        try:
            if unit == target or unit_factor(unit, target):
                return quantity
        except ValueError:
            continue
    return None


def _is_other(label: Label) -> bool:
    return label.is_clock or label.says("across_the_load", "setting", "elastic")


def _quantity(label: Label, heading: str) -> Quantity | None:
    if _is_other(label):
        return None
    if label.unit:
        measured = quantity_of(label.unit)
        return measured if label.says(*STRETCHES) or measured != "extension" else None
    if label.says("stress") and not label.says("strain"):
        return "stress"
    if label.says(*STRETCHES):
        return "strain" if label.says("strain") or re.search(r"(?<![^\W_])(mm|m|in)/\1\b", heading) else "extension"
    return "force" if label.says("force") else None


def _spanning(table: Table, number: int) -> list[str]:
    """The heading "True" or "Engineering" over several columns, which stands over the first of them."""
    above = table.preamble[-1] if table.preamble else []
    if 1 < len(above) <= len(table.names) and all(says(" ".join(above), kind) for kind in ("true", "engineering")):
        return [cell for cell in above[:number] if cell][-1:]
    return []


def kind_in_title(table: Table) -> tuple[str, str] | None:
    """The `curve_kind` that a title such as "True stress-strain curve" states, and that title."""
    for title in (cells[0] for cells in table.preamble if len(cells) == 1):
        if says(title, "stress") and says(title, "true") != says(title, "engineering"):
            return "true" if says(title, "true") else "engineering", title[:80]
    return None


def channel(table: Table, number: int) -> Channel:
    label, heading = label_of(table, number), table.headings[number - 1]
    others = [*(cell for cell in label.others if cell != "TRUE"), *_spanning(table, number)]  # "TRUE" is a setting
    label = replace(label, others=tuple(others), unit=own_unit(table, number))
    quantity = _quantity(label, heading)
    if kinds := [cell for cell in others if cell not in heading and says(cell, "true", "engineering", "plastic")]:
        heading = f"{heading} ({' '.join(kinds)})"
    return Channel(heading or f"column {number}", label, quantity)
