"""The results of taking a shape apart."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np

from . import _checks, _core
from ._arrays import Array, view

if TYPE_CHECKING:
    from ._shape import Shape


class IndexLists(Sequence[Array]):
    """Many lists of indices, stored flat: list i is `indices[offsets[i]:offsets[i + 1]]`."""

    def __init__(self, indices: Array, offsets: Array) -> None:
        self.indices = indices
        self.offsets = offsets

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @overload
    def __getitem__(self, position: int) -> Array: ...
    @overload
    def __getitem__(self, position: slice) -> list[Array]: ...
    def __getitem__(self, position: int | slice) -> Array | list[Array]:
        if isinstance(position, slice):
            return [self[at] for at in range(len(self))[position]]
        at = range(len(self))[operator.index(position)]
        return self.indices[self.offsets[at] : self.offsets[at + 1]]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IndexLists):
            return NotImplemented
        return np.array_equal(self.offsets, other.offsets) and np.array_equal(
            self.indices, other.indices
        )

    def __repr__(self) -> str:
        return f"<ndevm.IndexLists of {len(self)} lists>"

    def tolist(self) -> list[list[int]]:
        """As Python's own lists."""
        indices, offsets = self.indices.tolist(), self.offsets.tolist()
        return [indices[start:stop] for start, stop in zip(offsets, offsets[1:])]


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Boundary:
    """Distinct vertices, edges, faces and so on. Their order is the variant's own.

    Attributes:
        vertices: an array of shape (m, n).
    """

    vertices: Array
    _elements: list[IndexLists]

    @property
    def counts(self) -> list[int]:
        """How many vertices, edges, faces and so on: n numbers."""
        return [len(self.vertices), *map(len, self._elements)]

    def elements(self, k: int) -> IndexLists:
        """Those of dimension k, from 1 to n - 1. Each lists the indices of its extreme vertices."""
        return self._elements[_checks.whole(k, "k", 1, len(self._elements)) - 1]

    def __repr__(self) -> str:
        return f"<ndevm.Boundary with counts {self.counts}>"


class BoundaryTree(NamedTuple):
    """A boundary with its structure.

    `children[k - 1][i]` indexes the elements that bound element i of dimension k. `outward` has a
    row for each facet: the axis of its outward normal, and +1 or -1.
    """

    boundary: Boundary
    children: list[IndexLists]
    outward: Array


class BoxGraph(NamedTuple):
    """Boxes as an array of shape (m, 2, n), the neighbours of each, and its component, from 0."""

    boxes: Array
    neighbours: IndexLists
    labels: Array


class Couplet(NamedTuple):
    """Where a shape changes along an axis: the XOR of the sections on either side."""

    position: int
    shape: Shape


class Section(NamedTuple):
    """What a shape is between two consecutive couplets. It is empty in a gap."""

    start: int
    stop: int
    shape: Shape


class Differences(NamedTuple):
    """A couplet by direction: `forward` faces the positive side, and `backward` the negative."""

    position: int
    forward: Shape
    backward: Shape


class Topology(NamedTuple):
    """`cavities` are holes in 2D and gaps in 1D. `tunnels`, the genus, is None outside 3D."""

    euler: int
    components: int
    cavities: int
    tunnels: int | None


def lists_of(flat: tuple[_core.Memory, _core.Memory]) -> IndexLists:
    return IndexLists(view(flat[0], np.uint32), view(flat[1], np.int64))


def boxes_of(memory: _core.Memory, dimension: int) -> Array:
    return view(memory, np.int64).reshape(-1, 2, dimension)


def boundary_of(flat: _core._FlatBoundary, dimension: int) -> Boundary:
    vertices, elements = flat
    return Boundary(view(vertices, np.int64).reshape(-1, dimension), list(map(lists_of, elements)))
