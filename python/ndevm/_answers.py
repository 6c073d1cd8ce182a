"""The files of a call from the harness: its inputs, and the result in the form that is checked."""

from __future__ import annotations

import json
import operator
import pathlib
from typing import Any

import numpy as np

from ._checks import MAX_DIMENSION
from ._components import Components
from ._parts import Boundary, BoxGraph, Couplet, Differences, IndexLists, Section, Topology
from ._scenes import unite
from ._shape import Shape

# The key under which an operation's result goes, where that is a plain list or number.
_KEYS = {
    "collide": "pairs",
    "component_table": "components",
    "decompose": "boxes",
    "euler_grid": "euler",
    "label_boxes": "components",
    "label_each_value": "components",
    "label_grid": "components",
    "label_regions": "components",
    "label_runs": "components",
    "locate": "locations",
}


def read_input(path: str, dimension: int) -> Any:
    if path.endswith(".npy"):
        return np.load(path)
    content = json.loads(pathlib.Path(path).read_bytes())
    if "boxes" in content:
        return np.array(content["boxes"], np.int64).reshape(-1, 2, dimension)
    return Shape.from_vertices(np.array(content["vertices"], np.int64).reshape(-1, dimension))


def write_result(path: str, operation: str, result: Any, sizes: tuple[int, ...] | None) -> None:
    result = _as_checked(operation, result)
    if path.endswith(".npy") and sizes is not None:
        np.save(path, _cells(result, sizes), allow_pickle=False)
        return
    document = _plain(result)
    if not isinstance(document, dict):
        document = {_KEYS.get(operation, operation): document}
    pathlib.Path(path).write_text(json.dumps(document))


def exact(number: Any) -> int | str:
    """Digits in quotes where a JSON reader would round."""
    value = operator.index(number)
    return value if -(2**63) <= value < 2**64 else str(value)


def _as_checked(operation: str, result: Any) -> Any:
    """For the operations whose result the package and the protocol lay out differently."""
    is_pair = isinstance(result, tuple) and len(result) == 2
    if operation == "measure" and is_pair:
        return dict(zip(("content", "boundary_content"), result))
    if operation == "label_regions" and is_pair:
        return result[0]
    if operation == "label_runs" and is_pair:
        boxes, labels = result
        order = np.argsort(labels, kind="stable")
        starts = np.unique(labels[order], return_index=True)[1]
        return [Shape.from_boxes(own) for own in np.split(boxes[order], starts)[1:]]
    if operation == "locate" and isinstance(result, np.ndarray):
        return [{-1: "outside", 0: "boundary", 1: "inside"}[side] for side in result.tolist()]
    if operation == "component_table" and isinstance(result, dict) and "lo1" in result:
        return [_row(result, at) for at in range(len(result["lo1"]))]
    return result


def _row(table: dict[str, Any], at: int) -> dict[str, Any]:
    def on_axes(name: str) -> list[Any]:
        columns = (f"{name}{axis + 1}" for axis in range(MAX_DIMENSION))
        return [table[column][at] for column in columns if column in table]

    plain = ("content", "boundary_content", "extreme_vertices", "euler")
    place = {"bounds": [on_axes("lo"), on_axes("hi")], "centroid": on_axes("centroid")}
    return {name: table[name][at] for name in plain} | place


def _cells(result: Any, sizes: tuple[int, ...]) -> Any:
    grid = ((0,) * len(sizes), sizes)
    if isinstance(result, Components):
        return result.to_array(grid)
    if isinstance(result, Shape):
        # Cropping to the grid would hide cells that should not be there.
        if result.crop(grid) != result:
            raise ValueError("the result reaches past the input's grid")
        return result.to_array(grid)
    if isinstance(result, list) and all(isinstance(part, Shape) for part in result):
        if result and sum(part.content for part in result) != unite(result).content:
            raise ValueError("the components overlap")
        labels = np.zeros(sizes, np.int32)
        for number, part in enumerate(result, 1):
            labels[_cells(part, sizes)] = number
        return labels
    return np.asarray(result)


def _plain(value: Any) -> Any:
    if isinstance(value, Shape):
        return {"vertices": value.vertices.tolist()}
    if isinstance(value, Boundary):
        elements = [value.elements(k).tolist() for k in range(1, len(value.counts))]
        return {"vertices": value.vertices.tolist(), "elements": elements}
    if isinstance(value, Section):
        return {"from": value.start, "to": value.stop, **_plain(value.shape)}
    if isinstance(value, Couplet):
        return {"position": value.position, **_plain(value.shape)}
    if isinstance(value, (BoxGraph, Differences, Topology)):
        value = value._asdict()
        value.pop("labels", None)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, (np.ndarray, np.generic, IndexLists)):
        return value.tolist()
    if isinstance(value, (list, tuple, Components)):
        return [_plain(item) for item in value]
    return exact(value) if type(value) is int else value
