"""Hand a .osm.pbf file to osmium, whatever the letters in its path.

On Windows, osmium can open only paths in ASCII. Any other file is read here and passed in memory,
a few blocks at a time, since osmium's time on one buffer grows with the square of its size.
"""

from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import IO

from osmium.io import File, FileBuffer

PIECE_BYTES = 4_000_000
_LARGEST_HEADER, _LARGEST_BLOCK = 64 * 1024, 32 * 1024 * 1024  # The format's own limits.
_SIZE_FIELD, _IS_BYTES = 3, 2


def pieces(path: Path) -> Iterator[File | FileBuffer]:
    """Whole PBF files that together hold what `path` does, in its order."""
    # Given a relative name that looks like an address, osmium would download it.
    if (name := str(path.resolve())).isascii():
        yield File(name, "pbf")
        return
    with path.open("rb") as stream:
        header = _block(stream)
        piece = bytearray(header)
        while block := _block(stream):
            if len(piece) > PIECE_BYTES:
                yield FileBuffer(bytes(piece), "pbf")
                piece = bytearray(header)
            piece += block
        yield FileBuffer(bytes(piece), "pbf")


def _block(stream: IO[bytes]) -> bytes:
    """The next block: four bytes of length, a header that long, and the data that it announces."""
    if not (length := stream.read(4)):
        return b""
    header = _exactly(stream, int.from_bytes(length), _LARGEST_HEADER)
    return length + header + _exactly(stream, _data_size(header), _LARGEST_BLOCK)


def _exactly(stream: IO[bytes], size: int, largest: int) -> bytes:
    if size > largest or len(content := stream.read(size)) < size:
        raise ValueError("a block has the wrong length")
    return content


def _data_size(header: bytes) -> int:
    """The header is a protocol buffer. Each field is a key, then a number or that many bytes."""
    rest = iter(header)
    while True:
        key, number = _varint(rest), _varint(rest)
        if key >> 3 == _SIZE_FIELD:
            return number
        if key & 7 == _IS_BYTES:
            rest = iter(bytes(rest)[number:])


def _varint(rest: Iterator[int]) -> int:
    number = 0
    for shift, byte in zip(count(0, 7), rest):
        number |= (byte & 127) << shift
        if byte < 128:
            return number
    raise ValueError("a block does not give its length")
