"""Generators, fits, stored runs and served functions, against the program."""

import csv
import json
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ndevm

BOXES: dict[str, Any] = {"dimension": 3, "extent": 8, "count": [5, 20], "side": [1, 3]}

SMALL: dict[str, Any] = {
    **{"dimension": 3, "extent": 30, "count": 4, "side": 2, "spread": 9, "density": 0.4},
    **{"labels": 8, "size": 6},
}

SERVED = """
import ndevm
from ndevm import Shape

def answer(first, *others, operation, order=None, axis=None, by=None, threshold=None):
    print("noise on standard output")
    if operation == "intersection":
        raise ndevm.Unsupported("not today")
    return {
        "label_grid": lambda: ndevm.label(first, threshold=threshold),
        "label_regions": lambda: ndevm.regions(first),
        "union_boxes": lambda: ndevm.Answer(
            Shape.from_boxes(first), counters={"boxes_read": len(first)}
        ),
        "xor": lambda: Shape.from_array(first) ^ Shape.from_array(others[0]),
        "union": lambda: first & others[0],
        "collide": lambda: ndevm.collisions([first, *others]),
        "boundary": lambda: first.boundary(order),
        "content": lambda: first.content,
        "centroid": lambda: first.centroid,
        "compactness": lambda: first.compactness,
        "measure": lambda: (first.content, first.boundary_content),
        "component_table": lambda: first.components().table(),
        "locate": lambda: first.locate(first.vertices + 1),
        "dilate": lambda: first.dilate(by),
        "project": lambda: first.project(axis),
    }.get(operation, lambda: getattr(first, operation)(*others))()

ndevm.serve(answer)
"""
COMMAND = {"variant": "served", "command": [sys.executable, "-B", "served.py"]}


def spec_in(folder: Path, algorithms: list[dict[str, Any]], **workload: Any) -> Path:
    workloads = [{"name": "w", "generator": "boxes", "samples": 3, **BOXES, **workload}]
    spec = {"seed": 5, "repetitions": 2, "workloads": workloads, "algorithms": algorithms}
    (folder / "spec.json").write_text(json.dumps(spec))
    return folder / "spec.json"


def test_generators() -> None:
    assert ndevm.generators()["blobs"].parameters["radius"].default == 4
    noise = ndevm.Generator("noise", dimension=2, extent=np.int64(9), density=0.5)
    assert noise.raw(3).shape == noise.shape(3).to_array().shape == (9, 9)
    assert noise.scene(3) == [noise.shape(3)] != [noise.shape(3, seed=2)]
    assert pickle.loads(pickle.dumps(noise)).shape(3) == noise.shape(3)
    scattered = ndevm.Generator("scattered", count=4, extent=40, size=6, dimension=2)
    assert len(scattered.scene()) == 4 and ndevm.unite(scattered.scene()) == scattered.shape()


@pytest.mark.parametrize("name", ndevm.generators())
def test_generators_draw_what_a_spec_does(name: str, tmp_path: Path, program: Any) -> None:
    known = ndevm.generators()[name].parameters
    small = {key: value for key, value in SMALL.items() if key in known}
    if name == "wires":
        small["dimension"] = 2
    workloads = [{"name": "w", "generator": name, "samples": 3, **small}]
    spec, out = tmp_path / "spec.json", tmp_path / "shape.json"
    spec.write_text(json.dumps({"workloads": workloads, "algorithms": [{"operation": "xor"}]}))
    draw = "--seed", 5, "--index", 2, "--operand", 1
    program("generate", spec, "--workload", "w", *draw, "-o", out)
    generator = ndevm.Generator(name, **small)
    assert ndevm.read(out) == generator.shape(2, seed=5, operand=1)
    assert ndevm.read(out) == ndevm.unite(generator.scene(2, seed=5, operand=1))


