"""Any array goes in, and nothing is copied that need not be."""

import fractions
import gc
import pathlib
import sys
import threading
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
from samples import assert_same, noise, structure
from scipy import ndimage

import ndevm
from ndevm import Shape

TYPES = ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "g", "c8", "c16"]


def unaligned(array: Any) -> Any:
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


def in_a_record(array: Any) -> Any:
    records = np.ones(array.shape, [("pad", "u1"), ("value", array.dtype)])
    records["value"] = array
    return records["value"]


LAYOUTS: dict[str, Callable[[Any], Any]] = {
    "c": lambda array: array,
    "fortran": np.asfortranarray,
    "permuted": lambda array: array.transpose(1, 2, 0),
    "stepped": lambda array: array[::2, 1:, ::3],
    "reversed": lambda array: array[::-1, :, ::-1],
    "reversed fortran": lambda array: np.asfortranarray(array)[::-1],
    "broadcast": lambda array: np.broadcast_to(array[:, :1], array.shape),
    "column": lambda array: array[:, 2:3, 4:5],
    "swapped": lambda array: array.astype(array.dtype.newbyteorder()),
    "swapped fortran": lambda array: array.astype(array.dtype.newbyteorder(), order="F"),
    "unaligned and read-only": unaligned,
    "record": in_a_record,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_type_in_every_layout(layout: str) -> None:
    values = np.random.default_rng(1).integers(0, 4, (5, 6, 70)) * noise(5, 6, 70)
    for dtype in TYPES:
        array = LAYOUTS[layout](values.astype(dtype))
        assert_same(Shape.from_array(array).to_array(), array != 0)
        expected, count = ndimage.label(array != 0)
        labels, found = ndevm.label(array)
        assert_same(labels, expected)
        assert found == count and type(found) is int and labels.flags.c_contiguous
        if array.dtype.kind != "c":
            assert_same(Shape.from_array(array, threshold=1.5).to_array(), array >= 2)


@pytest.mark.parametrize("connectivity", ["face", "edge", "full"])
@pytest.mark.parametrize("sizes", [(90,), (9, 1), (20, 30), (7, 8, 9), (4, 5, 3, 6), (2, 3) * 3])
def test_label_is_scipys(sizes: tuple[int, ...], connectivity: str) -> None:
    for order in "CF":
        mask = noise(*sizes, density=0.6 / len(sizes)).copy(order)
        expected, count = ndimage.label(mask, structure(mask.ndim, connectivity))
        labels, found = ndevm.label(mask, connectivity=connectivity)
        assert_same(labels, expected)
        assert found == count
        assert_same(Shape.from_array(mask).components(connectivity).to_array(), expected)


def test_connectivity_by_neighbours() -> None:
    mask = noise(7, 8, 9, density=0.2)
    for neighbours, name in {6: "face", 18: "edge", 26: "full"}.items():
        assert_same(ndevm.label(mask, neighbours)[0], ndevm.label(mask, name)[0])


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4", "f8", "g", "c8"])
def test_nan_is_filled_only_where_scipy_is_the_model(dtype: str) -> None:
    array = np.array([np.nan, 0, -1, -0.0, np.inf, 0, 2], dtype)
    assert ndimage.label(array.real.astype("f8"))[0].tolist() == [1, 0, 2, 0, 3, 0, 4]
    assert ndevm.label(array)[0].tolist() == [1, 0, 2, 0, 3, 0, 4]
    assert ndevm.label(array[1:])[0].tolist() == [0, 1, 0, 2, 0, 3]
    assert Shape.from_array(array).to_array().tolist() == [0, 0, 1, 0, 1, 0, 1]
    assert ndevm.regions(array)[0].tolist() == [0, 0, 1, 0, 2, 0, 3]
    if array.dtype.kind == "f":
        assert ndevm.label(array, threshold=0)[0].tolist() == [0, 1, 0, 2, 2, 2, 2]


def test_thresholds_are_exact() -> None:
    large = np.array([2**64 - 2, 2**64 - 1], np.uint64)
    assert Shape.from_array(large, 2**64 - 1) == Shape.box([1], [2])
    assert Shape.from_array(large, large[1]) == Shape.box([1], [2])
    assert not Shape.from_array(large, 10**30)
    assert Shape.from_array(np.array([0, 255], np.uint8), -1).content == 2
    for dtype in ("f2", "f4", "f8"):
        array = np.array([0, 0.7, 0.1, 60000], dtype)
        assert Shape.from_array(array, 0.7).content == 2
        assert Shape.from_array(array, 0.1).content == 3
        assert Shape.from_array(array, 1e-10).content == 3
        assert Shape.from_array(array, 1e6).content == 0
        assert Shape.from_array(array, -1e6).content == 4


def test_thresholds_keep_their_own_precision() -> None:
    tenths = np.arange(1, 10, dtype=np.longdouble) / 10
    assert [Shape.from_array(tenths, limit).content for limit in tenths] == [*range(9, 0, -1)]
    large = np.array([2**63, 2**63 + 1], np.uint64)
    limit: Any = fractions.Fraction(2**63 + 1)
    assert Shape.from_array(large, limit) == Shape.box([1], [2])


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", "g"])
def test_infinite_thresholds(dtype: str) -> None:
    array = np.array([-np.inf, 65504, np.inf], dtype)
    contents = [Shape.from_array(array, limit).content for limit in (-np.inf, -1e6, np.inf)]
    assert contents == [3, 2, 1]


def test_true_is_one_whatever_its_byte() -> None:
    mask = np.array([255, 1, 0, 2], np.uint8).view(np.bool_)
    assert ndevm.label(mask, each_label=True)[0].tolist() == [1, 1, 0, 2]
    assert Shape.from_array(mask, values_as_axis=True).content == 3
    assert [Shape.from_array(mask, limit).content for limit in (0, 1, 1.5)] == [4, 3, 0]


@pytest.mark.parametrize("sizes", [(0,), (0, 3), (4, 0, 2)])
def test_empty_arrays(sizes: tuple[int, ...]) -> None:
    array = np.zeros(sizes)
    labels, count = ndevm.label(array)
    assert (labels.shape, labels.dtype, count) == (sizes, np.dtype("i4"), 0)
    shape = Shape.from_array(array)
    assert shape == Shape(len(sizes))
    assert shape.to_array().shape == shape.components().to_array().shape == sizes
    assert len(shape.components().table()["content"]) == len(ndevm.regions(array)[1]["lo1"]) == 0


def test_memory_maps_and_lists(tmp_path: pathlib.Path) -> None:
    mask = noise(9, 10)
    np.save(tmp_path / "mask.npy", mask)
    assert Shape.from_array(np.load(tmp_path / "mask.npy", "r")) == Shape.from_array(mask.tolist())


def test_label_maps() -> None:
    array = np.array([[1, 1, 2, 0], [0, 3, 2, 1]], ">i2")
    labels, count = ndevm.label(array, each_label=True)
    assert (labels.tolist(), count) == ([[1, 1, 2, 0], [0, 3, 2, 4]], 4)
    parts = ndevm.Components.of_labels(np.asfortranarray(array))
    assert_same(parts.to_array(), labels)
    assert parts.table()["label"].tolist() == [1, 2, 3, 1]
    assert parts.at_least(2).table()["label"].tolist() == [1, 2]
    assert parts.united() == Shape.from_array(array)


def test_values_as_axis() -> None:
    for dtype in ("u1", "f2"):
        shape = Shape.from_array(np.array([2, 0, 1], dtype), values_as_axis=True)
        assert shape.to_array().tolist() == [[1, 1], [0, 0], [1, 0]]


@pytest.mark.parametrize("layout", ["c", "fortran", "reversed", "swapped"])
@pytest.mark.parametrize("dtype", ["?", "u2", "f4"])
def test_numpy_copies_nothing(layout: str, dtype: str) -> None:
    array = LAYOUTS[layout](np.ones((64, 64, 64), dtype))
    tracemalloc.start()
    labels, _ = ndevm.label(array)
    mask = Shape.from_array(array).to_array()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < array.size / 2
    assert labels.all() and mask.all()


def test_results_outlive_their_source_and_can_be_changed() -> None:
    shape = Shape.box([0, 0], [2, 1])
    vertices, cells, edges = shape.vertices, shape.to_array(), shape.boundary().elements(1)
    cells[0] = False
    assert shape.to_array().all()
    with pytest.raises(ValueError, match="read-only"):
        vertices[0] = 9
    del shape
    gc.collect()
    assert vertices.tolist() == [[0, 0], [0, 1], [2, 0], [2, 1]]
    assert sorted(edges.indices) == [0, 1, 2, 3]


def test_other_threads_run_meanwhile() -> None:
    mask = noise(64, 64, 64)
    shape = Shape.from_array(mask)
    calls: list[Callable[[], object]] = [
        lambda: ndevm.label(mask),
        lambda: Shape.from_array(mask),
        shape.components,
        shape.boundary,
    ]
    interval = sys.getswitchinterval()
    # So long that a waiting thread gets the GIL only if a call gives it up.
    sys.setswitchinterval(1000)
    try:
        for call in calls:
            go, ran = threading.Event(), threading.Event()
            other = threading.Thread(target=lambda go=go, ran=ran: go.wait() and ran.set())
            other.start()
            go.set()
            # On a busy machine, the other thread may wait long for a core.
            deadline = time.monotonic() + 10
            while not ran.is_set() and time.monotonic() < deadline:
                call()
            assert ran.is_set()
            other.join()
    finally:
        sys.setswitchinterval(interval)
