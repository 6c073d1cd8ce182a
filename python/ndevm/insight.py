"""How the engine goes about its work. Nothing here changes a result."""

from __future__ import annotations

from typing import NamedTuple

from . import _checks, _core, _shape

__all__ = [
    "PaperWork",
    "boundary_work",
    "combine_work",
    "components_work",
    "supported_vector_paths",
    "take_paths",
    "use_vector_path",
    "vector_path",
]


class PaperWork(NamedTuple):
    """Steps of the "paper" and "hashed" variants: vertices merged, and IndexOf's comparisons."""

    merged_vertices: int
    linear_comparisons: int
    hashed_comparisons: int


def take_paths() -> list[str]:
    """Which of "dense", "dense_ranks", "planar" and "sparse" were taken since the last call."""
    return _core.take_paths()


def supported_vector_paths() -> list[str]:
    """The sets of instructions that this processor can run, from "portable" to the best."""
    return _core.supported_vector_paths()


def vector_path() -> str:
    """The set of instructions in use."""
    return _core.vector_path()


def use_vector_path(name: str) -> None:
    """Chooses a set of instructions for the whole process."""
    _core.use_vector_path(_checks.name(name, "the vector path"))


def boundary_work(
    shape: _shape.Shape, order: _checks.Wholes | None = None, *, all_orders: bool = False
) -> PaperWork:
    """The work of `shape.boundary`."""
    _shape.lined_up([shape])
    axes = _checks.order(order, shape.dimension, all_orders)
    return PaperWork(*_core.boundary_work(shape._engine, axes, bool(all_orders)))


def components_work(shape: _shape.Shape) -> PaperWork:
    """The work of `shape.components`."""
    _shape.lined_up([shape])
    return PaperWork(*_core.components_work(shape._engine))


def combine_work(left: _shape.Shape, operation: str, right: _shape.Shape) -> PaperWork:
    """The work of `left.combine(operation, right)`."""
    (first, second), _ = _shape.lined_up([left, right])
    name = _checks.name(operation, "operation")
    return PaperWork(*_core.combine_work(first, name, second))
