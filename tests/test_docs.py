"""Runs the examples in the README, the docs and the tutorial, and the benchmark commands."""

import os
import re
import shutil
import subprocess
import sys

import brp_rs
import pytest
from helpers import ROOT

pytestmark = pytest.mark.slow
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def sections(page):
    """The names by which GitHub links to a page's headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def executed(name):
    # These take seconds to import, which every worker would spend on collecting this file.
    import nbclient
    import nbformat

    folder = ROOT / "examples"
    return nbclient.execute(nbformat.read(folder / name, 4), cwd=folder)


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


@pytest.mark.usefixtures("workplace")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page):
    namespace = {}
    for code in blocks(page, "python"):
        exec(code, namespace)
    for session in blocks(page, "console"):
        for command in re.findall(r"^\$ (.*)", session, re.M):
            assert subprocess.run(command, shell=True).returncode == 0, command
    for path, section in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / path if path else page
        assert linked.exists(), path
        assert not section or section in sections(linked), f"{path}#{section}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    paths = [page.relative_to(ROOT).as_posix() for page in PAGES[1:]]
    assert [path for path in paths if f"({path})" not in readme] == []


def test_the_docs_name_everything_public():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    names = [*brp_rs.__all__, *brp_rs.HEURISTICS, *brp_rs.BOUNDS, *brp_rs.FORMATS]
    assert [name for name in names if not re.search(rf"`{name}\b", text)] == []


def test_the_tutorial_runs(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")  # so that the kernel draws inline, as it does for users
    notebook = executed("tutorial.ipynb")
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert any("<svg" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data for data in shown)
    outputs = [str(output) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(re.search(r"%\|.*bound|widget-view", output) for output in outputs)


@pytest.mark.parametrize("name", ["terminal", "inventory", "gate", "visits"])
def test_an_example_export_is_what_its_script_makes(name):
    made = subprocess.check_output([sys.executable, ROOT / f"examples/make_{name}.py"], text=True)
    assert made == (ROOT / f"examples/{name}.csv").read_text()


def test_the_terminal_notebook_runs():
    notebook = executed("terminal.ipynb")
    assert "of crane time" in str(notebook.cells[-1]["outputs"])


def test_the_live_notebook_plots_the_comparison(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = executed("live.ipynb")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_the_history_notebook_ends_in_the_page():
    assert "Relocations per pickup" in str(executed("history.ipynb").cells[-1]["outputs"])


def test_the_papers_comparisons_run_on_a_folder(tmp_path):
    brp_rs.write([brp_rs.generate(4, 5, seed=seed) for seed in range(3)], tmp_path / "yards.txt")
    command = [sys.executable, ROOT / "benches" / "paper.py", tmp_path]
    tables = subprocess.check_output(command, text=True)
    assert re.findall(r"^## (\w+)", tables, re.M) == ["bounds", "beta", "rollouts", "classes"]


def test_the_demo_and_the_variants_table_run():
    demo = subprocess.check_output([sys.executable, ROOT / "examples/demo.py", "0.02"], text=True)
    rows = re.findall(r"([\d.]+) +([\d.]+) +\d of 6", demo)
    assert [float(mean) >= float(bound) > 0 for mean, bound in rows] == [True] * 4
    command = [sys.executable, ROOT / "benches" / "variants.py", ROOT / "examples" / "bay.txt"]
    for flags in ["--exact", "--unrestricted"], ["--crane", "--rows", "4"]:
        table = subprocess.check_output([*command, *flags, "--time-limit", "0.1"], text=True)
        assert "bay.txt | 1 |" in table
