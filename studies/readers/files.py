"""Which reader a file needs, from its first bytes rather than its name."""

from collections.abc import Callable
from pathlib import Path

from studies.output.guard import will_read
from studies.readers.beside import AreNotes
from studies.readers.delimited import TextTable
from studies.readers.rpc import RpcTable
from studies.readers.separators import with_cells_unwrapped
from studies.readers.table import Table
from studies.schema.decoding import decode
from studies.schema.section import naming

MAX_BYTES = 2**30
DECIMAL_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}


def _text(raw: bytes) -> str:
    try:
        return decode(raw)
    except ValueError as error:
        raise ValueError(f"{error}; the formats read are CSV, TSV, plain text, xlsx and RPC III") from None


def _bytes(path: Path) -> bytes:
    will_read(path)
    too_large = path.stat().st_size > MAX_BYTES
    with path.open("rb") as file:
        raw = b"" if too_large else file.read(MAX_BYTES + 1)
    if too_large or len(raw) > MAX_BYTES:
        raise ValueError("the file is over the limit of 1 GB")
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    return raw


def _of_workbook(raw: bytes, sheet: str | int | None) -> str | None:
    if raw.startswith(b"PK\x03\x04"):
        from studies.readers.workbook import sheet_as_text

        return sheet_as_text(raw, sheet)
    if sheet is not None:
        raise ValueError("a sheet was asked for, but this is not an xlsx workbook")
    return None


def read_text(path: Path, sheet: str | int | None = None) -> str:
    """A workbook's cells are parted by tabs."""
    with naming(path):
        raw = _bytes(path)
        return _of_workbook(raw, sheet) or _text(raw)


def read_table(
    path: str | Path,
    *,
    decimal: str | None = None,
    sheet: str | int | None = None,
    are_notes: AreNotes | None = None,
    rewrite: Callable[[str], str] = str,
) -> Table:
    """Open a table. `decimal` ("point" or "comma") and `sheet` are needed only where the file is ambiguous.

    Cells to the right of the data are set aside as `beside` if `are_notes` accepts them. `rewrite` may change
    the table's text, line for line, where its cells carry marks that only the caller understands.

    Parameters
    ----------
    path : str or path
        Delimited text, xlsx or RPC III.
    decimal, sheet, are_notes, rewrite

    Examples
    --------
    >>> import cracktip, studies.readers
    >>> _ = cracktip.init("spectrum", out=".")
    >>> (stress,) = studies.readers.read_table("flight.csv").pick("stress")
    >>> bool(stress.to("ksi").max() < stress.to("MPa").max())
    True
    """
    source = str(path)
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise ValueError(f"decimal must be 'point' or 'comma', not {decimal!r}")
    mark = DECIMAL_MARKS.get(decimal or "")
    with naming(source):
        raw = _bytes(Path(path))
        if (text := _of_workbook(raw, sheet)) is not None:
            return TextTable(source, rewrite(text), mark, "\t", are_notes)
        if raw.startswith(b"FORMAT") and raw[128:145] == b"NUM_HEADER_BLOCKS":
            return RpcTable(source, raw)
        return TextTable(source, rewrite(with_cells_unwrapped(_text(raw))), mark, are_notes=are_notes)
