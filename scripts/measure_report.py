#!/usr/bin/env python3
"""Times `ndevm report` on made-up runs of each layout.

Usage: scripts/measure_report.py [PROGRAM]
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Workloads, algorithms and shapes.
LAYOUTS = [(4, 5, 50_000), (250, 2, 20), (1000, 2, 20), (4, 50, 50), (4, 200, 50)]


def write_run(folder: Path, workloads: int, algorithms: int, shapes: int) -> None:
    noise = random.Random(1)
    manifest = {"format_version": 1, "spec": {"name": "made-up"}}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    with (folder / "samples.jsonl").open("w") as lines:
        for workload in range(workloads):
            for index in range(shapes):
                vertices = noise.randrange(8, 7000)
                for algorithm in range(algorithms):
                    sample = {
                        "workload": f"w{workload}",
                        "index": index,
                        "label": f"a{algorithm}",
                        "operation": "boundary",
                        "variant": f"a{algorithm}",
                        "group": "boundary",
                        "reference": algorithm == 0,
                        "machine": "cpu",
                        "dimension": 3,
                        "extreme_vertices": vertices,
                        "output_size": 3 * vertices,
                        "times_ns": [round(vertices * (50 + algorithm) * noise.uniform(1, 1.2))],
                        "input_digest": f"{index:016x}",
                        "digest": f"{index:016x}",
                        "status": "ok",
                    }
                    lines.write(json.dumps(sample) + "\n")


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else "build/ndevm"
    print("workloads algorithms   samples seconds")
    for workloads, algorithms, shapes in LAYOUTS:
        with tempfile.TemporaryDirectory() as folder:
            write_run(Path(folder), workloads, algorithms, shapes)
            start = time.perf_counter()
            subprocess.run([program, "report", folder], check=True, stdout=subprocess.DEVNULL)
            seconds = time.perf_counter() - start
        print(f"{workloads:9} {algorithms:10} {workloads * algorithms * shapes:9} {seconds:7.1f}")


if __name__ == "__main__":
    main()
