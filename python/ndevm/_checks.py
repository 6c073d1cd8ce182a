"""Plain arguments, checked and brought to the types that the compiled module takes."""

from __future__ import annotations

import math
import numbers
import operator
import os
from collections.abc import Iterable
from typing import Any, SupportsIndex, Union

import numpy as np

MAX_DIMENSION = 8

Path = Union[str, "os.PathLike[str]"]
Wholes = Iterable[SupportsIndex]
# "face", "edge" or "full", or a cell's number of neighbours: 4 or 8 in 2D, and 6, 18 or 26 in 3D.
Connectivity = Union[str, int]


def whole(value: Any, what: str, least: int = -(2**63), most: int = 2**63 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        raise ValueError(f"{what} must be from {least} to {most}, not {number}")
    return number


def wholes(values: Any, what: str, least: int = -(2**63), most: int = 2**63 - 1) -> list[int]:
    if not np.iterable(values) or isinstance(values, (str, bytes)):
        raise TypeError(f"{what} must be a list of integers, not {type(values).__name__}")
    return [whole(value, what, least, most) for value in values]


def per_axis(value: Any, what: str, count: int) -> list[int]:
    """One integer for all axes, or one for each."""
    values = wholes(value, what) if np.iterable(value) else [whole(value, what)] * count
    if len(values) != count:
        raise ValueError(f"{what} has {len(values)} values for {count} axes")
    return values


def dimension(value: Any) -> int:
    return whole(value, "the dimension", 1, MAX_DIMENSION)


def axis(value: Any, count: int) -> int:
    """A negative one counts from the last, as in NumPy."""
    return whole(value, "axis", -count, count - 1) % count


def order(axes: Wholes | None, count: int, all_orders: bool = False) -> list[int] | None:
    if axes is None:
        return None
    if all_orders:
        raise ValueError("give an order or all_orders, not both")
    listed = wholes(axes, "order")
    if sorted(listed) != list(range(count)):
        raise ValueError(f"order must list each axis from 0 to {count - 1} once, not {listed}")
    return listed


def threads(value: Any) -> int:
    return whole(value, "threads", 1, 1024)


def name(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a string, not {type(value).__name__}")
    return value


def connectivity(value: Any) -> str:
    if isinstance(value, str):
        return value
    if not isinstance(value, numbers.Integral):
        raise TypeError(
            "connectivity must be 'face', 'edge', 'full' or a number of neighbours, "
            f"not {type(value).__name__}"
        )
    return str(int(value))


def cell_value(value: Any, what: str) -> float:
    """An integer stays one, since a float would round the values of 64-bit cells."""
    if isinstance(value, (np.ndarray, np.generic)) and value.ndim == 0:
        value = value.item()
    if isinstance(value, numbers.Integral):
        return int(value)
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{what} must be a real number, not {type(value).__name__}")
    if value != value:
        raise ValueError(f"{what} must not be NaN")
    # From here up a float has no fraction, and a longdouble or a Fraction may have more digits.
    real: Any = value
    return int(real) if 2**53 <= abs(real) < math.inf else float(real)


def path(value: Path) -> bytes:
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ValueError("the path has a null byte")
    return encoded
