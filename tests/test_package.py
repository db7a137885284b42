"""What importing the package loads, and how its public names look to Python's own tools."""

import ast
import copy
import inspect
import io
import json
import pickle
import re
import subprocess
import sys
import traceback
import typing
from pathlib import Path

import brp_rs
import pytest
from helpers import ROOT

PUBLIC = {name: getattr(brp_rs, name) for name in brp_rs.__all__}
CLASSES = [name for name, value in PUBLIC.items() if isinstance(value, type)]
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
OPTIONAL = {"pandas", "matplotlib", "openpyxl", "dask", "distributed", "IPython", "narwhals"}
OPTIONAL |= {"tqdm", "filelock", "tomlkit", "tomllib"}
NOT_FOR_A_SEARCH = OPTIONAL | {"zoneinfo"}
NOT_FOR_A_SEARCH |= {
    f"brp_rs.{name}" for name in ("_terminal", "_live", "_views", "_cli", "_many", "plot")
}


def modules_after(code):
    program = f"import brp_rs, json, sys; {code}; print(json.dumps(list(sys.modules)))"
    return set(json.loads(subprocess.check_output([sys.executable, "-c", program])))


def ours(modules):
    return [name for name in modules if name.partition(".")[0] == "brp_rs"]


def test_a_search_loads_only_the_solvers_layer():
    modules = modules_after("brp_rs.beam_search([[1, 2], []], 2)")
    assert len(ours(modules)) <= 25
    assert not modules & NOT_FOR_A_SEARCH


def test_so_does_a_study_of_a_research_file(tmp_path):
    path = str(tmp_path / "yard.txt")
    code = f"brp_rs.write(brp_rs.generate(4, 4), {path!r}); brp_rs.solve(brp_rs.read({path!r}))"
    assert not modules_after(code) & NOT_FOR_A_SEARCH


def test_the_whole_package_loads_no_optional_one():
    assert not modules_after("import brp_rs._cli; from brp_rs import *") & OPTIONAL


def test_threads_may_race_to_the_first_use_of_a_name():
    program = """
import brp_rs, sys, threading
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-5)
names = ["read", "from_table", "inspect", "LiveYard", "solve_many", "Profile", "plot"]
start = threading.Barrier(len(names))
def load(name):
    start.wait()
    return getattr(brp_rs, name)
list(ThreadPoolExecutor(len(names)).map(load, names))
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=120).returncode == 0
    # A race is lost only now and then, so its cause is ruled out too.
    package = Path(brp_rs.__file__).parent
    for path in package.glob("*/**/__init__.py"):
        if path.relative_to(package).parts[0] != "_cli":
            statements = ast.parse(path.read_text()).body
            assert not any(isinstance(s, ast.Import | ast.ImportFrom) for s in statements), path


def test_a_type_checker_sees_each_name_where_it_is_loaded_from():
    tree = ast.parse(inspect.getsource(brp_rs))
    (for_checkers,) = (node.body for node in tree.body if isinstance(node, ast.If))
    imported = {f".{n.module}": tuple(a.name for a in n.names) for n in for_checkers if n.module}
    assert imported == brp_rs._LOADED_AT_FIRST_USE


def test_only_public_names_are_found():
    assert set(brp_rs.__all__) <= set(dir(brp_rs))
    assert {name for name in dir(brp_rs) if not name.startswith("_")} <= set(brp_rs.__all__)
    with pytest.raises(AttributeError, match="has no attribute 'solv'"):
        brp_rs.solv  # noqa: B018


@pytest.mark.parametrize("name", CLASSES + FUNCTIONS)
def test_a_public_name_has_its_source_its_types_and_a_public_path(name):
    value = PUBLIC[name]
    assert f"{'class' if name in CLASSES else 'def'} {name}" in inspect.getsource(value)
    assert typing.get_type_hints(value).keys() >= inspect.get_annotations(value).keys()
    assert value.__module__ == "brp_rs"
    assert pickle.dumps(value, 0).startswith(f"cbrp_rs\n{name}\n".encode())


@pytest.mark.parametrize("name", CLASSES)
def test_public_methods_have_their_types(name):
    for member, method in inspect.getmembers(PUBLIC[name], inspect.isfunction):
        is_ours = method.__module__.startswith("brp_rs") and not member.startswith("_")
        # The type of `to_dataframe` is from pandas, which is optional.
        if is_ours and member != "to_dataframe":
            assert "return" in typing.get_type_hints(method), member


def test_an_error_or_a_warning_can_be_reported_to_another_process():
    """pytest-xdist sends the name of a warning's module, and takes no subclass of str."""
    kinds = [PUBLIC[name] for name in CLASSES if issubclass(PUBLIC[name], Exception)]
    assert {type(kind.__module__) for kind in kinds} == {str}


def test_a_traceback_names_the_public_path():
    (line,) = traceback.format_exception_only(brp_rs.InvalidInstance("why"))
    assert line == "brp_rs.InvalidInstance: why\n"


@pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_name_only_public_paths(protocol):
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    yard = brp_rs.Instance([[1, 2], []], 2, positions=[(1, 1), (1, 2)])
    result = brp_rs.solve(yard, crane=brp_rs.Crane())
    live = brp_rs.LiveYard(yard, time_limit=0)
    values = [result, result.moves[0], result.steps(), brp_rs.Interrupted(result), live]
    values += [
        live.lessons(),
        brp_rs.expected_relocations(yard),
        *brp_rs.solve_many([([[1, 2]], 2)]),
    ]
    values += [brp_rs.inspect(ROOT / "examples" / "inventory.csv")]
    loaded = Recorder(io.BytesIO(pickle.dumps(values, protocol))).load()
    assert list(map(type, loaded)) == list(map(type, values))
    assert loaded[0] == result == copy.deepcopy(result)
    assert {module for module, _ in named if "brp_rs" in module} == {"brp_rs"}
    assert {name for module, name in named if module == "brp_rs"} <= set(brp_rs.__all__)


def test_the_workflow_runs_the_oldest_python_and_rust_that_are_declared():
    workflow = (ROOT / ".github" / "workflows" / "ci.yml").read_text()
    (python,) = re.findall(r'requires-python = ">=(.*)"', (ROOT / "pyproject.toml").read_text())
    (rust,) = re.findall(r'rust-version = "(.*)"', (ROOT / "Cargo.toml").read_text())
    assert f'python-version: "{python}"' in workflow
    assert f'RUSTUP_TOOLCHAIN: "{rust}"' in workflow
