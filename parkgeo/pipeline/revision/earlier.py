"""A stored plan as something to go on from: its settings, its blocks, its loops and its roster."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self, get_args

import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.settings.notation import file_of
from parkgeo.settings.toml import read_toml
from parkgeo.units import Floats
from parkgeo.version import FORMAT_VERSION

OF_A_BLOCK = ["block_id", "street", "kind", "side", "spaces", "geometry"]
_GIVE_FOLDER = "Give the folder that parkgeo plan wrote."


@dataclass(frozen=True, eq=False)
class EarlierPlan:
    folder: Path
    summary: dict[str, Any]

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """`path` is a plan's folder, or any file in it."""
        folder = Path(path).parent if Path(path).is_file() else Path(path)
        file = folder / "summary.json"
        try:
            summary = json.loads(file.read_bytes())
            if summary["format_version"] > FORMAT_VERSION:
                raise InputError(f"{file} was written by a later parkgeo. Upgrade to open it.")
            if not isinstance(summary["settings"], dict):
                raise TypeError
        except OSError as error:
            raise InputError(f"Cannot read {file}: {error.strerror}. {_GIVE_FOLDER}") from None
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            raise InputError(f"{file} is not the summary of a plan. {_GIVE_FOLDER}") from None
        return cls(folder, summary)

    @property
    def is_week(self) -> bool:
        return bool(self.summary.get("week"))

    @cached_property
    def given(self) -> dict[str, Any]:
        """The settings that it was made with. The earliest plans have them only in the summary."""
        if (file := self.folder / "plan.toml").is_file():
            return read_toml(file, Settings.model_fields)
        stated = (
            item for item in self.summary["settings"].items() if item[0] in Settings.model_fields
        )
        given = {
            n: own["value"]
            for n, own in stated
            if own["source"] == "given" and own["value"] is not None
        }
        return {name: self._located(name, value) for name, value in given.items()}

    def _located(self, name: str, value: Any) -> Any:
        """A summary has paths as they were typed, from a folder that it does not name."""
        kind = Settings.model_fields[name].annotation
        if kind == tuple[Path, ...]:
            return [self._found(path) for path in value]
        return self._found(value) if Path in get_args(kind) else value

    def _found(self, typed: str) -> Path:
        places = (Path(typed), *(folder / typed for folder in self.folder.absolute().parents[:2]))
        return next((own for own in places if file_of(own).exists()), places[0])

    def layer(self, name: str, *columns: str) -> pd.DataFrame:
        """Return a layer or table of plan.gpkg, which must have these columns."""
        path, table = self.folder / "plan.gpkg", self.optional_layer(name)
        if table is None:
            raise InputError(f'{path} has no readable layer "{name}". {_GIVE_FOLDER}')
        if missing := [column for column in columns if column not in table]:
            raise InputError(
                f'The layer "{name}" of {path} lacks {", ".join(missing)}. Give a plan whose '
                "columns are as parkgeo wrote them."
            )
        return table

    def optional_layer(self, name: str) -> pd.DataFrame | None:
        try:
            return pyogrio.read_dataframe(self.folder / "plan.gpkg", layer=name)
        except (DataLayerError, DataSourceError):
            return None

    @cached_property
    def blocks(self) -> pd.DataFrame:
        return self.layer("blocks", *OF_A_BLOCK, "frequency", "price", "fine")

    @cached_property
    def every_block(self) -> pd.DataFrame:
        """Its own, and then those that earlier revisions dropped, which may yet come back."""
        both = pd.concat([self.blocks, self.optional_layer("former_blocks")], ignore_index=True)
        return both[OF_A_BLOCK].dropna(subset=["block_id", "geometry"]).drop_duplicates("block_id")

    @cached_property
    def stops(self) -> pd.DataFrame:
        """By circuit, turn and stop, the block_id and, where it is known, the direction."""
        stops = self.optional_layer("stops")
        return self._stops_from_visits() if stops is None else stops

    def day_of(self, weekday: str) -> int:
        """Return the day of its timetable that falls on this weekday, or else its first."""
        tours = self.layer("tours", "day", "weekday")
        return int([*tours["day"][tours["weekday"] == weekday], tours["day"].min()][0])

    def first_visits(self, ids: pd.Series, days: int) -> Floats:
        """Return, by day and block, when the first of its routes came; NaN where none did."""
        visits = self.layer("visits", "day", "route_id", "block_id", "time_h")
        firsts = (
            visits.sort_values(["route_id", "time_h"])
            .groupby(["day", "block_id"])["time_h"]
            .first()
        )
        return np.asarray(
            firsts.unstack().reindex(index=range(1, days + 1), columns=ids), dtype=float
        )

    def _stops_from_visits(self) -> pd.DataFrame:
        """Of a week whose shifts had loops of their own, take those of the busiest."""
        visits, routes = self.layer("visits", "route_id", "stop", "block_id"), self.layer("routes")
        if "shift" in visits:
            visits = visits[visits["shift"] == self.main_shift]
        if "reversed" in routes:
            routes = routes[~routes["reversed"].astype(bool)]
        routes = routes[routes["route_id"].isin(visits["route_id"])]
        owner = routes["beat_id"] if "beat_id" in routes else routes["route_id"]
        routes = routes.assign(
            circuit=owner.factorize()[0] + 1, turn=routes.groupby(owner).cumcount() + 1
        )
        stops = visits[["route_id", "stop", "block_id"]].drop_duplicates(["route_id", "stop"])
        stops = stops.merge(routes[["route_id", "circuit", "turn"]]).assign(forward=None)
        return stops.sort_values(["circuit", "turn", "stop"], ignore_index=True)

    @cached_property
    def main_shift(self) -> str | None:
        shifts = (self.summary.get("week") or {}).get("shifts", ())
        busiest: dict[str, Any] = max(
            shifts, key=lambda s: (s["paid_spaces"], len(s["days"])), default={}
        )
        return busiest.get("name")
