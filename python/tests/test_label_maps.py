"""Label maps keep their values: against SciPy label by label, and through the program's files."""

import json
import pathlib
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
from scipy import ndimage

import ndevm

Program = Callable[..., Any]
OPERATIONS = ["dilate", "erode", "open", "close", "fill_holes"]
LABELS: dict[str, list[Any]] = {
    "uint8": [1, 7, 255],
    "int16": [-300, -1, 41],
    "int64": [-(2**63), 2**63 - 2, 2**63 - 1],
    "uint64": [3, 2**64 - 2, 2**64 - 1],
    "float16": [-2.5, 2**-20, 0.1],
    "float32": [-0.1, 0.1, 1e30],
    "float64": [-np.inf, 0.1, 0.1 + 2**-56],
}


def label_map(seed: int, sizes: tuple[int, ...], dtype: str = "int16") -> Any:
    """Hollow boxes that cross and nest, and specks."""
    random = np.random.default_rng(seed)
    values = np.array([0, *LABELS[dtype]], dtype)
    cells = np.zeros(sizes, dtype)
    for _ in range(6):
        ends = [sorted(random.integers(0, size + 1, 2).tolist()) for size in sizes]
        box = np.zeros(sizes, bool)
        box[tuple(slice(low, high) for low, high in ends)] = True
        if random.random() < 0.7:
            box &= ~ndimage.binary_erosion(box)
        cells[box] = random.choice(values[1:])
    specks = random.random(sizes) < 0.04
    cells[specks] = random.choice(values, specks.sum())
    return cells


def by_scipy(cells: Any, operation: str, radius: list[int]) -> Any:
    box = np.ones([2 * half + 1 for half in radius], bool)
    margin = max(radius) + 1
    apply = {
        "dilate": lambda mask: ndimage.binary_dilation(mask, box),
        "erode": lambda mask: ndimage.binary_erosion(mask, box),
        "open": lambda mask: ndimage.binary_opening(mask, box),
        "close": lambda mask: ndimage.binary_closing(mask, box),
        "fill_holes": ndimage.binary_fill_holes,
    }[operation]
    result = np.zeros_like(cells)
    for label in np.unique(cells[cells != 0])[::-1]:
        mask = apply(np.pad(cells == label, margin))[(slice(margin, -margin),) * cells.ndim]
        result[mask & ((cells == 0) | (cells == label))] = label
    return result


def largest_of_each(cells: Any) -> Any:
    result = np.zeros_like(cells)
    for label in np.unique(cells[cells != 0]):
        numbers, _ = ndimage.label(cells == label)
        result[numbers == 1 + np.bincount(numbers.ravel())[1:].argmax()] = label
    return result


def assert_same(found: Any, expected: Any) -> None:
    assert found.dtype == expected.dtype
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("sizes", [(40,), (21, 70), (9, 11, 10), (5, 6, 5, 6)])
def test_morphology_agrees_with_scipy(operation: str, sizes: tuple[int, ...]) -> None:
    for seed, dtype in enumerate(LABELS):
        cells = label_map(seed, sizes, dtype)
        cells = [cells, cells.T, cells[::-1]][seed % 3]
        radius = [(seed + axis) % (6 - len(sizes)) for axis in range(len(sizes))]
        found = ndevm.morph_labels(cells, operation, None if operation == "fill_holes" else radius)
        assert_same(found, by_scipy(cells, operation, radius))


def test_holes_go_to_the_lowest_of_the_labels_around_them() -> None:
    y, x = np.abs(np.mgrid[-40:41, -40:41])
    for seed in range(8):
        random = np.random.default_rng(seed)
        # Diamonds are walls that touch only at corners, so other labels can pass through them.
        cells = (random.permutation(81) * (random.random(81) < 0.5))[x + y]
        cells[(np.maximum(x, y) == 9 + seed) & (cells == 0)] = 1
        assert_same(ndevm.morph_labels(cells, "fill_holes"), by_scipy(cells, "fill_holes", [0]))


def test_odd_arguments() -> None:
    row = np.array([[2, 0, np.nan, 2, 0, 1]], ">f8")
    assert ndevm.morph_labels(row, "close", 2**62).tolist() == [[2, 2, 2, 2, 0, 1]]
    assert ndevm.morph_labels(row, "dilate", 1, threshold=2).tolist() == [[2, 2, 2, 2, 2, 0]]
    assert_same(ndevm.morph_labels(np.eye(2, dtype=bool), "dilate", 1), np.ones((2, 2), bool))
    assert ndevm.morph_labels(np.zeros((0, 3)), "erode", 1).shape == (0, 3)
    for operation, radius in [("complement", 1), ("erode", None), ("erode", -1), ("fill_holes", 1)]:
        with pytest.raises(ValueError, match=r"operation|radius|negative"):
            ndevm.morph_labels(row, operation, radius)
    with pytest.raises(ValueError, match="no values"):
        ndevm.Shape.from_array(row).components().to_array(keep_values=True)


@pytest.mark.parametrize("dtype", LABELS)
def test_values_survive_every_file(program: Program, tmp_path: pathlib.Path, dtype: str) -> None:
    cells = label_map(3, (9, 11, 10), dtype)
    expected = largest_of_each(cells)
    parts = ndevm.Components.of_labels(cells).largest(1, per_label=True)
    assert_same(parts.to_array(keep_values=True), expected)
    parts.write(tmp_path / "own.npy", keep_values=True)
    assert_same(np.load(tmp_path / "own.npy"), expected)
    source, back = tmp_path / "in.npy", tmp_path / "back.npy"
    np.save(source, np.asfortranarray(cells))
    for ending in ["npy", "nii.gz", "nrrd", "tif"]:
        out = tmp_path / f"out.{ending}"
        program("components", source, "--per-label", "--largest", 1, "--keep-values", "-o", out)
        program("components", out, "--each-label", "--keep-values", "-o", back)
        widened = dtype == "float16" and ending != "npy"
        assert_same(np.load(back), expected.astype(np.float32) if widened else expected)


