"""Tell parkgeo's layers in a GeoPackage from what a user added, and renew only parkgeo's.

A GeoPackage is an SQLite database. It is handled as one here, because users add things that GDAL's
layer interface would not carry over whole, such as rasters, QGIS projects, views and styles.
"""

import hashlib
import re
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

STYLE_DESCRIPTION = "parkgeo's style"

_STYLES = "layer_styles"
_BOOKKEEPING = ("gpkg_", "rtree_", "sqlite_")
_REGISTERS = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_extensions", "gpkg_ogr_contents")


def layer_checksums(path: Path) -> dict[str, str]:
    """Return a checksum of each layer's columns and rows, or none if the file cannot be read."""
    with suppress(sqlite3.Error), _reading(path) as database:
        return {layer: _checksum(database, layer) for layer in _layers(database)}
    return {}


def first_layers(path: Path) -> list[str]:
    """Return the layers that parkgeo wrote in a file that no manifest lists.

    parkgeo writes its styles last, so whatever comes after them has been added by a user.
    """
    with suppress(sqlite3.Error), _reading(path) as database:
        if STYLE_DESCRIPTION in _column(database, f"SELECT description FROM {_STYLES}"):
            tables = _tables(database)
            return [name for name in tables[: tables.index(_STYLES)] if _is_layer(name)]
    return []


def seems_edited(path: Path) -> bool:
    """Tell whether one of the `first_layers` was changed after a later one had been written."""
    with suppress(sqlite3.Error), _reading(path) as database:
        changed = dict(database.execute("SELECT table_name, last_change FROM gpkg_contents"))
        times = [changed[name] for name in (*first_layers(path), _STYLES) if name in changed]
        return times != sorted(times)
    return True


def copy(source: Path, destination: Path) -> None:
    """Copy a GeoPackage with the edits that are still in its journal."""
    with _reading(source) as database, closing(sqlite3.connect(destination)) as new:
        database.backup(new)
        new.execute("PRAGMA journal_mode = DELETE")


def carry_over(old: Path, old_layers: Collection[str], new: Path) -> bool:
    """Give the new file all that a user added to the old one. Return whether nothing was left out.

    The additions may be of any kind, while parkgeo's own layers are plain. So the old file is
    copied, and parkgeo's layers are exchanged in the copy.
    """
    merged = new.with_name(f"merged-{new.name}")
    try:
        with _reading(old) as source:
            added = {name.lower() for name in _layers(source) if name not in old_layers}
            if not added and not _has_own_styles(source):
                return True
            with closing(sqlite3.connect(merged, isolation_level=None)) as database:
                source.backup(database)
                new_layers = _exchange_layers(database, old_layers, new)
        merged.replace(new)
        return added.isdisjoint(new_layers)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            raise
        return False
    finally:
        merged.unlink(missing_ok=True)


def _exchange_layers(
    database: sqlite3.Connection, old_layers: Collection[str], new: Path
) -> list[str]:
    database.execute("PRAGMA journal_mode = MEMORY")
    database.execute("ATTACH ? AS new", [str(new)])
    new_layers = _layers(database, "new")
    database.execute("BEGIN")
    for layer in {*old_layers, *new_layers}:
        _drop(database, layer)
    _copy_rows(database, "gpkg_spatial_ref_sys", "srs_id IN (SELECT srs_id FROM new.gpkg_contents)")
    for layer in new_layers:
        _copy_layer(database, layer)
    _exchange_styles(database)
    database.execute("COMMIT")
    database.execute("DETACH new")
    database.execute("VACUUM")
    return new_layers


def _drop(database: sqlite3.Connection, layer: str) -> None:
    for table in (layer, f"rtree_{layer}_geom"):
        database.execute(f"DROP TABLE IF EXISTS main.{_quoted(table)}")
    for table in _tables(database):
        if table.startswith("gpkg_") and "table_name" in _columns(database, table):
            database.execute(f"DELETE FROM main.{table} WHERE lower(table_name) = ?", [layer])


