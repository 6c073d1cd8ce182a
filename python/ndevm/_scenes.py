"""Operations on many shapes at once."""

from __future__ import annotations

from collections.abc import Iterable

from . import _checks, _core
from ._shape import Shape, common_units, wrap


def unite(shapes: Iterable[Shape], *, threads: int = 1) -> Shape:
    """The union of one or more shapes of one dimension."""
    listed = list(shapes)
    units = common_units(listed)
    return wrap(_core.unite([shape._engine for shape in listed], _checks.threads(threads)), units)


def collisions(
    shapes: Iterable[Shape], *, variant: str = "fast", threads: int = 1
) -> list[tuple[int, int]]:
    """The pairs i < j of shapes that overlap or touch, rising. `variant` is "fast" or "cudb"."""
    listed = list(shapes)
    common_units(listed)
    algorithm = _checks.name(variant, "variant")
    return _core.collisions(
        [shape._engine for shape in listed], algorithm, _checks.threads(threads)
    )
