"""The trendline t = a x^b."""

from __future__ import annotations

import json
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core


class Fit(NamedTuple):
    """The trendline t = a x^b.

    Attributes:
        b_low, b_high: a 95% interval for b, from a seeded bootstrap over the points.
        r2: on logarithms.
        points, dropped: those used, and those without a logarithm: zero, negative or NaN.
        b_upper: the exponent from the median x up; None if those points have no fit.
    """

    a: float
    b: float
    b_low: float
    b_high: float
    r2: float
    points: int
    dropped: int
    b_upper: float | None


def fit(x: ArrayLike, t: ArrayLike) -> Fit:
    """Fits t = a x^b by least squares on logarithms, as the program does. Raises if none fits."""
    columns = [_arrays.plain(x), _arrays.plain(t)]
    for column in columns:
        if column.dtype.kind not in "iufO":
            raise TypeError(f"x and t must be real numbers, not {column.dtype}")
        if column.ndim != 1:
            raise ValueError(f"x and t must be lists of numbers, not of the shape {column.shape}")
    found = json.loads(_core.fit(*(_arrays.packed(column, np.float64) for column in columns)))
    if "reason" in found:
        raise ValueError(
            f"no fit: {found['reason']} ({found['points']} usable, {found['dropped']} dropped)"
        )
    return Fit(*(found[field] for field in Fit._fields))
