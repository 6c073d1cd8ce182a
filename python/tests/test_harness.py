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

SERVED = """
import ndevm

def answer(first, *others, operation, order=None):
    print("noise on standard output")
    if operation == "label_grid":
        return ndevm.label(first)
    if operation == "union_boxes":
        return ndevm.Answer(ndevm.Shape.from_boxes(first), counters={"boxes_read": len(first)})
    if operation == "xor":
        return ndevm.Shape.from_array(first) ^ ndevm.Shape.from_array(others[0])
    if operation == "union":
        return first & others[0]
    if operation == "intersection":
        raise ndevm.Unsupported("not today")
    if operation == "collide":
        return ndevm.collisions([first, *others])
    if operation == "boundary":
        return first.boundary(order)
    if operation == "content":
        return first.content
    return getattr(first, operation)()

ndevm.serve(answer)
"""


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


def test_generators_draw_what_a_spec_does(tmp_path: Path, program: Any) -> None:
    spec, out = spec_in(tmp_path, [{"operation": "xor"}]), tmp_path / "shape.json"
    program("generate", spec, "--workload", "w", "--index", 2, "--operand", 1, "-o", out)
    assert ndevm.read(out) == ndevm.Generator("boxes", **BOXES).shape(2, seed=5, operand=1)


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
    }
    command = {"variant": "served", "command": [sys.executable, "-B", "served.py"]}
    algorithms = [{"operation": name, **command, **more} for name, more in operations.items()]
    spec = spec_in(tmp_path, algorithms, samples=1)
    program("run", spec, "--out", tmp_path / "run", "--no-report", status=1)
    samples = ndevm.load_run(tmp_path / "run").samples
    expected = dict.fromkeys(operations, "ok") | {"union": "wrong", "intersection": "skipped"}
    assert dict(zip(samples["operation"], samples["status"])) == expected
    assert 5 <= np.nanmax(samples["boxes_read"]) <= 20
    assert '"checked"' not in (tmp_path / "run/samples.jsonl").read_text()
