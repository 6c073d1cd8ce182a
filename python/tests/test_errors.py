"""Bad input raises, with a message that says what is wrong."""

import pickle
from typing import Any

import numpy as np
import pytest

import ndevm
from ndevm import Shape

NAMES: dict[str, Any] = {
    **vars(ndevm),
    "np": np,
    "pickle": pickle,
    "square": Shape.box([0, 0], [2, 2]),
    "line": Shape.box([0], [2]),
    "vast": Shape.box([-(2**63)] * 3, [2**63 - 1] * 3),
}

BAD_VALUES = {
    "label(np.array(1))": "1 to 8 dimensions, not 0",
    "Shape.from_array(np.ones([1] * 9))": "1 to 8 dimensions, not 9",
    "Shape.from_array([1], np.nan)": "NaN",
    "Shape.from_array([0.5], values_as_axis=True)": "whole",
    "Shape.from_array([1], geometry=Geometry((1, 1)))": "spacing for 1 axes",
    "label([1], 'fcae')": 'did you mean "face"',
    "label([[1]], 6)": "6",
    "label([1], threads=0)": "threads must be from 1",
    "Shape(9)": "from 1 to 8",
    "Shape.from_boxes([])": r"\(m, 2, n\)",
    "Shape.from_boxes([[[0], [1]], [[3], [2]]])": "box",
    "Shape.from_boxes([[[0], [0.5]]])": "whole numbers",
    "Shape.from_boxes([[[0], [np.nan]]])": "whole numbers",
    "Shape.from_boxes([[[0], [np.inf]]])": "64-bit",
    "Shape.from_boxes([[[0], [2**63]]])": "64-bit",
    "Shape.from_boxes([[[0], [10**30]]])": "64-bit",
    "Shape.from_boxes([[[0.0], [2**53 + 1]]])": "64-bit",
    "Shape.from_vertices([[0, 0], [1, 1]])": "odd",
    "Shape.box([1], [0])": "reversed",
    "square | line": "differ in dimension",
    "collisions([square, line])": "differ in dimension",
    "unite([])": "one",
    "square.dilate(-1)": "negative",
    "square.dilate([1, 2, 3])": "3 values for 2 axes",
    "square.translate([2**63, 0])": "offset must be from",
    "square.boundary([0, 0])": "each axis from 0 to 1 once",
    "square.boundary([0, 1], all_orders=True)": "not both",
    "square.boundary().elements(2)": "from 1 to 1",
    "square.components('full', variant='paper')": "face",
    "square.components().select([0, 0])": "twice",
    "square.components().select([1])": "from -1 to 0, not 1",
    "square.components().select(np.array([2**64 - 1], 'u8'))": "from -1 to 0",
    "square.components().select([True, True])": "2 booleans for 1",
    "square.components().to_array([(0, 0), (1, 1)])": "window",
    "square.sections(2)": "axis must be from -2 to 1",
    "square.locate([1, 2, 3])": r"\(\.\.\., 2\)",
    "square.to_array([(0,), (1,)])": "2 coordinates",
    "line.project(0)": "dimension",
    "vast.dilate(1)": "64|overflow",
    "vast.scale(2)": "64|overflow",
    "vast.to_array()": "cells|large",
    "vast.euler('edge')": "edge",
    "Geometry((1, 0))": "positive",
    "Geometry((1, 1), nifti_code=70000)": "nifti_code must be from",
    "Geometry((1, 1), time_origin=np.nan)": "finite",
    "Geometry((1, 1), directions=[(1, 0, 0), (1, 0, 0)])": "independent",
    "Generator('boxs')": 'did you mean "boxes"',
    "Generator('noise', dimension=2, extent=4, density=7)": "density",
    "fit([1, 2], [1, 2, 3])": "differ in length",
    "fit([1, 2], [1, 2])": "too few points",
    "read('no such file.json')": "no such file.json",
    "read('\\udcff.json')": r"xff\.json",
    "read('a\\0.json')": "null byte",
    "load_run('no such folder')": "no such folder",
}

BAD_TYPES = {
    "label(None)": "must hold numbers",
    "label(['a'])": "must hold numbers",
    "label(np.ma.array([1, 1], mask=[0, 1]))": "masked",
    "label([[1]], np.ones((3, 3)))": "connectivity must be",
    "Shape.from_array([1j], 1)": "complex",
    "Shape.from_array([1], '1')": "real number",
    "Shape.from_boxes([[['0'], ['1']]])": "whole numbers",
    "square.dilate(1.5)": "must be an integer",
    "square | 1": "unsupported operand",
    "np.ones(2) | square": "unsupported operand",
    "unite([square, None])": "expected a Shape",
    "Components()": "come from",
    "read('a.json', treshold=1)": "unknown option 'treshold'",
    "pickle.dumps(vars(square), 0)": "cannot be pickled",
    "read(3)": "PathLike",
    "read_all('a.json')": "list of paths",
}


@pytest.mark.parametrize("call", BAD_VALUES)
def test_bad_values(call: str) -> None:
    with pytest.raises(ValueError, match=BAD_VALUES[call]):
        eval(call, NAMES)


@pytest.mark.parametrize("call", BAD_TYPES)
def test_bad_types(call: str) -> None:
    with pytest.raises(TypeError, match=BAD_TYPES[call]):
        eval(call, NAMES)


def test_more_cells_than_memory() -> None:
    with pytest.raises((ValueError, MemoryError)):
        ndevm.label(np.broadcast_to(np.uint8(1), (2**20,) * 3))
    with pytest.raises((ValueError, MemoryError)):
        Shape.box([0] * 3, [2**20] * 3).to_array()
