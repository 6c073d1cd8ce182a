"""Reading and writing, with a scan's grid and geometry."""

import json
import os
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from samples import assert_same, noise
from scipy import ndimage

import ndevm
from ndevm import Geometry, Shape

PLACE = Geometry((0.5, 1, 2), (10, 20, 30), [(0, 1, 0), (-1, 0, 0), (0, 0, 1)], "mm")
MISREAD = Path(__file__).parent.parent.parent / "cli/tests/cases/misread"
needs_the_checkout = pytest.mark.skipif(not MISREAD.exists(), reason="needs the checkout")


@pytest.mark.parametrize("ending", ["json", "csv", "npy", "nii.gz", "nrrd", "tif"])
def test_a_shape_comes_back(tmp_path: Path, ending: str) -> None:
    shape = Shape.from_array(noise(4, 5, 6))
    window = shape.write(tmp_path / f"shape.{ending}")
    assert ndevm.read(tmp_path / f"shape.{ending}") == shape
    assert window == (None if ending in ("json", "csv") else ((0, 0, 0), (4, 5, 6)))


@pytest.mark.parametrize("ending", ["nii", "nrrd"])
def test_labels_keep_the_scans_geometry(tmp_path: Path, ending: str) -> None:
    mask = np.pad(noise(4, 5, 6, density=0.2), 1)
    Shape.from_array(mask, geometry=PLACE).write(tmp_path / f"scan.{ending}")
    ndevm.read(tmp_path / f"scan.{ending}").components().write(tmp_path / f"labels.{ending}")
    grid = ndevm.read_grid(tmp_path / f"labels.{ending}")
    np.testing.assert_array_equal(grid.array, ndimage.label(mask)[0])
    assert grid.geometry and grid.palette_indices is None
    for field in ("spacing", "origin", "directions", "unit"):
        assert getattr(grid.geometry, field) == getattr(PLACE, field)


def test_physical_measures() -> None:
    shape = Shape.from_array([[1, 0, 1, 1]], geometry=Geometry((2, 3)))
    assert (shape.physical_content, shape.physical_boundary_content) == (18, 26)
    table = shape.components().table()
    assert table["physical_content"].tolist() == [6, 12]
    assert table["physical_boundary_content"].tolist() == [10, 16]
    assert shape.with_geometry(None).physical_content is None


def test_facets_in_unlike_units_are_not_added_up() -> None:
    cine = Shape.from_array(np.ones((1, 1, 1, 2)), geometry=Geometry((2, 3, 4, 5), (0, 0, 0)))
    assert (cine.physical_content, cine.physical_boundary_content) == (240, None)
    assert np.isnan(cine.components().table()["physical_boundary_content"]).all()
    assert cine.project(0).physical_boundary_content is None
    assert cine.project(3).physical_boundary_content == 52


def test_a_slice_keeps_its_spacing() -> None:
    shape = Shape.from_array(np.ones((2, 3, 4)), geometry=PLACE)
    assert shape.section_at(0, 1).geometry == Geometry((1, 2), unit="mm")
    assert shape.project(2).physical_content == 3
    assert shape.sections(1)[0].shape.physical_content == 8


def test_different_grids_are_aligned_or_refused(tmp_path: Path) -> None:
    paths = [tmp_path / "a.nrrd", tmp_path / "b.nrrd"]
    for path, x in zip(paths, (0, 2)):
        Shape.from_array(np.ones((3, 1, 1)), geometry=Geometry((1, 1, 1), (x, 0, 0))).write(path)
    with pytest.raises(ValueError, match="different grids"):
        ndevm.read(paths[0]) & ndevm.read(paths[1])
    a, b = ndevm.read_all(paths)
    assert a & b == Shape.box([2, 0, 0], [3, 1, 1])
    a, b = ndevm.read_all(paths, ignore_geometry=True)
    assert a == b


