import os
import subprocess
import sys
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"
ROOT = Path(__file__).resolve().parents[1]
COMMAND = [sys.executable, "-m", "brp_rs"]


@pytest.fixture
def cli(tmp_path):
    """Runs the command in a scratch folder, and holds it to an exit code."""

    def run(*arguments, code=0, stdin=""):
        command = [*COMMAND, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, input=stdin, capture_output=True, text=True, timeout=120
        )
        assert "Traceback" not in done.stderr
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture
def file(tmp_path):
    def make(content, name="yard.txt"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return make
