"""Reading shapes and grids. A file's ending names its format."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import _checks, _core
from ._arrays import Array, view
from ._checks import Path
from ._geometry import Geometry, from_header
from ._shape import Shape, wrap
from ._units import Units


def _switch(value: Any, what: str) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{what} must be True or False, not {type(value).__name__}")
    return bool(value)


def _cell_type(value: Any, what: str) -> str:
    if isinstance(value, str):
        return value
    dtype = np.dtype(value)
    if not dtype.isnative:
        raise ValueError(f"{what} takes no byte order; give big_endian=True")
    return dtype.name


_Options = dict[str, Callable[[Any, str], object]]

_GRID_OPTIONS: _Options = {
    "sizes": lambda value, what: _checks.wholes(value, what, 0),
    "type": _cell_type,
    "big_endian": _switch,
    "header_bytes": lambda value, what: _checks.whole(value, what, 0),
    "channel": lambda value, what: _checks.whole(value, what, 1),
    "frame": lambda value, what: _checks.whole(value, what, 1),
    "array": _checks.name,
    "all_axes": _switch,
    "max_cells": lambda value, what: _checks.whole(value, what, 1),
}
_SHAPE_OPTIONS: _Options = _GRID_OPTIONS | {
    "threshold": _checks.cell_value,
    "labels": lambda value, what: [_checks.cell_value(one, what) for one in _some(value, what)],
    "values_as_axis": _switch,
    "decimals": lambda value, what: _checks.whole(value, what, 0, 18),
    "columns": lambda value, what: [str(column) for column in _some(value, what)],
    "boxes": _checks.name,
    "ignore_geometry": _switch,
    "max_vertices": lambda value, what: _checks.whole(value, what, 1),
    "threads": lambda value, _: _checks.threads(value),
}


@dataclasses.dataclass(frozen=True, eq=False)
class Grid:
    """A grid file's cells and their place in the world.

    Attributes:
        array: the values, with any slope and intercept applied. Axis 0 is the first that the
            format's own readers list, such as an image's width.
        geometry: None if the header has no spacing.
        palette_indices: of a palette image, whose `array` holds its brightness; else None.
    """

    array: Array
    geometry: Geometry | None
    palette_indices: Array | None


def read(path: Path, threshold: float | None = None, **options: Any) -> Shape:
    """The shape in a file of boxes or vertices, in a grid file, or in a folder of slices.

    A cell is filled if it is at least `threshold`, or one of `labels`, or else if it is not zero.
    The other options are named after the program's flags: `values_as_axis`, `columns`, `boxes`,
    `ignore_geometry`, `max_vertices`, `threads`, and those of `read_grid`.

    A shape has whole coordinates, so a file with fractions needs `decimals`. With 2, coordinates
    are rounded to hundredths and count in those, as do radii and contents; `write` turns them back.
    """
    return _read_shapes([(path, {"threshold": threshold, **options})])[0]


def read_all(files: Iterable[Path | tuple[Path, dict[str, Any]]], **options: Any) -> list[Shape]:
    """Several files to combine. Placed grids are brought onto the first, or refused.

    `options` are those of `read`, for all files. A pair of a path and a dict adds some for one.
    """
    if isinstance(files, (str, bytes, os.PathLike)):
        raise TypeError("read_all takes a list of paths")
    pairs = [file if isinstance(file, tuple) else (file, {}) for file in files]
    return _read_shapes([(path, options | own) for path, own in pairs])


def read_grid(path: Path, **options: Any) -> Grid:
    """The cells of a raw, NumPy, NRRD, NIfTI, MetaImage, TIFF, PNG or Netpbm file, or of slices.

    The options are named after the program's flags: `sizes`, `type`, `big_endian` and
    `header_bytes` for a raw file, `channel` and `frame` (from 1), `array`, `all_axes`, `max_cells`.
    """
    found = _core.read_grid(_checks.path(path), _checked(options, _GRID_OPTIONS))
    for message in found["warnings"]:
        warnings.warn(message, stacklevel=2)
    cells = view(found["cells"], found["type"]).reshape(found["sizes"], order=found["order"])
    if (found["slope"], found["intercept"]) != (1, 0):
        cells = cells.astype(np.float64) * found["slope"] + found["intercept"]
    elif found["half_precision"]:
        cells = cells.astype(np.float16)
    indices = view(found["palette_indices"], np.uint16)
    return Grid(
        cells,
        from_header(found["geometry"]),
        indices.reshape(cells.shape, order=found["order"]) if indices.size else None,
    )


def _some(value: Any, what: str) -> list[Any]:
    listed = list(value) if np.iterable(value) and not isinstance(value, str) else [value]
    if not listed:
        raise ValueError(f"{what} must not be empty")
    return listed


def _checked(options: dict[str, Any], known: _Options) -> dict[str, Any]:
    for name in options:
        if name not in known:
            raise TypeError(f"unknown option {name!r} (valid: {', '.join(sorted(known))})")
    return {name: known[name](value, name) for name, value in options.items() if value is not None}


def _read_shapes(files: list[tuple[Path, dict[str, Any]]]) -> list[Shape]:
    operands = [(_checks.path(path), _checked(options, _SHAPE_OPTIONS)) for path, options in files]
    found, messages = _core.read_shapes(operands)
    for message in messages:
        warnings.warn(message, stacklevel=3)
    wanted = max((options.get("decimals", 0) for _, options in operands), default=0)
    shapes = []
    for engine, (needed, sizes, geometry) in found:
        if needed > wanted:
            raise ValueError(
                f"{', '.join(str(path) for path, _ in files)}: the coordinates have {needed} "
                f"decimal places; give decimals={needed} to count in steps of 10**-{needed}, "
                "or fewer to round"
            )
        shape = wrap(engine, Units(grid=tuple(sizes)))
        if wanted > needed:
            shape = shape.scale(10 ** (wanted - needed))
        shapes.append(wrap(shape._engine, Units(wanted, shape._units.grid, from_header(geometry))))
    return shapes
