#!/usr/bin/env python3
"""Fits the planner's rates to measured times, and writes them into engine/src/plan/costs.cpp.

Run it after a change to a driver's speed, on other seeds than the one that is reported:
  for n in 11 12 13 14; do python3 scripts/measure_planner.py --seed $n --save $n.json; done
  python3 scripts/fit_planner.py 1[1-4].json

It needs NumPy and SciPy.
"""

import argparse
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
from measure_planner import WORKS, Case
from scipy.optimize import least_squares

COSTS = Path(__file__).resolve().parent.parent / "engine/src/plan/costs.cpp"
PATHS = ("dense", "dense_ranks", "planar", "sparse")
# The fields of WorkRates, with typical values. A rate that the times leave open stays near these.
TYPICAL = np.array(
    [300, 2, 3, 1, 2, 1.2, 1.3, 300, 12, 1000, 20, 3, 3, 2, 1.5, 1.3, 20, 4, 3], dtype=float
)


def estimates(work: str, rates: Any, sizes: dict[str, Any]) -> Any:
    """As path_time in costs.cpp: a column for each path."""
    n, vertices, ranked = sizes["dimension"], sizes["vertices"], sizes["rank_words"]

    def time_at(rate: Any, words: Any, steps: Any) -> Any:
        of_vertices = (rate[1] * vertices + rate[4] * steps) * rate[5] ** (n - 2)
        of_words = (rate[2] * words + rate[3] * np.sqrt(vertices * words)) * rate[6] ** (n - 2)
        return rate[0] + of_vertices + of_words

    dense, planar, sparse, (leaf_words, ranking, carrying) = np.split(rates, [7, 9, 16])
    ranks = (150 + ranking * vertices) * n
    ranked_steps = sizes["steps"] * np.sqrt(ranked / sizes["words"]) * (work == "boundary")
    columns = [
        time_at(dense, sizes["words"], sizes["steps"]),
        ranks + carrying * vertices * n + time_at(dense, ranked, ranked_steps),
        planar[0] + planar[1] * vertices,
        ranks + time_at(sparse, np.minimum(ranked, leaf_words * vertices), sizes["steps"]),
    ]
    return np.stack(columns, axis=1)


def fitted(cases: list[Case]) -> Any:
    sizes = {key: np.array([case["sizes"][key] for case in cases]) for key in cases[0]["sizes"]}
    times = np.array([[case["times"].get(path, np.inf) for path in PATHS] for case in cases])
    work = cases[0]["work"]
    known = np.isfinite(times)
    losses = np.log(np.where(known, times / times.min(axis=1, keepdims=True), 1))

    def residuals(logs: Any, weight_of_loss: float) -> Any:
        guesses = np.where(known, np.log(estimates(work, TYPICAL * np.exp(logs), sizes)), np.inf)
        errors = (guesses[known] - np.log(times[known])) * np.exp(-losses[known] / 2)
        # Taking each path with a chance that falls steeply with its estimate makes the loss smooth.
        chances = np.exp(-8 * (guesses - guesses.min(axis=1, keepdims=True)))
        lost = (chances * np.expm1(np.minimum(losses, 2))).sum(axis=1) / chances.sum(axis=1)
        return np.concatenate([weight_of_loss * lost, 0.3 * errors, 0.05 * logs])

    # First the times themselves are fitted, and from there the time that wrong choices lose.
    logs = np.zeros(len(TYPICAL))
    for weight in (0, 3):
        logs = least_squares(residuals, logs, args=(weight,), max_nfev=60).x
    return TYPICAL * np.exp(logs)


def as_row(name: str, rates: Any) -> str:
    dense, planar, sparse, rest = (
        ", ".join(f"{float(f'{rate:.2g}'):g}" for rate in part)
        for part in np.split(rates, [7, 9, 16])
    )
    return f"    // {name}\n    {{{{{dense}}}, {{{planar}}},\n     {{{sparse}}}, {rest}}},\n"


def row_name(case: Case) -> str:
    is_plane = case["work"] == "boundary" and case["sizes"]["dimension"] == 2
    return "plane boundary" if is_plane else str(case["work"])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("saved", type=Path, nargs="+", help="from measure_planner.py --save")
    cases = [case for file in parser.parse_args().saved for case in json.loads(file.read_text())]
    source = COSTS.read_text()
    for name in (*WORKS, "plane boundary"):
        if own := [case for case in cases if row_name(case) == name]:
            source = re.sub(f"    // {name}\n.*\n.*\n", as_row(name, fitted(own)), source)
    COSTS.write_text(source)


if __name__ == "__main__":
    main()
