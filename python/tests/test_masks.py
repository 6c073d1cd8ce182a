"""From array to array, on arrays that are large enough to keep their bits."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np
import pytest
from scipy import ndimage

from ndevm import Shape


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("sizes", [(131, 517), (37, 41, 43), (1100, 1000)])
def test_results_are_scipys(sizes: tuple[int, ...], order: Literal["C", "F"]) -> None:
    random = np.random.default_rng(1)
    one, other = (np.array(random.random(sizes) < share, order=order) for share in (0.9, 0.02))
    crowded, scattered = Shape.from_array(one), Shape.from_array(other)
    box = np.ones((3,) * len(sizes), bool)
    assert np.array_equal(scattered.dilate(1).to_array(), ndimage.binary_dilation(other, box))
    assert np.array_equal(crowded.erode(1).to_array(), ndimage.binary_erosion(one, box))
    assert np.array_equal(crowded.fill_holes().to_array(), ndimage.binary_fill_holes(one))
    assert np.array_equal((crowded - scattered).to_array(), one & ~other)
    assert np.array_equal(crowded.complement().to_array(), ~one)
    assert crowded.content == one.sum()


def test_it_is_the_value_that_its_vertices_give() -> None:
    cells = np.random.default_rng(2).random((200, 300)) < 0.5
    shape = Shape.from_array(cells)
    expected = cells.copy()
    cells[:] = False
    with ThreadPoolExecutor(4) as pool:
        counts = set(pool.map(lambda _: shape.vertex_count, range(4)))
    plain = Shape.from_vertices(shape.vertices)
    assert counts == {plain.vertex_count}
    assert np.array_equal(plain.to_array(shape.window), expected)
    assert shape == plain == pickle.loads(pickle.dumps(shape))
    assert hash(shape) == hash(plain)
    assert shape
    assert not shape - plain
