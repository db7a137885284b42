import io
import os
import subprocess
import sys
import warnings
from pathlib import Path

import brp_rs
import openpyxl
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


def workbook(*sheets, merged=(), hidden=()):
    """An xlsx file with these rows in sheets named A, B and so on."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in zip("ABCDEF", sheets, strict=False):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for number in hidden:
        sheet.row_dimensions[number].hidden = True
    book.save(saved)
    return saved.getvalue()
