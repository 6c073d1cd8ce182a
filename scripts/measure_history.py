#!/usr/bin/env python3
"""Measures how well `ndevm history report` finds steps in made-up series whose truth is known.

Each trial is a history of 120 series, of which every other one has a step of three standard
deviations. A step is found if a change in its direction is reported within two commits of it. Every
other reported change is false. Exits 0 if the trials of mixed noise meet the target on average.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SERIES = 120
LEAST_FOUND = 57
MOST_FALSE = 2

# Noise in the logarithm, with a standard deviation of 1 apart from outliers, drift and growth.
Noise = Callable[[random.Random, int], list[float]]
# A position, and the least and the greatest ratio that a detector allows.
Report = tuple[int, float, float]


def independent(rng: random.Random, runs: int) -> list[float]:
    return [rng.gauss(0, 1) for _ in range(runs)]


def with_outliers(share: float) -> Noise:
    return lambda rng, runs: [
        each + (rng.uniform(4, 20) if rng.random() < share else 0)
        for each in independent(rng, runs)
    ]


def wandering(memory: float) -> Noise:
    def noise(rng: random.Random, runs: int) -> list[float]:
        values = [rng.gauss(0, 1)]
        while len(values) < runs:
            values.append(memory * values[-1] + rng.gauss(0, math.sqrt(1 - memory**2)))
        return values

    return noise


def drifting(rng: random.Random, runs: int) -> list[float]:
    period, phase = rng.uniform(60, 240), rng.uniform(0, math.tau)
    return [rng.gauss(math.sin(phase + math.tau * at / period), 1) for at in range(runs)]


def changing_spread(rng: random.Random, runs: int) -> list[float]:
    change, spreads = rng.randrange(runs // 4, 3 * runs // 4), rng.sample([1, 1 / 3], 2)
    return [rng.gauss(0, spreads[at >= change]) for at in range(runs)]


def heavy_tailed(rng: random.Random, runs: int) -> list[float]:
    return [rng.gauss(0, 1) / math.sqrt(rng.gammavariate(2, 1)) for _ in range(runs)]


def skewed(rng: random.Random, runs: int) -> list[float]:
    return [rng.expovariate(1) for _ in range(runs)]


def two_speeds(rng: random.Random, runs: int) -> list[float]:
    return [rng.gauss(10 if rng.random() < 0.25 else 0, 1) for _ in range(runs)]


def mixed(rng: random.Random, runs: int) -> list[float]:
    return rng.choice([independent, with_outliers(0.05), wandering(0.5), changing_spread])(
        rng, runs
    )


@dataclass
class Kind:
    name: str
    noise: Noise
    runs: int = 120
    steps: int = 1
    runs_after: int = 0  # Fixes the step's place, counted from the end.
    size: float = 3


KINDS = [
    Kind("mixed (the target)", mixed),
    Kind("independent", independent),
    Kind("5% slow outliers", with_outliers(0.05)),
    Kind("autocorrelation 0.5", wandering(0.5)),
    Kind("spread changes threefold", changing_spread),
    Kind("10% slow outliers", with_outliers(0.1)),
    Kind("autocorrelation 0.7", wandering(0.7)),
    Kind("autocorrelation 0.9", wandering(0.9)),
    Kind("slow wave", drifting),
    Kind("heavy tails", heavy_tailed),
    Kind("skewed", skewed),
    Kind("a quarter of runs slow", two_speeds),
    Kind("three steps", independent, steps=3),
    Kind("30 runs", independent, runs=30),
    Kind("12 runs", independent, runs=12),
    Kind("step 5 runs from the end", independent, runs_after=5),
    Kind("step of 10, 2 runs from the end", independent, runs_after=2, size=10),
]


@dataclass
class Series:
    times: list[float]
    steps: dict[int, float]  # The ratio at each position.


def made_series(kind: Kind, rng: random.Random, has_steps: bool) -> Series:
    spread = math.exp(rng.uniform(math.log(0.005), math.log(0.2)))
    margin = min(10, kind.runs // 3)
    steps = {}
    for part in range(kind.steps if has_steps else 0):
        first, end = (kind.runs * at // kind.steps for at in (part, part + 1))
        place = rng.randint(first + margin, end - margin)
        size = rng.choice([-1, 1]) * kind.size * spread
        steps[kind.runs - kind.runs_after if kind.runs_after else place] = math.exp(size)
    level, times = 10 ** rng.uniform(2, 9), []
    for at, noise in enumerate(kind.noise(rng, kind.runs)):
        level *= steps.get(at, 1)
        times.append(level * math.exp(spread * noise))
    return Series(times, steps)


def ask_ndevm(program: Path, trial: list[Series]) -> list[list[Report]]:
    with tempfile.TemporaryDirectory() as folder:
        with (Path(folder) / "history.jsonl").open("w") as lines:
            for at in range(len(trial[0].times)):
                cases = {str(case): {"time": each.times[at]} for case, each in enumerate(trial)}
                entry = {"format_version": 1, "commit": f"run{at}", "cases": cases}
                print(json.dumps(entry), file=lines)
        command = [str(program), "history", "report", "--history", "history.jsonl", "--json"]
        answer = json.loads(subprocess.check_output(command, cwd=folder))
    reports: list[list[Report]] = [[] for _ in trial]
    for row in answer["changes"]:
        place = int(row["commit"].removeprefix("run"))
        reports[int(row["case"])].append((place, row["ratio_low"], row["ratio_high"]))
    return reports


# asv's own list of regressions leaves out falls. So its levels are compared here, by that list's
# rules: a level of one run is ignored, and so is a move within the noise of the levels.
ASV = """
import json, sys
from asv.step_detect import detect_steps
def changes(times):
    levels = [(begin, value, noise) for begin, end, value, _, noise in detect_steps(times)
              if end - begin > 1]
    return [(begin, new / old, new / old)
            for (_, old, old_noise), (begin, new, new_noise) in zip(levels, levels[1:])
            if abs(new - old) > max(old_noise, new_noise)]
