"""SciPy and scikit-image as outside variants, with "input": "grid". See docs/performance.md."""

import json
import sys
import time
from typing import Any

import numpy as np
from scipy import ndimage
from skimage import measure


class Unsupported(Exception):
    """The sample is skipped."""


class Case:
    """One request. The arrays have the fastest axis last, which is what both libraries prefer."""

    def __init__(self, request: dict[str, Any]) -> None:
        grid = np.load(request["inputs"][0])
        self.turned: bool = not grid.flags.c_contiguous
        self.cells = grid.T if self.turned else grid
        self.threshold = request.get("threshold")
        self.options = request["options"]

    def mask(self) -> Any:
        if self.threshold is not None:
            return self.cells >= self.threshold
        return np.abs(self.cells) > 0 if self.cells.dtype.kind == "f" else self.cells != 0

    def box(self) -> list[int]:
        by = self.options["by"]
        if len(by) not in (1, self.cells.ndim):
            raise Unsupported("`by` is for another dimension")
        radii = by * self.cells.ndim if len(by) == 1 else by
        return [2 * radius + 1 for radius in (radii[::-1] if self.turned else radii)]

    def reach(self) -> int:
        """On how many axes two joined cells may differ."""
        axes: int = self.cells.ndim
        return {"face": 1, "edge": min(2, axes), "full": axes}[self.options["connectivity"]]


def dilate(case: Case) -> Any:
    return ndimage.maximum_filter(case.mask().view(np.uint8), case.box(), mode="constant")


def erode(case: Case) -> Any:
    return ndimage.minimum_filter(case.mask().view(np.uint8), case.box(), mode="constant")


def fill_holes(case: Case) -> Any:
    return ndimage.binary_fill_holes(case.mask())


def euler(case: Case) -> Any:
    if case.cells.ndim not in (2, 3):
        raise Unsupported("scikit-image has the Euler number in two and three dimensions")
    return {"euler": int(measure.euler_number(case.mask(), case.reach()))}


def label_each_value(case: Case) -> Any:
    if case.cells.ndim > 3 or case.cells.dtype.kind == "f":
        raise Unsupported("scikit-image labels whole values in up to three dimensions")
    if case.threshold is None:
        return measure.label(case.cells, connectivity=case.reach())
    if case.threshold <= 0:
        raise Unsupported("scikit-image keeps the value 0 for the background")
    return measure.label(case.cells * case.mask(), connectivity=case.reach())


OPERATIONS = {
    "dilate_grid": dilate,
    "erode_grid": erode,
    "fill_holes_grid": fill_holes,
    "euler_grid": euler,
    "label_each_value": label_each_value,
}


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["operation"] not in OPERATIONS:
        raise Unsupported(f"this program has no {request['operation']}")
    case = Case(request)
    start = time.perf_counter_ns()
    result = OPERATIONS[request["operation"]](case)
    elapsed = time.perf_counter_ns() - start

    if isinstance(result, dict):
        with open(request["output"], "w", encoding="utf-8") as file:
            json.dump(result, file)
    else:
        np.save(request["output"], result.T if case.turned else result)
    return {"time_ns": elapsed}


def main() -> None:
    for line in sys.stdin:
        try:
            reply = answer(json.loads(line))
        except Unsupported as why:
            reply = {"unsupported": str(why)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