def test_fractions_need_decimals(tmp_path: Path) -> None:
    table = tmp_path / "boxes.csv"
    table.write_text("xmin,ymin,xmax,ymax\n0,0,1.5,2\n")
    with pytest.raises(ValueError, match="give decimals=1"):
        ndevm.read(table)
    shape = ndevm.read(table, decimals=2)
    assert (shape.bounds, shape.decimals) == (((0, 0), (150, 200)), 2)
    shape.write(tmp_path / "shape.json")
    assert json.loads((tmp_path / "shape.json").read_text())["vertices"][-1] == [1.5, 2]
    with pytest.raises(ValueError, match="decimals=2 and decimals=0"):
        shape | Shape(2)


def test_options(tmp_path: Path) -> None:
    raw = tmp_path / "cells.bin"
    raw.write_bytes(b"??" + np.array([0, 300, 7, 9], ">u2").tobytes())
    layout = {"sizes": (2, 2), "type": np.uint16, "big_endian": True, "header_bytes": 2}
    assert_same(ndevm.read_grid(raw, **layout).array, np.array([[0, 7], [300, 9]], np.uint16))
    nine, chosen = ndevm.read_all([(raw, {"threshold": 9}), (raw, {"labels": [7]})], **layout)
    assert ndevm.read(raw, 9, threads=2, **layout) == nine
    assert (nine.content, chosen) == (2, Shape.box([0, 1], [1, 2]))
    with pytest.warns(UserWarning, match="no cell reaches the threshold 301"):
        assert not ndevm.read(raw, 301, **layout)
    table = tmp_path / "boxes.csv"
    table.write_text("a,b,c\n5,0,2\n")
    assert ndevm.read(table, columns=["a", 3], boxes="size") == Shape.box([5], [7])
    np.savez(tmp_path / "two.npz", one=np.ones(2), half=np.array([0.7], np.float16))
    assert_same(ndevm.read_grid(tmp_path / "two.npz", array="half").array, np.array([0.7], "f2"))


@pytest.mark.parametrize(
    ("name", "options", "content"),
    [
        ("coco_bbox.csv", {"boxes": "size"}, 2400),
        ("inclusive.csv", {"boxes": "inclusive"}, 5),
        ("tesseract.tsv", {"where": {"level": 5}}, 1000),
        ("tesseract.tsv", {"where": "level=5"}, 1000),
        ("many_images.csv", {"all_rows": True}, 100),
        ("pandas_noindex.csv", {"header": True}, 8),
        ("time.nii.gz", {"frame": np.int8(2)}, 27),
    ],
)
@needs_the_checkout
def test_options_read_as_the_flags_do(name: str, options: dict[str, Any], content: int) -> None:
    assert ndevm.read(MISREAD / name, **options).content == content


@needs_the_checkout
def test_refusals_name_the_keyword() -> None:
    with pytest.raises(ValueError, match="all_rows for --all-rows"):
        ndevm.read(MISREAD / "many_images.csv")
    with pytest.raises(ValueError, match="threshold for --threshold"):
        ndevm.read(MISREAD / "ct.nii.gz")
    with pytest.raises(ValueError, match="labels for --label"):
        ndevm.read(MISREAD / "inclusive.csv", boxes="inclusive", labels=[1])
    with pytest.raises(ValueError, match="frame: must be a whole number from 1"):
        ndevm.read(MISREAD / "time.nii.gz", frame=0)


@needs_the_checkout
def test_an_image_and_its_array_are_the_same(tmp_path: Path) -> None:
    pixels = np.load(MISREAD / "square.npy")  # As Pillow reads square.png.
    image, array = ndevm.read(MISREAD / "square.png"), Shape.from_array(pixels)
    assert_same(ndevm.read_grid(MISREAD / "square.png").array, pixels)
    assert_same(image.to_array(), pixels != 0)
    assert_same(image.components().to_array(), ndimage.label(pixels)[0])
    assert_same((array - image.erode(1)).to_array(), (array - array.erode(1)).to_array())
    assert image == array == ndevm.read(MISREAD / "square.npy") and hash(image) == hash(array)
    assert image.bounds == array.transpose().bounds != array.bounds
    assert ndevm.unite([array, image]).content == 24 and image.touches(array.erode(1))
    image.write(tmp_path / "image.npy")
    assert_same(np.load(tmp_path / "image.npy") != 0, pixels != 0)
    array.write(tmp_path / "array.png")
    assert ndevm.read(tmp_path / "array.png").bounds == image.bounds
    assert pickle.loads(pickle.dumps(image)) == array
    columns = ndevm.read(MISREAD / "square.png", values_as_axis=True)
    assert {columns} == {Shape.from_array(pixels, values_as_axis=True)}