print(json.dumps([changes(times) for times in json.load(sys.stdin)]))
"""


def ask_asv(python: str, trial: list[Series]) -> list[list[Report]]:
    times = json.dumps([each.times for each in trial])
    return list(json.loads(subprocess.check_output([python, "-c", ASV], input=times, text=True)))


@dataclass
class Tally:
    found: int = 0
    false: int = 0
    covered: int = 0  # Found, with the true ratio in the interval.


def tally_of(trial: list[Series], reports: list[list[Report]]) -> Tally:
    tally = Tally()
    for series, reported in zip(trial, reports, strict=True):
        left = dict(series.steps)
        for place, low, high in reported:
            near = [
                at for at in left if abs(at - place) <= 2 and (left[at] > 1) == (low * high > 1)
            ]
            if near:
                tally.found += 1
                tally.covered += low <= left.pop(near[0]) <= high
            else:
                tally.false += 1
    return tally


def means(tallies: list[Tally], kind: Kind) -> tuple[float, float]:
    found = statistics.mean(each.found for each in tallies) / kind.steps
    return found, statistics.mean(each.false for each in tallies)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", type=Path, default=Path("build/ndevm"))
    parser.add_argument("--asv", metavar="PYTHON", help="a Python that has asv, to measure it too")
    parser.add_argument("--trials", type=int, default=10, help="for each kind of series")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--target-only", action="store_true", help="skip the other kinds")
    given = parser.parse_args()
    print(f"Seed {given.seed}. Means of {given.trials} trials; found is of 60.\n")
    print(
        "| Series | Found | False | Interval holds | asv found | asv false |\n" + "|---" * 6 + "|"
    )
    target = []
    for kind in KINDS[:1] if given.target_only else KINDS:
        rng = random.Random(f"{given.seed} {kind.name}")
        ours, theirs = [], []
        for _ in range(given.trials):
            trial = [made_series(kind, rng, case % 2 == 0) for case in range(SERIES)]
            ours.append(tally_of(trial, ask_ndevm(given.program.resolve(), trial)))
            if given.asv:
                theirs.append(tally_of(trial, ask_asv(given.asv, trial)))
        held = sum(each.covered for each in ours) / max(1, sum(each.found for each in ours))
        cells = [kind.name, *(f"{mean:.1f}" for mean in means(ours, kind)), f"{held:.0%}"]
        cells += [f"{mean:.1f}" for mean in means(theirs, kind)] if theirs else ["", ""]
        print("|", " | ".join(cells), "|", flush=True)
        if kind is KINDS[0]:
            target = ours
    found, false = means(target, KINDS[0])
    met = found >= LEAST_FOUND and false <= MOST_FALSE
    singly = sum(each.found >= LEAST_FOUND and each.false <= MOST_FALSE for each in target)
    print(
        f"\nThe target, {LEAST_FOUND} found and at most {MOST_FALSE} false, is"
        f" {'met' if met else 'missed'} on average. {singly} of {len(target)} trials meet it alone."
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
