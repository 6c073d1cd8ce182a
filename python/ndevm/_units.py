"""What a shape remembers of its source, so that results go back in the source's terms."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from . import _checks, _core
from ._arrays import Array
from ._geometry import Geometry, from_header, reordered, same_grid

# An image's axes are x, y and then the page, and its array has them in reverse. Shapes from other
# sources meet either as they are. The numbers are those of the compiled module.
PLAIN, IMAGE, ARRAY = range(3)


class Box(NamedTuple):
    """A low and a high corner. Its cells run from `low` up to, but not including, `high`."""

    low: tuple[int, ...]
    high: tuple[int, ...]

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of cells on each axis."""
        return tuple(high - low for low, high in zip(self.low, self.high))


def as_box(corners: Sequence[_checks.Wholes], dimension: int) -> Box:
    if len(corners) != 2:
        raise ValueError("a window must be a low and a high corner")
    low, high = (tuple(_checks.wholes(corner, "a corner")) for corner in corners)
    if len(low) != dimension or len(high) != dimension:
        raise ValueError(f"a window's corners must have {dimension} coordinates each")
    if any(start > stop for start, stop in zip(low, high)):
        raise ValueError(f"the window from {low} to {high} is reversed")
    return Box(low, high)


@dataclasses.dataclass(frozen=True)
class Units:
    decimals: int = 0
    # The sizes of the grid that the shape came from; empty if none.
    grid: tuple[int, ...] = ()
    geometry: Geometry | None = None
    axes: int = PLAIN
    # The last axis is the cells' value, and stays last where an array meets an image.
    has_value_axis: bool = False
    # The grid is that of a file, as it was read.
    is_of_file: bool = False
    # The name of a GeoJSON file's coordinate system.
    crs: str = ""

    def fields(self) -> _core._Units:
        geometry = dataclasses.astuple(self.geometry) if self.geometry else None
        return self.decimals, self.grid, geometry, self.axes, self.crs

    def image_order(self, dimension: int) -> list[int]:
        """An array's axes, in the order of its image's."""
        turned = dimension - self.has_value_axis
        return [*reversed(range(turned)), *range(turned, dimension)]

    def as_image(self, order: Sequence[int]) -> Units:
        grid = tuple(self.grid[axis] for axis in order) if self.grid else ()
        geometry = self.geometry and reordered(self.geometry, order)
        return dataclasses.replace(self, grid=grid, geometry=geometry, axes=IMAGE)

    def as_array(self, cells: Array) -> Array:
        """Cells on the shape's own axes, as NumPy users have them."""
        return cells.T if self.axes == IMAGE else cells

    def grid_box(self) -> Box | None:
        return Box((0,) * len(self.grid), self.grid) if self.grid else None

    def window(self, bounds: Box | None, dimension: int) -> Box:
        """The grid, grown to hold `bounds` as the writers grow it."""
        grid = self.grid_box()
        if grid and bounds:
            return Box(
                tuple(map(min, grid.low, bounds.low)), tuple(map(max, grid.high, bounds.high))
            )
        return grid or bounds or Box((0,) * dimension, (0,) * dimension)

    def on_grid(self, sizes: Sequence[int] = ()) -> Units:
        """For a shape whose axes are no longer the scan's."""
        grid = tuple(sizes) if self.grid else ()
        return dataclasses.replace(self, grid=grid, geometry=None, is_of_file=False)

    def without_axis(self, axis: int) -> Units:
        """The other axes keep their sizes and their spacing, but not their place."""
        geometry = self.geometry
        if geometry and len(geometry.spacing) > 1:
            fields = dataclasses.astuple(geometry)
            geometry = from_header(_core.geometry_without_axis(fields, len(geometry.spacing), axis))
        grid = self.grid[:axis] + self.grid[axis + 1 :]
        has_value_axis = self.has_value_axis and axis < len(grid)
        return Units(self.decimals, grid, geometry, self.axes, has_value_axis, crs=self.crs)

    def joined(self, other: Units) -> Units:
        """For shapes of one dimension. Raises if equal coordinates would mean different places."""
        if self.decimals != other.decimals:
            raise ValueError(
                f"the shapes were read with decimals={self.decimals} and decimals={other.decimals}"
            )
        if self.crs and other.crs and self.crs != other.crs:
            raise ValueError(
                f"the shapes have the crs {self.crs} and {other.crs}; "
                "ndevm.read_all with ignore_geometry=True takes the coordinates as they are"
            )
        geometry = self.geometry or other.geometry
        if self.geometry and other.geometry and self.geometry != other.geometry:
            if not same_grid(self.geometry, other.geometry):
                raise ValueError(
                    "the shapes lie on different grids; ndevm.read_all brings files onto one, and "
                    "with_geometry(None) goes by index"
                )
            geometry = self.geometry if self.geometry.directions else other.geometry
        both = self.grid and other.grid
        is_of_file = self.is_of_file or other.is_of_file
        placed = all(one.geometry and one.geometry.origin for one in (self, other))
        if self.is_of_file and other.is_of_file and not placed and self.grid != other.grid:
            raise ValueError(
                f"the files' grids have {self.grid} and {other.grid} cells; "
                "ndevm.read_all with ignore_geometry=True goes by index"
            )
        grid = tuple(map(max, self.grid, other.grid)) if both else self.grid or other.grid
        axes, has_value_axis = self.axes or other.axes, self.has_value_axis or other.has_value_axis
        crs = self.crs or other.crs
        return Units(self.decimals, grid, geometry, axes, has_value_axis, is_of_file, crs)
