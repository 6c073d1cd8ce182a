"""Where a scan's cells lie in the world."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _checks


@dataclasses.dataclass(frozen=True)
class Geometry:
    """The centre of cell (i, j, ...) is origin + i * spacing[0] * directions[0] + ...

    The world is NIfTI's, RAS: x grows to the patient's right, y to the front and z to the head.
    `Geometry(spacing=(0.5, 0.5, 2), unit="mm")` is enough for physical measures.

    Attributes:
        spacing: positive, one for each axis.
        origin: the centre of the first cell, as three numbers; None if the grid has no place.
        directions: for each axis three numbers of length 1, or zeros for an axis such as time.
            Empty if there is no orientation. With an origin, they default to the world's axes.
        unit: of spacing and origin, such as "mm"; empty if unknown.

    The other fields keep what a header said, so that a written file says the same.
    """

    spacing: Sequence[float]
    origin: Sequence[float] | None = None
    directions: Sequence[Sequence[float]] = ()
    unit: str = ""
    time_unit: str = ""
    time_origin: float = 0.0
    nifti_code: int = 1
    nrrd_space: str = ""
    unused_steps: Sequence[Sequence[float]] = ()
    has_value_axis: bool = False
    # NIfTI's second placement. It is no argument, so `dataclasses.replace` leaves no stale one.
    qform: Any = dataclasses.field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        spacing = tuple(float(step) for step in self.spacing)
        _checks.dimension(len(spacing))
        if not all(1e-30 < step < 1e30 for step in spacing):
            raise ValueError(f"the spacing must be positive and finite, not {spacing}")
        origin = None if self.origin is None else _vector(self.origin, "the origin")
        given: Any = self.directions
        if origin and not len(given):
            given = np.eye(len(spacing), 3)
        directions = tuple(_vector(direction, "a direction") for direction in given)
        if directions:
            _check_directions(directions, len(spacing))
        unused = tuple(_vector(step, "an unused step") for step in self.unused_steps)
        if unused and (len(spacing) + len(unused) > 3 or not directions):
            raise ValueError("unused steps are for a placed grid of fewer than three axes")
        for name in ("unit", "time_unit", "nrrd_space"):
            if not _checks.name(getattr(self, name), name).isprintable():
                raise ValueError(f"{name} must be printable, to go in a header")
        _checks.whole(self.nifti_code, "nifti_code", 0, 2**15 - 1)
        if not math.isfinite(self.time_origin):
            raise ValueError(f"time_origin must be finite, not {self.time_origin}")
        # Tuples, so that it hashes and cannot change.
        vars(self).update(
            spacing=spacing, origin=origin, directions=directions, unused_steps=unused
        )


def from_header(fields: Sequence[Any] | None) -> Geometry | None:
    """As a reader gave it, which has made its own checks."""

    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, (list, tuple)) else value

    if fields is None:
        return None
    geometry = Geometry.__new__(Geometry)
    names = (field.name for field in dataclasses.fields(Geometry))
    vars(geometry).update(zip(names, map(frozen, fields)))
    return geometry


def reordered(geometry: Geometry, order: Sequence[int]) -> Geometry | None:
    spacing, origin, directions, *others, _qform = dataclasses.astuple(geometry)
    directions = directions and [directions[axis] for axis in order]
    return from_header(([spacing[axis] for axis in order], origin, directions, *others, None))


def same_grid(first: Geometry, second: Geometry) -> bool:
    """Whether equal indices are the same place, as far as both say."""

    def close(left: Any, right: Any, tolerance: float) -> bool:
        return not left or not right or bool(np.allclose(left, right, rtol=0, atol=tolerance))

    return (
        (first.unit == second.unit or not first.unit or not second.unit)
        and bool(np.allclose(first.spacing, second.spacing, rtol=1e-6, atol=0))
        and close(first.directions, second.directions, 1e-6)
        and close(first.origin, second.origin, 1e-3 * min(first.spacing))
        and close([first.time_origin], [second.time_origin], 1e-3 * first.spacing[-1])
    )


def _vector(given: Sequence[float], what: str) -> tuple[float, ...]:
    vector = tuple(float(value) for value in given)
    if len(vector) != 3 or not all(abs(value) < 1e30 for value in vector):
        raise ValueError(f"{what} must be three finite numbers, not {vector}")
    return vector


def _check_directions(directions: Sequence[Sequence[float]], dimension: int) -> None:
    if len(directions) != dimension:
        raise ValueError(f"there are {len(directions)} directions for {dimension} axes")
    in_space = np.array([direction for direction in directions if any(direction)]).reshape(-1, 3)
    products = in_space @ in_space.T
    if not len(in_space) or not np.allclose(products.diagonal(), 1, atol=1e-4):
        raise ValueError("directions must have length 1, or be zeros for an axis outside space")
    if len(in_space) > 3 or np.linalg.det(products) < 1e-7:
        raise ValueError("the directions must be independent")