def test_a_label_map_has_its_labels() -> None:
    labels = ndevm.Generator("label_map", dimension=2, extent=20, labels=4).raw()
    assert (labels.shape, labels.dtype) == ((20, 20), np.dtype("u2"))
    assert np.unique(labels).tolist() == [1, 2, 3, 4]


def test_fit() -> None:
    x = np.arange(10)
    found = ndevm.fit(x[::-1], 3 * x[::-1] ** 1.5)
    assert found == pytest.approx((3, 1.5, 1.5, 1.5, 1, 9, 1, 1.5))


def test_a_run_has_the_columns_of_its_csv(tmp_path: Path, program: Any) -> None:
    algorithms = [{"operation": "boundary", "variant": name} for name in ("fast", "paper")]
    program("run", spec_in(tmp_path, algorithms), "--out", tmp_path / "run")
    run = ndevm.load_run(tmp_path / "run")
    with (tmp_path / "run/samples.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6 and list(run.samples) == list(rows[0])
    for name, column in run.samples.items():
        cells = [row[name] for row in rows]
        if name == "times_ns":
            assert column.tolist() == [list(map(float, cell.split())) for cell in cells]
        elif column.dtype == object:
            assert column.tolist() == cells
        else:
            np.testing.assert_array_equal(column, [float(cell or "nan") for cell in cells])
    assert run.samples["extreme_vertices"].dtype == np.int64
    assert run.manifest["spec"]["seed"] == 5 and run.manifest["version"] == ndevm.__version__
    assert run.summary and len(run.summary["fits"]) == 2


def test_served_functions_are_checked(tmp_path: Path, program: Any) -> None:
    (tmp_path / "served.py").write_text(SERVED)
    operations: dict[str, dict[str, Any]] = {
        "xor": {"input": "mask"},
        "boundary": {"options": {"order": [2, 3, 1]}},
        **{name: {} for name in ("label_grid", "union_boxes", "union", "intersection", "collide")},
        **{name: {} for name in ("content", "components", "decompose", "box_graph")},
        **{name: {} for name in ("sections", "couplets", "differences")},
        **{name: {} for name in ("centroid", "compactness", "measure", "component_table")},
        **{name: {} for name in ("locate", "label_regions", "label_runs", "touches")},
        **{name: {} for name in ("euler", "topology")},
        "dilate": {"options": {"by": 2}},
        "project": {"options": {"axis": 2}},
    }
    algorithms = [{"operation": name, **COMMAND, **more} for name, more in operations.items()]
    spec = spec_in(tmp_path, algorithms, samples=1)
    program("run", spec, "--out", tmp_path / "run", "--no-report", status=1)
    samples = ndevm.load_run(tmp_path / "run").samples
    expected = dict.fromkeys(operations, "ok") | {"union": "wrong", "intersection": "skipped"}
    assert dict(zip(samples["operation"], samples["status"])) == expected
    assert 5 <= np.nanmax(samples["boxes_read"]) <= 20
    assert '"checked"' not in (tmp_path / "run/samples.jsonl").read_text()


def test_a_served_function_gets_the_threshold_and_may_find_nothing(
    tmp_path: Path, program: Any
) -> None:
    (tmp_path / "served.py").write_text(SERVED)
    np.save(tmp_path / "grey.npy", np.array([[9, 1, 9], [0, 0, 0]], np.uint8))
    files = [{"file": "grey.npy", "threshold": limit} for limit in (5, 10)]
    algorithms = [{"operation": name, **COMMAND} for name in ("centroid", "label_runs")]
    algorithms.append({"operation": "label_grid", "input": "grid", **COMMAND})
    workloads = [{"name": "w", "generator": "files", "files": files}]
    spec = tmp_path / "spec.json"
    spec.write_text(json.dumps({"workloads": workloads, "algorithms": algorithms}))
    program("run", spec, "--out", tmp_path / "run", "--no-report")
    assert ndevm.load_run(tmp_path / "run").samples["status"].tolist() == ["ok"] * 6
