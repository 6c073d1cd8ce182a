"""Tables as dicts of columns, which pandas.DataFrame takes as they are."""

from __future__ import annotations

import numpy as np

from . import _checks, _core
from ._arrays import Array, view

Table = dict[str, Array]


def exact_column(memory: _core.Memory) -> Array:
    """64-bit integers if all of the measures fit, and else Python's."""
    limbs = view(memory, np.uint64).reshape(-1, _checks.MAX_DIMENSION)
    lowest = limbs[:, 0].astype(np.int64)
    if not limbs[:, 1:].any() and not (lowest < 0).any():
        return lowest
    return np.array(
        [int.from_bytes(row.astype("<u8").tobytes(), "little") for row in limbs], object
    )


def place_columns(columns: dict[str, _core.Memory], dimension: int) -> Table:
    """lo1, hi1, centroid1 and so on, named as in the program's tables."""
    return {
        f"{name}{axis + 1}": view(columns[name], dtype)[axis :: _checks.MAX_DIMENSION]
        for axis in range(dimension)
        for name, dtype in (("lo", np.int64), ("hi", np.int64), ("centroid", np.float64))
    }
