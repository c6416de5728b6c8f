"""Make a command's files, and exchange them for the earlier ones."""

import json
import logging
import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from parkgeo.staging import geopackage
from parkgeo.staging.exchange import Exchange, InTheWayError
from parkgeo.staging.names import MANIFEST
from parkgeo.staging.ownership import Author, Ownership, author_of_lone_file, checksum, manifest
from parkgeo.staging.workshop import clear_abandoned, files_in, workshop

log = logging.getLogger(__name__)

Content = str | Mapping[str, Any] | Callable[[Path], None]
"""Text, figures to write as JSON, or a function that writes to the path that it is given."""


def write_files(out: str | Path, **files: tuple[str, Content]) -> dict[str, Path]:
    """Write each role's file into the folder `out`, as `write_folder` does. Return their paths."""
    folder = write_folder(out, partial(write_contents, dict(files.values())))
    return {role: folder / name for role, (name, _) in files.items()}


def write_contents(contents: Mapping[str, Content], folder: Path) -> None:
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Mapping):
            content = json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
        else:
            content(folder / name)


def write_folder(
    out: str | Path, fill: Callable[[Path], None], outdated: Iterable[str] = ()
) -> Path:
    """Move what `fill` puts in an empty folder into `out`, all or none, and return where it went.

    The files named in `outdated` go at the same moment, if they are as parkgeo wrote them. If
    something is in the way, the new files go to a new folder in `out`, with a warning.
    """
    folder = Path(out)
    clear_abandoned(folder)
    with workshop(folder) as work:
        new = work / "new"
        fill(new)
        checksums = {name: checksum(new / name) for name in files_in(new)}
        try:
            ownership = Ownership(folder)
            exchange = _exchange(ownership, work, [*checksums, MANIFEST], outdated)
            staying = {
                name: listed
                for name, listed in ownership.checksums.items()
                if name not in exchange.removed and os.path.lexists(folder / name)
            }
            write_contents({MANIFEST: manifest(staying | checksums)}, new)
            exchange.carry_out()
        except InTheWayError as error:
            spares = (folder / f"new-{number}" for number in count(1))
            folder = next(spare for spare in spares if not os.path.lexists(spare))
            write_contents({MANIFEST: manifest(checksums)}, new)
            shutil.copytree(new, folder, copy_function=shutil.copyfile)
            log.warning(
                "%s The new outputs are in %s instead, and the earlier ones are kept.",
                *(error.cause, folder),
            )
    return folder


def write_file(path: Path, content: Content) -> None:
    """Write one file that the user named. Its folder gets no manifest."""
    clear_abandoned(path.parent)
    with workshop(path.parent) as work:
        write_contents({path.name: content}, work / "new")
        exchange, author = Exchange(path.parent, work), author_of_lone_file(path)
        if author is Author.BOTH and path.read_bytes() == (work / "new" / path.name).read_bytes():
            return
        exchange.make_room(path.name, author)
        exchange.carry_out()


def _exchange(
    ownership: Ownership, work: Path, names: list[str], outdated: Iterable[str]
) -> Exchange:
    """Decide what becomes of each earlier file."""
    exchange = Exchange(ownership.folder, work)
    authors = {name: ownership.author(name) for name in names}
    for name, author in authors.items():
        if name.endswith(".gpkg") and author in (Author.PARKGEO, Author.BOTH):
            old, new = ownership.folder / name, work / "new" / name
            if not geopackage.carry_over(old, ownership.layers(name), new):
                author = Author.BOTH
        exchange.make_room(name, author)
    for name in outdated:
        if name not in authors and ownership.author(name) is Author.PARKGEO:
            exchange.make_room(name, Author.PARKGEO)
    return exchange
