"""Delimited text and spreadsheets: grids of cells with a header somewhere near the top."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

import charset_normalizer
import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from parkgeo.errors import InputError, refused_on
from parkgeo.sources import limits
from parkgeo.sources.tables.table import Table, cell_text, distinct_names

_SEPARATORS = "\t;|,"
_TOP_ROWS = 60
_TOTAL = r"(?i)((grand )?totals?|sum|summe|gesamt|totaal|average):?"
_CHUNK_ROWS = 20_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("mac_roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256")
_ASIAN_CODE_PAGES = ("cp932", "gb18030", "cp949", "big5")
_WESTERN = re.compile("[À-ÖØ-öø-ÿœŒ€£¥¢°ºª½¼§–—‘’“”«»·´…\xa0]")


def decode(raw: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    """The text of a file, and a note where its encoding is a guess."""
    marked = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    if not marked and raw[:200].count(0) > len(raw[:200]) / 3:
        marked = "utf-16-le" if raw[0] else "utf-16-be"
    try:
        return raw.decode(marked or "utf-8").lstrip("\ufeff"), ()
    except UnicodeError:
        encoding, notes = guess_encoding(io.BytesIO(raw), name, marked)
    return raw.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace"), notes


def guess_encoding(
    lines: Iterable[bytes], name: str, marked: str | None = None
) -> tuple[str, tuple[str, ...]]:
    """Return the encoding of a text that is not clean UTF-8, and a note that says so."""
    encoding = marked or _code_page(b"\n".join(islice((s for s in lines if not s.isascii()), 300)))
    return encoding, (
        f"{name} is not clean UTF-8, so it was read as {encoding}. If names look wrong, "
        "save it again as UTF-8.",
    )


def _code_page(sample: bytes) -> str:
    odd = "".join(re.findall(r"[^\x00-\x7f]", sample.decode("utf-8", "replace")))
    if odd.count("\ufffd") < len(odd) / 2:
        return "utf-8"
    # Detection is poor on a few accents among much ASCII, so the commonest case is tried first.
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\x00-\x7f]{4}", western) and _WESTERN.sub("", western).isascii():
        return "cp1252"
    pages = ["cp1252", *_CODE_PAGES, *_ASIAN_CODE_PAGES]
    best = charset_normalizer.from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def read_delimited(text: str, name: str) -> Table:
    if declared := re.match(r'"?sep=(.)"?\s*?[\r\n]', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _regularity(text[:200_000], mark))
    return _from_grid(rows_in(_lines(text), separator, name), name)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text.rstrip("\x1a")))


def _reader(lines: Iterable[str], separator: str) -> Any:
    csv.field_size_limit(max(csv.field_size_limit(), 2**31 - 1))  # a WKT cell can be long
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _regularity(text: str, separator: str) -> tuple[bool, float]:
    """How well a separator parts the top rows: under a header of names, and into equal lengths."""
    rows = [row for row in islice(_reader(_lines(text), separator), _TOP_ROWS) if any(row)]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return False, 0
    header = rows[_header_position(rows)]
    has_header = len(header) > 1 and _is_names(header)
    fitting = sum(n for width, n in widths.items() if len(header) / 2 < width <= len(header))
    return has_header and fitting > min(1, len(rows) - 1), fitting / len(rows)


def rows_in(lines: Iterable[str], separator: str, name: str) -> Iterator[list[str]]:
    reader = _reader(lines, separator)
    line = 0
    for row in reader:
        if reader.line_num > line + 1 and any(_swallows_rows(c, separator, row) for c in row):
            raise InputError(
                f"Line {line + 1} of {name} opens a quotation mark that it does not close, which "
                "hides the rows after it. Close or remove the mark."
            )
        line = reader.line_num
        yield row


def _swallows_rows(cell: str, separator: str, row: list[str]) -> bool:
    later_lines = [line for line in cell.splitlines()[1:] if line]
    is_shape = cell.lstrip().startswith(("{", "[")) or cell.rstrip().endswith(")")
    return not is_shape and any(
        line.count(separator) >= max(len(row) - 1, 2) for line in later_lines
    )


def sheet_names(raw: bytes, name: str) -> list[str]:
    """The sheets that hold more than a line or a column."""
    text = f"Cannot read {name} as a spreadsheet: {{cause}}. Save it again as .xlsx or CSV."
    with refused_on([CalamineError], text), CalamineWorkbook.from_filelike(io.BytesIO(raw)) as book:
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        return [sheet.name for sheet in sheets if sheet.height > 1]


def read_sheet(raw: bytes, sheet: str, name: str) -> Table:
    with CalamineWorkbook.from_filelike(io.BytesIO(raw)) as book:
        rows = book.get_sheet_by_name(sheet).iter_rows()
        return _from_grid(([cell_text(cell) or "" for cell in row] for row in rows), name)


def _is_names(row: Sequence[str]) -> bool:
    filled = [cell.strip() for cell in row if cell.strip()]
    return sum(bool(re.fullmatch(r"[-+$€\d.,: ]+", cell)) for cell in filled) <= len(filled) / 4


def _header_position(rows: list[list[str]]) -> int:
    """The first row of names that is about as full as the rows below it."""
    fills = [len({cell.strip() for cell in row} - {""}) for row in rows]
    for position, row in enumerate(rows):
        below = sorted(fills[position + 1 :]) or [0]
        is_full = fills[position] >= 0.75 * below[len(below) * 3 // 4] and fills[position] > 1
        if is_full and _is_names(row) and not row[0].startswith("# "):
            return position
    return 0


def _from_grid(grid: Iterable[list[str]], name: str) -> Table:
    rows = (row for row in grid if "".join(row).strip())
    top = list(islice(rows, _TOP_ROWS))
    if not top:
        raise InputError(f"{name} is empty. Download or export it again.")
    position = _header_position(top)
    header = top[position]
    limits.enforce(len(header), limits.MAX_COLUMNS, "columns", name)
    if _is_data(header, top[position + 1 :]):
        raise InputError(
            f"{name} has no header: its first row is like the others. Add a first row that names "
            "the columns, such as id,latitude,longitude or issued,offense,address."
        )
    chunks = [pd.DataFrame(columns=distinct_names(header), dtype="str")]
    for chunk in in_chunks(header, chain(top[position + 1 :], rows), name):
        chunks.append(chunk)
        limits.enforce(sum(map(len, chunks)), limits.MAX_ROWS, "rows", name)
    cells = pd.concat(chunks, ignore_index=True)
    if len(cells) and re.fullmatch(_TOTAL, label := cells.iloc[-1].dropna().iloc[0].strip()):
        return Table(name, cells.iloc[:-1], notes=(f'The "{label}" row of {name} was left out.',))
    return Table(name, cells)


def _is_data(first: list[str], rows: list[list[str]]) -> bool:
    """Return whether some cell has a date, a time or a decimal in the form of those below it."""

    def form(cell: str) -> str:
        return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell.strip()))

    return any(
        re.search(r"\d[-/:.]\d+[-/:.]\d|^-?\d+[.,]\d+$|\d\.\d{4}", cell)
        and sum(form(cell) == form("".join(row[at : at + 1])) for row in rows) > len(rows) / 2
        for at, cell in enumerate(first)
    )


def in_chunks(header: list[str], rows: Iterable[list[str]], name: str) -> Iterator[pd.DataFrame]:
    """Yield the rows below a header, less empty ones and repeats of the header."""
    filled = enumerate((row for row in rows if "".join(row).strip()), start=1)
    body = (_fitted(row, number, len(header), name) for number, row in filled)
    body = (row for row in body if row != header)
    while chunk := list(islice(body, _CHUNK_ROWS)):
        shared: dict[str, str | None] = {"": None}  # one copy of each text saves most of the memory
        cells = [list(map(shared.setdefault, row, row)) for row in chunk]
        yield pd.DataFrame(cells, columns=distinct_names(header), dtype="str")


def _fitted(row: list[str], number: int, width: int, name: str) -> list[str]:
    if len(row) == width:
        return row
    if "".join(row[width:]).strip():
        raise InputError(
            f"{name} has {width} column names, but {len(row)} cells in row {number:,} below them. "
            "Put quotation marks round values that hold the "
            "separator, such as decimal commas, or save the file again from a spreadsheet."
        )
    return (row + [""] * width)[:width]
