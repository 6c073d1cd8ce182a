#!/usr/bin/env python3
"""Times the work on label maps with 10 labels and with 10,000, on the same cells.

Run it with the package on PYTHONPATH. Prints the best of several runs, in ms of processor time.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import ndevm

SIDE = 1000
Task = Callable[[Any], object]


def layouts() -> dict[str, Any]:
    """Numbers for the cells, or -1 for empty ones. But for tiles, labels span most of the grid."""
    random = np.random.default_rng(0)
    y, x = np.mgrid[:SIDE, :SIDE]
    depth = np.minimum(np.minimum(x, y), SIDE - 1 - np.maximum(x, y))
    tile = y // 10 * 100 + x // 10
    # A grid of this size has room for 125 nested rings. The other labels lie between them.
    rings = np.where(depth % 4 == 0, depth // 4 * 79, random.integers(10_000, size=x.shape))
    layouts = {
        "tiles": tile,
        "scattered blocks": random.integers(10_000, size=(200, 200))[y // 5, x // 5],
        "scattered cells": random.integers(10_000, size=x.shape),
    }
    holes = (x % 5 == 2) & (y % 5 == 2)
    found = {name: np.where(holes, -1, cells) for name, cells in layouts.items()}
    return found | {"nested rings": np.where(depth % 2 == 0, rings, -1)}


def morph(operation: str, radius: "int | None") -> Task:
    return lambda cells: ndevm.morph_labels(cells, operation, radius)


def largest(cells: Any) -> object:
    return ndevm.Components.of_labels(cells).largest(1, per_label=True).to_array(keep_values=True)


def seconds(task: Task, cells: Any) -> float:
    start = time.process_time()
    task(cells)
    return time.process_time() - start


def main() -> None:
    tasks = {name: morph(name, 2) for name in ("dilate", "erode", "open", "close")}
    tasks |= {"fill_holes": morph("fill_holes", None), "largest": largest}
    for layout, numbers in layouts().items():
        maps = [np.where(numbers < 0, 0, numbers % n + 1).astype(np.int32) for n in (10, 10_000)]
        for name, task in tasks.items():
            few, many = np.min([[seconds(task, cells) for cells in maps] for _ in range(3)], axis=0)
            print(f"{layout:18}{name:12}{1e3 * few:8.1f}{1e3 * many:8.1f}{many / few:6.2f}x")


if __name__ == "__main__":
    main()
