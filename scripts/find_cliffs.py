#!/usr/bin/env python3
"""Searches dimension, connectivity and family of shapes for the highest cost a vertex.

The first round draws cases at random. Each later one varies the costliest so far. The cost is a
call's time over its input and output sizes together. Every round is an ordinary spec and run folder
under --out, so `ndevm replay` and `ndevm generate` repeat any case. The seed fixes the first round;
later ones follow the times. Exits with 1 if a case failed or passed the limits.

Example: find_cliffs.py build/ndevm --out results/cliffs --seed 2
"""

import argparse
import json
import math
import random
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

# Each family's lowest dimension.
GENERAL_FAMILIES = {
    "sparse": 1,
    "overlapping": 1,
    "dense": 1,
    "uneven": 1,
    "clusters": 1,
    "noise": 1,
    "checkerboard": 1,
    "diagonal": 1,
    "comb": 2,
    "spiral": 2,
    "staircase": 2,
    "bars": 2,
    "rods": 3,
}
# These overlap or enclose one another far more than random boxes do.
CROWDED_FAMILIES = {"front": 2, "fronts": 2, "nested": 1, "swept": 1, "rings": 2, "wires": 2}
FAMILIES = GENERAL_FAMILIES | CROWDED_FAMILIES
CONNECTIVITIES = {
    "components": ["face", "edge", "full"],
    "label_runs": ["face", "edge", "full"],
    "component_table": ["face", "edge", "full"],
    "euler": ["face", "full"],
    "topology": ["face", "full"],
}
PLAIN = "union intersection boundary measure centroid decompose dilate erode fill_holes project"
GENERAL_OPERATIONS = [*CONNECTIVITIES, *PLAIN.split()]
OPERATIONS = [*GENERAL_OPERATIONS, "union_boxes", "collide"]
# Below this, a call's fixed cost would pass for a cost a vertex.
LEAST_SIZE = 256


