"""What each of a day's maps shows. Heights are in drawing units."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from parkgeo.outputs.map.frame import Frame
from parkgeo.units import Floats

_LEAST, _OVERVIEW, _CLOSE_UP = 200, 130, 200
_WORTH_AN_OVERVIEW = 1.6
"""The way from the depot has its own map if leaving it out enlarges the rest by this much."""
_CROWD_REACH, _CROWD = 30, 9
"""So many numbers this near to one of them cannot be told apart."""
_LEAST_ZOOM, _MOST_ZOOM = 1.8, 5


def frames_for(everything: Floats, patrolled: Floats, numbers: Floats, room: int) -> list[Frame]:
    """Return one for the whole day, and then closer ones while there is need and room."""
    frames = [Frame.turned_to_fit(everything, _LEAST, room)]
    if room >= _OVERVIEW + _LEAST:
        closer = Frame.turned_to_fit(patrolled, _LEAST, room - _OVERVIEW)
        if closer.units_per_metre > _WORTH_AN_OVERVIEW * frames[0].units_per_metre:
            frames = [Frame.turned_to_fit(everything, _OVERVIEW, _OVERVIEW), closer]
            everything, room = patrolled, room - _OVERVIEW
    if _crowd(frames[-1], numbers) is None or room < _LEAST + _CLOSE_UP:
        return frames
    whole = Frame.turned_to_fit(everything, _LEAST, max(room // 2, _LEAST))
    crowd = _crowd(whole, numbers, widened=2.5)
    if crowd is None:
        return frames
    height = room - whole.height
    close = Frame.around(crowd, min(height, 2 * _CLOSE_UP), height, whole.north)
    zoom = np.clip(close.units_per_metre / whole.units_per_metre, _LEAST_ZOOM, _MOST_ZOOM)
    return [*frames[:-1], whole, replace(close, units_per_metre=zoom * whole.units_per_metre)]


def _crowd(frame: Frame, numbers: Floats, widened: float = 1) -> Floats | None:
    """Return the points of the most crowded place, if any is crowded."""
    tree, reach = KDTree(numbers), _CROWD_REACH / frame.units_per_metre
    counts = tree.query_ball_point(numbers, reach, return_length=True)
    if counts.max() < _CROWD:
        return None
    return numbers[tree.query_ball_point(numbers[counts.argmax()], reach * widened)]
