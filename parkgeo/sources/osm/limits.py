"""How much street data parkgeo takes on. docs/openstreetmap.md states each limit."""

MAX_PBF_BYTES = 1_000_000_000
MAX_TEXT_BYTES = 2_000_000_000
"""Of an XML, JSON or GraphML file once unpacked, and of a service's reply."""
MAX_WAYS = 3_000_000
MAX_PLACE_KM2 = 10_000

CUT_IT_DOWN = "Cut it down to your city, for example with `osmium extract`."
