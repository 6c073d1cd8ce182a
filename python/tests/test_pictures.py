"""Notebooks, files and the program show the same pictures."""

import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from ndevm import Shape

NDEVM = os.environ.get("NDEVM", "")
needs_program = pytest.mark.skipif(not NDEVM, reason="needs the program")


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
def test_a_notebook_draws_every_dimension(dimension: int) -> None:
    shape = Shape.from_array(np.indices((3,) * dimension).sum(axis=0) % 2 == 0)
    for drawn in (shape, shape.components()):
        assert ElementTree.fromstring(drawn._repr_svg_() or "").findall(".//{*}path")
    assert shape.components().draw() == shape.draw(show="components") != shape.draw()


def test_an_array_is_drawn_as_a_viewer_shows_it(tmp_path: Path) -> None:
    wide = Shape.from_array(np.ones((2, 9), bool))
    wide.write(tmp_path / "written.svg")
    wide.draw(tmp_path / "drawn.svg")
    for name in ("written.svg", "drawn.svg"):
        svg = ElementTree.parse(tmp_path / name).getroot()
        assert float(svg.attrib["width"]) > float(svg.attrib["height"])


def test_a_notebook_leaves_out_what_is_too_large() -> None:
    shape = Shape.from_array((np.arange(2600) % 2).reshape(-1, 1, 1, 1))
    assert shape._repr_svg_() is None
    with pytest.raises(ValueError, match="20800 extreme vertices"):
        shape.draw()


@needs_program
@pytest.mark.parametrize("name", ["a.svg", "a.png"])
def test_the_program_draws_the_same(tmp_path: Path, name: str) -> None:
    shape = Shape.from_array(np.random.default_rng(1).random((4, 4, 4)) < 0.5)
    shape.write(tmp_path / "a.json")
    flags = ["--show", "couplets", "--axis", "2", "--view", "-120,-30.5"]
    subprocess.run([NDEVM, "draw", tmp_path / "a.json", "-o", tmp_path / name, *flags], check=True)
    shape.draw(tmp_path / f"own-{name}", show="couplets", axis=1, view=(-120, -30.5))
    assert (tmp_path / name).read_bytes() == (tmp_path / f"own-{name}").read_bytes()


@needs_program
@pytest.mark.parametrize(("edit", "status"), [("", 0), ("s/: 92/: 93/", 1), ("q9", 2)])
def test_worked_examples_fail_on_a_wrong_count(tmp_path: Path, edit: str, status: int) -> None:
    program = tmp_path / "edited"
    program.write_text(f'#!/bin/sh\n"$NDEVM" "$@" | sed "{edit}"\n')
    program.chmod(0o755)
    script = Path(__file__).parents[2] / "scripts/worked_examples.sh"
    assert subprocess.run([script, program, tmp_path], check=False).returncode == status
