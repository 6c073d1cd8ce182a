"""Operations on many shapes at once."""

from __future__ import annotations

from collections.abc import Iterable

from . import _checks, _core
from ._shape import Shape, lined_up, wrap


def unite(shapes: Iterable[Shape], *, threads: int = 1) -> Shape:
    """The union of one or more shapes of one dimension."""
    operands, units = lined_up(list(shapes))
    return wrap(_core.unite(operands, _checks.threads(threads)), units)


def collisions(
    shapes: Iterable[Shape], *, variant: str = "fast", threads: int = 1
) -> list[tuple[int, int]]:
    """The pairs i < j of shapes that overlap or touch, rising. `variant` is "fast" or "cudb"."""
    operands, _ = lined_up(list(shapes))
    return _core.collisions(operands, _checks.name(variant, "variant"), _checks.threads(threads))
