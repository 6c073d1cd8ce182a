#!/usr/bin/env python3
"""Measures what ndevm says of growth and of crossovers, on made-up series whose truth is known.

A series has 12 sizes that double, a fixed cost of up to half of the middle size's time, and noise
with a standard deviation of 5%. Forms go through `fit`, and crossovers through `report`.
Exits 0 if the targets are met.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Curve = Callable[[float], float]
Points = list[tuple[float, float]]
Row = dict[str, Any]

# A power of x, and one of its logarithm.
FORMS = [(0, 1), (0.5, 0), (1, 0), (1, 1), (1, 2), (1.5, 0), (2, 0), (2, 1), (3, 0)]
ODD_POWERS = [(0.75, 0), (1.25, 0), (1.585, 0), (1.75, 0), (2.807, 0)]
NOISE = 0.05


@dataclass
class Series:
    form: tuple[float, int]
    curve: Curve
    points: Points


class Trials:
    def __init__(self, program: str, seed: int, count: int) -> None:
        self.program, self.rng, self.count = program, random.Random(seed), count

    def noisy(self, value: float, noise: float = NOISE) -> float:
        return value * math.exp(self.rng.gauss(0, noise))

    def series(
        self,
        sizes: list[int],
        repetitions: int,
        form: tuple[float, int],
        factor: Curve = lambda _: 1,
    ) -> Series:
        """`factor` bends the points away from the form."""

        def term(x: float) -> float:
            return float(x ** form[0] * math.log(x) ** form[1])

        fixed = self.rng.choice([0.001, 0.01, 0.1, 0.3, 1]) * term(sizes[(len(sizes) - 1) // 2])
        points = [(x, self.noisy((fixed + term(x)) * factor(x))) for x in sizes * repetitions]
        return Series(form, lambda x: fixed + term(x), list(points))

    def forms(self, odd: bool = False) -> list[tuple[float, int]]:
        forms: list[Any] = ODD_POWERS if odd else FORMS
        return [forms[at % len(forms)] for at in range(self.count)]

    def ndevm(self, *arguments: object) -> Any:
        command = [self.program, *map(str, arguments), "--json"]
        return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

    def fit(self, batch: list[Series], predict_at: float = 1) -> list[Row]:
        rows = (f"s{at},{x},{t}\n" for at, each in enumerate(batch) for x, t in each.points)
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder, "times.csv")
            table.write_text("series,x,t\n" + "".join(rows))
            fits = self.ndevm("fit", table, "--by", "series", "--predict", predict_at)["fits"]
        return sorted(fits, key=lambda row: int(row["group"][1:]))

    def crossovers(
        self, batch: list[Points], repetitions: int = 1, noise: float = NOISE
    ) -> list[list[Row]]:
        """Each of `batch` holds the sizes and speed-ups of a workload's inputs."""
        samples = (
            {"workload": f"w{at}", "index": index, "label": label, "operation": "boundary"}
            | {"variant": label, "group": "boundary", "reference": label == "old", "status": "ok"}
            | {"machine": "cpu", "dimension": 3, "extreme_vertices": x, "output_size": x}
            | {"times_ns": [self.noisy(1e4 * x * factor, noise) for _ in range(repetitions)]}
            | {"digest": "0", "input_digest": "0"}
            for at, points in enumerate(batch)
            for index, (x, speedup) in enumerate(points)
            for label, factor in (("old", speedup), ("new", 1))
        )
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "manifest.json").write_text('{"format_version": 1, "spec": {"name": "x"}}')
            Path(folder, "samples.jsonl").write_text("".join(json.dumps(s) + "\n" for s in samples))
            rows = self.ndevm("report", folder)["comparisons"][0]["rows"]
        return [row["crossovers"] for row in sorted(rows, key=lambda row: int(row["workload"][1:]))]


def doubling(first: int, count: int = 12) -> list[int]:
    return [first << step for step in range(count)]


