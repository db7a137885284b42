"""Streams, notes and locks, in the surroundings that users run them in."""

import contextlib
import errno
import io
import subprocess
import sys
import warnings

import brp_rs
import pytest
from brp_rs._cli import main
from helpers import COMMAND

RESULT = brp_rs.solve([[1, 2], []], 2)
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdout and flock")


def test_a_note_points_at_the_callers_line(file):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("default")
        brp_rs.read(file("Box,Stack,Tier,Seq\nSüd,A,1,1\n".encode("cp1252")), 2)
    assert [note.filename for note in notes] == [__file__]


@pytest.mark.slow
@on_unix
@pytest.mark.parametrize("stream", ["/dev/stdout", "/dev/fd/1", "/dev/stderr", "link"])
def test_writing_to_a_stream_by_name_keeps_what_its_file_held(file, tmp_path, stream):
    (tmp_path / "link").symlink_to("/dev/stdout")
    log = file("earlier\n", "all.txt")
    with log.open("a") as appended:
        command = [*COMMAND, "generate", "3", "3", "-o", stream]
        subprocess.run(command, stdout=appended, stderr=appended, cwd=tmp_path, check=True)
    assert log.read_text().startswith("earlier\n3 3 7\n")


def test_standard_streams_may_be_text_only_or_absent(monkeypatch):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        text = RESULT.to_csv("-")
    assert out.getvalue() == text
    monkeypatch.setattr(sys, "stdin", io.StringIO("1 2 1\n1 1\n"))
    assert brp_rs.read("-").stacks == ((1,),)
    monkeypatch.setattr(sys, "stderr", None)
    assert brp_rs.solve(RESULT.instance, progress=True).relocations == 1


def test_a_batch_expands_a_pattern_that_the_shell_did_not(cli, file):
    for name in "a.txt", "b.txt", "c.dat":
        file("1 2 1\n1 1\n", name)
    assert "2 yards, 0 failed" in cli("batch", "*.txt", "-o", "out.jsonl").stdout
    assert "No such file" in cli("batch", "*.none", "-o", "out.jsonl", code=1).stderr


@on_unix
def test_without_real_locks_a_lock_file_left_behind_stops_no_batch(file, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "no locks on this file system")

    monkeypatch.setattr("fcntl.flock", unsupported)
    file("1\nanother-machine\n", ".out.jsonl.lock")
    assert main(["batch", str(file("1 2 1\n1 1\n")), "-o", str(tmp_path / "out.jsonl")]) == 0
    assert (tmp_path / "out.jsonl").read_text().count("\n") == 1
