import contextlib
import dataclasses
import json
import os
import signal
import subprocess

import brp_rs
import pytest
from helpers import COMMAND

YARD = "3 3 6\n3 3 1 5\n2 2 4\n1 6\n"


@pytest.mark.parametrize("method", ["solve", "beam", "exact", "greedy"])
def test_solve_prints_the_result_as_json(cli, method):
    done = cli("solve", "-", "--json", "--method", method, stdin=YARD)
    result = json.loads(done.stdout)
    assert result.keys() >= {field.name for field in dataclasses.fields(brp_rs.Result)}
    assert (result["relocations"], result["method"][:4], done.stderr) == (2, method[:4], "")
    assert cli("check", "-", stdin=done.stdout).stdout == "2\n"


def test_the_commands_work_together(cli, tmp_path):
    assert cli("--version").stdout == f"brp-rs {brp_rs.__version__}\n"
    cli("generate", 5, 5, "--seed", 3, "--count", 2, "-o", "two.txt")
    cli("convert", "two.txt", "one.json", "--index", 1)
    yard = brp_rs.generate(5, 5, seed=4)
    assert brp_rs.read(tmp_path / "one.json").stacks == yard.stacks
    assert int(cli("bound", "one.json").stdout) == brp_rs.lower_bound(yard)
    cli("solve", "one.json", "-m", "greedy", "-o", "plan.json")
    done = cli("solve", "one.json", "--initial", "plan.json", "-o", "plan.json", "--progress")
    best = brp_rs.exact(yard).relocations
    assert f"{best} relocations (optimal)" in done.stdout
    assert f"best {best}" in done.stderr
    assert json.loads(cli("check", "one.json", "plan.json", "--json").stdout)["relocations"] == best
    for source, name, start in ("one.json", "a.png", b"\x89PNG"), ("plan.json", "a.html", b"<!doc"):
        cli("plot", source, "-o", name)
        assert (tmp_path / name).read_bytes().startswith(start)


def test_one_plan_is_saved_in_several_forms_even_if_one_file_fails(cli, tmp_path):
    (tmp_path / "taken.csv").mkdir()
    outputs = "-o plan.json -o taken.csv -o shift.csv -o plan.html"
    done = cli("solve", "-", "--until", 1, *outputs.split(), stdin=YARD, code=1)
    assert "taken.csv" in done.stderr
    assert "2 relocations (optimal)" in done.stdout
    plan = brp_rs.read_plan(tmp_path / "plan.json")
    assert (tmp_path / "shift.csv").read_bytes() == plan.to_csv(until=1).encode()
    assert (tmp_path / "plan.html").read_text("utf-8") == plan.to_html()


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("solve missing.txt", 1, "missing.txt: No such file"),
        ("solve - -H 2", 1, "standard input, line 2: stack 0 has 3 blocks"),
        ("solve - -m beam --beta 0", 1, "beta must be"),
        ("solve - --beta 5", 1, "--beta does not apply"),
        ("solve - -t soon", 2, "expected seconds"),
        ("solve - -o nowhere/plan.json", 1, "no such folder"),
        ("solve - --until 1 -o plan.html -o plan.json", 1, "--until cuts a work list"),
        ("solve - --index 1", 1, "past the last yard"),
        ("bound - --bound lb9", 1, "unknown bound 'lb9'"),
        ("check - plan.json", 1, "plan.json: move 0"),
        ("generate 2 2 5", 1, "do not fit"),
        ("", 2, "COMMAND"),
    ],
)
def test_errors_are_one_line(cli, file, arguments, code, message):
    file("[[4, 1, 2]]", "plan.json")
    done = cli(*arguments.split(), code=code, stdin=YARD)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)


@pytest.mark.parametrize(
    "flags", ["--unrestricted", "--unrestricted --bound peeling", "--bound peeling"]
)
def test_the_unrestricted_bound_has_one_name(cli, flags):
    yard = "3 4 6\n4 1 4 5 6\n1 2\n1 3\n"
    printed = json.loads(cli("bound", "-", "--json", *flags.split(), stdin=yard).stdout)
    assert printed == {"bound": "peeling", "lower_bound": 4}


def test_a_tables_columns_are_named_and_its_text_cannot_steer_the_terminal(cli):
    table = "Box,Stack,Tier,Seq\nA,1,1,1\n\x1b[31mB,1,2,2\nC,\x9b2,1,3\n"
    done = cli("solve", "-", "-H", 3, stdin=table)
    assert done.stderr == (
        "brp-rs: note: columns: container='Box', stack='Stack', tier='Tier', priority='Seq'\n"
    )
    assert "\\x1b[31mB: stack 1 -> \\x9b2" in done.stdout


def on_a_screen(*arguments):
    """The lines that the command prints when its output is a terminal."""
    screen, output = os.openpty()
    with subprocess.Popen([*COMMAND, *arguments], stdout=output) as run:
        os.close(output)
        printed = b""
        # Linux ends a terminal's output with an error.
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                printed += chunk
    os.close(screen)
    assert run.returncode == 0
    return printed.decode().splitlines()


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX terminal")
@pytest.mark.parametrize(
    ("flags", "listed", "notice"),
    [
        ([], 20, "2 more relocations"),
        (["--until", "41"], 20, "1 more relocation"),
        (["--until", "39"], 20, None),
        (["--all"], 22, None),
    ],
)
def test_a_screen_gets_the_first_moves_and_a_pipe_gets_all(cli, file, flags, listed, notice):
    # Each of these blocks lies on one that is due just before it, and moves once.
    yard = [[block, block + 1] for block in range(1, 45, 2)] + [[]]
    arguments = ["solve", file(json.dumps(yard)), "-H", "2", "-m", "greedy", *flags]
    piped, shown = cli(*arguments).stdout.splitlines(), on_a_screen(*arguments)
    assert shown[: 1 + listed] == piped[: 1 + listed]
    rest = [f"  and {notice}: --all prints them, and -o saves the plan"] if notice else []
    assert shown[1 + listed : -1] == rest
    assert len(piped) == 2 + listed + (int(notice[0]) if notice else 0)
    assert shown[-1].startswith("22 relocations (optimal)")


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_still_writes_the_best_plan(tmp_path, stop):
    brp_rs.write(brp_rs.generate(30, 20), tmp_path / "yard.txt")
    flags = "solve yard.txt -t 600 -o plan.json --json --progress"
    command = [*COMMAND, *flags.split()]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        assert b"best" in run.stderr.readline()
        run.send_signal(stop)
        printed = json.loads(run.communicate(timeout=120)[0])
    saved = brp_rs.read_plan(tmp_path / "plan.json")
    assert (run.returncode, saved.stopped) == (128 + stop, "interrupted")
    assert saved.relocations == printed["relocations"]
