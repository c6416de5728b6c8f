"""`parkgeo inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parkgeo.cli.options import with_settings
from parkgeo.cli.terminal import say, show_table
from parkgeo.settings import Settings

if TYPE_CHECKING:
    import geopandas as gpd

    from parkgeo.sources.meter_table import Meters

_READING_OPTIONS = {"city", "streets", "boundary", "crs", "layer", "columns", "max_snap_m"}
_OPTIONS = _READING_OPTIONS | {"mode", "day", "shift"}
_FIELDS = {
    "id": "record_id",
    "street": "street",
    "spaces": "spaces",
    "price": "price",
    "time_limit": "time_limit",
    "hours": "paid_hours",
}
_OPTIONAL_NUMBERS = ("arrival_rate", "occupancy", "mean_stay", "stay_sd", "fine", "max_violation")
_UNITS = {"price": " an hour", "time_limit": " hours", "mean_stay": " hours", "stay_sd": " hours"}
_IF_MISSING = {
    "id": "row numbers stand in",
    "status": "no record is skipped for it",
    "spaces": "from the length of kerb",
    "price": "give --price",
    "hours": "paid all through the shift",
}


@with_settings(without=Settings.model_fields.keys() - _OPTIONS)
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The city's meter file.")],
    settings: Settings,
    rows: Annotated[int, typer.Option(metavar="N", min=0, help="Parsed rows to show.")] = 5,
) -> None:
    """Show how a meter file is read and what would be skipped, without planning."""
    settings = settings.changed(meters=file, paid_zone=None, demand=None)
    has_streets = bool(settings.streets or settings.city or settings.example)
    meters, records = _read(settings, has_streets=has_streets)
    used = records[records["skip_reason"].isna()]
    kinds = " and ".join(records.geom_type.dropna().str.removeprefix("Multi").unique())
    say(f"{file.name}: {len(records):,} records ({kinds}), of which {len(used):,} would be used.")
    if has_streets:
        say(f"They lie on {used['block_id'].nunique():,} blocks.")
    say("")
    show_table(("Role", "Column", "Read as"), _roles(meters, used))
    if rows and len(used):
        say("")
        header = ("id", "lat, lon", "street", "spaces", "price", "limit (h)", "paid hours")
        show_table(header, _examples(used, rows))
    if len(used) < len(records):
        say("")
        show_table(("Skipped", "Why", "For example"), _skips(records))
    if meters.notes:
        say("")
    for note in meters.notes:
        say(f"Note: {note}")
    if not has_streets:
        say("\nAdd --streets FILE or --city NAME to find the meters that are far from any street.")


def _read(settings: Settings, *, has_streets: bool) -> "tuple[Meters, gpd.GeoDataFrame]":
    from parkgeo.sources.meters import read_meters

    if not has_streets:
        meters = read_meters(settings)
        return meters, meters.records

    from parkgeo.pipeline.place import find_place

    place = find_place(settings)
    extent = place.network.edges.to_crs(place.meters.crs).total_bounds
    return read_meters(settings, near=tuple(extent)), place.meters


def _roles(meters: "Meters", used: "gpd.GeoDataFrame") -> list[tuple[str, str, str]]:
    columns = dict(meters.columns)
    axes = [columns.pop(role) for role in ("x", "y", "geometry") if role in columns]
    extent = "latitude {1:.4f} to {3:.4f}, longitude {0:.4f} to {2:.4f}".format(*used.total_bounds)
    lines = [("location", ", ".join(axes) or "(geometry)", extent if len(used) else "")]
    for role in dict.fromkeys([*_FIELDS, "status", *columns]):
        field = _FIELDS.get(role, role if role in _OPTIONAL_NUMBERS else None)
        is_read = field and (role in columns or role == "spaces") and used[field].notna().any()
        absent = "" if role in columns else _IF_MISSING.get(role, "")
        found = _summary(role, used[field]) if is_read else absent
        lines.append((role, columns.get(role, "(none)"), found))
    return lines


def _summary(role: str, values: Any) -> str:
    gaps = f"; {values.isna().sum():,} without" if values.isna().any() else ""
    if role == "spaces":
        return f"{values.sum():,.0f} in all{gaps.replace('without', 'records to estimate')}"
    if values.dtype != float:
        is_uniform = values.nunique() == 1
        return (values.dropna().iloc[0] if is_uniform else f"{values.nunique():,} different") + gaps
    low, high = values.min(), values.max()
    span = f"{low:.3g}" if low == high else f"{low:.3g} to {high:.3g}"
    median = "" if low == high else f", median {values.median():.3g}"
    return f"{span}{_UNITS.get(role, '')}{median}{gaps}"


def _examples(used: "gpd.GeoDataFrame", count: int) -> list[list[str]]:
    """Rows from all through the file, as its first few are usually alike."""
    chosen = used.iloc[:: max(len(used) // count, 1)].head(count)
    lines = []
    for _, record in chosen.iterrows():
        middle = record.geometry.centroid
        cells = [_cell(record[field]) for field in _FIELDS.values()]
        lines.append([cells[0], f"{middle.y:.5f}, {middle.x:.5f}", *cells[1:]])
    return lines


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.4g}".replace("nan", "")
    return str(value)


def _skips(records: "gpd.GeoDataFrame") -> list[tuple[str, str, str]]:
    groups = sorted(records.groupby("skip_reason")["record_id"], key=lambda group: -len(group[1]))
    return [(f"{len(ids):,}", str(reason), ", ".join(ids.head(3))) for reason, ids in groups]
