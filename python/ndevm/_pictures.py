"""Pictures, for files and for notebooks."""

from __future__ import annotations

import dataclasses

from . import _checks, _core
from ._units import Units

# A browser slows to a crawl on much larger drawings.
MAX_UNASKED_VERTICES = 200_000


@dataclasses.dataclass(frozen=True)
class Picture:
    """What `draw` gives without a path: the text of an SVG file, which a notebook shows."""

    svg: str = dataclasses.field(repr=False)

    def _repr_svg_(self) -> str:
        # A file is 800 pixels across, which is more than a cell's output should take.
        return self.svg.replace("<svg ", '<svg style="width: 480px; height: auto" ', 1)


class Drawn:
    _engine: _core.Shape | _core.Components
    _units: Units

    def draw(
        self,
        path: _checks.Path | None = None,
        *,
        show: str | None = None,
        axis: int | None = None,
        view: tuple[float, float] | None = None,
    ) -> Picture | None:
        """Draws into an .svg or .png file or, without a path, gives a picture for a notebook.

        It is flat in 1D and 2D, shaded in 3D, and a wireframe from 4D up. A shape can `show`
        "brinks", "couplets", "sections", "differences", "boundary" or "components". Slices lie
        across `axis`, and brinks run along it. Axis 0 is labelled X1. `view` is the eye's azimuth
        and elevation in degrees.
        """
        if show is None:
            show = "shape" if isinstance(self._engine, _core.Shape) else "components"
        if view is not None and len(view) != 2:
            raise ValueError("view must be an azimuth and an elevation")
        svg = _core.draw(
            self._engine,
            self._units.fields(),
            _checks.name(show, "show"),
            None if axis is None else _checks.axis(axis, self._engine.dimension()),
            None if view is None else (float(view[0]), float(view[1])),
            None if path is None else _checks.path(path),
        )
        return Picture(svg) if path is None else None

    def _repr_svg_(self) -> str | None:
        try:
            picture = self.draw() if self._engine.vertex_count() <= MAX_UNASKED_VERTICES else None
        except ValueError:
            return None  # Too large to draw, so the notebook shows the text.
        return picture._repr_svg_() if picture else None
