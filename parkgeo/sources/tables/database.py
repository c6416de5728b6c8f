"""A scratch database, for Parquet files and for logs too large to hold as text."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from parkgeo import cores
from parkgeo.errors import InputError

MEMORY_LIMIT = "900MB"
_SCRATCH = "parkgeo-scratch-"


@contextmanager
def database() -> Iterator[duckdb.DuckDBPyConnection]:
    """Open one that downloads nothing, and spills to the temporary folder."""
    options: dict[str, str | bool | int | float | list[str]] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "memory_limit": MEMORY_LIMIT,
        "threads": min(2, cores.allowed()),
    }
    with (
        shortages_explained(),
        tempfile.TemporaryDirectory(prefix=_SCRATCH) as scratch,
        duckdb.connect(config=options | {"temp_directory": scratch}) as connection,
    ):
        # A notebook without ipywidgets has no bar, and refuses the setting.
        with suppress(duckdb.InvalidInputException):
            connection.execute("SET enable_progress_bar = false")
        connection.execute("SET TimeZone = 'UTC'")
        yield connection


def is_shortage(error: Exception) -> bool:
    """Return whether the memory or the disk failed, and not the user's file."""
    is_of_disk = isinstance(error, duckdb.IOException | OSError) and _SCRATCH in str(error)
    return is_of_disk or isinstance(error, duckdb.OutOfMemoryException | MemoryError)


@contextmanager
def shortages_explained() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if is_shortage(error):
            raise InputError(
                f"There is too little memory, or too little room in {tempfile.gettempdir()}, to "
                "read the file. Free some, or give a shorter period."
            ) from None
        if isinstance(error, RuntimeError) and "interrupted" in str(error).lower():
            raise KeyboardInterrupt from None  # This is how DuckDB reports Ctrl-C.
        raise


def literal_path(path: Path) -> str:
    """Return a path that DuckDB will not take for a pattern or an address."""
    return re.sub(r"[\[*?]", r"[\g<0>]", str(path.absolute()))
