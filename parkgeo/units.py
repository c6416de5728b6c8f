"""Unit conversions and the array types that every stage shares."""

import numpy as np
from numpy.typing import NDArray

METRES_PER_MILE = 1609.344
METRES_IN = {"miles": METRES_PER_MILE, "km": 1000.0}
WGS84 = "EPSG:4326"

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def money_text(amount: float, currency: str, decimals: int = 2) -> str:
    symbol = currency + (" " if currency[-1:].isalpha() else "")
    return f"{'-' if round(amount, decimals) < 0 else ''}{symbol}{abs(amount):,.{decimals}f}"
