"""From a label map to a label map."""

from __future__ import annotations

from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _checks, _core
from ._arrays import Array, view
from ._checks import Wholes


def morph_labels(
    labels: ArrayLike,
    operation: str,
    radius: SupportsIndex | Wholes | None = None,
    *,
    threshold: float | None = None,
) -> Array:
    """A label map in which each label was treated alone, with the same values, type and shape.

    `operation` is "dilate", "erode", "open" or "close", by a box of `radius` on all axes or of one
    radius for each, or "fill_holes", which takes none. A filled cell is never taken by another
    label, and an empty one that several reach goes to the lowest. Cells are empty if they are 0,
    NaN or below `threshold`, as is everything beyond the array. No label costs a pass of its own.

        smooth = ndevm.morph_labels(organs, "close", 2)
    """
    cells = _arrays.grid(labels)
    if _checks.name(operation, "operation") == "fill_holes" and radius is not None:
        raise ValueError("fill_holes takes no radius")
    if operation in ("dilate", "erode", "open", "close") and radius is None:
        raise ValueError(f"{operation} needs a radius")
    reach = _checks.per_axis(0 if radius is None else radius, "radius", cells.ndim)
    dtype = cells.dtype.newbyteorder("=")
    given = _arrays.valued(np.ascontiguousarray(cells, dtype), threshold)
    result = _core.morph_labels(given, operation, reach)
    if not cells.size:
        return np.zeros(cells.shape, dtype)
    stored = np.float32 if dtype == np.float16 else dtype
    return view(result, stored).reshape(cells.shape).astype(dtype, copy=False)
