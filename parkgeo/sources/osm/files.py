"""Open a street file of any kind, telling the kind from its content and not its name."""

import bz2
import codecs
import gzip
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any
from xml.etree.ElementTree import ParseError

from shapely.errors import ShapelyError

from parkgeo.errors import InputError
from parkgeo.settings.notation import file_of
from parkgeo.sources import limits
from parkgeo.sources.osm.assemble import assemble
from parkgeo.sources.osm.graphml import read_graphml
from parkgeo.sources.osm.overpass import IncompleteError, collect, json_records, xml_records
from parkgeo.sources.osm.pbf import read_pbf
from parkgeo.sources.street_map import StreetMap

_KINDS = "a centerline layer, or a .osm.pbf, .osm, GraphML or Overpass JSON file"
_HEAD_BYTES = 65_536
_BAD_PACKING = (EOFError, zlib.error, zipfile.BadZipFile)
_BAD_SYNTAX = (ParseError, ShapelyError, RuntimeError, ValueError)
_BAD_STRUCTURE = (LookupError, TypeError, AttributeError, OverflowError)


class OtherFormatError(InputError):
    """The file is in none of OpenStreetMap's formats, and may be a city's own layer."""


def read_street_file(path: Path) -> StreetMap:
    if not path.is_file():
        if file_of(path).exists():  # A geodatabase is a folder, and a path may name a layer.
            raise OtherFormatError(path)
        raise InputError(f"{path} does not exist. Give --streets {_KINDS}.")
    try:
        with _unpacked(path) as plain:
            street_map = _read(plain, path)
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check --streets.") from None
    except IncompleteError as remark:
        raise InputError(
            f'{path} is incomplete: Overpass remarked "{remark}". Download it again, with a '
            "longer timeout or for a smaller area."
        ) from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except (OSError, *_BAD_PACKING, *_BAD_SYNTAX, *_BAD_STRUCTURE) as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is damaged or cut short ({detail}). Download or export it again."
        ) from None
    if not street_map.ways:
        raise InputError(
            f"{path} holds no streets. Give --streets a file with highway=* ways and their nodes; "
            'end an Overpass query with "(._;>;); out;" or "out geom;".'
        )
    return street_map


def _read(plain: Path, path: Path) -> StreetMap:
    with plain.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    is_pbf = b"OSMHeader" in head[:32]
    _check_size(path, plain.stat().st_size, is_pbf)
    if is_pbf:
        return assemble(read_pbf(plain))
    encoding = json.detect_encoding(head)
    start = head.decode(encoding, errors="ignore").lstrip()
    if start.startswith("{") and not re.search(r'"type"\s*:\s*"Feature', start):
        document = json.loads(plain.read_bytes())
        if "elements" in document:
            return assemble(collect(json_records(document)))
    elif root := re.search(r"<(osm|graphml)[\s>]", start):
        with _open_xml(plain, start, encoding) as xml:
            if root[1] == "graphml":
                return read_graphml(xml.read())
            return assemble(collect(xml_records(xml)))
    if not (start or head.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")):
        raise InputError(f"{path} is empty. Download or export it again.")
    if re.match(r"(?is)<.*?\bhtml\b", start) and "<kml" not in start:
        raise InputError(f"{path} is a web page. Download the data file that it links to.")
    raise OtherFormatError(path)


def _open_xml(plain: Path, start: str, detected: str) -> IO[str]:
    """An editor that saves as UTF-16 adds a byte-order mark but keeps the old declaration."""
    declared = re.match(r"""<\?xml[^>]*encoding=["']([\w-]+)""", start)
    trusted = declared and detected == "utf-8" and not declared[1].lower().startswith("utf")
    stream = plain.open(
        encoding=codecs.lookup(declared[1]).name if declared and trusted else detected
    )
    blank = re.match(r"\s*", stream.read(1024))
    stream.seek(0)
    stream.read(blank.end() if blank else 0)
    return stream


def _check_size(path: Path, size: int, is_pbf: bool = False) -> None:
    limit = limits.MAX_PBF_BYTES if is_pbf else limits.MAX_TEXT_BYTES
    limits.enforce(size, limit, "bytes", str(path), limits.CUT_STREETS)


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    packed = _open_packed(path)
    if packed is None:
        yield path
        return
    with packed, TemporaryDirectory(prefix="parkgeo-") as folder:
        plain = Path(folder) / "streets"
        with plain.open("wb") as copy:
            while chunk := packed.read(1 << 20):
                copy.write(chunk)
                _check_size(path, copy.tell())
        yield plain


def _open_packed(path: Path) -> Any:
    with path.open("rb") as stream:
        magic = stream.read(4)
    if magic.startswith(b"\x1f\x8b"):
        return gzip.open(path)
    if magic.startswith(b"BZh"):
        return bz2.open(path)
    if magic != b"PK\x03\x04":
        return None
    with zipfile.ZipFile(path) as archive:
        pattern = re.compile(r"(?i)(?!__MACOSX/).*\.(pbf|osm|xml|graphml|json)")
        names = [name for name in archive.namelist() if pattern.fullmatch(name)]
        if len(names) != 1 or any(name.lower().endswith(".shp") for name in archive.namelist()):
            raise OtherFormatError(path)
        _check_size(path, archive.getinfo(names[0]).file_size)
        return archive.open(names[0])