def test_program_morphs_each_label(program: Program, tmp_path: pathlib.Path) -> None:
    cells = label_map(5, (30, 20))
    source, out = tmp_path / "in.npy", tmp_path / "out.npy"
    np.save(source, cells)
    for operation in OPERATIONS:
        by = [] if operation == "fill_holes" else ["--by", "2,1"]
        program("morph", operation.replace("_", "-"), source, *by, "--each-label", "-o", out)
        assert_same(np.load(out), by_scipy(cells, operation, [2, 1]))
    program("morph", "dilate", source, "--by", 1, "--each-label", "--label=41,-1", "-o", out)
    grown = by_scipy(cells * (cells != -300), "dilate", [1, 1])
    assert_same(np.load(out), np.where(cells == -300, cells, grown))
    assert "overlap" in program("morph", "complement", source, "--each-label", status=2).stderr


def test_scaling_and_geometry_stay(program: Program, tmp_path: pathlib.Path) -> None:
    nibabel = pytest.importorskip("nibabel")
    stored = np.full((6, 3, 2), 10, np.int16)
    stored[0, 0, 0], stored[2, 0, 0], stored[3, 0, 0] = 2, 4, 6
    image = nibabel.Nifti1Image(stored, np.diag([-2.0, 3, 4, 1]))
    image.header.set_slope_inter(-0.5, 5)
    source, out = tmp_path / "in.nii", tmp_path / "out.nii"
    nibabel.save(image, source)
    program("components", source, "--largest", 1, "--keep-values", "-o", out)
    found = nibabel.load(out)
    assert (found.dataobj.slope, found.dataobj.inter, found.get_data_dtype()) == (-0.5, 5, np.int16)
    assert_same(found.affine, image.affine)
    assert found.get_fdata()[:, 0, 0].tolist() == [0, 0, 3, 2, 0, 0]
    program("morph", "dilate", source, "--by", 1, "--each-label", "-o", out)
    assert nibabel.load(out).get_fdata()[:, 0, 0].tolist() == [4, 3, 3, 2, 2, 0]
    refused = program("components", source, "--keep-values", "-o", tmp_path / "o.npy", status=2)
    assert "slope" in refused.stderr


def test_images_keep_indices_or_refuse(program: Program, tmp_path: pathlib.Path) -> None:
    pillow = pytest.importorskip("PIL.Image")
    cells = label_map(1, (12, 17), "uint8")
    image = pillow.fromarray(cells, "P")
    image.putpalette([255 - index for index in range(256) for _ in range(3)])
    image.save(tmp_path / "in.png")
    out = tmp_path / "out.png"
    # As without the flag, it is in doubt whether white or index 0 is empty.
    program("components", tmp_path / "in.png", "--keep-values", "-o", out, status=2)
    program("components", tmp_path / "in.png", "--each-label", "--keep-values", "-o", out)
    assert_same(np.asarray(pillow.open(out)), cells)
    assert pillow.open(out).getpalette() == image.getpalette()
    np.save(tmp_path / "in.npy", np.array([[0, -3]]))
    for name, cause in [("no.png", "not -3"), ("no.json", "file of cells")]:
        done = program(
            "components", tmp_path / "in.npy", "--keep-values", "-o", tmp_path / name, status=2
        )
        assert cause in done.stderr
        assert not (tmp_path / name).exists()


def test_parts_are_named_by_label(program: Program, tmp_path: pathlib.Path) -> None:
    def written(values: list[Any], ending: str, dimension: int = 3) -> bytes:
        cells = np.array(values, ndmin=dimension)
        np.save(tmp_path / "in.npy", cells)
        out, own = tmp_path / f"out.{ending}", tmp_path / f"own.{ending}"
        program("morph", "erode", tmp_path / "in.npy", "--by", 0, "--each-label", "-o", own)
        program("components", tmp_path / "in.npy", "--each-label", "-o", out)
        assert own.read_bytes() == out.read_bytes()
        ndevm.Components.of_labels(cells).write(own)
        assert own.read_bytes() == out.read_bytes()
        return out.read_bytes()

    wide = [-7, 2**63 - 1]
    names = [line for line in written(wide, "obj").decode().splitlines() if line[0] == "o"]
    assert names == ["o label_-7_component_1", f"o label_{wide[1]}_component_2"]
    assert [part["label"] for part in json.loads(written(wide, "json"))["components"]] == wide
    features = json.loads(written([0.1, np.inf], "geojson", 2))["features"]
    assert [feature["properties"]["label"] for feature in features] == [0.1, "inf"]
    assert written(wide, "csv").decode().endswith(f",2,{wide[1]}\n")
    assert ndevm.read(tmp_path / "out.csv").content == 2
    for last, kind, dtype in [(-9, b"int", "<i4"), (2**40, b"double", "<f8")]:
        mesh = written([3, last], "ply")
        assert b"property " + kind + b" label\n" in mesh
        assert mesh.endswith(np.array(last, dtype).tobytes())
    with pytest.raises(ValueError, match="PLY has no type"):
        ndevm.Components.of_labels([[wide]]).write(tmp_path / "no.ply")
