"""Unit conversions and the array types that every stage shares."""

import numpy as np
from numpy.typing import NDArray

METRES_PER_MILE = 1609.344
METRES_IN = {"miles": METRES_PER_MILE, "km": 1000.0}
WGS84 = "EPSG:4326"

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
