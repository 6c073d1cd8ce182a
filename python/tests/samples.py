"""Arrays and comparisons that several tests use."""

from typing import Any

import numpy as np
from scipy import ndimage


def noise(*sizes: int, density: float = 0.4, seed: int = 1) -> Any:
    return np.random.default_rng(seed).random(sizes) < density


def structure(dimension: int, connectivity: str) -> Any:
    reach = {"face": 1, "edge": 2, "full": dimension}[connectivity]
    return ndimage.generate_binary_structure(dimension, reach)


def assert_same(found: Any, expected: Any) -> None:
    assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
    np.testing.assert_array_equal(found, expected)
