"""A file that exists only in memory, which is how a table or a graph becomes an input.

The readers, the cache and the checksums take it for any other file, so an object gives the same
plan as its file would. Nothing touches the disk, which matters for a log that holds plates.
"""

import io
import os
import stat
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    _LocalPath = Path
else:
    _LocalPath = type(Path())  # Before Python 3.12, `Path` itself cannot be subclassed.


class MemoryFile(_LocalPath):
    """Its name is what messages call it, such as "meters (DataFrame)"."""

    content = b""
    saved_as = ""
    """The name for a copy on disk, such as "meters.csv"."""

    @classmethod
    def holding(cls, content: bytes, name: str, saved_as: str) -> Self:
        file = cls(name)
        file.content, file.saved_as = content, saved_as
        return file

    @property
    def parent(self) -> Any:
        return Path()

    def open(
        self,
        mode: str = "r",
        buffering: int = -1,
        encoding: str | None = None,
        errors: str | None = None,
        newline: str | None = None,
    ) -> Any:
        stream = io.BytesIO(self.content)
        return stream if "b" in mode else io.TextIOWrapper(stream, encoding, errors, newline)

    def stat(self, **_: Any) -> os.stat_result:
        return os.stat_result((stat.S_IFREG, 0, 0, 1, 0, 0, len(self.content), 0, 0, 0))

    def exists(self, **_: Any) -> bool:
        return True

    def is_file(self, **_: Any) -> bool:
        return True

    def is_dir(self, **_: Any) -> bool:
        return False

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, MemoryFile) and self.content == other.content
        return is_alike and str(self) == str(other)

    def __hash__(self) -> int:
        return hash((str(self), len(self.content)))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.holding, (self.content, str(self), self.saved_as)

    def __repr__(self) -> str:
        return f"<{self}>"
