"""What all writers share: their warnings."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

from . import _checks
from ._units import Box, Units


def write(
    writer: Callable[..., tuple[Any, list[str]]],
    path: _checks.Path,
    units: Units,
    physical: bool,
    max_cells: int | None,
    *what: object,
) -> Box | None:
    limit = None if max_cells is None else _checks.whole(max_cells, "max_cells", 1)
    corners, messages = writer((_checks.path(path), units.fields(), bool(physical), limit), *what)
    window = Box(tuple(corners[0]), tuple(corners[1])) if corners else None
    if window and units.grid and window != units.grid_box():
        messages.append(f"{path}: the result reaches past the grid, which was grown to hold it")
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return window


def warn_if_grown(window: Box, units: Units) -> None:
    if units.grid and window != units.grid_box():
        warnings.warn(
            f"the shape reaches past its grid; the array covers {window.low} to {window.high}",
            stacklevel=3,
        )
