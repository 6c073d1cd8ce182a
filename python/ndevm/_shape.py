"""The value type. Each method checks its arguments, calls the engine and wraps the result."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _checks, _components, _core, _parts, _pictures, _polygons, _writing
from ._arrays import Array, view
from ._checks import Connectivity, Path, Wholes
from ._geometry import Geometry
from ._units import ARRAY, IMAGE, Box, Units, as_box


class Shape(_pictures.Drawn):
    """A finite union of axis-aligned boxes with 64-bit coordinates, in 1 to 8 dimensions.

    It is held as its extreme vertices: the points with an odd number of filled cells around them.
    One from an array keeps a bit for each cell instead, and finds its vertices when they are first
    needed. Booleans, morphology, `fill_holes`, `crop`, `content` and `to_array` do not need them.
    A shape never changes. Two are equal if they are the same set of points.

    One that came from a grid remembers the grid's sizes and geometry, and so do results on the same
    axes. `to_array`, `write`, `dilate` and `complement` go by that grid. Sections and shadows keep
    the spacing; `scale`, `reflect`, `transpose` and `extrude` drop the geometry.

    An image and its array are the same shape. One read from an image has the axes x, y and page,
    and `to_array` reverses them, as Pillow and tifffile do. Where it meets a shape from an array,
    in `==` too, that one's axes are reversed, and the result has the image's.

    `Shape(3)` is the empty shape in three dimensions.
    """

    _engine: _core.Shape
    _units: Units

    # NumPy would otherwise try `array | shape` cell by cell.
    __array_ufunc__ = None

    def __init__(self, dimension: int) -> None:
        empty = np.empty((0, _checks.dimension(dimension)), np.int64)
        self._engine = _core.from_vertices(dimension, _arrays.packed(empty, np.int64))
        self._units = Units()

    # Making

    @staticmethod
    def from_array(
        array: ArrayLike,
        threshold: float | None = None,
        *,
        geometry: Geometry | None = None,
        values_as_axis: bool = False,
        threads: int = 1,
    ) -> Shape:
        """The cells whose value is at least `threshold`, or without one those that are not zero.

        NaN is always empty. For floats the threshold is rounded to their type, so 0.7 reaches a
        cell stored as 0.7. With `values_as_axis`, a cell of whole value v > 0 becomes the column
        from 0 to v on one further, last axis.
        """
        cells = _arrays.grid(array)
        given = (_arrays.valued if values_as_axis else _arrays.filled)(cells, threshold)
        found = _core.from_grid(given, bool(values_as_axis), _checks.threads(threads))
        sizes = cells.shape
        if values_as_axis:
            bounds = _core.bounds(found)
            sizes += (bounds[1][-1] if bounds else 1,)
        units = Units(grid=sizes, axes=ARRAY, has_value_axis=bool(values_as_axis))
        shape = wrap(found, units)
        return shape if geometry is None else shape.with_geometry(geometry)

    @staticmethod
    def from_boxes(boxes: ArrayLike, *, threads: int = 1) -> Shape:
        """The union of boxes, given as an array of shape (m, 2, n): low corners and high corners.

        They may overlap. Those without width add nothing.
        """
        corners = _arrays.coordinates(boxes, "corners")
        if corners.ndim != 3 or corners.shape[1] != 2:
            raise ValueError(f"boxes must have the shape (m, 2, n), not {corners.shape}")
        dimension = _checks.dimension(corners.shape[2])
        given = _arrays.packed(corners, np.int64)
        return wrap(_core.from_boxes(dimension, given, _checks.threads(threads)))

    @staticmethod
    def from_vertices(vertices: ArrayLike) -> Shape:
        """From its extreme vertices in any order, as an array of shape (m, n).

        This is not for outlines: their order is ignored, so those that overlap or cross give
        another shape. Use `from_polygons`.
        """
        points = _arrays.coordinates(vertices, "vertices")
        if points.ndim != 2:
            raise ValueError(f"vertices must have the shape (m, n), not {points.shape}")
        dimension = _checks.dimension(points.shape[1])
        return wrap(_core.from_vertices(dimension, _arrays.packed(points, np.int64)))

    @staticmethod
    def from_polygons(polygons: Iterable[Iterable[ArrayLike]], *, threads: int = 1) -> Shape:
        """The union of rectilinear polygons, each given as `[outer, hole, ...]`.

        A ring is an array of shape (k, 2), of whole numbers. It may be closed or open, run either
        way, have collinear points, and touch itself. A slanted edge is refused, and so are a ring
        that goes twice around an area, holes that overlap, and a hole outside its outline.
        """
        return wrap(_polygons.to_shape(polygons, _checks.threads(threads)))

    @staticmethod
    def box(low: Wholes, high: Wholes) -> Shape:
        """One box, from its two corners."""
        start = _checks.wholes(low, "a corner")
        return Shape.from_boxes([as_box((start, high), len(start))])

    def with_geometry(self, geometry: Geometry | None) -> Shape:
        """The same cells at another place in the world, or at none."""
        if geometry is not None:
            if not isinstance(geometry, Geometry):
                raise TypeError(f"geometry must be a Geometry, not {type(geometry).__name__}")
            if len(geometry.spacing) != self.dimension:
                raise ValueError(f"the geometry must have a spacing for {self.dimension} axes")
        return wrap(self._engine, dataclasses.replace(self._units, geometry=geometry))

    # Facts

    @property
    def dimension(self) -> int:
        """The number of axes."""
        return self._engine.dimension()

    @property
    def vertex_count(self) -> int:
        """The number of extreme vertices."""
        return self._engine.vertex_count()

    @functools.cached_property
    def vertices(self) -> Array:
        """The extreme vertices in lexicographic order, as a read-only array of shape (m, n)."""
        memory = memoryview(self._engine.vertices()).toreadonly()
        return np.asarray(memory).view(np.int64).reshape(-1, self.dimension)

    @property
    def content(self) -> int:
        """Length, area, volume and so on, in cells."""
        return int(_core.content(self._engine))

    @property
    def boundary_content(self) -> int:
        """Perimeter, surface and so on, in facets of cells. In 1D, the number of end points."""
        return int(_core.boundary_content(self._engine))

    @property
    def physical_content(self) -> float | None:
        """The content in the unit of `geometry`; None without one."""
        return self._physical(0)

    @property
    def physical_boundary_content(self) -> float | None:
        """The same for the boundary content. None also if an axis is not a length, such as time."""
        found = self._physical(1)
        return None if found is None or math.isnan(found) else found

    @property
    def compactness(self) -> float | None:
        """1 for a cube, 0 for cells that share no facet, and None for at most one cell."""
        return _core.compactness(self._engine)

    @property
    def centroid(self) -> tuple[float, ...] | None:
        """The centre of mass; None if empty. That of the cell at (0, 0) is (0.5, 0.5)."""
        centre = _core.centroid(self._engine)
        return tuple(centre[: self.dimension]) if centre else None

    @property
    def bounds(self) -> Box | None:
        """The smallest box around the shape; None if it is empty."""
        corners = _core.bounds(self._engine)
        return Box(tuple(corners[0]), tuple(corners[1])) if corners else None

    @property
    def window(self) -> Box:
        """What `to_array` covers: the shape's grid, grown to hold it, or else its bounds."""
        return self._units.window(self.bounds, self.dimension)

    @property
    def geometry(self) -> Geometry | None:
        """Where the shape's grid lies in the world, if that is known."""
        return self._units.geometry

    @property
    def decimals(self) -> int:
        """As given to `ndevm.read`: the coordinates are the file's times 10**decimals."""
        return self._units.decimals

    def euler(self, connectivity: Connectivity = "face", *, threads: int = 1) -> int:
        """Pieces - holes in 2D, and pieces - tunnels + cavities in 3D."""
        return _core.euler(
            self._engine, _checks.connectivity(connectivity), _checks.threads(threads)
        )

    def topology(self, connectivity: Connectivity = "face", *, threads: int = 1) -> _parts.Topology:
        """The Euler number with what makes it up. Cavities have the other connectivity."""
        joins = _checks.connectivity(connectivity)
        return _parts.Topology(*_core.topology(self._engine, joins, _checks.threads(threads)))

    def polygons(self, *, threads: int = 1) -> list[list[Array]]:
        """`[outer, hole, ...]` for each face-connected component of a 2D shape.

        Rings are open and have only corners. An outer one runs anticlockwise, and holes clockwise.
        `shapely.Polygon(outer, holes)` is valid.
        """
        return _polygons.of_shape(self._engine, _checks.threads(threads))

    def locate(self, points: ArrayLike, *, threads: int = 1) -> Array:
        """For each point of an array of shape (..., n): 1 inside, 0 on the boundary, -1 outside."""
        given = _arrays.coordinates(points, "points")
        if given.shape[-1:] != (self.dimension,):
            raise ValueError(
                f"points must have the shape (..., {self.dimension}), not {given.shape}"
            )
        sides = _core.locate(
            self._engine, _arrays.packed(given, np.int64), _checks.threads(threads)
        )
        return view(sides, np.int8).reshape(given.shape[:-1])

    def touches(self, other: Shape, *, threads: int = 1) -> bool:
        """Whether the two overlap or touch, even at one point."""
        (left, right), _ = lined_up([self, other])
        return _core.touches(left, right, _checks.threads(threads))

    # Booleans

    def combine(
        self, operation: str, other: Shape, *, variant: str = "fast", threads: int = 1
    ) -> Shape:
        """The "union", "intersection", "difference" or "xor", as |, &, - and ^ give them.

        `variant` is "fast" or "paper".
        """
        (left, right), units = lined_up([self, other])
        names = _checks.name(operation, "operation"), _checks.name(variant, "variant")
        found = _core.combine(left, names[0], right, names[1], _checks.threads(threads))
        return wrap(found, units)

    def __or__(self, other: Shape) -> Shape:
        return self.combine("union", other) if isinstance(other, Shape) else NotImplemented

    def __and__(self, other: Shape) -> Shape:
        return self.combine("intersection", other) if isinstance(other, Shape) else NotImplemented

    def __sub__(self, other: Shape) -> Shape:
        return self.combine("difference", other) if isinstance(other, Shape) else NotImplemented

    def __xor__(self, other: Shape) -> Shape:
        return self.combine("xor", other) if isinstance(other, Shape) else NotImplemented

    # Morphology

    def dilate(
        self, radius: SupportsIndex | Wholes, *, clip: bool = True, threads: int = 1
    ) -> Shape:
        """Grown by `radius` on all axes, or by one radius for each.

        A shape that lies in its grid stays there, as an array would, unless `clip` is false.
        """
        grown = self._morph("dilate", radius, threads)
        grid = self._units.grid_box()
        if not (clip and grid and grid == self.window):
            return grown
        return wrap(_core.crop(grown._engine, grid, _checks.threads(threads)), self._units)

    def erode(self, radius: SupportsIndex | Wholes, *, threads: int = 1) -> Shape:
        """Shrunk by `radius` on all axes, or by one for each. Beyond a grid everything is empty."""
        return self._morph("erode", radius, threads)

    def opening(self, radius: SupportsIndex | Wholes, *, threads: int = 1) -> Shape:
        """Eroded and then dilated: without what is at most twice `radius` wide."""
        return self._morph("open", radius, threads)

    def closing(self, radius: SupportsIndex | Wholes, *, threads: int = 1) -> Shape:
        """Dilated, past any grid, and then eroded: gaps of at most twice `radius` are bridged."""
        return self._morph("close", radius, threads)

    def fill_holes(self, *, threads: int = 1) -> Shape:
        """With the bounded, face-connected parts of its complement."""
        return wrap(_core.fill_holes(self._engine, _checks.threads(threads)), self._units)

    def complement(self, window: Sequence[Wholes] | None = None, *, threads: int = 1) -> Shape:
        """What the shape leaves of `window`, a low and a high corner, or else of `self.window`."""
        box = self.window if window is None else as_box(window, self.dimension)
        return wrap(_core.complement(self._engine, box, _checks.threads(threads)), self._units)

    # Modelling

    def translate(self, offset: Wholes) -> Shape:
        """Moved by one offset for each axis."""
        moved = _core.translate(self._engine, _checks.per_axis(offset, "offset", self.dimension))
        return wrap(moved, self._units)

    def scale(self, factor: SupportsIndex | Wholes) -> Shape:
        """Multiplied by one factor, or by one for each axis. A negative one also reflects."""
        factors = _checks.per_axis(factor, "factor", self.dimension)
        sizes = [size * times for size, times in zip(self._units.grid, factors)]
        fits = all(0 < size < 2**63 for size in sizes)
        return wrap(_core.scale(self._engine, factors), self._units.on_grid(sizes if fits else ()))

    def reflect(self, axis: int) -> Shape:
        """With the coordinates on one axis negated."""
        mirrored = _core.reflect(self._engine, _checks.axis(axis, self.dimension))
        return wrap(mirrored, self._units.on_grid())

    def transpose(self, order: Wholes | None = None) -> Shape:
        """With axis `order[i]` as axis i, or else with the axes reversed, as in NumPy."""
        axes = _checks.order(order, self.dimension) or list(range(self.dimension))[::-1]
        sizes = [self._units.grid[axis] for axis in axes] if self._units.grid else []
        return wrap(_core.reorder(self._engine, axes), self._units.on_grid(sizes))

    def crop(self, window: Sequence[Wholes], *, threads: int = 1) -> Shape:
        """The part inside `window`, a low and a high corner. It stays where it is."""
        box = as_box(window, self.dimension)
        return wrap(_core.crop(self._engine, box, _checks.threads(threads)), self._units)

    def extrude(self, start: int, stop: int) -> Shape:
        """The prism from `start` to `stop` on one further, last axis."""
        prism = _core.extrude(
            self._engine, _checks.whole(start, "start"), _checks.whole(stop, "stop")
        )
        return wrap(
            prism, self._units.on_grid((*self._units.grid, stop) if 0 <= start <= stop else ())
        )

    def project(self, axis: int, *, threads: int = 1) -> Shape:
        """The shadow along `axis`, on the other axes."""
        along = _checks.axis(axis, self.dimension)
        shadow = _core.project(self._engine, along, _checks.threads(threads))
        return wrap(shadow, self._units.without_axis(along))

    def section_at(self, axis: int, position: int) -> Shape:
        """The layer of cells from `position` to `position` + 1, on the other axes."""
        along = _checks.axis(axis, self.dimension)
        layer = _core.section_at(self._engine, along, _checks.whole(position, "position"))
        return wrap(layer, self._units.without_axis(along))

    # Parts

    def components(
        self, connectivity: Connectivity = "face", *, variant: str = "fast", threads: int = 1
    ) -> _components.Components:
        """The connected components by their first vertex: for an array, as `label` numbers them.

        `connectivity` is "face", "edge" or "full", or a number of neighbours such as 26. `variant`
        is "fast", "paper", "oudb" or "cudb".
        """
        joins = _checks.connectivity(connectivity)
        algorithm = _checks.name(variant, "variant")
        found = _core.components(self._engine, joins, algorithm, _checks.threads(threads))
        return _components.wrap(found, self._units, joins)

    def label_runs(
        self, connectivity: Connectivity = "face", *, threads: int = 1
    ) -> tuple[Array, Array]:
        """Disjoint boxes that make up the shape, and each one's component, from 0."""
        joins = _checks.connectivity(connectivity)
        boxes, labels = _core.label_runs(self._engine, joins, _checks.threads(threads))
        return _parts.boxes_of(boxes, self.dimension), view(labels, np.uint32)

    def boundary(
        self,
        order: Wholes | None = None,
        *,
        all_orders: bool = False,
        variant: str = "fast",
        threads: int = 1,
    ) -> _parts.Boundary:
        """The elements of one axis order, as in the paper: for a cube 8 vertices, 4 edges, 2 faces.

        `all_orders` gives all of them: 8, 12 and 6. `variant` is "fast", "paper" or "hashed".
        """
        axes = _checks.order(order, self.dimension, all_orders)
        algorithm = _checks.name(variant, "variant")
        flat = _core.boundary(
            self._engine, axes, bool(all_orders), algorithm, _checks.threads(threads)
        )
        return _parts.boundary_of(flat, self.dimension)

    def boundary_tree(
        self, order: Wholes | None = None, *, all_orders: bool = False
    ) -> _parts.BoundaryTree:
        """The boundary with what bounds each element, and with the facets' outward normals."""
        axes = _checks.order(order, self.dimension, all_orders)
        flat, children, outward = _core.boundary_tree(self._engine, axes, bool(all_orders))
        return _parts.BoundaryTree(
            _parts.boundary_of(flat, self.dimension),
            list(map(_parts.lists_of, children)),
            view(outward, np.intc).reshape(-1, 2),
        )

    def decompose(
        self, model: str = "cudb", order: Wholes | None = None, *, threads: int = 1
    ) -> Array:
        """Disjoint boxes, as `from_boxes` takes them. "cudb" merges the boxes that "oudb" cuts."""
        axes = _checks.order(order, self.dimension)
        boxes = _core.decompose(
            self._engine, _checks.name(model, "model"), axes, _checks.threads(threads)
        )
        return _parts.boxes_of(boxes, self.dimension)

    def box_graph(
        self,
        model: str = "cudb",
        order: Wholes | None = None,
        connectivity: Connectivity = "face",
        *,
        threads: int = 1,
    ) -> _parts.BoxGraph:
        """The boxes of `decompose`, with their adjacency."""
        boxes, neighbours, labels = _core.box_graph(
            self._engine,
            _checks.name(model, "model"),
            _checks.order(order, self.dimension),
            _checks.connectivity(connectivity),
            _checks.threads(threads),
        )
        return _parts.BoxGraph(
            _parts.boxes_of(boxes, self.dimension),
            _parts.lists_of(neighbours),
            view(labels, np.uint32),
        )

    def brinks(self, axis: int = 0) -> Array:
        """The segments that pair up extreme vertices along `axis`, in the form of boxes."""
        segments = _core.brinks(self._engine, _checks.axis(axis, self.dimension))
        return _parts.boxes_of(segments, self.dimension)

    def couplets(self, axis: int = 0, *, threads: int = 1) -> list[_parts.Couplet]:
        """Where the shape changes along `axis`. The parts have the other axes."""
        along = _checks.axis(axis, self.dimension)
        units = self._units.without_axis(along)
        found = _core.couplets(self._engine, along, _checks.threads(threads))
        return [_parts.Couplet(position, wrap(part, units)) for position, part in found]

    def sections(self, axis: int = 0, *, threads: int = 1) -> list[_parts.Section]:
        """What the shape is between its couplets."""
        along = _checks.axis(axis, self.dimension)
        units = self._units.without_axis(along)
        found = _core.sections(self._engine, along, _checks.threads(threads))
        return [_parts.Section(start, stop, wrap(part, units)) for start, stop, part in found]

    def differences(self, axis: int = 0, *, threads: int = 1) -> list[_parts.Differences]:
        """The couplets, each split by the side that it faces."""
        along = _checks.axis(axis, self.dimension)
        units = self._units.without_axis(along)
        return [
            _parts.Differences(position, wrap(forward, units), wrap(backward, units))
            for position, forward, backward in _core.differences(
                self._engine, along, _checks.threads(threads)
            )
        ]

    # Arrays and files

    def to_array(self, window: Sequence[Wholes] | None = None) -> Array:
        """The cells of `window`, a low and a high corner, or else of `self.window`, as booleans."""
        if window is None:
            box, inside = self.window, self
            _writing.warn_if_grown(box, self._units)
        else:
            box = as_box(window, self.dimension)
            inside = self.crop(box)
        if not inside:
            return self._units.as_array(np.zeros(box.sizes, np.bool_))
        cells = view(_core.to_mask(inside._engine, box), np.bool_)
        return self._units.as_array(cells.reshape(box.sizes))

    def write(
        self, path: Path, *, physical: bool = False, max_cells: int | None = None
    ) -> Box | None:
        """Writes the format that the ending names, with the grid's size and geometry.

        That is .json (vertices), .csv or .tsv (boxes), .geojson (polygons), a mask as .npy, .nii,
        .nii.gz, .nrrd, .png or .tif, .svg, or a closed mesh as .obj, .stl or .ply. `physical` gives
        an .obj the scan's coordinates, which the other meshes always have. Returns the window that
        a mask covers.
        """
        return _writing.write(
            _core.write_shape, path, self._units, physical, max_cells, self._engine
        )

    def write_boxes(
        self,
        path: Path,
        model: str = "cudb",
        order: Wholes | None = None,
        *,
        physical: bool = False,
        max_cells: int | None = None,
    ) -> Box | None:
        """Writes the boxes of `decompose` one by one, in the formats of `write`."""
        what = self._engine, _checks.name(model, "model"), _checks.order(order, self.dimension)
        return _writing.write(_core.write_boxes, path, self._units, physical, max_cells, *what)

    def write_boundary(
        self,
        path: Path,
        order: Wholes | None = None,
        *,
        all_orders: bool = False,
        physical: bool = False,
    ) -> None:
        """Writes `boundary_tree` as .json, or its vertices and edges as .svg or .obj."""
        what = self._engine, _checks.order(order, self.dimension, all_orders), bool(all_orders)
        _writing.write(_core.write_boundary, path, self._units, physical, None, *what)

    # As a Python value

    def __bool__(self) -> bool:
        return not self._engine.empty()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape):
            return NotImplemented
        alike = (self.dimension, self.decimals) == (other.dimension, other.decimals)
        left, right = _on_common_axes([self, other])
        return alike and left._engine.equals(right._engine)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (view(self._engine.vertices(), np.int64), self.dimension, self._units)

    def __repr__(self) -> str:
        bounds = self.bounds
        if not bounds:
            return f"<ndevm.Shape {self.dimension}D, empty>"
        return (
            f"<ndevm.Shape {self.dimension}D, {self.vertex_count} extreme vertices, "
            f"from {bounds.low} to {bounds.high}>"
        )

    @functools.cached_property
    def _hash(self) -> int:
        # An image equals its array, so the order of the axes must not change it.
        points = view(self._engine.vertices(), np.uint64).reshape(-1, self.dimension)
        sums = points.sum(), (points * points).sum(), points.prod(axis=1).sum()
        return hash((self.dimension, len(points), *map(int, sums)))

    def _morph(self, operation: str, radius: SupportsIndex | Wholes, threads: int) -> Shape:
        widths = _checks.per_axis(radius, "radius", self.dimension)
        return wrap(
            _core.morph(self._engine, operation, widths, _checks.threads(threads)), self._units
        )

    def _physical(self, which: int) -> float | None:
        decimals, _, geometry, *_ = self._units.fields()
        return (
            _core.physical_measures(self._engine, geometry, decimals)[which] if geometry else None
        )


