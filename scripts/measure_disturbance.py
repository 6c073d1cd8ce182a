#!/usr/bin/env python3
"""Measures what a busy process on the same core does to ndevm's times. Takes three minutes.

Every run is pinned to one core, and quiet runs alternate with runs beside a busy process. For calls
of microseconds and of about 100 ms, total times must stay within 10% and exponents within 0.05.
Threads, commands and outside programs must be called disturbed beside the busy process, and only
there. Exits 0 if all of that holds. Leave the machine idle meanwhile.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Spec = dict[str, Any]
MOST_CHANGE_IN_TOTAL = 0.10
MOST_CHANGE_IN_EXPONENT = 0.05
# With less, the busy process did not get in the way, and the trial shows nothing. That holds for
# long calls only: Linux lets a process that has just woken finish a short one.
LEAST_SLOWDOWN_ON_THE_CLOCK = 1.3

WORK = "sum(range(2000000))"
SERVER = f"""import sys, time
for request in sys.stdin:
    start = time.perf_counter_ns()
    {WORK}
    print('{{"time_ns": %d}}' % (time.perf_counter_ns() - start), flush=True)
"""


@dataclass
class Result:
    total: float
    on_the_clock: float
    exponent: float
    median: float
    says_disturbed: bool


def sorts(variant: str, least: int, most: int, samples: int, copies: int = 1) -> Spec:
    """With one repetition, so that no median sheds an interrupted call."""
    return {
        "repetitions": 1,
        "workloads": [
            {"name": "keys", "sweep": {"keys": [least, most], "steps": 5}, "samples": samples}
        ],
        "algorithms": [{"operation": "sort_keys", "variant": variant, "copies": copies}],
    }


def command(words: list[str]) -> Spec:
    return {
        "repetitions": 3,
        "workloads": [{"name": "one", "samples": 2}],
        "algorithms": [{"label": "command", "run": words}],
    }


def outside_program() -> Spec:
    shapes = {"generator": "boxes", "dimension": 2, "extent": 9, "count": 3, "side": [1, 2]}
    program = {"variant": "outside", "command": [sys.executable, "-c", SERVER]}
    return {
        "repetitions": 3,
        "workloads": [{"name": "2d", "samples": 2, **shapes}],
        "algorithms": [{"operation": "components", **program}],
    }


def measure(program: str, spec: Spec, beside_busy: bool) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        file, out = Path(scratch, "spec.json"), Path(scratch, "run")
        file.write_text(json.dumps(spec))
        busy = subprocess.Popen(["sh", "-c", "while :; do :; done"]) if beside_busy else None
        try:
            words = [program, "run", str(file), "--out", str(out), "--no-report"]
            done = subprocess.run(words, capture_output=True, text=True, check=False)
        finally:
            if busy:
                busy.kill()
                busy.wait()
        if done.returncode != 0:
            sys.exit(done.stdout + done.stderr)
        # Without gnuplot on the PATH, no time goes into figures.
        words = [program, "report", str(out), "--json"]
        report = subprocess.run(words, capture_output=True, check=True, env={"PATH": scratch})
        summary = json.loads(report.stdout)
        samples = [json.loads(line) for line in (out / "samples.jsonl").read_text().splitlines()]
    times = [time for sample in samples for time in sample["times_ns"]]
    lost = sum(sum(sample.get("lost_ns", [])) for sample in samples)
    exponents = [fit["b"] for fit in summary["fits"] if fit["b"] is not None]
    return Result(
        sum(times),
        sum(times) + lost,
        exponents[0] if exponents else math.nan,
        statistics.median(times),
        any(text.startswith("The run was disturbed") for text in summary["cautions"]),
    )


def keeps_its_times(program: str, name: str, spec: Spec, rounds: int, least: float) -> bool:
    pairs = [(measure(program, spec, False), measure(program, spec, True)) for _ in range(rounds)]
    clock = statistics.median(busy.on_the_clock / quiet.total for quiet, busy in pairs)
    totals = [busy.total / quiet.total for quiet, busy in pairs]
    rises = [busy.exponent - quiet.exponent for quiet, busy in pairs]
    total, rise = statistics.median(totals), statistics.median(rises)
    print(
        f"{name} (median {pairs[0][0].median / 1000:,.0f} us): on the clock {clock:.2f} times, "
        f"recorded {total:.3f} times ({min(totals):.3f} to {max(totals):.3f}), "
        f"exponent {rise:+.3f} ({min(rises):+.3f} to {max(rises):+.3f})",
        flush=True,
    )
    return (
        clock >= least
        and abs(total - 1) <= MOST_CHANGE_IN_TOTAL
        and abs(rise) <= MOST_CHANGE_IN_EXPONENT
    )


def tells_of_disturbance(program: str, name: str, spec: Spec) -> bool:
    quiet, busy = measure(program, spec, False), measure(program, spec, True)
    print(
        f"{name}: recorded {busy.total / quiet.total:.2f} times; called disturbed when quiet: "
        f"{quiet.says_disturbed}, beside the busy process: {busy.says_disturbed}",
        flush=True,
    )
    return busy.says_disturbed and not quiet.says_disturbed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the ndevm program")
    parser.add_argument("--rounds", type=int, default=21, help="pairs of runs; their median counts")
    given = parser.parse_args()
    program = os.path.abspath(given.program)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    # Insertion sort is quadratic, so one trial gives the size for any time on this machine.
    trial = measure(program, sorts("insertion", 512, 2048, 3), False)

    def around(nanoseconds: float, samples: int, copies: int = 1) -> Spec:
        keys = 1024 * math.sqrt(nanoseconds / trial.median)
        return sorts("insertion", round(keys / 2), round(keys * 2), samples, copies)

    python = [sys.executable, "-S", "-c", WORK]
    met = [
        keeps_its_times(program, "Short calls", around(10e3, 600), given.rounds, 0),
        keeps_its_times(
            program, "Long calls", around(100e6, 2), given.rounds, LEAST_SLOWDOWN_ON_THE_CLOCK
        ),
        tells_of_disturbance(program, "Two threads", around(5e6, 2, copies=2)),
        tells_of_disturbance(program, "A command", command(python)),
        tells_of_disturbance(
            program, "A script", command(["sh", "-c", '"$@"; true', "-", *python])
        ),
        tells_of_disturbance(program, "An outside program", outside_program()),
    ]
    print("The targets are met." if all(met) else "A target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
