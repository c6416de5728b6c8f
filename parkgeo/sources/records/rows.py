"""The rows of one log, held in a scratch database and handed out a column at a time."""

import re
import secrets
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from parkgeo.errors import InputError
from parkgeo.sources.records.files import LogFile
from parkgeo.sources.tables import Table, archives, parquet, read_table
from parkgeo.sources.tables.columns import squeezed
from parkgeo.sources.tables.database import is_shortage, literal_path
from parkgeo.sources.tables.table import cell_text
from parkgeo.units import Floats, Ints

MAX_ROWS = 30_000_000
ROW_COUNTER = (
    r"(column|unnamed|field)\d+|index|row(id|no|num|number)?"
    r"|recordid|objectid\d?|[ofg]id|featureid|x"
)
_MOST_DAMAGED = 0.01
_SALT = secrets.token_hex(8)
"""Makes the numbers that stand for plates and badges mean nothing outside this run."""
_READ_CSV = (
    "read_csv(?, delim = ?, skip = ?, columns = ?, compression = ?, encoding = ?, header = false, "
    "auto_detect = false, quote = '\"', escape = '\"', store_rejects = true)"
)


class Coded(NamedTuple):
    """A column as its distinct texts, so that each is parsed once."""

    codes: Ints
    texts: list[str | None]

    def parsed(self, parse: Callable[[str], Any], blank: Any = np.nan, dtype: Any = float) -> Any:
        values = (None if text is None else parse(text) for text in self.texts)
        return np.array([blank if v is None else v for v in values], dtype=dtype)[self.codes]