def wrap(found: _core.Shape, units: Units | None = None) -> Shape:
    shape = Shape.__new__(Shape)
    shape._engine = found
    shape._units = units or Units()
    return shape


def _as_image(shape: Shape) -> Shape:
    order = shape._units.image_order(shape.dimension)
    return wrap(_core.reorder(shape._engine, order), shape._units.as_image(order))


def _on_common_axes(shapes: Sequence[Shape]) -> Sequence[Shape]:
    if all(shape._units.axes != IMAGE for shape in shapes):
        return shapes
    return [_as_image(shape) if shape._units.axes == ARRAY else shape for shape in shapes]


def lined_up(shapes: Sequence[Shape]) -> tuple[list[_core.Shape], Units]:
    """The operands for the engine, and their result's units. Raises unless they can be combined."""
    for shape in shapes:
        if not isinstance(shape, Shape):
            raise TypeError(f"expected a Shape, not {type(shape).__name__}")
        if shape.dimension != shapes[0].dimension:
            raise ValueError(
                f"the shapes differ in dimension: {shapes[0].dimension} and {shape.dimension}"
            )
    shapes = _on_common_axes(shapes)
    units = functools.reduce(Units.joined, (one._units for one in shapes)) if shapes else Units()
    return [shape._engine for shape in shapes], units


# Pickles name this function, so it keeps its name and its place.
def _restore(coordinates: Array, dimension: int, units: Units) -> Shape:
    return wrap(Shape.from_vertices(coordinates.reshape(-1, dimension))._engine, units)
