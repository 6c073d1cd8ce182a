"""SciPy's labelling as a checked variant. See docs/python.md."""

from typing import Any

from scipy import ndimage

import ndevm


def label(mask: Any, connectivity: str) -> Any:
    reach = mask.ndim if connectivity == "full" else 1
    return ndimage.label(mask, ndimage.generate_binary_structure(mask.ndim, reach))


ndevm.serve(label)
