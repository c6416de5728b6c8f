"""Read a patrol problem stated as numbers in JSON. docs/solvers.md describes the format."""

import difflib
import json
import logging
import math
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, StrictInt, StrictStr, ValidationError

from parkgeo.errors import InputError
from parkgeo.model.problem import FREQUENCY_TOLERANCE, Problem
from parkgeo.model.travel import MatrixTravel, PlaneTravel, Travel

log = logging.getLogger(__name__)

_LARGEST = 1e12
_Amount = Annotated[float, Field(ge=0, le=_LARGEST)]
_Positive = Annotated[float, Field(gt=0, le=_LARGEST)]
_Coordinate = Annotated[float, Field(ge=-_LARGEST, le=_LARGEST)]


class _Point(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    x: _Coordinate | None = None
    y: _Coordinate | None = None


class _Block(_Point):
    id: StrictStr | StrictInt
    inspection_cost: _Amount
    required_frequency: _Amount


class _Document(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    frequencies: list[_Positive] = Field(min_length=1)
    cost_per_mile: _Amount
    max_routes: Annotated[int, Field(ge=1)] | None = None
    max_tour_miles: _Positive | None = None
    depot: _Point = _Point()
    blocks: list[_Block]
    distances: list[list[_Amount]] | None = None


@dataclass(frozen=True)
class Instance:
    problem: Problem
    block_ids: tuple[str | int, ...]


def read_instance(path: Path) -> Instance:
    content = _load(path)
    for key in content.keys() - _Document.model_fields.keys():
        # Other keys are notes, but a misspelt limit would be dropped unseen.
        if meant := difflib.get_close_matches(key.lower(), _Document.model_fields, 1, 0.8):
            log.warning('"%s" in %s is ignored. Did you mean "%s"?', key, path, meant[0])
    try:
        document = _Document.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{path}: {_explain(error)}") from None
    blocks = document.blocks
    frequencies = np.unique(document.frequencies)
    for name, count in Counter(block.id for block in blocks).items():
        if count > 1:
            raise InputError(f'{path}: {count} blocks have the id "{name}". Give each its own.')
    for block in blocks:
        if block.required_frequency > frequencies[-1] + FREQUENCY_TOLERANCE:
            raise InputError(
                f'{path}: block "{block.id}" requires {block.required_frequency} patrols an hour, '
                f'but the highest of "frequencies" is {frequencies[-1]}. Add a higher one.'
            )
    problem = Problem(
        frequencies=frequencies,
        required_frequency=np.array([block.required_frequency for block in blocks]),
        inspection_cost=np.array([block.inspection_cost for block in blocks]),
        inspection_hours=np.zeros(len(blocks)),
        pass_block=np.arange(-1, len(blocks)),
        pass_miles=np.zeros(len(blocks) + 1),
        travel=_travel(document, path),
        cost_per_mile=document.cost_per_mile,
        max_routes=document.max_routes,
        max_tour_miles=document.max_tour_miles or math.inf,
    )
    return Instance(problem, tuple(block.id for block in blocks))


def _load(path: Path) -> dict[str, Any]:
    try:
        # Given bytes, json detects UTF-16 and byte-order marks itself.
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. Correct it there.") from None
    if not isinstance(content, dict):
        raise InputError(
            f'{path} is not an instance. It should be one JSON object with "frequencies", '
            '"cost_per_mile", "depot" and "blocks".'
        )
    return content


def _travel(document: _Document, path: Path) -> Travel:
    places = [document.depot, *document.blocks]
    if rows := document.distances:
        if {len(rows), *map(len, rows)} != {len(places)}:
            raise InputError(
                f'{path}: "distances" needs {len(places)} rows of {len(places)} numbers, '
                "for the depot and then each block in order."
            )
        return MatrixTravel(np.array(rows))
    for place in places:
        if place.x is None or place.y is None:
            name = f'block "{place.id}"' if isinstance(place, _Block) else '"depot"'
            raise InputError(f'{path}: {name} needs "x" and "y", unless you give "distances".')
    return PlaneTravel(np.array([(place.x, place.y) for place in places]))


def _explain(error: ValidationError) -> str:
    fault = error.errors()[0]
    steps = [step for step in fault["loc"] if step not in ("str", "int")]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)[1:]
    if fault["type"] == "missing":
        return f'"{place}" is missing. Add it.'
    reason = "it should be an object" if fault["type"] == "model_type" else fault["msg"]
    value = json.dumps(fault["input"], ensure_ascii=False)
    return f'"{place}" cannot be {value:.40}: {reason.replace("Input should", "it should")}.'
