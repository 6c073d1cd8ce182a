#!/usr/bin/env python3
"""Times the planner's choice beside every path that it could have taken, on a seeded grid.

The grid has every operation that chooses a path, on families of shapes in 2 to 7 dimensions, with
a hundred to a few hundred thousand vertices. Times are of the thread's CPU clock, and the
planner's own time includes choosing. Exits with 1 unless it is within 1.25 times the best path in
95% of the cases, and never past 2 times. A run takes about a minute.

The seed draws the sizes as well as the shapes. The planner's costs were fitted on other seeds than
the default one, by fit_planner.py.

Example, after ./run_all.sh build:
  python3 scripts/measure_planner.py
"""

import argparse
import json
import math
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Case = dict[str, Any]

WORKS = [
    "unite_boxes",
    "boolean",
    "morphology",
    "holes",
    "content",
    "boundary_content",
    "moments",
    "patches",
    "contact",
    "components",
    "runs",
    "boundary",
    "differences",
    "shadow",
    "locate",
]
DIMENSIONS = {
    "boxes": (2, 3, 4, 5, 6, 7),
    "scatter": (2, 3, 4, 5),
    "uneven": (2, 3, 4),
    "clusters": (2, 3),
    "noise": (2, 3, 4, 5),
    "blobs": (2, 3, 4),
    "checkerboard": (2, 3),
    "wires": (2,),
    "turned_wires": (2,),
    "comb": (2, 3),
    "spiral": (2,),
    "staircase": (2, 3),
    "diagonal": (2, 3, 4),
    "rods": (3,),
}
# Each range of vertices gives a case. Work on a vertex grows with the dimension, so the sizes fall.
SIZES = ((100, 1000), (1000, 8000), (8000, 50_000))
LARGE = (100_000, 400_000)


def between(draw: random.Random, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return low * math.pow(high / low, draw.random())


def generator_for(family: str, n: int, vertices: float, draw: random.Random) -> tuple[str, Case]:
    """The generator and its parameters, for shapes of roughly so many vertices."""
    count = max(3, round(vertices / 2**n))

    def boxes(side: float, coverage: float) -> Case:
        longest = round(2 * side)
        extent = max(longest + 1, round(side * (count / coverage) ** (1 / n)))
        return {"count": count, "side": [1, longest], "extent": extent}

    def extent(cells: float) -> int:
        return max(4, round(math.pow(cells, 1 / n)))

    if family == "boxes":
        return "boxes", boxes(between(draw, 2, 1000 ** (2 / n)), 0.3)
    if family == "scatter":
        return "boxes", boxes(between(draw, 1, 4), between(draw, 1e-5, 1e-2))
    if family == "uneven":
        return "boxes", boxes(between(draw, 1, 6), 0.3) | {"uneven": round(between(draw, 2, 100))}
    if family == "clusters":
        one = boxes(between(draw, 2, 10), 1.5)
        spread = one["extent"]
        return "clusters", one | {"spread": spread, "extent": round(spread * between(draw, 2, 40))}
    if family == "noise":
        density = between(draw, 0.001, 0.5)
        return "noise", {"density": density, "extent": extent(vertices / min(0.5, density * 2**n))}
    if family == "blobs":
        radius = round(between(draw, 1, 24 / n))
        side = max(2 * radius + 2, extent(4 * vertices * radius))
        return "blobs", {"density": 0.4, "radius": radius, "extent": side}
    if family == "checkerboard":
        side = round(between(draw, 1, 12))
        return "checkerboard", {"side": side, "extent": side * extent(vertices)}
    if family.endswith("wires"):
        return "wires", {"count": count, "direction": 1 if family == "wires" else 2}
    return family, {"count": count}


def grid(seed: int) -> Iterator[Case]:
    draw = random.Random(seed)
    for work in WORKS:
        for family, dimensions in DIMENSIONS.items():
            for n in dimensions:
                is_large = n == 2 and draw.random() < 0.15
                for low, high in (
                    *SIZES[: 3 if n < 5 else 2 if n < 7 else 1],
                    *([LARGE] if is_large else []),
                ):
                    vertices = between(draw, low, high)
                    name, parameters = generator_for(family, n, vertices, draw)
                    yield {
                        "work": work,
                        "family": family,
                        "generator": name,
                        "parameters": parameters | {"dimension": n},
                        "seed": draw.getrandbits(32),
                        "radius": round(between(draw, 1, 10)),
                        "points": round(vertices * between(draw, 0.01, 2)) + 1,
                    }


def measure(build: Path, cases: list[Case]) -> list[Case]:
    """The cases in which the planner had a say, with their `times`."""
    run = subprocess.run(
        [build / "engine/time_paths"],
        input="".join(json.dumps(case) + "\n" for case in cases),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return [json.loads(line) for line in run.stdout.splitlines()]


def loss(case: Case) -> float:
    return float(case["times"]["planned"] / min(case["times"].values()))


def report(cases: list[Case]) -> bool:
    """Prints the losses, and returns whether they meet the target."""
    for case in sorted(cases, key=loss, reverse=True)[:10]:
        best = min(case["times"], key=case["times"].get)
        print(
            f"{loss(case):5.2f}  {case['work']}: {case['chosen']} for {best}, on"
            f" {case['generator']} {json.dumps(case['parameters'])}"
        )
    print(f"\n{'work':18}{'cases':>6}{'within 1.25':>13}{'worst':>7}")
    for work in (*WORKS, "all"):
        if losses := [loss(case) for case in cases if work in (case["work"], "all")]:
            share = sum(each <= 1.25 for each in losses) / len(losses)
            print(f"{work:18}{len(losses):6}{share:13.1%}{max(losses):7.2f}")
    return share >= 0.95 and max(losses) <= 2


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--build", type=Path, default=Path(__file__).resolve().parent.parent / "build"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", nargs="+", choices=WORKS, default=WORKS, help="only these")
    parser.add_argument("--save", type=Path, help="a file for every case's times, as JSON")
    arguments = parser.parse_args()
    build = ["cmake", "--build", str(arguments.build), "--target", "time_paths"]
    subprocess.run(build, check=True, stdout=sys.stderr)
    wanted = [case for case in grid(arguments.seed) if case["work"] in arguments.work]
    cases = measure(arguments.build, wanted)
    if arguments.save:
        arguments.save.write_text(json.dumps(cases))
    if unplanned := set(arguments.work) - {case["work"] for case in cases}:
        sys.exit(f"the planner was never asked about: {', '.join(sorted(unplanned))}")
    return 0 if report(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
