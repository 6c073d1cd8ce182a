#!/usr/bin/env python3
"""Times ndevm.label beside its peers, on small arrays or on the published volumes.

Without a folder: beside OpenCV's connectedComponents, on squares of 8 to 64 cells a side. A pass
labels many different masks once each, since one mask repeated would train the branch predictor.
The two take turns, and the table has the medians. Exits with 1 if OpenCV is faster on any row.

With a folder: beside scipy.ndimage.label and the C++ call. The three take turns on the same mask,
each round in another order, and the table has the medians. Exits with 1 if the geometric means are
under 5 times SciPy's speed or over 1.1 times the C++ time.

Examples, after ./run_all.sh python:
  PYTHONPATH=build/python python3 scripts/measure_label.py
  PYTHONPATH=build/python python3 scripts/measure_label.py ~/volumes
"""

import argparse
import ctypes
import functools
import itertools
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

import ndevm

SPEC = Path(__file__).resolve().parent.parent / "experiments/specs/volumes.json"


def load_cpp_call() -> Any:
    folder = Path(ndevm.__file__).parent.parent
    build = ["cmake", "--build", str(folder.parent), "--target", "label_call"]
    subprocess.run(build, check=True, stdout=sys.stderr)
    call = ctypes.CDLL(str(folder / "liblabel_call.so")).time_label_grid
    call.argtypes = [ctypes.c_void_p] * 2 + [ctypes.c_bool] * 2 + [ctypes.c_void_p]
    call.restype = ctypes.c_int64
    return call


def time_of(label: Callable[[], object]) -> int:
    start = time.perf_counter_ns()
    result = label()
    elapsed = time.perf_counter_ns() - start
    del result  # Freeing is outside the measurement, as in the C++ call.
    return elapsed


def median_times(mask: Any, connectivity: str, rounds: int, cpp_call: Any) -> list[float]:
    """In milliseconds: the package's, SciPy's and the C++ call's."""
    full = connectivity == "full"
    ours = functools.partial(ndevm.label, mask, connectivity)
    theirs = functools.partial(ndimage.label, mask, np.ones((3, 3, 3)) if full else None)
    count = ctypes.c_size_t()
    sizes = (ctypes.c_size_t * 3)(*mask.shape)
    arguments = mask.ctypes.data, sizes, mask.flags.c_contiguous, full, ctypes.byref(count)
    timers: list[Callable[[], int]] = [
        lambda: time_of(ours),
        lambda: time_of(theirs),
        lambda: cpp_call(*arguments),
    ]

    timers[2]()
    (labels, found), (expected, wanted) = ours(), theirs()
    if not np.array_equal(labels, expected) or not found == wanted == count.value:
        sys.exit("the labels differ")
    del labels, expected

    times: list[list[int]] = [[], [], []]
    for turn in range(rounds):
        # Both of ours follow SciPy, which empties the caches, equally often.
        for which in (1, 0, 2) if turn % 2 else (1, 2, 0):
            times[which].append(timers[which]())
    return [statistics.median(own) / 1e6 for own in times]


def small_masks(kind: str, side: int) -> list[Any]:
    values = np.random.default_rng(side).random((2**19 // side**2, side, side))
    if kind == "smooth":
        filled = ndimage.gaussian_filter(values, (0, side / 8, side / 8)) < 0.5
    else:
        filled = values < float(kind.split()[1])
    return [mask.astype(np.uint8) for mask in filled]


def time_per_mask(label: Callable[..., object], masks: list[Any], joins: object) -> float:
    """Microseconds of CPU time. Freeing a result counts too, as it is much of so short a call."""
    start = time.thread_time_ns()
    for mask in masks:
        label(mask, joins)
    return (time.thread_time_ns() - start) / len(masks) / 1e3


def measure_small_arrays(connectivities: list[str], rounds: int) -> int:
    import cv2  # Only this measurement needs it.

    cv2.setNumThreads(1)

    def ours(mask: Any, connectivity: str) -> Any:
        return ndevm.label(mask, connectivity)

    def theirs(mask: Any, neighbours: int) -> Any:
        return cv2.connectedComponents(mask, None, neighbours)

    print("| Side | Mask | Connectivity | ndevm.label, µs | OpenCV, µs | Times OpenCV's speed |")
    print("|--:|---|---|--:|--:|--:|")
    ratios = []
    kinds = ["noise 0.1", "noise 0.5", "noise 0.9", "smooth"]
    for side, kind, connectivity in itertools.product([8, 16, 32, 64], kinds, connectivities):
        masks = small_masks(kind, side)
        neighbours = 4 if connectivity == "face" else 8
        for mask in masks[:32]:
            # OpenCV may number the components in another order, and counts the background.
            (labels, found), (count, expected) = ours(mask, connectivity), theirs(mask, neighbours)
            pairs = np.unique(labels * count + expected)
            if found != count - 1 or not len(pairs) == len(np.unique(labels)) == len(
                np.unique(expected)
            ):
                sys.exit("the labels differ")
        times = [
            (time_per_mask(ours, masks, connectivity), time_per_mask(theirs, masks, neighbours))
            for _ in range(rounds)
        ]
        own, other = (statistics.median(column) for column in zip(*times))
        ratios.append(other / own)
        print(f"| {side} | {kind} | {connectivity} | {own:.2f} | {other:.2f} | {other / own:.2f} |")
    print(f"| Geometric mean | | | | | {statistics.geometric_mean(ratios):.2f} |")
    print(f"| Least | | | | | {min(ratios):.2f} |")
    return int(min(ratios) < 1)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "data", type=Path, nargs="?", help="the folder of the volumes; see docs/performance.md"
    )
    parser.add_argument("--rounds", type=int, default=16)
    parser.add_argument(
        "--connectivity",
        choices=["face", "full"],
        help="by default both on small arrays, face on volumes",
    )
    parser.add_argument(
        "--order",
        choices=["C", "F"],
        default="C",
        help="of a volume. With F, only the C++ call may leave its labels in that order",
    )
    given = parser.parse_args()
    if given.rounds < 1:
        parser.error("needs at least one round")
    if given.data is None:
        return measure_small_arrays(
            [given.connectivity] if given.connectivity else ["face", "full"], given.rounds
        )
    workloads = json.loads(SPEC.read_text())["workloads"]
    workloads = [one for one in workloads if (given.data / one["files"][0]).exists()]
    if not workloads:
        parser.error("needs a folder with published volumes")
    cpp_call = load_cpp_call()

    print("| Volume | ndevm.label, ms | SciPy, ms | C++, ms | Times SciPy's speed | Over C++ |")
    print("|---|--:|--:|--:|--:|--:|")
    ratios = []
    for workload in workloads:
        # Transposed, a raw file is in C order, as numpy.fromfile and reshape would give it.
        cells = ndevm.read_grid(given.data / workload["files"][0]).array
        mask = (cells.T if given.order == "C" else cells) >= workload["threshold"]
        ours, theirs, cpp = median_times(mask, given.connectivity or "face", given.rounds, cpp_call)
        ratios.append((theirs / ours, ours / cpp))
        print(
            f"| {workload['name']} | {ours:.3f} | {theirs:.3f} | {cpp:.3f} "
            f"| {theirs / ours:.1f} | {ours / cpp:.2f} |",
            flush=True,
        )
    speed, overhead = (statistics.geometric_mean(column) for column in zip(*ratios))
    print(f"| Geometric mean | | | | {speed:.1f} | {overhead:.2f} |")
    return int(speed < 5 or overhead > 1.1)


if __name__ == "__main__":
    sys.exit(main())
