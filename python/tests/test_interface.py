"""The stub matches the compiled module, all that is public has a docstring, and samples run."""

import ast
import inspect
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

import ndevm
from ndevm import _core

MANUAL = Path(__file__).parent.parent.parent / "docs/python.md"


def assert_declares(body: list[ast.stmt], compiled: Any) -> None:
    declared = {
        node.name: node for node in body if isinstance(node, (ast.FunctionDef, ast.ClassDef))
    }
    defined = {name for name in vars(compiled) if name[0] != "_"} - {"version"}
    assert {name for name in declared if name[0] != "_"} == defined
    for name, node in declared.items():
        if isinstance(node, ast.ClassDef):
            assert_declares(node.body, getattr(compiled, name))
        elif name != "__buffer__":
            # pybind11 has no signatures, but starts each docstring with one.
            arguments = re.findall(r"\b(?:self|arg\d+): ", getattr(compiled, name).__doc__)
            assert len(arguments) == len(node.args.posonlyargs + node.args.args), name


def test_stub() -> None:
    package = Path(ndevm.__file__).parent
    assert (package / "py.typed").exists()
    assert_declares(ast.parse((package / "_core.pyi").read_text()).body, _core)


def test_docstrings() -> None:
    for module in (ndevm, ndevm.insight):
        for name in module.__all__:
            public = getattr(module, name)
            assert public.__doc__, name
            members = vars(public) if inspect.isclass(public) else {}
            for key, member in members.items():
                if key[0] != "_" and hasattr(member, "__get__"):
                    assert getattr(public, key).__doc__, f"{name}.{key}"


@pytest.mark.skipif(not MANUAL.exists(), reason="needs the checkout")
def test_the_manuals_samples(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    samples = re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    assert samples
    exec("\n".join(samples), {})


@pytest.mark.parametrize("threads", [1, 2])
def test_exit_while_a_daemon_thread_is_in_the_engine(threads: int) -> None:
    script = f"""
import threading, numpy as np, ndevm
cells, started = np.random.default_rng(1).random((300, 300)) < 0.5, threading.Event()
def work():
    while True:
        ndevm.Shape.from_array(cells, threads={threads}).components(threads={threads})
        started.set()
threading.Thread(target=work, daemon=True).start()
started.wait()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")


def test_pickles_of_the_first_release_open() -> None:
    shape, parts, generator = pickle.loads((Path(__file__).parent / "stored.pickle").read_bytes())
    assert shape.to_array().tolist() == [[True, False, True], [True, False, False]]
    assert (shape.physical_content, shape.geometry.origin) == (18, (10, 20, 30))
    assert shape == parts.united() == ndevm.Shape.from_array([[7, 0, 9], [7, 0, 0]])
    assert parts.table()["label"].tolist() == [7, 9]
    noise = ndevm.Generator("noise", dimension=2, extent=9, density=0.5)
    assert generator.shape(3) == noise.shape(3)
