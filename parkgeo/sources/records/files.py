"""Find the files that `--records` names, and look at the top of each."""

import csv
import gzip
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from parkgeo.errors import InputError, refused_on
from parkgeo.settings.notation import file_of
from parkgeo.sources.tables import Table, archives, grids, locate, parquet, read_table
from parkgeo.sources.tables.columns import squeezed
from parkgeo.sources.tables.projection import centres
from parkgeo.sources.tables.reading import PARQUET_MARK, read_text
from parkgeo.sources.tables.table import distinct_names
from parkgeo.staging.names import MANIFEST

SAMPLE_ROWS = 3000
_TOP_BYTES = 300_000
_NOT_DATA = (".md", ".pdf", ".html", ".png", ".jpg", ".toml", ".dbf", ".shx", ".prj", ".cpg")


@dataclass(frozen=True, eq=False)
class LogFile:
    path: Path
    top: Table
    """Its first rows, or all of them."""
    is_whole: bool
    is_parquet: bool = False
    is_gzip: bool = False
    layout: tuple[str, int] | None = None
    """The separator and the lines above the first row, where the file is plain delimited text."""

    def encoding(self) -> tuple[str, tuple[str, ...]]:
        """Return the text's encoding, and a note where it is not clean UTF-8."""
        with archives.explained(self.path.name), self._open() as file:
            if all(
                line.isascii() or "\ufffd" not in line.decode(errors="replace") for line in file
            ):
                return "utf-8", ()
            file.seek(0)
            return grids.guess_encoding(file, self.path.name)

    def chunks(self, encoding: str) -> Iterator[pd.DataFrame]:
        """Yield the rows by the slower reader, which forgives more and explains the rest."""
        assert self.layout
        separator, skipped = self.layout
        with io.TextIOWrapper(self._open(), encoding, "replace", newline="") as file:
            rows = islice(grids.rows_in(file, separator, self.path.name), skipped - 1, None)
            yield from grids.in_chunks(next(rows), rows, self.path.name)

    def _open(self) -> Any:
        return gzip.open(self.path) if self.is_gzip else self.path.open("rb")


def files_in(path: Path) -> list[Path]:
    if not file_of(path).exists():
        raise InputError(f"Cannot find {path}. Check --records.")
    if not path.is_dir():
        return [path]
    return [
        file
        for file in sorted(path.rglob("*"))
        if file.is_file()
        and file.suffix.lower() not in _NOT_DATA
        and file.name != MANIFEST
        and not any(part.startswith((".", "~$", "__")) for part in file.relative_to(path).parts)
    ]


def peek(path: Path) -> LogFile:
    """The top of a file, read as quickly as its format allows."""
    start, is_gzip = _first_bytes(path)
    if start.startswith(PARQUET_MARK) and not is_gzip:
        top = parquet.read_parquet(archives.on_disk(path), path.name, SAMPLE_ROWS)
        return LogFile(path, top, is_whole=False, is_parquet=True)
    # Every binary format, and UTF-16 too, has a zero byte near its start.
    is_delimited = b"\0" not in start and not re.match(rb"\W{0,3}\s*[{\[<]", start)
    if len(start) < _TOP_BYTES or not is_delimited or b"\n" not in start:
        return LogFile(path, _with_positions(read_table(path, "--records")), is_whole=True)
    lines = start.splitlines(keepends=True)[:-1]
    while sum(line.count(b'"') for line in lines) % 2 and len(lines) > SAMPLE_ROWS / 100:
        lines.pop()  # The cut fell inside a quoted cell.
    top = read_text(b"".join(lines), path.name.removesuffix(".gz"))
    return LogFile(path, top, is_whole=False, is_gzip=is_gzip, layout=_layout(lines, top))


def _with_positions(table: Table) -> Table:
    """Return a GIS file's table with its shapes as two more columns, as a CSV would have them."""
    if table.shapes is not None:
        with suppress(InputError):
            x, y = centres(locate(table).shapes).T
            axes = {"shape longitude": x, "shape latitude": y}
            return replace(table, cells=table.cells.assign(**axes))
    return table


def _first_bytes(path: Path) -> tuple[bytes, bool]:
    if not path.is_file():
        return b"", False
    with refused_on([OSError], f"Cannot read {path}: {{cause}}. Check --records."):
        start = archives.on_disk(path).read(_TOP_BYTES)
    if not start.startswith(archives.GZIP_MARK):
        return start, False
    with archives.explained(path.name), gzip.open(path) as packed:
        return packed.read(_TOP_BYTES), True


def _layout(lines: list[bytes], top: Table) -> tuple[str, int] | None:
    def spelling(names: list[str]) -> list[str]:
        return [re.sub("[^a-z0-9]", "", squeezed(name)) for name in names]

    for position, line in enumerate(lines[:100]):
        for separator in ",;\t|":
            cells = next(csv.reader([line.decode("utf-8-sig", "replace")], delimiter=separator))
            if spelling(distinct_names(cells)) == spelling(top.columns):
                return separator, position + 1
    return None
