"""Put outputs on disk, under one rule: parkgeo replaces or removes only what parkgeo wrote.

`require_writable` refuses a run before its work if a user's file is in the way. `write_files`
then makes the new files in a hidden folder, and moves them into place all together or not at all.
"""

from parkgeo.staging.checks import require_replaceable, require_writable
from parkgeo.staging.writing import Content, write_contents, write_file, write_files, write_folder

__all__ = [
    "Content",
    "require_replaceable",
    "require_writable",
    "write_contents",
    "write_file",
    "write_files",
    "write_folder",
]
