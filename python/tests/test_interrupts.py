"""Ctrl-C during long calls. Signals and delays go by CPU time, so load plays no part."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pytest

import ndevm


@contextmanager
def signalled(handler: Any, every: float = 0) -> Iterator[None]:
    before = signal.signal(signal.SIGPROF, handler)
    signal.setitimer(signal.ITIMER_PROF, 0.05, every)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def noise(*sizes: int) -> ndevm.Shape:
    cells = np.random.default_rng(1).random(sizes) < 0.5
    return ndevm.Shape.from_vertices(ndevm.Shape.from_array(cells).vertices)


def spread(dimension: int, count: int) -> Any:
    low = np.random.default_rng(2).integers(0, 10**6, (count, 1, dimension))
    return np.concatenate([low, low + 400_000], axis=1)


# Each takes many seconds if left alone, and little memory at first.
LONG_CALLS: dict[str, tuple[Callable[[], Any], Callable[[Any, int], object]]] = {
    "paper labelling": (lambda: noise(1500, 1500), lambda s, _: s.components(variant="paper")),
    "paper boundary": (lambda: noise(700, 700), lambda s, _: s.boundary(variant="paper")),
    "from_boxes": (lambda: spread(7, 2000), lambda b, n: ndevm.Shape.from_boxes(b, threads=n)),
    "collisions": (
        lambda: [noise(40, 40, 40).scale(1001).translate([k, k, k]) for k in range(100)],
        lambda shapes, n: ndevm.collisions(shapes, threads=n),
    ),
}


@pytest.mark.parametrize(
    ("name", "threads"), [*((name, 1) for name in LONG_CALLS), ("from_boxes", 2), ("collisions", 2)]
)
def test_ctrl_c_stops_a_long_call(name: str, threads: int) -> None:
    prepare, call = LONG_CALLS[name]
    given = prepare()
    small = noise(200, 200)
    expected = small.components(threads=threads)
    start = time.process_time()
    with pytest.raises(KeyboardInterrupt), signalled(signal.default_int_handler):
        call(given, threads)
    assert time.process_time() - start < threads
    assert small.components(threads=threads) == expected


def test_a_handler_runs_during_the_call_and_its_own_error_comes_out() -> None:
    shape = noise(700, 700)
    small = noise(50, 50)
    expected = small.content
    contents = []

    def handler(*_: object) -> None:
        contents.append((small | small).content)
        if len(contents) == 2:
            raise TimeoutError("enough")

    # Had the handler waited for the end of the call, it would have run once and not raised.
    with pytest.raises(TimeoutError, match="enough"), signalled(handler, every=0.05):
        shape.boundary(variant="paper")
    assert contents == [expected, expected]
