"""The largest inputs that parkgeo takes on."""

from parkgeo.errors import InputError

MAX_FILE_BYTES = 1_000_000_000
MAX_UNZIPPED_BYTES = 2_000_000_000
MAX_ZIP_MEMBERS = 10_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_SHEET_CELLS = 50_000_000
MAX_BLOCKS = 50_000

# Street data. docs/streets.md states each limit.
MAX_PBF_BYTES = 1_000_000_000
MAX_TEXT_BYTES = 2_000_000_000
"""Of an XML, JSON or GraphML file once unpacked, and of a service's reply."""
MAX_WAYS = 3_000_000
MAX_PLACE_KM2 = 10_000
CUT_STREETS = "Cut it down to your city, for example with `osmium extract`."
_CUT_TABLE = "Cut it down to the city or district that you want to plan."


def enforce(amount: float, limit: int, unit: str, subject: str, cure: str = _CUT_TABLE) -> None:
    """Refuse an input that is over one of the limits."""
    if amount > limit:
        raise InputError(f"{subject} is over the limit of {limit:,} {unit}. {cure}")
