#!/usr/bin/env python3
"""Measures what writing a mesh or a boundary costs beside the rest of the command.

Each round runs a command with -o, the same work without it, and a copy of the file that also waits
for the disk. The ratio is (with - without - copy) / without, from the medians. Exits with 1 if a
ratio is above 3.

Example: measure_writing.py build/ndevm lobster_301x324x56_uint8.raw --threshold 50
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LIMIT = 3
# The command that writes, its ending, and the command that does all of its work but the writing.
CASES = [
    ("convert", ".obj", "measure"),
    ("convert", ".stl", "measure"),
    ("convert", ".ply", "measure"),
    ("components", ".obj", "components"),
    ("decompose", ".obj", "decompose"),
    ("boundary", ".json", "boundary"),
    ("boundary --all-orders", ".json", "boundary --all-orders"),
]


def seconds_of(command: list[str], cpu: bool) -> float:
    def now() -> float:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime if cpu else time.perf_counter()

    start = now()
    if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode != 0:
        sys.exit(2)
    return now() - start


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("program", help="an optimised ndevm")
    parser.add_argument("input", nargs=argparse.REMAINDER, help="a 3D file and its reading flags")
    given = parser.parse_args()
    if not given.input or given.rounds < 1:
        parser.error("needs an input file and at least one round")

    print("| Command | File | MB | Rest, ms | Writing, ms | Copy, ms | Ratio |")
    print("|---|---|--:|--:|--:|--:|--:|")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for writer, ending, other in CASES:
            written, copied = Path(folder, "written" + ending), Path(folder, "copied")
            commands = [
                [given.program, *writer.split(), *given.input, "-o", str(written)],
                [given.program, *other.split(), *given.input],
                ["dd", f"if={written}", f"of={copied}", "bs=256K", "conv=fsync", "status=none"],
            ]
            rounds = []
            for _ in range(given.rounds):
                written.unlink(missing_ok=True)
                copied.unlink(missing_ok=True)
                rounds.append([1e3 * seconds_of(command, given.cpu) for command in commands])
            whole, rest, copy = (statistics.median(times) for times in zip(*rounds, strict=True))
            ratio = (whole - rest - copy) / rest
            worst = max(worst, ratio)
            print(
                f"| `{writer}` | `{ending}` | {written.stat().st_size / 1e6:.1f} | {rest:.1f} "
                f"| {whole - rest:.1f} | {copy:.1f} | {ratio:.1f} |",
                flush=True,
            )
    return int(worst > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
