"""Compile inner loops with numba, once for each installation."""

from collections.abc import Callable
from typing import Any

from numba import njit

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
