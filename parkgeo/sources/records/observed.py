"""What records are joined to, and what they show, whichever kind of log they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import geopandas as gpd
import pandas as pd

from parkgeo.model.measures import Measure, Spell, Watch
from parkgeo.model.tally import Events
from parkgeo.model.tickets import Tickets
from parkgeo.sources.doubts import Doubt

Kind = Literal["stays", "overstays", "transactions", "citations", "counts"]
OffenseClass = Literal["meter", "time limit", "other", "unclear"]

COUNTED = ("meter", "time limit")
"""The classes of offense that a plan is fitted to."""

UNKNOWN = -1
OFF_PLAN = -2
"""Stand in for a unit: nothing in the meter file, or only meters that are on no block."""
FIRST_MONDAY = date(1970, 1, 5)
"""Times are hours after this day's midnight, on the city's own clock."""


@dataclass(frozen=True, eq=False)
class Sites:
    """The blocks that records can be on."""

    blocks: pd.DataFrame
    """`block_id`, `street` and `spaces`, indexed from 0. Records name a block by this index."""
    meters: gpd.GeoDataFrame
    """A row for each meter, indexed as the meter file's rows: `record_id`, `street`, `spaces`,
    `time_limit`, `geometry` in degrees or None, and `block`, which is -1 where it is on none."""


@dataclass(frozen=True)
class Offense:
    code: str
    description: str
    tickets: int
    counted_as: OffenseClass

    @property
    def name(self) -> str:
        return self.description or self.code


def as_setting(offenses: Iterable[Offense]) -> str:
    """Return the value of `--offences` that counts these as they are counted now."""
    named = ((o.code or o.name) + "=time limit" * (o.counted_as == "time limit") for o in offenses)
    return ";".join(dict.fromkeys(named))


@dataclass(frozen=True)
class Example:
    """One row of a log beside what was made of it."""

    cells: Mapping[str, str]
    """As written, in the columns that were read and are not about people."""
    place: str
    """Its block's id and street, or nothing."""
    figures: Mapping[str, float]
    """Its `start`, and any `end`, `fine` or counts of cars. NaN where unreadable."""
    offense: Offense | None
    skip_reason: str


@dataclass(frozen=True)
class Log:
    """The account of one file or folder. Its `rows` are all either `used` or `skipped`."""

    name: str
    kind: Kind
    rows: int
    used: int
    skipped: Mapping[str, int]
    """By reason."""
    joined_by: str
    """Such as `id ("street_marker")`."""
    first_day: date
    last_day: date
    columns: Mapping[str, str]
    """The column that was read for each role."""
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    offenses: tuple[Offense, ...] = ()
    examples: tuple[Example, ...] = ()
    unused: Mapping[str, str] = field(default_factory=dict)
    """The columns with no role whose values could bear on a plan, and what they look like."""
    days: int = 0
    """How many days have a row in use."""
    date_order: str | None = None


@dataclass(frozen=True, eq=False)
class Records:
    logs: tuple[Log, ...]
    measures: Mapping[Measure, Watch]
    """Only those that the logs measure. Arrivals and tickets are moments; the rest last. A count
    lasts through the clock hour in which it was made."""
    spells: Mapping[Spell, Events]
    """Each one that was timed from start to end. A violation is past the limit where "overstayed"
    is measured, and otherwise unpaid."""
    tickets: Tickets | None = None