def share(truths: Iterable[object]) -> float:
    return statistics.mean(1.0 if truth else 0.0 for truth in truths)


def is_named(form: tuple[float, int], models: list[Row | None], within: float) -> bool:
    return any(
        model and model["log_power"] == form[1] and abs(model["power"] - form[0]) <= within
        for model in models
    )


def judge_forms(
    trials: Trials, repetitions: int, count: int = 12, slow: float = 0, odd: bool = False
) -> list[Row]:
    """`slow` is the share of the timings that take 1.5 to 5 times too long."""

    def disturbance(_: float) -> float:
        return trials.rng.uniform(1.5, 5) if trials.rng.random() < slow else 1

    within = 0.05 if odd else 0
    judged = []
    for first in (4, 32, 256):
        sizes = doubling(first, count)
        batch = [trials.series(sizes, repetitions, form, disturbance) for form in trials.forms(odd)]
        for series, fit in zip(batch, trials.fit(batch, 10 * sizes[-1]), strict=True):
            truth = series.curve(10 * sizes[-1])
            measured = statistics.geometric_mean(trials.noisy(truth) for _ in range(repetitions))
            said = fit["prediction"] or {"t": math.inf, "low": 1e-300, "high": 1e-300}
            judged.append(
                {
                    "named": is_named(series.form, [fit["model"]], within),
                    "or a rival": is_named(series.form, [fit["model"], *fit["rivals"]], within),
                    "holds truth": said["low"] <= truth <= said["high"],
                    "holds timing": said["low"] <= measured <= said["high"],
                    "changes": fit["changes"],
                    "no form": not fit["model"],
                    "error": abs(said["t"] / truth - 1),
                    "high / low": said["high"] / said["low"],
                }
            )
    return judged


def show_forms(title: str, judged: list[Row]) -> dict[str, float]:
    rates = {key: share(row[key] for row in judged) for key in list(judged[0])[:-2]}
    rates["error"] = statistics.median(row["error"] for row in judged)
    width = statistics.median(row["high / low"] for row in judged)
    print(f"{title:30}" + "".join(f"{rate:13.2%}" for rate in rates.values()) + f"{width:13.2f}")
    return rates


def measure_forms(trials: Trials) -> bool:
    once, repeated = judge_forms(trials, 1), judge_forms(trials, 5)
    print(f"{f'Forms, {len(once)} series a row':30}" + "".join(f"{key:>13}" for key in once[0]))
    show_forms("1 timing a size", once)
    show_forms("5 timings a size", repeated)
    rates = show_forms("both: the targets", once + repeated)
    show_forms("1 timing, 5% of them slow", judge_forms(trials, 1, slow=0.05))
    show_forms("5 timings, 10% of them slow", judge_forms(trials, 5, slow=0.1))
    show_forms("odd powers, 1 timing", judge_forms(trials, 1, odd=True))
    show_forms("odd powers, 5 timings", judge_forms(trials, 5, odd=True))
    for count in (5, 3):
        show_forms(f"{count} sizes, 1 timing", judge_forms(trials, 1, count))
    covered = min(rates["holds truth"], rates["holds timing"])
    return rates["named"] >= 0.95 and rates["error"] < 0.01 and covered >= 0.9


