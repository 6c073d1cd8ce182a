"""Seeded shapes: the same ones that a spec's workloads draw."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np

from . import _checks, _core, _parts
from ._arrays import Array, view
from ._shape import Shape, wrap
from ._units import Units


class ParameterInfo(NamedTuple):
    """A generator's parameter. `default` is None if it has none."""

    description: str
    accepts: str
    default: Any


class GeneratorInfo(NamedTuple):
    """A generator, with its parameters by name."""

    description: str
    parameters: dict[str, ParameterInfo]


def generators() -> dict[str, GeneratorInfo]:
    """Every generator, by name."""
    return {
        name: GeneratorInfo(
            description,
            {
                key: ParameterInfo(about, accepts, json.loads(default or "null"))
                for key, about, accepts, default in parameters
            },
        )
        for name, description, parameters in _core.generators()
    }


class Generator:
    """A generator with its parameters: `Generator("noise", dimension=3, extent=8, density=0.5)`.

    Shape `index` of a seed is the same on every machine and in every release. Operand 1 is the
    second shape that a Boolean gets.
    """

    def __init__(self, name: str, **parameters: Any) -> None:
        self._name = _checks.name(name, "the generator's name")
        self._parameters = json.dumps(parameters, default=_as_list, allow_nan=False)
        self._engine = _core.Generator(name, self._parameters)

    def shape(self, index: int = 0, *, seed: int = 1, operand: int = 0) -> Shape:
        """One shape. That of a scene is the union of its shapes."""
        if self._engine.makes_grids():
            # It is no image's array: its axes are written as they are, as by `ndevm generate`.
            cells = self.raw(index, seed=seed, operand=operand)
            return wrap(Shape.from_array(cells)._engine, Units(grid=cells.shape))
        return wrap(self._engine.shape(_draw(seed, index, operand)))

    def scene(self, index: int = 0, *, seed: int = 1, operand: int = 0) -> list[Shape]:
        """The shapes of a scene, or the one shape of any other generator."""
        if self._engine.makes_grids():
            return [self.shape(index, seed=seed, operand=operand)]
        return [wrap(found) for found in self._engine.scene(_draw(seed, index, operand))]

    def raw(self, index: int = 0, *, seed: int = 1, operand: int = 0) -> Array:
        """Before it becomes a shape: boxes of shape (m, 2, n), or a grid of booleans or labels."""
        memory, sizes, kind = self._engine.raw(_draw(seed, index, operand))
        if sizes:
            return view(memory, np.bool_ if kind == "uint8" else kind).reshape(sizes, order="F")
        return _parts.boxes_of(memory, self._engine.dimension())

    def __getstate__(self) -> tuple[str, str]:
        return self._name, self._parameters

    def __setstate__(self, state: tuple[str, str]) -> None:
        self._name, self._parameters = state
        self._engine = _core.Generator(*state)

    def __repr__(self) -> str:
        given = "".join(f", {key}={value!r}" for key, value in json.loads(self._parameters).items())
        return f"ndevm.Generator({self._name!r}{given})"


def _draw(seed: int, index: int, operand: int) -> list[int]:
    named = {"seed": seed, "index": index, "operand": operand}
    return [_checks.whole(value, what, 0, 2**64 - 1) for what, value in named.items()]


def _as_list(value: object) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    raise TypeError(f"a generator's parameter cannot be of the type {type(value).__name__}")
