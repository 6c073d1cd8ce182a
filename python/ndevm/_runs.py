"""A run folder, as columns."""

from __future__ import annotations

import dataclasses
import json
import pathlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _checks, _core
from ._arrays import Array
from ._tables import Table

_TEXT = ("workload", "label", "operation", "variant", "machine", "input_digest", "digest", "status")
# Those of samples.csv, which every run has.
_COLUMNS = (
    *("workload", "index", "label", "operation", "variant", "machine", "dimension"),
    *("extreme_vertices", "input_size", "output_size", "sweep", "time_ns", "times_ns"),
    *("instructions", "peak_bytes", "input_digest", "digest", "status"),
)


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `load_run` gives.

    Attributes:
        samples: the columns of samples.csv as arrays, ready for pandas.DataFrame. A number that was
            not measured is NaN, and `times_ns` holds a list for each sample. Samples that failed
            are there too: see `status`.
        manifest: manifest.json.
        summary: summary.json, or None if no report has been written.
    """

    samples: Table
    manifest: dict[str, Any]
    summary: dict[str, Any] | None

    def __repr__(self) -> str:
        return f"<ndevm.Run of {len(self.samples['index'])} samples>"


def load_run(folder: _checks.Path, workloads: Iterable[str] = ()) -> Run:
    """Loads a folder that `ndevm run` or `ndevm import` wrote: the named workloads, or all."""
    names = [workloads] if isinstance(workloads, str) else list(workloads)
    lines = _core.sample_lines(_checks.path(folder), [_checks.name(n, "a workload") for n in names])
    columns: dict[str, list[Any]] = {name: [None] * len(lines) for name in _COLUMNS}
    for row, line in enumerate(lines):
        for name, value in _cells(json.loads(line)).items():
            if name not in columns:
                columns[name] = [None] * len(lines)
            columns[name][row] = value
    summary = pathlib.Path(folder, "summary.json")
    return Run(
        {name: _column(name, values) for name, values in columns.items()},
        json.loads(pathlib.Path(folder, "manifest.json").read_bytes()),
        json.loads(summary.read_bytes()) if summary.exists() else None,
    )


def _cells(sample: dict[str, Any]) -> dict[str, Any]:
    sample.setdefault("input_size", sample.get("extreme_vertices"))
    cells = {name: sample.get(name) for name in _COLUMNS}
    for name, count in sample.get("counters", {}).items():
        cells["counters.path" if name == "path" else name] = count
    cells.update({f"sweep.{name}": value for name, value in sample.get("parameters", {}).items()})
    if "path" in sample:
        cells["path"] = sample["path"]
    return cells


def _column(name: str, values: list[Any]) -> Array:
    if name in _TEXT or name == "path":
        return np.array([value or "" for value in values], object)
    if name == "times_ns":
        return np.fromiter(values, object, len(values))
    whole = name != "time_ns" and all(isinstance(value, int) and value < 2**63 for value in values)
    return np.array(values, np.int64 if whole else np.float64)
