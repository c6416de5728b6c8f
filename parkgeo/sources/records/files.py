"""Find the files that `--records` names, and look at the top of each."""

import csv
import gzip
import io
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from parkgeo import cores
from parkgeo.errors import InputError
from parkgeo.sources.tables import Table, grids, parquet, read_table
from parkgeo.sources.tables.columns import squeezed
from parkgeo.sources.tables.reading import read_text
from parkgeo.sources.tables.table import distinct_names
from parkgeo.staging.names import MANIFEST

SAMPLE_ROWS = 3000
_TOP_BYTES = 300_000
_NOT_TEXT = (b"PK", b"\xd0\xcf", b"SQLite", b"\0\0\x27\x0a", b"fgb", b"\xff\xfe", b"\xfe\xff")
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
        with self._open() as file:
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
    if not Path(str(path).partition("|")[0]).exists():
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
    if start.startswith(b"PAR1"):
        return LogFile(path, _parquet_top(path), is_whole=False, is_parquet=True)
    is_text = not start.startswith(_NOT_TEXT) and not re.match(rb"\W{0,3}\s*[{\[<]", start)
    if len(start) < _TOP_BYTES or not is_text or b"\0" in start or b"\n" not in start:
        return LogFile(path, read_table(path, "--records"), is_whole=True)
    lines = start.splitlines(keepends=True)[:-1]
    while sum(line.count(b'"') for line in lines) % 2 and len(lines) > SAMPLE_ROWS / 100:
        lines.pop()  # The cut fell inside a quoted cell.
    top = read_text(b"".join(lines), path.name.removesuffix(".gz"))
    return LogFile(path, top, is_whole=False, is_gzip=is_gzip, layout=_layout(lines, top))


@contextmanager
def database() -> Iterator[duckdb.DuckDBPyConnection]:
    """A scratch database, which spills to disk and downloads nothing."""
    options: dict[str, str | bool | int | float | list[str]] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "memory_limit": "900MB",
        "threads": min(2, cores.allowed()),
    }
    with (
        tempfile.TemporaryDirectory(prefix="parkgeo-") as scratch,
        duckdb.connect(config=options | {"temp_directory": scratch}) as connection,
    ):
        # A notebook without ipywidgets has no bar, and refuses the setting.
        with suppress(duckdb.InvalidInputException):
            connection.execute("SET enable_progress_bar = false")
        connection.execute("SET TimeZone = 'UTC'")
        try:
            yield connection
        except (duckdb.OutOfMemoryException, duckdb.IOException):
            raise InputError(
                f"There is too little memory, or too little room in {tempfile.gettempdir()}, to "
                "read the records. Free some, or give a shorter period."
            ) from None
        except RuntimeError as error:
            if "interrupted" in str(error).lower():  # This is how DuckDB reports Ctrl-C.
                raise KeyboardInterrupt from None
            raise


def literal_path(path: Path) -> str:
    """A path that duckdb will not take for a pattern or an address."""
    return re.sub(r"[\[*?]", r"[\g<0>]", str(path.resolve()))


def _first_bytes(path: Path) -> tuple[bytes, bool]:
    if not path.is_file():
        return b"", False
    try:
        with path.open("rb") as file:
            start = file.read(_TOP_BYTES)
        if not start.startswith(b"\x1f\x8b"):
            return start, False
        with gzip.open(path) as packed:
            return packed.read(_TOP_BYTES), True
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"Cannot read {path}: {error}. Check --records.") from None


def _parquet_top(path: Path) -> Table:
    query = f"SELECT COLUMNS(*)::VARCHAR FROM read_parquet(?) LIMIT {SAMPLE_ROWS}"
    with database() as connection, parquet.explained(path.name):
        cells = connection.execute(query, [literal_path(path)]).df().astype("str")
    return Table(path.name, cells.set_axis(distinct_names(cells.columns), axis="columns"))


def _layout(lines: list[bytes], top: Table) -> tuple[str, int] | None:
    def spelling(names: list[str]) -> list[str]:
        return [re.sub("[^a-z0-9]", "", squeezed(name)) for name in names]

    for position, line in enumerate(lines[:100]):
        for separator in ",;\t|":
            cells = next(csv.reader([line.decode("utf-8-sig", "replace")], delimiter=separator))
            if spelling(distinct_names(cells)) == spelling(top.columns):
                return separator, position + 1
    return None
