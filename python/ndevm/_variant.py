"""A Python function as a variant of the harness, through its protocol for outside programs."""

from __future__ import annotations

import contextlib
import dataclasses
import inspect
import json
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TextIO

import numpy as np

from . import _answers


class Unsupported(Exception):
    """Raised by a served function to skip an input. The message says why."""


@dataclasses.dataclass(frozen=True)
class Answer:
    """What a served function returns if it has more than a result.

    Attributes:
        result: None if only the facts are to be checked.
        facts: such as {"components": 62}. They are checked.
        counters: whole numbers that the function counted. They are stored and fitted.
    """

    result: Any = None
    facts: Mapping[str, int] = dataclasses.field(default_factory=dict)
    counters: Mapping[str, int] = dataclasses.field(default_factory=dict)


def serve(function: Callable[..., Any]) -> None:
    """Answers the harness's calls with `function`, until the run ends. Only the function is timed.

    It gets an argument for each operand: for the spec's `"input": "mask"` an array of 0 and 1, for
    "grid" the cells' own values, for "vertices" a Shape, and for "boxes" an array of shape
    (m, 2, n). Of the spec's options, a grid's `threshold` and `operation`, it gets those that it
    names. `order` and `axis` count from 0, and `by` has a number for each axis.

    It returns what this package's function for the same operation does, such as labels with or
    without their count, a Shape, a list of shapes, a Boundary or an int. It may instead return an
    `Answer`, or a dict to write as it is. What it prints goes to standard error.
    """
    with _own_output() as answers:
        for line in sys.stdin:
            print(json.dumps(_call(function, json.loads(line))), file=answers, flush=True)


@contextlib.contextmanager
def _own_output() -> Iterator[TextIO]:
    """Keeps standard output for answers, since a stray line, even from C, would fail a sample."""
    with open(os.dup(1), "w", encoding="utf-8") as answers:
        os.dup2(2, 1)
        try:
            yield answers
        finally:
            sys.stdout.flush()
            os.dup2(answers.fileno(), 1)


def _call(function: Callable[..., Any], request: dict[str, Any]) -> dict[str, Any]:
    inputs = [_answers.read_input(path, request["dimension"]) for path in request["inputs"]]
    sizes = inputs[0].shape if request["inputs"][0].endswith(".npy") else None
    keywords = _keywords(function, request)
    try:
        start = time.perf_counter_ns()
        returned = function(*inputs, **keywords)
        elapsed = time.perf_counter_ns() - start
    except Unsupported as why:
        return {"unsupported": str(why) or "the function does not support this input"}

    if returned is None and request["operation"] in ("centroid", "compactness"):
        returned = {}
    if returned is None:
        raise TypeError("the served function returned None, so there is nothing to check")
    answer = returned if isinstance(returned, Answer) else Answer(returned)
    result, facts = answer.result, dict(answer.facts)
    if _is_labels_with_count(result):
        result, facts["components"] = result
    if result is not None:
        _answers.write_result(request["output"], request["operation"], result, sizes)
    reply: dict[str, Any] = {"time_ns": max(elapsed, 1)}
    for key, numbers in (("facts", facts), ("counters", answer.counters)):
        if numbers:
            reply[key] = {name: _answers.exact(value) for name, value in numbers.items()}
    return reply


def _keywords(function: Callable[..., Any], request: dict[str, Any]) -> dict[str, Any]:
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:  # Compiled functions may have no signature.
        return {}
    options = dict(request["options"])
    # A spec counts axes from 1.
    if "order" in options:
        options["order"] = [axis - 1 for axis in options["order"]]
    if "axis" in options:
        options["axis"] -= 1
    if "by" in options and np.size(options["by"]) == 1:
        options["by"] = np.ravel(options["by"]).tolist() * request["dimension"]
    if "threshold" in request:
        options["threshold"] = request["threshold"]
    if not any(one.kind == one.VAR_KEYWORD for one in parameters.values()):
        options = {name: value for name, value in options.items() if name in parameters}
    return options | ({"operation": request["operation"]} if "operation" in parameters else {})


def _is_labels_with_count(result: Any) -> bool:
    return (
        type(result) is tuple
        and len(result) == 2
        and isinstance(result[0], np.ndarray)
        and isinstance(result[1], (int, np.integer))
    )
