"""From an array to its labels, without building a shape."""

from __future__ import annotations

import numpy as np
from numpy import empty, ndarray  # Looking these up in `np` would add a tenth to a small call.
from numpy.typing import ArrayLike

from . import _arrays, _checks, _core, _tables
from ._arrays import Array, view
from ._checks import Connectivity
from ._components import label_array

_INT32 = np.dtype(np.int32)
# Compared by identity, since 1.0 is equal and must be refused. Any other 1 takes the general way.
_ONE = 1


def label(
    mask: ArrayLike,
    connectivity: Connectivity = "face",
    *,
    threshold: float | None = None,
    each_label: bool = False,
    threads: int = 1,
) -> tuple[Array, int]:
    """The connected components' labels and their count, exactly as scipy.ndimage.label gives them.

    A cell is filled if it is not zero, which as in SciPy includes NaN; with `threshold`, if it is
    at least that. `connectivity` is "face" (SciPy's default), "edge", "full", or a number of
    neighbours such as 26. With `each_label`, only equal values are joined, and NaN is empty.
    """
    if type(mask) is ndarray and threshold is None and each_label is False and threads is _ONE:
        small = _core.label_small(mask, connectivity, empty, _INT32)
        if small is not None:
            return small
    cells = _arrays.grid(mask)
    given = _arrays.valued(cells, threshold) if each_label else _as_scipy_reads(cells, threshold)
    joins = _checks.connectivity(connectivity)
    labels, count = _core.label(given, joins, bool(each_label), _checks.threads(threads))
    return label_array(labels, cells.shape), count


def regions(
    mask: ArrayLike,
    connectivity: Connectivity = "face",
    *,
    threshold: float | None = None,
    threads: int = 1,
) -> tuple[Array, _tables.Table]:
    """The labels of `label`, but with NaN empty, and a table that is measured on the way.

    Its columns are those of `Components.table` that are cheap: `component`, `content`, and `lo1`,
    `hi1` and `centroid1` for axis 0 and so on.
    """
    cells = _arrays.grid(mask)
    joins = _checks.connectivity(connectivity)
    labels, found = _core.label_regions(
        _arrays.filled(cells, threshold), joins, _checks.threads(threads)
    )
    content = view(found["content"], np.int64)
    table = {"component": np.arange(1, len(content) + 1), "content": content}
    return label_array(labels, cells.shape), table | _tables.place_columns(found, cells.ndim)


def _as_scipy_reads(cells: Array, threshold: float | None) -> _core.Cells:
    # The engine leaves NaN empty. The minimum shows whether there is one, and allocates nothing.
    if threshold is None and cells.dtype.kind in "fc" and cells.size:
        with np.errstate(invalid="ignore"):
            if np.isnan(cells.min()):
                cells = cells != 0
    return _arrays.filled(cells, threshold)
