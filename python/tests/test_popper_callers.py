"""Each script in callers/ uses Popper's names as a real caller does, and asserts what it needs."""
import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.parametrize("script", sorted(HERE.glob("callers/*.py")), ids=lambda script: script.stem)
def test_a_caller_runs(script):
    first = [str(HERE.parent / "popper5")] if script.stem.startswith("popper5") else []
    path = os.pathsep.join(first + sys.path)
    run = subprocess.run([sys.executable, "-B", script], env=os.environ | {"PYTHONPATH": path}, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
