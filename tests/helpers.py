"""What tests in several folders share."""

import io
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# For the tests that need a real process: signals, streams, locks. The others use the `cli` fixture.
COMMAND = [sys.executable, "-m", "brp_rs"]
# One yard in each format.
SAMPLES = {
    "whn": "4 3 6\n3 3 1 5\n2 2 4\n0\n1 6\n",
    "lee": "demo 2 2 3 6 6\n1 1 3 7 3 8 1 9 5\n1 2 2 10 2 11 4\n2 1 0\n2 2 1 12 6\n",
    "firmino": "Tiers: 3\nStacks: 4\nContainers: 6\n"
    "Stack 0: 3 1 5\nStack 1: 2 4\nStack 2:\nStack 3: 6\n",
    "grid": "5 0 0 0\n1 4 0 0\n3 2 0 6\n",
    "json": '{"format": "brp-rs-yard", "version": 1, "h": 3, "stacks": [[3,1,5],[2,4],[],[6]]}',
}


def workbook(*sheets, merged=(), hidden=()):
    """An xlsx file with these rows in sheets named A, B and so on."""
    import openpyxl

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
