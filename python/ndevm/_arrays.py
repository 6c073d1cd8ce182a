"""NumPy arrays on their way into the engine, and its results on their way out."""

from __future__ import annotations

import numbers
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _checks, _core

Array = NDArray[Any]

# The engine's cell types, by NumPy's one-letter codes.
_TYPE_NAMES = {code: np.dtype(code).name for code in "bBhHiIlLqQfd"} | {"?": "uint8"}
if np.dtype(np.longdouble).itemsize == 8:
    _TYPE_NAMES["g"] = "float64"


def view(memory: _core.Memory, dtype: DTypeLike) -> Array:
    return np.asarray(memoryview(memory)).view(dtype)


def plain(array: ArrayLike) -> Array:
    if type(array) is np.ndarray:
        return array
    # Nothing can be a masked array until that slow module has been imported.
    masked = sys.modules.get("numpy.ma")
    if masked and isinstance(array, masked.MaskedArray) and masked.is_masked(array):
        raise TypeError("a masked array's mask would be lost; fill it first, as in .filled(0)")
    return np.asarray(array)


def grid(array: ArrayLike) -> Array:
    cells = plain(array)
    if cells.dtype.kind not in "biufc":
        raise TypeError(f"the array must hold numbers, not {cells.dtype}")
    if not 1 <= cells.ndim <= _checks.MAX_DIMENSION:
        raise ValueError(f"the array must have 1 to 8 dimensions, not {cells.ndim}")
    return cells


def filled(cells: Array, threshold: float | None) -> _core.Cells:
    """For work that only asks which cells are filled. A type that the engine lacks gets a mask."""
    limit = None if threshold is None else _checks.cell_value(threshold, "threshold")
    if cells.dtype.kind == "b" and limit is not None and limit > 1:
        # True may be stored as any byte but 0: Pillow's is 255.
        limit = 256
    if cells.dtype.char in _TYPE_NAMES:
        return _in_place(cells, limit)
    if limit is None:
        return _in_place((cells != 0) & ~np.isnan(cells), None)
    if cells.dtype.kind == "c":
        raise TypeError("complex cells have no order, so they take no threshold")
    if cells.itemsize == 2:
        limit = _rounded_to_half(limit)
        return _in_place(cells > 0 if 0 < limit < 2**-24 else cells >= limit, None)
    exact = np.asarray(threshold).dtype == np.longdouble
    return _in_place(cells >= np.longdouble(threshold if exact else limit), None)


def valued(cells: Array, threshold: float | None) -> _core.Cells:
    """For work that needs the cells' values."""
    limit = None if threshold is None else _checks.cell_value(threshold, "threshold")
    if cells.dtype.kind == "b" and cells.size and cells.view(np.uint8).max() > 1:
        cells = cells.view(np.uint8) != 0
    if cells.dtype.char in _TYPE_NAMES:
        return _in_place(cells, limit)
    if cells.itemsize != 2:
        raise TypeError(f"the values of {cells.dtype} cells cannot be used; convert them first")
    return _in_place(cells.astype(np.float32), None if limit is None else _rounded_to_half(limit))


def packed(values: Array, dtype: DTypeLike) -> _core.Cells:
    return _in_place(np.require(values, dtype, ["C", "A"]), None)


def coordinates(values: ArrayLike, what: str) -> Array:
    """As 64-bit integers. Nothing is rounded or wrapped."""
    given = plain(values)
    kind = given.dtype.kind
    if kind == "O" and all(isinstance(value, numbers.Integral) for value in given.flat):
        kind = "u"
    if kind not in "iuf":
        raise TypeError(f"{what} must be whole numbers, not {given.dtype}")
    if given.size and kind == "u" and not -(2**63) <= int(given.min()) <= int(given.max()) < 2**63:
        raise ValueError(f"{what} must fit in 64-bit signed integers")
    if given.size and kind == "f":
        if not (given == np.floor(given)).all():
            raise ValueError(f"{what} must be whole numbers; scale or round them first")
        # NumPy makes floats of a list that mixes types, and larger ones may have lost digits.
        if float(np.abs(given).max()) >= 2**53:
            raise ValueError(f"{what} from 2**53 up must be 64-bit signed integers")
    return given.astype(np.int64, copy=False)


def _in_place(cells: Array, threshold: float | None) -> _core.Cells:
    dtype = cells.dtype
    return _core.Cells(cells, _TYPE_NAMES[dtype.char], not dtype.isnative, threshold)


def _rounded_to_half(threshold: float) -> float:
    """As the engine rounds for wider floats, but never to zero, which would fill empty cells."""
    if threshold == -np.inf:
        return threshold
    if abs(threshold) >= 2**16 - 16:
        return np.inf if threshold > 0 else -65504.0
    return float(np.float16(threshold)) or threshold
