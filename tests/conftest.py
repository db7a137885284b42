import contextlib
import io
import os
import sys
import warnings
from types import SimpleNamespace

os.environ["MPLBACKEND"] = "agg"
# Nothing here multiplies matrices, and each process that starts BLAS's threads pays for them.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import brp_rs
import pytest
from brp_rs._cli import main


def text_stream(content=""):
    return io.TextIOWrapper(io.BytesIO(content.encode()), "utf-8")


def written_to(stream):
    stream.seek(0)
    return stream.read()


@pytest.fixture
def cli(tmp_path):
    """Runs the command in a scratch folder, and holds it to an exit code.

    It runs in this process, since starting Python would take most of a test's time.
    """

    def run(*arguments, code=0, stdin=""):
        out, err = text_stream(), text_stream()
        with (
            pytest.MonkeyPatch.context() as patch,
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(err),
        ):
            patch.chdir(tmp_path)
            patch.setattr(sys, "stdin", text_stream(stdin))
            try:
                returned = main(list(map(str, arguments)))
            except SystemExit as exit:
                returned = exit.code
        done = SimpleNamespace(stdout=written_to(out), stderr=written_to(err))
        assert returned == code, done.stderr
        return done

    return run


@pytest.fixture
def file(tmp_path):
    def make(content, name="yard.txt"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.unlink(missing_ok=True)  # Some file systems flush a file that is written over.
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return make


@pytest.fixture
def read(file):
    """Reads a table whose lines are parted by " / ". Gives the yard, and what was said about it."""

    def run(content, **options):
        data = content if isinstance(content, bytes) else content.replace(" / ", "\n") + "\n"
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            yard = brp_rs.read(file(data), **{"h": 3} | options)
        return yard, " ".join(str(note.message) for note in notes)

    return run
