#!/usr/bin/env python3
"""Draws the primer's pictures into primer/: docs/images/draw-primer.py [PROGRAM].

The program computes every outline, vertex and edge. This script only lays them out.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PROGRAM = Path(sys.argv[1] if len(sys.argv) > 1 else HERE / "../../build/ndevm").resolve()
BLUE, ORANGE, PALE = "#0072b2", "#d55e00", "#cfe3f0"
CELLS, CELL, MARGIN, CAPTION = 4, 32, 26, 16


def ndevm(command: str, output: str) -> str:
    subprocess.run([PROGRAM, *command.split(), "-o", output], check=True, stdout=subprocess.DEVNULL)
    return Path(output).read_text()


def data(command: str) -> Any:
    return json.loads(ndevm(command, "out.json"))


def areas(command: str, colour: str | None = None) -> str:
    paths = "".join(re.findall(r"<path.*?/>", ndevm(command, "out.svg")))
    if colour:
        return re.sub(r'fill="[^"]*"', f'fill="{colour}"', paths)
    return f'<g stroke="white" stroke-width="0.05">{paths}</g>'


def line(start: list[float], end: list[float], colour: str) -> str:
    path = f"M{start[0]:g} {start[1]:g}L{end[0]:g} {end[1]:g}"
    return f'<path d="{path}" stroke="{colour}" stroke-width="0.12"/>'


def dots(file: str) -> str:
    vertices = data(f"convert {file}")["vertices"]
    return "".join(f'<circle cx="{x}" cy="{y}" r="0.12"/>' for x, y in vertices)


def pale(file: str) -> str:
    return areas(f"convert {file}", PALE)


def dotted(file: str) -> str:
    return pale(file) + dots(file)


def brinks(axis: int) -> str:
    ends = sorted(data("convert hook.json")["vertices"], key=lambda at: (at[1 - axis], at[axis]))
    return "".join(line(start, end, BLUE) for start, end in zip(ends[::2], ends[1::2]))


def sections() -> str:
    planes = sorted({x for x, _ in data("convert hook.json")["vertices"]})
    drawn = ""
    for before, after in zip(planes, planes[1:]):
        ends = data(f"model section hook.json --axis 1 --at {before}")["vertices"]
        middle = (before + after) / 2
        for low, high in zip(ends[::2], ends[1::2]):
            drawn += line([middle, *low], [middle, *high], BLUE)
    return drawn


def differences(sign: int, colour: str) -> str:
    tree = data("boundary hook.json")
    drawn = ""
    for edge, outward in zip(tree["elements"][0], tree["outward"]):
        if outward["sign"] == sign:
            start, end = (tree["vertices"][index] for index in edge)
            arrow = f"M{start[0]} {(start[1] + end[1]) / 2 - 0.2:g}l{0.36 * sign} 0.2"
            drawn += line(start, end, colour)
            drawn += f'<path d="{arrow}l{-0.36 * sign} 0.2Z" fill="{colour}"/>'
    return drawn


def picture(name: str, panels: dict[str, str]) -> None:
    side = CELLS * CELL
    step = side + 2 * MARGIN
    width, height = step * len(panels), side + MARGIN + CAPTION + 8
    grid = "".join(f"M{at} 0V{CELLS}M0 {at}H{CELLS}" for at in range(CELLS + 1))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="13" text-anchor="middle">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    for at, (caption, drawing) in enumerate(panels.items()):
        left = at * step + MARGIN
        lines += [
            f'<g transform="translate({left} {side + MARGIN // 2}) scale({CELL} -{CELL})" '
            f'fill-rule="evenodd"><path d="{grid}" stroke="#ddd" stroke-width="0.03"/>',
            f"{drawing}</g>",
            f'<text x="{left + side // 2}" y="{height - 10}">{caption}</text>',
        ]
    (HERE / "primer" / f"{name}.svg").write_text("\n".join([*lines, "</svg>\n"]))


def main() -> None:
    boxes = [[[0, 0], [4, 1]], [[0, 0], [1, 3]], [[1, 3], [3, 4]]]
    Path("hook.json").write_text(json.dumps({"boxes": boxes}))
    ndevm("model box --from 2,0 --to 4,2", "square.json")
    ndevm("boolean xor hook.json square.json", "xor.json")
    hook, ends = pale("hook.json"), dots("hook.json")
    ring = f'<circle cx="1" cy="3" r="0.13" fill="white" stroke="{ORANGE}" stroke-width="0.06"/>'

    pictures = {
        "vertices": {
            "extreme vertices": hook + ends + ring,
            "brinks along X1": hook + brinks(0) + ends,
            "brinks along X2": hook + brinks(1) + ends,
        },
        "slices": {
            "couplets": hook + brinks(1),
            "sections": hook + sections(),
            "forward differences": hook + differences(1, ORANGE),
            "backward differences": hook + differences(-1, BLUE),
        },
        "xor": {"A": hook + ends, "B": dotted("square.json"), "A XOR B": dotted("xor.json")},
        "boxes": {
            model.upper(): areas(f"decompose hook.json --model {model}")
            for model in ("oudb", "cudb")
        },
        "connectivity": {
            kind: areas(f"components hook.json --connectivity {kind}") for kind in ("face", "full")
        },
    }
    for name, panels in pictures.items():
        picture(name, panels)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        main()
