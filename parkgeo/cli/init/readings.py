"""Read each file that `init` is given, as a plan will, with nothing downloaded."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from parkgeo.cli.inspect_records import inspect_records
from parkgeo.outputs.inspection import tables
from parkgeo.outputs.inspection.card import Card, district_card, meter_card
from parkgeo.outputs.inspection.figures import Inspection
from parkgeo.outputs.inspection.street_card import street_cards
from parkgeo.pipeline.place.paid_week import given_hours
from parkgeo.settings import Settings
from parkgeo.sources.districts import read_districts
from parkgeo.sources.doubts import SHARE_THAT_MATTERS
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters import read_meters
from parkgeo.sources.meters.doubts import doubts_about
from parkgeo.sources.osm.load import load_street_map

_ROWS = 3


class Reading(NamedTuple):
    cards: Sequence[Card] = ()
    doubts: Sequence[str] = ()
    stated: frozenset[str] = frozenset()
    """The settings that the file answers."""


def of_streets(settings: Settings) -> Reading:
    read = load_street_map(settings).as_read
    return Reading([*map(_brief, street_cards(read, settings))], read.doubts if read else ())


def of_meters(settings: Settings) -> Reading:
    assert settings.meters
    found = _inspect(read_meters(settings), settings)
    card = _brief(meter_card(settings.meters.name, found, _ROWS))
    return Reading([card], found.doubts, _stated(found))


def of_districts(settings: Settings) -> Reading:
    assert settings.paid_zone
    found = _inspect(read_districts(settings), settings)
    card = _brief(district_card(settings.paid_zone.name, found.meters))
    return Reading([card], found.doubts, _stated(found))


def _inspect(meters: Meters, settings: Settings) -> Inspection:
    # The fine is asked for later, so its default is in no doubt.
    settings = settings.changed(fine=settings.fine, wage=settings.wage)
    return Inspection(meters, doubts_about(meters, settings), meters.records)


def _stated(found: Inspection) -> frozenset[str]:
    has_days = found.used["paid_hours"].str.match(r"\D").mean() > 1 - SHARE_THAT_MATTERS
    stated = {"price": found.used["price"].notna().any(), "paid_hours": has_days}
    return frozenset(name for name in stated if stated[name])


def of_records(settings: Settings) -> Reading:
    found = inspect_records(settings.changed(city=None))
    tickets = [log for log in found.logs if log.kind == "citations"]
    stated = {"fine": any("fine" in log.columns for log in tickets), "present_tickets": tickets}
    return Reading(
        list(map(_brief, found.cards)),
        [doubt.text for doubt in found.doubts],
        frozenset(name for name in stated if stated[name]),
    )


def of_hours(settings: Settings) -> Reading:
    return Reading([Card("", (f"Read as {given_hours(str(settings.paid_hours))}.",), (), ())])


def _brief(card: Card) -> Card:
    """`inspect` has the columns and the notes."""
    sections = (
        section._replace(rows=section.rows[: _ROWS if section.is_of_rows else 2 * _ROWS])
        for section in card.sections
        if section.header != tables.ROLES_HEADER
    )
    return replace(card, sections=tuple(sections), notes=())
