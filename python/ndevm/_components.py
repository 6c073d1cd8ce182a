"""Connected components, as a sequence of shapes."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _checks, _core, _pictures, _shape, _tables, _writing
from ._arrays import Array, view
from ._checks import Connectivity, Path, Wholes
from ._geometry import Geometry
from ._units import ARRAY, Box, Units, as_box


class Components(_pictures.Drawn, Sequence["_shape.Shape"]):
    """What `Shape.components` gives: a sequence of shapes, of which item i has the label i + 1."""

    _engine: _core.Components
    _units: Units
    _connectivity: str
    # Of a label map: each component's value.
    _values: Array | None

    def __init__(self) -> None:
        raise TypeError("components come from Shape.components or Components.of_labels")

    @staticmethod
    def of_labels(
        array: ArrayLike,
        connectivity: Connectivity = "face",
        *,
        threshold: float | None = None,
        geometry: Geometry | None = None,
        threads: int = 1,
    ) -> Components:
        """The components of a label map, in which touching labels stay apart.

        Their table has each one's value as `label`.
        """
        cells = _arrays.grid(array)
        geometry = _shape.Shape(cells.ndim).with_geometry(geometry).geometry
        joins = _checks.connectivity(connectivity)
        found, values = _core.components_of_each_value(
            _arrays.valued(cells, threshold), joins, _checks.threads(threads)
        )
        labels = view(values, np.longdouble).astype(cells.dtype.newbyteorder("="))
        return wrap(found, Units(0, cells.shape, geometry, ARRAY), joins, labels)

    def __len__(self) -> int:
        return self._engine.size()

    @overload
    def __getitem__(self, position: int) -> _shape.Shape: ...
    @overload
    def __getitem__(self, position: slice) -> Components: ...
    def __getitem__(self, position: int | slice) -> _shape.Shape | Components:
        if isinstance(position, slice):
            return self._selected(list(range(len(self))[position]))
        at = operator.index(position)
        if not -len(self) <= at < len(self):
            raise IndexError(f"there is no component at {at}, among {len(self)}")
        return _shape.wrap(self._engine.shape(at % len(self)), self._units)

    def table(self, *, threads: int = 1) -> _tables.Table:
        """A dict of columns with a row for each component, ready for pandas.DataFrame.

        They are `component` (from 1), `content`, `boundary_content`, `extreme_vertices`, `euler`,
        `compactness` (NaN for one cell), and `lo1`, `hi1` and `centroid1` for axis 0 and so on.
        With a geometry there are also `physical_content` and `physical_boundary_content`, which
        is NaN if an axis is not a length.
        """
        decimals, _, geometry, *_ = self._units.fields()
        found = self._engine.table(self._connectivity, geometry, decimals, _checks.threads(threads))
        table: _tables.Table = {"component": np.arange(1, len(self) + 1)}
        if self._values is not None:
            table["label"] = self._values.copy()
        table["content"] = _tables.exact_column(found["content"])
        table["boundary_content"] = _tables.exact_column(found["boundary_content"])
        table["extreme_vertices"] = view(found["extreme_vertices"], np.int64)
        table["euler"] = view(found["euler"], np.int64)
        table["compactness"] = view(found["compactness"], np.float64)
        table.update(_tables.place_columns(found, self._engine.dimension()))
        if geometry:
            both = view(found["physical"], np.float64)
            table["physical_content"], table["physical_boundary_content"] = both[::2], both[1::2]
        return table

    def largest(self, count: int = 1, *, per_label: bool = False) -> Components:
        """The `count` of most content, in their present order. Of equals, the earlier one stays.

        With `per_label`, each label of a label map keeps that many.
        """
        labels = None
        if per_label:
            labels = np.unique(self._labels("per_label"), return_inverse=True)[1].tolist()
        return self._passing(0, _checks.whole(count, "count", 0), labels)

    def at_least(self, content: int) -> Components:
        """Those of this content or more."""
        return self._passing(_checks.whole(content, "content", 0, 2**512 - 1), None)

    def select(self, which: ArrayLike) -> Components:
        """Those at these positions, or where an array of booleans is true, as NumPy would index."""
        given = _arrays.plain(which)
        if given.ndim != 1 or (given.size and given.dtype.kind not in "biu"):
            raise TypeError("select takes a list of positions, or a boolean for each component")
        count = len(self)
        if given.dtype.kind != "b":
            listed = _checks.wholes(given.tolist(), "a position", -count, count - 1)
            positions = [at % count for at in listed]
        elif len(given) == count:
            positions = np.flatnonzero(given).tolist()
        else:
            raise ValueError(f"there are {len(given)} booleans for {count} components")
        if len(set(positions)) != len(positions):
            raise ValueError("a component cannot be selected twice")
        return self._selected(positions)

    def united(self) -> _shape.Shape:
        """All of them as one shape."""
        return _shape.wrap(self._engine.united(), self._units)

    def to_array(
        self, window: Sequence[Wholes] | None = None, *, keep_values: bool = False
    ) -> Array:
        """The labels, with 0 for empty, in a window that holds them all, or `united().window`.

        With `keep_values`, the cells have the label map's own values and type instead.
        """
        if keep_values:
            values = self._labels("keep_values")
            by_number: Array = np.concatenate([np.zeros(1, values.dtype), values])
            return by_number[self.to_array(window)]
        if window is None:
            box = self.united().window
            _writing.warn_if_grown(box, self._units)
        else:
            box = as_box(window, self._engine.dimension())
        if not self:
            return self._units.as_array(np.zeros(box.sizes, np.int32))
        return self._units.as_array(label_array(_core.to_labels(self._engine, box), box.sizes))

    def write(
        self,
        path: Path,
        *,
        keep_values: bool = False,
        physical: bool = False,
        max_cells: int | None = None,
    ) -> Box | None:
        """As `Shape.write`, with the components numbered from 1.

        Those of a label map also have their label in meshes, JSON and tables. With `keep_values`,
        a file of cells holds the labels in place of the numbers, or is refused if it cannot.
        """
        where = path, self._units, physical, max_cells
        if keep_values:
            cells = self.to_array(keep_values=True)
            half = cells.dtype == np.float16
            return _writing.write(_core.write_values, *where, _arrays.valued(cells, None), half)
        labels = None if self._values is None else [_label_text(value) for value in self._values]
        return _writing.write(_core.write_components, *where, self._engine, labels)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Components):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        dimension = self._engine.dimension()
        return _restore, (dimension, list(self), self._units, self._connectivity, self._values)

    def __repr__(self) -> str:
        return f"<ndevm.Components {self._engine.dimension()}D, {len(self)} of them>"

    def _labels(self, option: str) -> Array:
        if self._values is None:
            raise ValueError(f"{option} is for Components.of_labels; a shape has no values")
        return self._values

    def _passing(
        self, content: int, count: int | None, labels: list[int] | None = None
    ) -> Components:
        limbs = [(content >> shift) % 2**64 for shift in range(0, 512, 64)]
        return self._selected(self._engine.passing(limbs, count, labels))

    def _selected(self, positions: list[int]) -> Components:
        values = None if self._values is None else self._values[positions]
        return wrap(self._engine.selected(positions), self._units, self._connectivity, values)


def wrap(
    found: _core.Components, units: Units, connectivity: str, values: Array | None = None
) -> Components:
    parts = Components.__new__(Components)
    parts._engine, parts._units = found, units
    parts._connectivity, parts._values = connectivity, values
    return parts


def _label_text(value: Any) -> str:
    """As the program writes it: whole numbers of up to 64 bits have all their digits."""
    number = value.item()
    if abs(number) <= 2**64 and number == int(number):
        return str(int(number))
    return str(np.float32(value) if value.itemsize == 2 else value)


def label_array(memory: _core.Memory, sizes: Sequence[int]) -> Array:
    """Of the type that SciPy gives for so many cells."""
    # NumPy takes any buffer, but before Python 3.12 its stubs name only a few.
    labels: Array = np.ndarray(sizes, np.int32, cast("memoryview", memory))
    return labels if labels.size < 2**31 - 2 else labels.view(np.uint32).astype(np.intp)


# Pickles name this function, so it keeps its name and its place.
def _restore(
    dimension: int, shapes: list[_shape.Shape], units: Units, joins: str, values: Array | None
) -> Components:
    found = _core.Components(dimension, [shape._engine for shape in shapes])
    return wrap(found, units, joins, values)
