"""Between lists of rings and the flat arrays that the engine has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array, view


def to_shape(polygons: Iterable[Iterable[ArrayLike]], threads: int) -> _core.Shape:
    rings: list[Any] = []
    polygon_ends = []
    for polygon in polygons:
        if hasattr(polygon, "__geo_interface__"):
            raise TypeError(
                "a polygon is a list of rings; "
                'for a Shapely polygon p, that is p.__geo_interface__["coordinates"]'
            )
        rings.extend(polygon)
        polygon_ends.append(len(rings))
    try:
        points = _points(rings)
    except (TypeError, ValueError):
        # Only now is it worth looking at each ring alone.
        for index, polygon in enumerate(_cut(rings, polygon_ends)):
            for number, ring in enumerate(polygon):
                try:
                    _points([ring])
                except (TypeError, ValueError) as error:
                    raise type(error)(f"polygon {index}, ring {number}: {error}") from None
        raise
    ring_ends = np.fromiter(map(len, rings), np.int64, len(rings)).cumsum()
    flat = points, ring_ends, np.array(polygon_ends)
    coordinates, of_rings, of_polygons = (_arrays.packed(part, np.int64) for part in flat)
    return _core.from_polygons(coordinates, of_rings, of_polygons, threads)


def of_shape(shape: _core.Shape, threads: int) -> list[list[Array]]:
    coordinates, ring_ends, polygon_ends = _core.polygons(shape, threads)
    rings = _cut(view(coordinates, np.int64).reshape(-1, 2), view(ring_ends, np.uintp).tolist())
    return _cut(rings, view(polygon_ends, np.uintp).tolist())


def _points(rings: Sequence[Any]) -> Array:
    try:
        points = np.concatenate([ring for ring in rings if len(ring)] or [np.empty((0, 2))])
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (2,):
        raise ValueError("a polygon is a list of rings, and a ring an array of shape (k, 2)")
    return _arrays.coordinates(points, "coordinates")


def _cut(items: Any, ends: list[int]) -> list[Any]:
    return [items[start:end] for start, end in zip([0, *ends], ends)]
