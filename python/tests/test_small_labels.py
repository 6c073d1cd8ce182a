"""Small arrays take a short way to their labels, which must not show."""

from typing import Any

import numpy as np
import pytest
from samples import assert_same, noise, structure
from scipy import ndimage

import ndevm


@pytest.mark.parametrize("dtype", ["?", "i1", "u2", ">i2", "i4", "u8", "f2", "f4"])
@pytest.mark.parametrize("sizes", [(1, 1), (8, 8), (16, 64), (64, 64), (5, 6, 7), (90, 92)])
def test_labels_are_scipys(sizes: tuple[int, ...], dtype: str) -> None:
    mask = noise(*sizes, density=0.5)
    # Empty floats are -0.0.
    cells = (mask * -128.0).astype(np.int64 if "u" in dtype else np.float64).astype(dtype)
    for connectivity in ("face", "edge", "full"):
        for given, plain in ((cells, mask), (cells.T, mask.T), (cells[::-2], mask[::-2])):
            expected, count = ndimage.label(plain, structure(mask.ndim, connectivity))
            labels, found = ndevm.label(given, connectivity)
            assert_same(labels, expected)
            assert (found, type(found)) == (count, int)
            assert labels.flags.writeable and labels.flags.c_contiguous


@pytest.mark.parametrize(
    "options",
    [
        {"connectivity": 6},
        {"connectivity": 2**70},
        {"connectivity": True},
        {"connectivity": 4.0},
        {"connectivity": "face\0"},
        {"threads": 1.0},
        {"threads": 0},
    ],
)
def test_errors_are_those_of_large_arrays(options: dict[str, Any]) -> None:
    errors = []
    for side in (8, 200):
        with pytest.raises((TypeError, ValueError)) as raised:
            ndevm.label(np.ones((side, side), np.uint8), **options)
        errors.append(repr(raised.value))
    assert errors[0] == errors[1]


@pytest.mark.parametrize("dtype", ["M8[s]", "O", "S1"])
def test_cells_must_be_numbers(dtype: str) -> None:
    with pytest.raises(TypeError, match="must hold numbers"):
        ndevm.label(np.zeros((3, 3), dtype))