class Rows:
    """Files with the same columns. Users' names and text never enter a query.

    The database may spill to disk, so it is given only pseudonyms for the `personal` columns.
    """

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        files: Sequence[LogFile],
        kept: Iterable[str],
        personal: Collection[str],
    ) -> None:
        self._connection, self._personal = connection, personal
        self._names = {name: f"c{position}" for position, name in enumerate(dict.fromkeys(kept))}
        self.file_ends: list[int] = []
        self.notes: list[str] = []
        types = (
            (own, "INTEGER" if name in personal else "VARCHAR") for name, own in self._names.items()
        )
        columns = "".join(f", {name} {kind}" for name, kind in types)
        connection.execute(f"CREATE OR REPLACE TABLE log (fingerprint UBIGINT{columns})")
        for file in files:
            self._add(file)
            self.file_ends.append(len(self))
            if len(self) > MAX_ROWS:
                raise InputError(
                    f"With {file.path.name}, the records pass the limit of {MAX_ROWS:,} rows. "
                    "Give a shorter period: a few recent months are enough."
                )

    def __len__(self) -> int:
        return int(self._connection.execute("SELECT count(*) FROM log").fetchall()[0][0])

    def fingerprints(self) -> NDArray[np.uint64]:
        """Equal for rows that differ in nothing but a row number, and 0 for a damaged line."""
        return self._fetch("SELECT fingerprint FROM log")

    def distinct(self, column: str) -> int:
        """About how many different texts a column has."""
        return int(self._fetch(f"SELECT approx_count_distinct({self._names[column]}) FROM log")[0])

    def coded(self, column: str) -> Coded:
        return self._coded(self._names[column])

    def together(self, *columns: str) -> Coded:
        """Return several columns as one, parted by tabs."""
        cells = (f"'|' || coalesce(replace({self._names[c]}, chr(9), ' '), '')" for c in columns)
        codes, texts = self._coded(
            " || chr(9) || ".join(cells), ", ".join(map(self._names.__getitem__, columns))
        )
        # The bars keep an empty cell at either end from being trimmed away.
        parts = ((cell_text(p[1:]) or "" for p in str(text).split("\t")) for text in texts)
        return Coded(codes, ["\t".join(own) for own in parts])

    def distinct_rows(self, columns: Mapping[str, str], name: str) -> tuple[Ints, Table]:
        """Return each row's line in a table of these columns' distinct rows, under their keys."""
        codes, texts = self.together(*columns.values())
        cells = pd.DataFrame([str(text).split("\t") for text in texts], columns=[*columns])
        return codes, Table(name, cells.astype("str"))

    def cells(self, rows: Iterable[int], columns: Sequence[str]) -> dict[int, dict[str, str]]:
        names = ", ".join(f"coalesce({self._names[column]}, '')" for column in columns)
        query = f"SELECT rowid, {names} FROM log WHERE rowid IN (SELECT unnest(?)) ORDER BY rowid"
        found = self._connection.execute(query, [list(rows)]).fetchall()
        return {row: dict(zip(columns, texts, strict=True)) for row, *texts in found}

    def pseudonyms(self, column: str) -> Ints:
        """Return a positive number for each plate or badge, and 0 for a blank."""
        return self._fetch(f"SELECT {self._names[column]} FROM log")

    def halves(self, column: str, *, has_fractions: bool) -> tuple[Coded, Coded]:
        """Timestamps cut before the hour. Millions differ, but few dates and clock times do."""
        cell = self._names[column]
        colon = f"strpos({cell}, ':')"
        date = f"CASE WHEN {colon} = 0 THEN {cell} ELSE left({cell}, greatest({colon} - 3, 0)) END"
        clock = f"CASE WHEN {colon} > 0 THEN substr({cell}, greatest({colon} - 2, 1)) END"
        if has_fractions:
            clock = rf"regexp_replace({clock}, '[.,]\d+', '')"
        return self._coded(date), self._coded(clock)

    def numbers(self, column: str) -> Floats:
        number = f"try_cast(replace({self._names[column]}, ',', '.') AS DOUBLE)"
        return self._fetch(f"SELECT coalesce({number}, 'nan') FROM log")

    def _coded(self, expression: str, key: str = "") -> Coded:
        """Only hashes leave the database, and then one text for each. `key` is a cheaper equal."""
        run = self._connection.execute
        found = run(f"SELECT rowid AS row, hash({key or expression}) AS key FROM log").fetchnumpy()
        codes, keys = pd.factorize(found.pop("key"))
        rows = np.empty(len(keys), dtype=np.int64)
        rows[codes] = found.pop("row")
        self._connection.register("wanted", pd.DataFrame({"row": rows}).reset_index())
        texts = run(f"SELECT {expression} FROM log JOIN wanted ON log.rowid = row ORDER BY index")
        return Coded(codes.astype(np.int32), [cell_text(text) for (text,) in texts.fetchall()])

    def _fetch(self, query: str) -> Any:
        return next(iter(self._connection.execute(query).fetchnumpy().values()))

    def _add(self, file: LogFile) -> None:
        fields = [f"f{position}" for position in range(len(file.top.columns))]
        if file.is_parquet:
            source = f"read_parquet(?) AS file({', '.join(fields)})"
            with parquet.explained(file.path.name):
                return self._insert(file, source, [literal_path(file.path)])
        if not file.layout:
            table = file.top if file.is_whole else read_table(file.path, "--records")
            texts = dict(zip(fields, map(table.text, table.columns), strict=False))
            return self._insert_cells(file, pd.DataFrame(texts))
        with parquet.path_to(archives.on_disk(file.path), self._connection) as path:
            return self._add_text(file, path, fields)

    def _add_text(self, file: LogFile, path: str, fields: list[str]) -> None:
        assert file.layout
        given = [path, *file.layout, dict.fromkeys(fields, "VARCHAR")]
        given.append("gzip" if file.is_gzip else "none")
        if self._try_text(file, [*given, "utf-8"]):
            return
        encoding, notes = file.encoding()
        self.notes += notes
        if not (encoding == "cp1252" and self._try_text(file, [*given, "latin-1"])):
            for chunk in file.chunks(encoding):
                self._insert_cells(file, chunk.set_axis(fields, axis="columns"))
        return

    def _insert_cells(self, file: LogFile, cells: pd.DataFrame) -> None:
        self._connection.register("cells", cells.astype(object))
        self._insert(file, "cells", [])

    def _try_text(self, file: LogFile, parameters: list[Any]) -> bool:
        """A few damaged lines become empty rows. More suggest that the file is misread."""
        run, before = self._connection.execute, len(self)
        run("BEGIN")
        try:
            self._insert(file, _READ_CSV, parameters)
            # All that an unclosed quotation mark swallows is reported as one line.
            damaged, miscoded = run(
                "SELECT count(DISTINCT line), count(*) FILTER (error_type = 'INVALID ENCODING' "
                "OR contains(trim(csv_line, chr(10) || chr(13)), chr(10))) FROM reject_errors"
            ).fetchall()[0]
            is_read = not miscoded and damaged <= _MOST_DAMAGED * (len(self) - before)
        except duckdb.Error as error:  # Its message quotes the row, plate and all.
            if is_shortage(error):
                raise
            is_read = False
        if is_read:
            run("INSERT INTO log (fingerprint) SELECT 0 FROM range(?)", [damaged])
        run("COMMIT" if is_read else "ROLLBACK")
        run("DROP TABLE IF EXISTS reject_errors; DROP TABLE IF EXISTS reject_scans")
        return is_read

    def _insert(self, file: LogFile, source: str, parameters: list[Any]) -> None:
        cells = {
            squeezed(name): f"nullif(trim(f{position}::VARCHAR), '')"
            for position, name in enumerate(file.top.columns)
        }
        telling = [cells[name] for name in sorted(cells) if not re.fullmatch(ROW_COUNTER, name)]
        for name in map(squeezed, self._personal):
            key = f"hash(upper({cells[name]}) || '{_SALT}') % 2147483647 + 1"
            cells[name] = f"if(upper({cells[name]}) NOT IN ('NULL', 'NA', 'N/A', '-'), {key}, 0)"
        kept = ", ".join(cells[squeezed(name)] for name in self._names)
        self._connection.execute(
            f"INSERT INTO log SELECT hash({', '.join(telling)}), {kept} FROM {source} "
            f"LIMIT {MAX_ROWS + 1}",
            parameters,
        )
