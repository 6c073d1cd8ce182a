"""The trendline t = a x^b, and the form of growth."""

from __future__ import annotations

import json
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core


class Model(NamedTuple):
    """t = constant + coefficient x^power (ln x)^log_power, where `form` is like "x log x"."""

    form: str
    constant: float
    coefficient: float
    power: float
    log_power: int


class Change(NamedTuple):
    """Growth changes near `size`: somewhere from `low` to `high`."""

    size: float
    low: float
    high: float
    model_below: Model


class Prediction(NamedTuple):
    """The time at x, with a 95% interval for measuring it as the other sizes were measured."""

    x: float
    t: float
    low: float
    high: float


class _Trendline(NamedTuple):
    a: float
    b: float
    b_low: float
    b_high: float
    r2: float
    points: int
    dropped: int
    b_upper: float | None


class Fit(_Trendline):
    """The trendline t = a x^b as a tuple of eight, with the form of growth in further attributes.

    Attributes:
        b_low, b_high: a 95% interval for b, from a seeded bootstrap over the points.
        r2: on logarithms.
        points, dropped: those used, and those without a logarithm: zero, negative or NaN.
        b_upper: the exponent from the median x up; None if those points have no fit.
        model: of the largest sizes. If it is None, `no_model` says why.
        rivals: the other forms that the data cannot rule out, the best first.
        changes: where growth changes, by size.
        outliers: sizes that the model leaves out as far too slow.
        prediction: None unless it was asked for and there is a model.
    """

    model: Model | None = None
    no_model: str | None = None
    rivals: tuple[Model, ...] = ()
    changes: tuple[Change, ...] = ()
    outliers: tuple[float, ...] = ()
    prediction: Prediction | None = None

    def __repr__(self) -> str:
        further = "".join(f", {name}={value!r}" for name, value in vars(self).items() if value)
        return f"{super().__repr__()[:-1]}{further})"


def fit(x: ArrayLike, t: ArrayLike, *, predict: float | None = None) -> Fit:
    """Fits t = a x^b and names the form of growth, as the program does.

    `predict` is a size at which to predict t. Raises if there is no trendline.
    """
    if predict is not None and not 0 < predict < math.inf:
        raise ValueError(f"predict must be a size above 0, not {predict}")
    columns = [_arrays.plain(x), _arrays.plain(t)]
    for column in columns:
        if column.dtype.kind not in "iufO":
            raise TypeError(f"x and t must be real numbers, not {column.dtype}")
        if column.ndim != 1:
            raise ValueError(f"x and t must be lists of numbers, not of the shape {column.shape}")
    sizes, times = (_arrays.packed(column, np.float64) for column in columns)
    found = json.loads(_core.fit(sizes, times, predict))
    if "reason" in found:
        raise ValueError(
            f"no fit: {found['reason']} ({found['points']} usable, {found['dropped']} dropped)"
        )
    fitted = Fit(*(found[field] for field in Fit._fields))
    fitted.model = Model(**found["model"]) if found["model"] else None
    fitted.no_model = found.get("no_model")
    fitted.rivals = tuple(Model(**rival) for rival in found["rivals"])
    fitted.changes = tuple(
        Change(each["size"], each["low"], each["high"], Model(**each["model_below"]))
        for each in found["changes"]
    )
    fitted.outliers = tuple(found["outliers"])
    fitted.prediction = Prediction(**found["prediction"]) if found.get("prediction") else None
    return fitted
