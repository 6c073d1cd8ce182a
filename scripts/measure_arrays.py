#!/usr/bin/env python3
"""Times dilation, erosion and filling holes beside OpenCV, from array to array, on one thread.

Each row takes several masks of one kind in rotation, so that neither side can learn an input. The
two sides take turns at a pass over them, and the table has the medians. Every result is
first checked to be equal. Exits with 1 unless each row reaches its target.

Example, after ./run_all.sh python:
  PYTHONPATH=build/python python3 scripts/measure_arrays.py
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

import ndevm

Mask = NDArray[Any]
Change = Callable[[Mask], Mask]

# The generators' parameters, as in the peers spec.
KINDS: dict[str, tuple[str, dict[str, Any]]] = {
    "noise, 0.3": ("noise", {"density": 0.3}),
    "noise, 0.5": ("noise", {"density": 0.5}),
    "smooth, 4": ("blobs", {"density": 0.5, "radius": 4}),
    "smooth, 16": ("blobs", {"density": 0.5, "radius": 16}),
}


class Job(NamedTuple):
    name: str
    ours: Change
    theirs: Change
    target: float


def morphology(name: str, radius: int, target: float) -> Job:
    box = np.ones((2 * radius + 1,) * 2, np.uint8)
    our_step, their_step = getattr(ndevm.Shape, name), getattr(cv2, name)
    return Job(
        f"{name} by {radius}",
        lambda mask: our_step(ndevm.Shape.from_array(mask), radius).to_array(),
        lambda mask: their_step(mask, box, borderType=cv2.BORDER_CONSTANT, borderValue=0),
        target,
    )


def flood_holes(mask: Mask) -> Mask:
    """Floods from an empty frame. What the flood leaves is the mask and its holes."""
    framed = cv2.copyMakeBorder(mask, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    cv2.floodFill(framed, None, (0, 0), 2, flags=4)
    filled: Mask = framed[1:-1, 1:-1] != 2
    return filled


JOBS = [
    *(morphology(name, 1, 1.2) for name in ("dilate", "erode")),
    *(morphology(name, 10, 2) for name in ("dilate", "erode")),
    Job(
        "fill holes",
        lambda mask: ndevm.Shape.from_array(mask).fill_holes().to_array(),
        flood_holes,
        1.2,
    ),
]


def time_of(change: Change, mask: Mask) -> int:
    start = time.perf_counter_ns()
    change(mask)
    return time.perf_counter_ns() - start


def median_times(job: Job, masks: Sequence[Mask], rounds: int) -> tuple[float, float]:
    """In milliseconds: ours and OpenCV's."""
    for mask in masks:
        if not np.array_equal(job.ours(mask), job.theirs(mask)):
            sys.exit(f"{job.name}: the results differ")
    ours: list[int] = []
    theirs: list[int] = []
    for _ in range(rounds):
        for change, times in (job.ours, ours), (job.theirs, theirs):
            times.extend(time_of(change, mask) for mask in masks)
    return statistics.median(ours) / 1e6, statistics.median(theirs) / 1e6


def draw_masks(kind: str, size: int, count: int) -> list[Mask]:
    name, parameters = KINDS[kind]
    generator = ndevm.Generator(name, dimension=2, extent=size, **parameters)
    return [np.array(generator.raw(index), np.uint8, order="C") for index in range(count)]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--size", type=int, default=2048, help="the side of a mask")
    parser.add_argument("--masks", type=int, default=4, help="how many of each kind")
    parser.add_argument("--rounds", type=int, default=5, help="passes over the masks, each side")
    given = parser.parse_args()
    if min(given.size, given.masks, given.rounds) < 1:
        parser.error("the size, the masks and the rounds must be at least 1")
    cv2.setNumThreads(1)

    print(f"| Masks | Work | ndevm, ms | OpenCV {cv2.__version__}, ms | Times its speed | Target |")
    print("|---|---|--:|--:|--:|--:|")
    missed = False
    for kind in KINDS:
        masks = draw_masks(kind, given.size, given.masks)
        for job in JOBS:
            ours, theirs = median_times(job, masks, given.rounds)
            falls_short = theirs / ours < job.target
            missed |= falls_short
            print(
                f"| {kind} | {job.name} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.2f} "
                f"| {job.target}{', missed' if falls_short else ''} |",
                flush=True,
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
