import json
import os
import signal
import subprocess
import sys
import time

import brp_rs
import pytest
from helpers import COMMAND, ROOT

YARDS = [brp_rs.generate(4, 4, seed=seed) for seed in range(6)]


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def wait_until(is_so):
    """The deadline is only there to turn a hang into a failure."""
    for _ in range(15000):
        if is_so():
            return
        time.sleep(0.02)
    pytest.fail("waited for five minutes")


def wait_for_lines(path, count):
    wait_until(lambda: path.exists() and path.read_text().count("\n") >= count)


def test_a_batch_reports_resumes_and_never_mixes_options(cli, file, tmp_path):
    file("2 2 9\n", "yards/bad.txt")
    brp_rs.write(YARDS, tmp_path / "yards/good.txt")
    output, command = tmp_path / "out.jsonl", ["batch", "yards", "-o", "out.jsonl", "--json"]
    summary = json.loads(cli(*command, code=3).stdout)
    assert (summary["yards"], summary["failed"]) == (7, 1)
    mean = sum(brp_rs.exact(yard).relocations for yard in YARDS) / 6
    assert summary["classes"][0]["relocations"] == mean

    lines = output.read_text().splitlines(keepends=True)
    output.write_text("".join(lines[:4]) + lines[4][:50])
    assert json.loads(cli(*command, code=3).stdout)["classes"][0]["relocations"] == mean
    assert output.read_text().startswith("".join(lines[:4]))
    assert [record["index"] for record in records(output)] == [0, *range(6)]

    before = output.read_text()
    assert "other options (time_limit=1.0, not 2.0)" in cli(*command, "-t", 2, code=1).stderr
    cli(*command, "-t", 1, code=3)
    assert output.read_text() == before

    brp_rs.write([*YARDS[:5], brp_rs.generate(5, 5)], tmp_path / "yards/good.txt")
    assert len(json.loads(cli(*command, code=3).stdout)["classes"]) == 2


def test_a_moved_batch_is_known_by_content(cli, file, tmp_path):
    file("2 2 9\n", "yards/bad.txt")
    brp_rs.write([*YARDS, YARDS[0]], tmp_path / "yards/good.txt")
    cli("batch", "yards", "-o", "out.jsonl", code=3)
    before = (tmp_path / "out.jsonl").read_text()
    (tmp_path / "yards").rename(tmp_path / "moved")
    assert "8 yards, 1 failed" in cli("batch", "moved", "-o", "out.jsonl", code=3).stdout
    assert (tmp_path / "out.jsonl").read_text() == before


@pytest.mark.parametrize("content", ["precious", "precious\n", '{"a": 1}\n'])
def test_a_batch_leaves_a_foreign_file_alone(cli, file, tmp_path, content):
    brp_rs.write(YARDS, tmp_path / "yards.txt")
    output = file(content, "out.jsonl")
    assert "out.jsonl, line 1" in cli("batch", "yards.txt", "-o", output, code=1).stderr
    assert output.read_text() == content


def test_a_results_file_of_version_1_still_resumes(cli, file):
    released = ROOT / "tests" / "released"
    (record,) = records(released / "batch-v1.jsonl")
    line = json.dumps(record | {"file": str(released / "yard-v1.json")}) + "\n"
    output = file(line, "out.jsonl")
    assert "1 yards, 0 failed" in cli("batch", released / "yard-v1.json", "-o", output).stdout
    assert output.read_text() == line


def batch_of_forty(folder, *, is_endless=False):
    """An endless batch has a fourth yard that cannot be proven, so it runs until it is killed."""
    yards = [brp_rs.generate(5, 5, seed=seed) for seed in range(40)]
    if is_endless:
        yards[3] = brp_rs.generate(20, 20)
    brp_rs.write(yards, folder / "yards.txt")
    return ["batch", folder / "yards.txt", "-t", "3600", "-o", folder / "out.jsonl"]


def test_a_killed_batch_resumes(cli, tmp_path):
    batch = batch_of_forty(tmp_path, is_endless=True)
    with subprocess.Popen([*COMMAND, *batch]) as run:
        try:
            wait_for_lines(batch[-1], 3)
            assert "another batch is writing" in cli(*batch, code=1).stderr
        finally:
            run.kill()
    before = records(batch[-1])
    assert "40 yards, 0 failed" in cli(*batch_of_forty(tmp_path)).stdout
    assert records(batch[-1])[:3] == before
    assert [record["index"] for record in records(batch[-1])] == list(range(40))


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_a_dask_cluster_reports_each_yard_once_though_a_worker_is_killed(tmp_path):
    import distributed  # It takes seconds, so it is not imported to collect this file.

    batch = batch_of_forty(tmp_path)
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(dashboard_address="127.0.0.1:0", **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        address, victim = min(client.run(os.getpid).items())
        # A frozen worker takes yards and finishes none, so the batch cannot end before the kill.
        os.kill(victim, signal.SIGSTOP)
        with subprocess.Popen([*COMMAND, *batch, "--scheduler", cluster.scheduler_address]) as run:
            try:
                wait_until(lambda: client.processing()[address])
                assert len(records(batch[-1])) < 40
            finally:
                os.kill(victim, signal.SIGKILL)
            assert run.wait(300) == 0
    found = records(batch[-1])
    assert [record["index"] for record in found] == list(range(40))
    assert all(record["relocations"] > 0 for record in found)


@pytest.mark.slow
def test_a_dead_scheduler_is_one_line(tmp_path):

    batch = batch_of_forty(tmp_path, is_endless=True)
    dask, note = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    local += ["--scheduler-file", note]
    with (
        subprocess.Popen([*dask, "scheduler", "--port", "0", *local]) as scheduler,
        subprocess.Popen([*dask, "worker", "--no-nanny", "--nthreads", "2", *local]) as worker,
    ):
        try:
            wait_for_lines(note, 3)
            flags = ["--scheduler", json.loads(note.read_text())["address"], "--no-progress"]
            with subprocess.Popen([*COMMAND, *batch, *flags], stderr=subprocess.PIPE) as run:
                wait_for_lines(batch[-1], 3)
                scheduler.kill()
                said = run.communicate(timeout=300)[1].decode()
        finally:
            scheduler.kill()
            worker.kill()
    assert (run.returncode, said.count("\n")) == (1, 1), said
    assert "lost the scheduler at tcp://127.0.0.1" in said