def test_a_stack_keeps_each_axis_with_its_spacing(tmp_path: Path) -> None:
    cells, place = noise(4, 5, 6), Geometry((2, 0.5, 0.25), unit="um")
    Shape.from_array(cells, geometry=place).write(tmp_path / "stack.tif")
    grid = ndevm.read_grid(tmp_path / "stack.tif")
    assert_same(grid.array != 0, cells)
    assert grid.geometry and grid.geometry.spacing == place.spacing
    assert not ndevm.read(tmp_path / "stack.tif") ^ Shape.from_array(cells, geometry=place)


@needs_the_checkout
def test_both_forms_of_a_nifti_header_are_kept(tmp_path: Path) -> None:
    ndevm.read(MISREAD / "two2.nii").write(tmp_path / "copy.nii")
    given, copy = (path.read_bytes() for path in (MISREAD / "two2.nii", tmp_path / "copy.nii"))
    assert copy[252:256] == given[252:256]
    forms = [np.frombuffer(header[256:328], "<f4") for header in (copy, given)]
    np.testing.assert_allclose(forms[0], forms[1], atol=1e-6)


def test_meshes_boxes_and_boundaries(tmp_path: Path) -> None:
    cube = Shape.box([0, 0, 0], [1, 1, 1])
    cube.write(tmp_path / "cube.stl")
    assert (tmp_path / "cube.stl").stat().st_size == 84 + 12 * 50
    cube.write_boxes(tmp_path / "boxes.json")
    assert json.loads((tmp_path / "boxes.json").read_text())["boxes"] == [[[0, 0, 0], [1, 1, 1]]]
    cube.write_boundary(tmp_path / "boundary.json", all_orders=True)
    elements = json.loads((tmp_path / "boundary.json").read_text())["elements"]
    assert list(map(len, elements)) == [12, 6]
    with pytest.raises(ValueError, match="holds 2D shapes"):
        cube.write(tmp_path / "cube.svg")


@pytest.mark.skipif("NDEVM_REFERENCE_DATA" not in os.environ, reason="needs the real volumes")
def test_a_published_volume() -> None:
    folder = Path(os.environ["NDEVM_REFERENCE_DATA"])
    volumes = json.loads((folder / "expected.json").read_text())["volumes"]
    expected = next(volume for volume in volumes if "lobster" in volume["file"])
    array = ndevm.read_grid(folder / expected["file"]).array
    shape = Shape.from_array(array, threshold=expected["threshold"])
    assert shape == ndevm.read(folder / expected["file"], expected["threshold"])
    assert (shape.content, shape.vertex_count) == (
        expected["content"],
        expected["extreme_vertices"],
    )
    mask = array >= expected["threshold"]
    assert_same(ndevm.label(mask)[0], ndimage.label(mask)[0])


def test_images_of_different_sizes_do_not_combine(tmp_path: Path) -> None:
    names = [tmp_path / "whole.png", tmp_path / "half.png"]
    for name, side in zip(names, (4, 2)):
        Shape.from_array(np.ones((side, side))).write(name)
    whole, half = map(ndevm.read, names)
    with pytest.raises(ValueError, match="ignore_geometry"):
        whole - half
    assert not whole - half.scale(2)
    whole, half = ndevm.read_all(names, ignore_geometry=True)
    assert (whole - half).content == 12
