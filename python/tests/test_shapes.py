"""Shapes and their operations, against NumPy, SciPy and known answers."""

import copy
import pickle

import numpy as np
import pytest
from samples import assert_same, noise, structure
from scipy import ndimage

import ndevm
from ndevm import Shape

CUBE = Shape.box([0, 0, 0], [1, 1, 1])


def test_measures() -> None:
    shape = Shape.from_boxes([[[0, 0], [2, 1]], [[1, 0], [4, 1]], [[9, 9], [9, 12]]])
    assert shape.vertices.tolist() == [[0, 0], [0, 1], [4, 0], [4, 1]]
    assert (shape.content, shape.boundary_content, shape.centroid) == (4, 10, (2, 0.5))
    assert (shape.bounds, shape.compactness) == (((0, 0), (4, 1)), 0.75)
    empty = Shape(2)
    assert (empty.content, empty.bounds, empty.centroid, empty.compactness) == (0, None, None, None)
    assert empty.vertices.shape == (0, 2) and empty.to_array().shape == (0, 0)
    assert empty == Shape.from_boxes(np.empty((0, 2, 2))) == empty.complement()


def test_contents_are_exact_python_integers() -> None:
    shape = Shape.box([-(2**63)] * 8, [2**63 - 1] * 8)
    assert type(shape.content) is int and shape.content == (2**64 - 1) ** 8
    assert shape.boundary_content == 16 * (2**64 - 1) ** 7
    parts = shape.components()
    assert parts.table()["content"].tolist() == [shape.content]
    assert (len(parts.at_least(shape.content)), len(parts.at_least(shape.content + 1))) == (1, 0)
    assert Shape.box([-1], [2**63 - 1]).components().table()["content"].tolist() == [2**63]


def test_booleans() -> None:
    left, right = noise(6, 7, 8), noise(6, 7, 8, seed=2)
    a, b = Shape.from_array(left), Shape.from_array(right)
    assert_same((a | b).to_array(), left | right)
    assert_same((a & b).to_array(), left & right)
    assert_same((a - b).to_array(), left & ~right)
    assert_same((a ^ b).to_array(), left ^ right)
    assert_same(a.complement().to_array(), ~left)
    assert a.combine("difference", b, variant="paper") == a - b
    assert ndevm.unite(iter([a, b, CUBE])) == a | b | CUBE


@pytest.mark.parametrize("radius", [1, (2, 0, 1)])
def test_morphology(radius: "int | tuple[int, ...]") -> None:
    box = np.ones(2 * np.broadcast_to(radius, 3) + 1)
    sparse, dense = noise(9, 10, 11, density=0.02), noise(9, 10, 11, density=0.97)
    few, many = Shape.from_array(sparse), Shape.from_array(dense)
    assert_same(few.dilate(radius).to_array(), ndimage.binary_dilation(sparse, box))
    assert_same(many.erode(radius).to_array(), ndimage.binary_erosion(dense, box))
    assert_same(many.opening(radius).to_array(), ndimage.binary_opening(dense, box))
    assert_same(many.fill_holes().to_array(), ndimage.binary_fill_holes(dense))
    closed = ndimage.binary_closing(np.pad(sparse, 2), box)[2:-2, 2:-2, 2:-2]
    assert_same(few.closing(radius).to_array(), closed)


def test_only_a_grid_clips() -> None:
    cells = Shape.from_array(np.ones((2, 2)))
    assert cells.dilate(1) == cells
    grown = cells.dilate(1, clip=False)
    assert grown == Shape.box([0, 0], [2, 2]).dilate(1) == Shape.box([-1, -1], [3, 3])
    with pytest.warns(UserWarning, match=r"covers \(-1, -1\) to \(3, 3\)"):
        assert grown.to_array().shape == (4, 4)
    assert grown.to_array([(2, 2), (4, 3)]).tolist() == [[True], [False]]


def test_topology() -> None:
    ring = Shape.box([0, 0, 0], [3, 3, 1]) - CUBE.translate([1, 1, 0])
    assert ring.topology() == (0, 1, 0, 1)
    corners = Shape.from_array(np.eye(2))
    assert (corners.euler(), corners.euler("full")) == (2, 1)
    assert corners.topology("full") == ndevm.Topology(1, 1, 0, None)


def test_modelling_follows_numpy() -> None:
    mask = noise(4, 5, 6, density=0.1)
    shape = Shape.from_array(mask)
    assert_same(shape.transpose([1, 2, 0]).to_array(), mask.transpose(1, 2, 0))
    assert_same(shape.transpose().to_array(), mask.T)
    assert_same(shape.project(1).to_array(), mask.any(1))
    assert_same(shape.section_at(-1, 2).to_array(), mask[..., 2])
    assert_same(shape.scale([2, 1, 3]).to_array(), mask.repeat(2, 0).repeat(3, 2))
    assert_same(shape.extrude(0, 2).to_array(), np.stack([mask, mask], -1))
    assert shape.reflect(0).translate([4, 0, 0]) == Shape.from_array(mask[::-1])
    assert shape.crop([(0, 0, 0), (2, 3, 4)]) == Shape.from_array(mask[:2, :3, :4])


def test_contacts() -> None:
    square = Shape.box([0, 0], [2, 2])
    assert square.locate([[1, 1], [2, 1], [3, 1]]).tolist() == [1, 0, -1]
    assert square.locate([1, 1]) == 1
    scene = [square, square.translate([5, 0]), square.translate([2, 2])]
    assert ndevm.collisions(scene) == ndevm.collisions(scene, variant="cudb") == [(0, 2)]
    assert square.touches(scene[2]) and not square.touches(scene[1])
    assert ndevm.collisions([]) == []