@dataclass(frozen=True)
class Case:
    family: str
    dimension: int
    # Roughly, the corners of all boxes or the cells of the grid.
    size: int
    operation: str
    connectivity: str

    def workload(self) -> dict[str, Any]:
        n = self.dimension
        count = max(2, self.size >> n)
        side = max(2, round(math.pow(self.size, 1 / n)))
        boxes = {"generator": "boxes", "count": count}
        mixed = {**boxes, "extent": 2 * side, "side": [1, max(2, side // 4)]}
        # A point of a front has about n! vertices, which soon passes the corners of its box.
        front = {"generator": "front", "count": max(2, self.size // math.factorial(n))}
        named: dict[str, dict[str, Any]] = {
            "sparse": {**boxes, "extent": 10**6, "coverage": 0.3},
            "overlapping": {**boxes, "extent": 10**6, "coverage": 2},
            "dense": mixed,
            "uneven": {**mixed, "uneven": 2**30},
            "clusters": {
                **boxes,
                "generator": "clusters",
                "extent": 10**9,
                "spread": 10**5,
                "coverage": 0.5,
            },
            "noise": {"generator": "noise", "extent": side, "density": 0.3},
            "checkerboard": {"generator": "checkerboard", "extent": side},
            "front": front,
            "fronts": {**front, "fronts": 3, "depth": 0.05, "mirrored": 1},
        }
        return {
            "dimension": n,
            **named.get(self.family, {"generator": self.family, "count": count}),
        }

    def algorithm(self) -> dict[str, Any]:
        options = {"connectivity": self.connectivity} if self.connectivity else {}
        return {"operation": self.operation, "options": options}


@dataclass(frozen=True)
class Finding:
    case: Case
    # Nanoseconds a vertex; infinite for a failure.
    cost: float
    status: str
    size: int
    path: str
    place: str


def dimensions(family: str) -> tuple[int, int]:
    return FAMILIES[family], 2 if family == "wires" else 8


def drawn(
    chance: random.Random, families: dict[str, int], operations: list[str], largest: int
) -> Case:
    family = chance.choice(list(families))
    operation = chance.choice(operations)
    return Case(
        family,
        chance.randint(*dimensions(family)),
        round(math.exp(chance.uniform(math.log(2 * LEAST_SIZE), math.log(largest)))),
        operation,
        chance.choice(CONNECTIVITIES.get(operation, [""])),
    )


def varied(case: Case, chance: random.Random, operations: list[str], largest: int) -> Case:
    other = drawn(chance, FAMILIES, operations, largest)
    near = chance.choice(
        [
            replace(case, family=other.family),
            replace(case, dimension=case.dimension + chance.choice([-1, 1])),
            replace(case, size=other.size),
            replace(case, operation=other.operation, connectivity=other.connectivity),
        ]
    )
    lowest, highest = dimensions(near.family)
    return replace(near, dimension=min(max(near.dimension, lowest), highest))


def fresh_cases(chance: random.Random, arguments: argparse.Namespace) -> list[Case]:
    """--cases of the general families, and a third as many of the crowded ones."""
    groups = [
        (GENERAL_FAMILIES, GENERAL_OPERATIONS, arguments.cases),
        (CROWDED_FAMILIES, OPERATIONS, math.ceil(arguments.cases / 3)),
    ]
    return [
        drawn(chance, families, arguments.operation or operations, arguments.largest)
        for families, operations, count in groups
        for _ in range(count)
    ]


def measure(cases: list[Case], folder: Path, arguments: argparse.Namespace) -> list[Finding]:
    names = {f"case-{number}": case for number, case in enumerate(cases)}
    spec = {
        "name": "cliffs",
        "seed": arguments.seed,
        "repetitions": 1,
        "limits": {"seconds": arguments.seconds, "memory_mb": arguments.memory_mb},
        "workloads": [{"name": name, **case.workload()} for name, case in names.items()],
        "algorithms": [
            {"label": name, "workloads": [name], **case.algorithm()} for name, case in names.items()
        ],
    }
    file = folder.with_suffix(".json")
    file.write_text(json.dumps(spec, indent=1) + "\n", encoding="utf-8")
    command = [arguments.program, "run", str(file), "--out", str(folder), "--no-report"]
    if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode not in (0, 1):
        sys.exit(2)
    findings = []
    for line in (folder / "samples.jsonl").read_text(encoding="utf-8").splitlines():
        sample = json.loads(line)
        name, status = sample["workload"], sample["status"]
        if status == "skipped":
            continue
        size = sample["extreme_vertices"] + sample.get("output_size", 0)
        cost = sample["time_ns"] / max(size, LEAST_SIZE) if status == "ok" else math.inf
        place = f"{folder.name} {name}"
        findings.append(Finding(names[name], cost, status, size, sample.get("path", ""), place))
    return findings


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", help="an optimised ndevm")
    parser.add_argument("--out", type=Path, required=True, help="a folder for the rounds")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--cases", type=int, default=100, help="in each round; the first has a third more"
    )
    parser.add_argument("--largest", type=int, default=20_000, help="the most corners or cells")
    parser.add_argument("--seconds", type=int, default=3, help="the limit on one call or check")
    parser.add_argument("--memory-mb", type=int, default=2000)
    parser.add_argument("--show", type=int, default=20, help="how many rows to print")
    parser.add_argument("--operation", action="append", choices=OPERATIONS, help="may be repeated")
    arguments = parser.parse_args()
    if min(arguments.rounds, arguments.cases) < 1 or arguments.largest < 2 * LEAST_SIZE:
        parser.error(f"--rounds and --cases start at 1, and --largest at {2 * LEAST_SIZE}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    operations = arguments.operation or OPERATIONS
    chance = random.Random(arguments.seed)
    findings: list[Finding] = []
    arguments.out.mkdir(parents=True, exist_ok=True)
    for number in range(1, arguments.rounds + 1):
        # A failure is a finding already, and each of its neighbours would cost the whole limit.
        costliest = [found.case for found in findings if found.status == "ok"][:10]
        if costliest:
            wanted = [
                varied(chance.choice(costliest), chance, operations, arguments.largest)
                for _ in range(arguments.cases)
            ]
        else:
            wanted = fresh_cases(chance, arguments)
        tried = {found.case for found in findings}
        cases = [case for case in dict.fromkeys(wanted) if case not in tried]
        if cases:
            findings += measure(cases, arguments.out / f"round-{number}", arguments)
        findings.sort(key=lambda found: -found.cost)

    print(f"{'ns a vertex':>11} {'size':>8}  n {'family':12} {'operation':20} {'path':18} case")
    for found in findings[: arguments.show]:
        case = found.case
        cost = f"{found.cost:.0f}" if found.status == "ok" else found.status
        operation = f"{case.operation} {case.connectivity}"
        print(
            f"{cost:>11} {found.size:8} {case.dimension:2} {case.family:12} {operation:20} "
            f"{found.path:18} {found.place}"
        )
    return 1 if any(found.status != "ok" for found in findings) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        print(f"find_cliffs.py: {error}", file=sys.stderr)
        sys.exit(2)