def _copy_layer(database: sqlite3.Connection, layer: str) -> None:
    # Triggers come last, since they call functions that only a GIS provides.
    definitions = database.execute(
        "SELECT type, name, sql FROM new.sqlite_master WHERE tbl_name IN (?, ?) AND sql NOT NULL "
        "ORDER BY type = 'trigger'",
        [layer, f"rtree_{layer}_geom"],
    )
    for kind, name, sql in definitions.fetchall():
        database.execute(sql)
        if kind == "table":
            _copy_rows(database, name)
    for register in set(_REGISTERS).intersection(_tables(database), _tables(database, "new")):
        _copy_rows(database, register, "table_name = ?", layer)


def _exchange_styles(database: sqlite3.Connection) -> None:
    """Where a user saved a default style for a layer, it stays the default."""
    if _STYLES not in _tables(database):
        _copy_layer(database, _STYLES)
        return
    database.execute(f"DELETE FROM main.{_STYLES} WHERE description = ?", [STYLE_DESCRIPTION])
    styled = f"SELECT f_table_name FROM main.{_STYLES} WHERE useAsDefault"
    columns = ", ".join(_columns(database, _STYLES, "new")[1:])
    database.execute(
        f"INSERT INTO main.{_STYLES} ({columns}) "
        f"SELECT {columns} FROM new.{_STYLES} WHERE f_table_name NOT IN ({styled})"
    )


def _copy_rows(database: sqlite3.Connection, table: str, where: str = "1", *values: str) -> None:
    name, columns = _quoted(table), ", ".join(map(_quoted, _columns(database, table, "new")))
    database.execute(
        f"INSERT OR IGNORE INTO main.{name} ({columns}) "
        f"SELECT {columns} FROM new.{name} WHERE {where}",
        values,
    )


def _has_own_styles(database: sqlite3.Connection) -> bool:
    if _STYLES not in _tables(database):
        return False
    return bool({*_column(database, f"SELECT description FROM {_STYLES}")} - {STYLE_DESCRIPTION})


def _checksum(database: sqlite3.Connection, layer: str) -> str:
    digest = hashlib.sha256()
    # A user's view may call functions that only a GIS provides.
    with suppress(sqlite3.OperationalError):
        rows = database.execute(f"SELECT * FROM {_quoted(layer)}")
        digest.update(ascii([column[0] for column in rows.description]).encode())
        while batch := rows.fetchmany(1000):
            digest.update(ascii(batch).encode())
    return digest.hexdigest()


@contextmanager
def _reading(path: Path) -> Iterator[sqlite3.Connection]:
    # Changes that QGIS has saved may still be in the journal. Without one, none is to be made.
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    # SQLite takes a Windows share's server as part of the path, and not as the address's host.
    address = re.sub("^file://(?!/)", "file:////", path.absolute().as_uri())
    with closing(sqlite3.connect(f"{address}?{mode}", uri=True)) as database:
        yield database


def _tables(database: sqlite3.Connection, schema: str = "main") -> list[str]:
    query = (
        f"SELECT name FROM {schema}.sqlite_master WHERE type IN ('table', 'view') ORDER BY rowid"
    )
    return _column(database, query)


def _layers(database: sqlite3.Connection, schema: str = "main") -> list[str]:
    return [name for name in _tables(database, schema) if _is_layer(name)]


def _is_layer(table: str) -> bool:
    return table != _STYLES and not table.startswith(_BOOKKEEPING)


def _columns(database: sqlite3.Connection, table: str, schema: str = "main") -> list[str]:
    return _column(database, "SELECT name FROM pragma_table_info(?, ?)", table, schema)


def _column(database: sqlite3.Connection, query: str, *values: str) -> list[str]:
    return [value for (value,) in database.execute(query, values)]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
