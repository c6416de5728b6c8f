"""Compile inner loops with numba, once for each installation."""

from collections.abc import Callable
from typing import Any

from parkgeo.errors import ParkgeoError

try:
    from numba import njit
    from numba.core import event
except ImportError as error:
    if "DLL load failed" not in str(error):
        raise
    raise ParkgeoError(
        f"Windows could not load numba ({error}). It needs the Microsoft Visual C++ "
        "Redistributable (x64). Install that from microsoft.com, and run again."
    ) from None

__all__ = ["event", "kernel", "step"]

# Kernels allocate nothing, so numba need not count references, which would double their time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """A loop that Python calls. It lets other threads run, and its machine code is kept on disk."""
    try:
        return njit(function, cache=True, nogil=True, **_OPTIONS)
    except RuntimeError:  # No folder can be written, so every run compiles.
        return njit(function, nogil=True, **_OPTIONS)


def step(function: Callable[..., Any]) -> Any:
    """A part of a kernel, which only compiled code may call."""
    inlined: dict[str, Any] = {"no_cpython_wrapper": True, "forceinline": True}
    return njit(function, **inlined, **_OPTIONS)