def measure_departures(trials: Trials) -> None:
    sizes = doubling(32)
    bends: dict[str, Callable[[float, float], float]] = {
        "1.5 times slower past an edge": lambda x, edge: 1.5 if x > edge else 1,
        "3 times slower past an edge": lambda x, edge: 3 if x > edge else 1,
        "a further x past an edge": lambda x, edge: max(1, x / edge),
        "every other size 2 times slower": lambda x, _: 1 + sizes.index(int(x)) % 2,
        "exponential past an edge": lambda x, edge: math.exp(min(x / edge, 400)),
    }
    print(f"\n{'Departures':46}{'changes':>13}{'at the edge':>13}{'no form':>13}")
    for name, bend in bends.items():
        for repetitions in (1, 5):
            edges = [
                trials.rng.choice(sizes[3:9]) * 2 ** trials.rng.random() for _ in trials.forms()
            ]
            fits = trials.fit(
                [
                    trials.series(sizes, repetitions, form, bent_at(bend, edge))
                    for form, edge in zip(trials.forms(), edges, strict=True)
                ]
            )
            placed = share(
                any(change["low"] <= edge <= change["high"] for change in fit["changes"])
                for fit, edge in zip(fits, edges, strict=True)
            )
            print(
                f"{f'{name}, {repetitions} a size':46}{share(fit['changes'] for fit in fits):13.1%}"
                f"{placed:13.1%}{share(not fit['model'] for fit in fits):13.1%}"
            )


def bent_at(bend: Callable[[float, float], float], edge: float) -> Curve:
    return lambda x: bend(x, edge)


def measure_crossovers(trials: Trials) -> bool:
    speedups: dict[str, Callable[[float, float], float]] = {
        "equal": lambda x, size: 1,
        "from 1/7 to 6, smoothly": lambda x, size: (1 + 7.2 * x / size) / (7 + 1.2 * x / size),
        "from 1/7 to 6, in a jump": lambda x, size: 6 if x > size else 1 / 7,
        "as x^0.1": lambda x, size: float((x / size) ** 0.1),
    }
    print(f"\n{'Crossovers':46}{'found':>13}{'covered':>13}{'high / low':>13}")
    met = True
    for name, speedup in speedups.items():
        for inputs in (1, 5):
            truths = [2 ** trials.rng.uniform(7, 12) for _ in range(trials.count)]
            found = trials.crossovers(
                [[(x, speedup(x, size)) for x in doubling(16) * inputs] for size in truths]
            )
            print(f"{f'{name}, {inputs} a size':46}{share(found):13.1%}", end="")
            if name == "equal":
                met = met and share(found) <= 0.05
                print()
                continue
            pairs = [(row, size) for rows, size in zip(found, truths, strict=True) for row in rows]
            covered = share(row["low"] <= size <= row["high"] for row, size in pairs)
            width = statistics.median(row["high"] / row["low"] for row, _ in pairs)
            print(f"{covered:13.1%}{width:13.2f}")
            met = met and covered >= 0.9
    return met


def measure_short_sweeps(trials: Trials) -> bool:
    """Few sizes say little of their own noise. A true speed-up goes from 1/3 to 3."""
    print(f"\n{'Crossovers in short sweeps':46}{'false':>13}{'true':>13}")
    worst = 0.0
    designs = [(3, 1, 1), (3, 1, 2), (3, 1, 3), (5, 1, 3), (3, 2, 3), (5, 2, 3), (7, 1, 3)]
    for noise in (NOISE, 0.5):
        for sizes, inputs, repetitions in designs:
            equal: Points = [(x, 1) for x in doubling(16, sizes)]
            rising = [(x, 9 ** (at / (sizes - 1)) / 3) for at, (x, _) in enumerate(equal)]
            false, true = (
                share(trials.crossovers([points * inputs] * trials.count, repetitions, noise))
                for points in (equal, rising)
            )
            name = f"{sizes} sizes, {inputs} of each, timed {repetitions}x, noise {noise:.0%}"
            print(f"{name:46}{false:13.1%}{true:13.1%}")
            worst = max(worst, false)
    return worst <= 0.05


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="build/ndevm")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--series", type=int, default=180, help="in a batch (default: 180)")
    given = parser.parse_args()
    trials = Trials(given.program, given.seed, given.series)
    forms_met = measure_forms(trials)
    measure_departures(trials)
    met = all([forms_met, measure_crossovers(trials), measure_short_sweeps(trials)])
    print("\nThe targets are met." if met else "\nThe targets are NOT met.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
