#!/usr/bin/env python3
"""Times ndevm.label beside scipy.ndimage.label and beside the C++ call, on the published volumes.

The three take turns on the same mask, each round in another order, and the table has the medians.
Exits with 1 if the geometric means are under 5 times SciPy's speed or over 1.1 times the C++ time.

Example, after ./run_all.sh python:
  PYTHONPATH=build/python python3 scripts/measure_label.py ~/volumes
"""

import argparse
import ctypes
import functools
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


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="the folder of the volumes; see docs/volumes.md")
    parser.add_argument("--rounds", type=int, default=16)
    parser.add_argument("--connectivity", choices=["face", "full"], default="face")
    parser.add_argument(
        "--order",
        choices=["C", "F"],
        default="C",
        help="of the mask. With F, only the C++ call may leave its labels in that order",
    )
    given = parser.parse_args()
    workloads = json.loads(SPEC.read_text())["workloads"]
    workloads = [one for one in workloads if (given.data / one["files"][0]).exists()]
    if not workloads or given.rounds < 1:
        parser.error("needs a folder with published volumes, and at least one round")
    cpp_call = load_cpp_call()

    print("| Volume | ndevm.label, ms | SciPy, ms | C++, ms | Times SciPy's speed | Over C++ |")
    print("|---|--:|--:|--:|--:|--:|")
    ratios = []
    for workload in workloads:
        # Transposed, a raw file is in C order, as numpy.fromfile and reshape would give it.
        cells = ndevm.read_grid(given.data / workload["files"][0]).array
        mask = (cells.T if given.order == "C" else cells) >= workload["threshold"]
        ours, theirs, cpp = median_times(mask, given.connectivity, given.rounds, cpp_call)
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
