"""Find the files that `--records` names, and look at the top of each."""

import csv
import gzip
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from parkgeo import cores
from parkgeo.errors import InputError
from parkgeo.sources.tables import Table, read_table
from parkgeo.sources.tables.columns import squeezed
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
        return LogFile(path, read_whole(path), is_whole=True)
    lines = start.splitlines(keepends=True)[:-1]
    while sum(line.count(b'"') for line in lines) % 2 and len(lines) > SAMPLE_ROWS / 100:
        lines.pop()  # The cut fell inside a quoted cell.
    with tempfile.TemporaryDirectory(prefix="parkgeo-") as scratch:
        copy = Path(scratch, path.name.removesuffix(".gz"))
        copy.write_bytes(b"".join(lines))
        top = read_whole(copy)
    return LogFile(path, top, is_whole=False, is_gzip=is_gzip, layout=_layout(lines, top))


def read_whole(path: Path) -> Table:
    try:
        return read_table(path, "--records")
    except InputError as error:
        # A quoted row could hold a plate.
        quoting = r'(?s)the row that starts ".*"(?=\. )'
        raise InputError(re.sub(quoting, "one of its rows", str(error))) from None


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
        yield connection


def literal_path(path: Path) -> str:
    """A path that duckdb will not take for a pattern or an address."""
    return re.sub(r"[\[*?]", r"[\g<0>]", str(path.resolve()))


def damaged_parquet(path: Path) -> InputError:
    return InputError(f"{path.name} is a damaged Parquet file. Download it again.")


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
    try:
        with database() as connection:
            cells = connection.execute(query, [literal_path(path)]).df().astype("str")
    except duckdb.Error:
        raise damaged_parquet(path) from None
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
