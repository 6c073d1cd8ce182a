"""Reading shapes and grids. A file's ending names its format."""

from __future__ import annotations

import dataclasses
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _checks, _core
from ._arrays import Array, view
from ._checks import Path
from ._geometry import Geometry, from_header, reordered
from ._shape import Shape, wrap
from ._units import Units

# Each option of reading, and whether `read_grid` takes it.
_OPTIONS = _core.read_options()


@dataclasses.dataclass(frozen=True, eq=False)
class Grid:
    """A grid file's cells and their place in the world.

    Attributes:
        array: the values, with any slope and intercept applied. Its axes are in the order of the
            format's own readers, so an image's are page, y and x, as in Pillow and tifffile.
        geometry: for the axes of `array`. None if the header has no spacing.
        palette_indices: of a palette image, whose `array` holds its brightness; else None.
    """

    array: Array
    geometry: Geometry | None
    palette_indices: Array | None


def read(path: Path, threshold: float | None = None, **options: Any) -> Shape:
    """The shape in a file of boxes or vertices, in a grid file, or in a folder of slices.

    A cell is filled if it is at least `threshold`, or one of `labels`, or else if it is not zero.
    The other options are the program's flags: `values_as_axis`, `columns`, `boxes`, `all_rows`,
    `where` (a dict, or a list of "COLUMN=VALUE"), `header`, `max_vertices`, `threads`, and those of
    `read_grid`. A file that has several readings raises ValueError, which names the one to give.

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
    return _read_shapes([(path, _with_own(options, own)) for path, own in pairs])


def read_grid(path: Path, **options: Any) -> Grid:
    """The cells of a raw, NumPy, NRRD, NIfTI, MetaImage, TIFF, PNG or Netpbm file, or of slices.

    The options are named after the program's flags: `sizes`, `type`, `big_endian` and
    `header_bytes` for a raw file, `channel` and `frame` (from 1), `array`, `all_axes`,
    `ignore_geometry` and `max_cells`.
    """
    found = _core.read_grid(_checks.path(path), _as_json(options, filter(_OPTIONS.get, _OPTIONS)))
    for message in found["warnings"]:
        warnings.warn(message, stacklevel=2)
    cells = view(found["cells"], found["type"]).reshape(found["sizes"], order=found["order"])
    if (found["slope"], found["intercept"]) != (1, 0):
        cells = cells.astype(np.float64) * found["slope"] + found["intercept"]
    elif found["half_precision"]:
        cells = cells.astype(np.float16)
    indices = view(found["palette_indices"], np.uint16)
    palette = indices.reshape(cells.shape, order=found["order"]) if indices.size else None
    geometry = from_header(found["geometry"])
    if not found["is_image"]:
        return Grid(cells, geometry, palette)
    geometry = geometry and reordered(geometry, range(cells.ndim)[::-1])
    return Grid(cells.T, geometry, None if palette is None else palette.T)


def _with_own(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """A file's own threshold or labels replace both of the shared ones."""
    fills = "threshold" in own or "labels" in own
    return shared | ({"threshold": None, "labels": None} if fills else {}) | own


def _plain(value: Any, key: str) -> Any:
    """As JSON. Numbers go as text, which keeps all their digits, and infinity."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if key == "type":
        if not np.dtype(value).isnative:
            raise ValueError("type takes no byte order; give big_endian=True")
        return np.dtype(value).name
    if isinstance(value, Mapping):
        return [f"{column}={wanted}" for column, wanted in value.items()]
    if np.iterable(value):
        return [_plain(item, key) for item in value]
    return repr(_checks.cell_value(value, key))


def _as_json(options: dict[str, Any], known: Iterable[str]) -> str:
    valid = sorted(known)
    for key in options:
        if key not in valid:
            raise TypeError(f"unknown option {key!r} (valid: {', '.join(valid)})")
    return json.dumps({key: _plain(value, key) for key, value in options.items()})


def _read_shapes(files: list[tuple[Path, dict[str, Any]]]) -> list[Shape]:
    operands = [
        (
            _checks.path(path),
            _as_json(options, [*_OPTIONS, "threads"]),
            1 if options.get("threads") is None else _checks.threads(options["threads"]),
        )
        for path, options in files
    ]
    places = [options.get("decimals") or 0 for _, options in files]
    wanted = max((_checks.whole(count, "decimals", 0, 18) for count in places), default=0)
    found, messages = _core.read_shapes(operands)
    for message in messages:
        warnings.warn(message, stacklevel=3)
    has_value_axis = any(options.get("values_as_axis") for _, options in files)
    shapes = []
    for engine, (needed, sizes, geometry, axes, crs) in found:
        if needed > wanted:
            raise ValueError(
                f"{', '.join(str(path) for path, _ in files)}: the coordinates have {needed} "
                f"decimal places; give decimals={needed} to count in steps of 10**-{needed}, "
                "or fewer to round"
            )
        shape = wrap(engine, Units(grid=tuple(sizes)))
        if wanted > needed:
            shape = shape.scale(10 ** (wanted - needed))
        # The size of an axis of values is only the greatest of them.
        is_of_file = bool(sizes) and not has_value_axis
        grid = shape._units.grid
        units = Units(wanted, grid, from_header(geometry), axes, has_value_axis, is_of_file, crs)
        shapes.append(wrap(shape._engine, units))
    return shapes
