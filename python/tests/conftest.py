import os
import subprocess
from collections.abc import Callable
from typing import Any

import pytest


@pytest.fixture
def program() -> Callable[..., "subprocess.CompletedProcess[str]"]:
    """Runs the ndevm program that NDEVM names. An installed package comes without one."""
    if not os.environ.get("NDEVM"):
        pytest.skip("NDEVM does not name the program")

    def run(*arguments: Any, status: int = 0) -> "subprocess.CompletedProcess[str]":
        command = [os.environ["NDEVM"], *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run