@pytest.mark.parametrize("connectivity", ["face", "full"])
def test_table_of_components(connectivity: str) -> None:
    mask = noise(8, 9, 10, density=0.15)
    labels, count = ndimage.label(mask, structure(3, connectivity))
    numbers = np.arange(1, count + 1)
    parts = Shape.from_array(mask).components(connectivity)
    found, quick = ndevm.regions(mask, connectivity)
    assert_same(found, labels)
    centres = np.array(ndimage.center_of_mass(mask, labels, numbers)) + 0.5
    for table in (parts.table(), quick):
        assert_same(table["component"], numbers)
        assert_same(table["content"], np.bincount(labels.ravel())[1:])
        for axis in range(3):
            spans = [box[axis] for box in ndimage.find_objects(labels)]
            assert table[f"lo{axis + 1}"].tolist() == [span.start for span in spans]
            assert table[f"hi{axis + 1}"].tolist() == [span.stop for span in spans]
            np.testing.assert_allclose(table[f"centroid{axis + 1}"], centres[:, axis])
    table = parts.table()
    assert table["boundary_content"].tolist() == [part.boundary_content for part in parts]
    assert table["extreme_vertices"].tolist() == [len(part.vertices) for part in parts]
    assert table["euler"].tolist() == [part.euler(connectivity) for part in parts]
    assert_same(np.isnan(table["compactness"]), table["content"] == 1)


def test_components_are_a_sequence() -> None:
    shape = Shape.from_array([1, 0, 1, 1, 1, 0, 1, 1])
    parts = shape.components()
    assert [part.content for part in parts] == [1, 3, 2]
    assert parts[-1] == Shape.box([6], [8]) and parts[-1] in parts
    assert parts[1:] == parts.largest(2) == parts.at_least(2) == parts.select([False, True, True])
    assert parts.select([2, 0]).to_array().tolist() == [2, 0, 0, 0, 0, 0, 1, 1]
    assert parts[::-1].united() == shape and not parts.select([]).united()
    for variant in ("paper", "oudb", "cudb"):
        assert shape.components(variant=variant) == parts
    boxes, labels = shape.label_runs()
    assert (boxes.ravel().tolist(), labels.tolist()) == ([0, 1, 2, 5, 6, 8], [0, 1, 2])
    with pytest.raises(IndexError):
        parts[3]


def test_boundary() -> None:
    for variant in ("fast", "paper", "hashed"):
        assert CUBE.boundary(variant=variant).counts == [8, 4, 2]
        assert CUBE.boundary(all_orders=True, variant=variant).counts == [8, 12, 6]
    found = CUBE.boundary([2, 0, 1])
    assert [len(set(found.vertices[face][:, 2])) for face in found.elements(2)] == [1, 1]
    tree = CUBE.boundary_tree(all_orders=True)
    assert [len(edges) for edges in tree.children[1]] == [4] * 6
    for face, (axis, sign) in zip(tree.boundary.elements(2), tree.outward):
        assert set(tree.boundary.vertices[face][:, axis]) == {int(sign > 0)}
    assert pickle.loads(pickle.dumps(found)).elements(1) == found.elements(1)


def test_boxes_and_slices() -> None:
    step = Shape.from_array([[1, 1], [1, 0]])
    assert step.decompose().tolist() == [[[0, 0], [1, 2]], [[1, 0], [2, 1]]]
    assert step.decompose("oudb", [1, 0]).tolist() == [[[0, 0], [2, 1]], [[0, 1], [1, 2]]]
    graph = step.box_graph()
    assert (graph.neighbours.tolist(), graph.labels.tolist()) == ([[1], [0]], [0, 0])
    assert Shape.from_boxes(graph.boxes) == step
    both, low, high = Shape.box([0], [2]), Shape.box([0], [1]), Shape.box([1], [2])
    assert step.sections() == [(0, 1, both), (1, 2, low)]
    assert step.couplets() == [(0, both), (1, high), (2, low)]
    assert step.differences() == [(0, Shape(1), both), (1, high, Shape(1)), (2, low, Shape(1))]
    assert step.brinks(1).tolist() == [[[0, 0], [0, 2]], [[1, 1], [1, 2]], [[2, 0], [2, 1]]]


def test_as_a_python_value() -> None:
    shape = Shape.from_array([[1, 0, 0]], geometry=ndevm.Geometry((2, 3)))
    same = Shape.from_vertices([[1, 1], [0, 0], [1, 0], [0, 1]])
    assert shape == same and len({shape, same, Shape(2), Shape(3)}) == 3
    assert shape != CUBE and shape != "shape" and shape and not Shape(2)
    for twin in (pickle.loads(pickle.dumps(shape)), copy.deepcopy(shape)):
        assert (twin, twin.to_array().shape, twin.physical_content) == (shape, (1, 3), 6)
    assert pickle.loads(pickle.dumps(Shape(4))) == Shape(4)
    parts = shape.components()
    assert pickle.loads(pickle.dumps(parts)).to_array().tolist() == [[1, 0, 0]]
    assert repr(shape) == "<ndevm.Shape 2D, 4 extreme vertices, from (0, 0) to (1, 1)>"
    assert repr(Shape(3)) == "<ndevm.Shape 3D, empty>"


def test_insight() -> None:
    insight = ndevm.insight
    best = insight.vector_path()
    insight.use_vector_path("portable")
    assert insight.vector_path() == insight.supported_vector_paths()[0] == "portable"
    insight.use_vector_path(best)
    shape = Shape.from_array(noise(6, 6, 6))
    insight.take_paths()
    shape.components()
    assert (insight.take_paths(), insight.take_paths()) == (["dense"], [])
    assert insight.boundary_work(shape).linear_comparisons > 0
    assert insight.components_work(shape).linear_comparisons == 0
    assert insight.combine_work(shape, "union", CUBE).merged_vertices > 0
