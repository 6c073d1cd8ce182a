"""Orthogonal polytopes of 1 to 8 dimensions, in the Extreme Vertices Model.

    shape = ndevm.Shape.from_array(volume, threshold=50)
    body = shape.components().largest(1).united().fill_holes()
    labels, count = ndevm.label(volume, threshold=50)

Axes count from 0, as NumPy's do, and the cell at an index is the unit box with that low corner. Bad
input raises ValueError or TypeError. The GIL is released while the engine works, and no other
thread may write to an array that it is reading. Wherever there is `threads`, it is an upper limit
that large inputs use, and the result does not depend on it.
"""

from . import _core, insight
from ._components import Components
from ._fit import Fit, fit
from ._generators import Generator, GeneratorInfo, ParameterInfo, generators
from ._geometry import Geometry
from ._label_maps import morph_labels
from ._labelling import label, regions
from ._parts import (
    Boundary,
    BoundaryTree,
    BoxGraph,
    Couplet,
    Differences,
    IndexLists,
    Section,
    Topology,
)
from ._pictures import Picture
from ._reading import Grid, read, read_all, read_grid
from ._runs import Run, load_run
from ._scenes import collisions, unite
from ._shape import Shape
from ._units import Box
from ._variant import Answer, Unsupported, serve

__version__: str = _core.version

__all__ = [
    "Answer",
    "Boundary",
    "BoundaryTree",
    "Box",
    "BoxGraph",
    "Components",
    "Couplet",
    "Differences",
    "Fit",
    "Generator",
    "GeneratorInfo",
    "Geometry",
    "Grid",
    "IndexLists",
    "ParameterInfo",
    "Picture",
    "Run",
    "Section",
    "Shape",
    "Topology",
    "Unsupported",
    "collisions",
    "fit",
    "generators",
    "insight",
    "label",
    "load_run",
    "morph_labels",
    "read",
    "read_all",
    "read_grid",
    "regions",
    "serve",
    "unite",
]
