"""The computers and Pythons for which every library has a wheel. `.ci/resolve.py` checks them."""

from __future__ import annotations

import platform
from typing import NamedTuple

# In order of preference. The newest comes late, as libraries take months to be built for it.
PYTHONS = ("3.13", "3.12", "3.11", "3.14")


class Machine(NamedTuple):
    system: str
    """Windows, macOS or Linux."""
    processor: str
    """x86_64 or arm64."""
    release: tuple[int, ...] = ()
    """The version of macOS, or of Linux's glibc."""

    def __str__(self) -> str:
        release = ".".join(map(str, self.release))
        if self.system == "Linux":
            release = f"with glibc {release}" if release else "without glibc"
        return " ".join(filter(None, (self.system, release, "on", self.processor)))

    @property
    def pythons(self) -> tuple[str, ...]:
        """The versions that can hold parkgeo here. There are none on an unsupported machine."""
        for oldest, pythons in SUPPORTED.items():
            if self[:2] == oldest[:2] and self.release >= oldest.release:
                return pythons
        return ()


SUPPORTED = {
    Machine("Windows", "x86_64"): PYTHONS,
    Machine("macOS", "arm64", (14,)): PYTHONS,
    Machine("macOS", "arm64", (12,)): ("3.12", "3.11"),
    Machine("macOS", "x86_64", (12,)): ("3.13", "3.12", "3.11"),
    Machine("Linux", "x86_64", (2, 28)): PYTHONS,
    Machine("Linux", "arm64", (2, 28)): PYTHONS,
}
"""Each machine stands for its later releases too, and the first that fits counts."""


def native_launcher() -> list[str]:
    """What must precede a command. An Intel QGIS on Apple Silicon would start Intel children."""
    # Only the kernel's name gives the real processor away to a translated program.
    if platform.system() == "Darwin" and "ARM64" in platform.version():
        return ["/usr/bin/arch", "-arm64", "-x86_64"]  # The second is for an Intel-only program.
    return []
