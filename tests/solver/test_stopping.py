"""Limits, interrupts, callbacks, threads and forks. How soon a search stops is a benchmark."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import brp_rs
import pytest

HARD = brp_rs.generate(60, 40, seed=1)
SEARCHES = [brp_rs.beam_search, brp_rs.exact, brp_rs.solve]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_leaves_a_legal_plan(search, limit):
    result = search(HARD, time_limit=limit)
    assert (result.stopped, result.optimal) == ("time_limit", False)
    assert brp_rs.check(HARD, moves=result) == result.relocations > result.lower_bound > 0


@pytest.mark.parametrize("rule", brp_rs.HEURISTICS)
def test_a_fast_heuristic_completes_a_slow_ones_first_plan(rule):
    result = brp_rs.beam_search(HARD, heuristic=rule, time_limit=0.01)
    assert brp_rs.check(HARD, moves=result) == result.relocations


@contextmanager
def ctrl_c_once_in_the_core():
    """Python switches threads only when the core lets go of the GIL, so the signal lands there."""
    main, is_over = threading.main_thread().ident, threading.Event()

    def press():
        while not is_over.wait(0.005):
            if sys._current_frames()[main].f_code.co_name in ("_search", "lower_bound"):
                return signal.pthread_kill(main, signal.SIGINT)

    interval = sys.getswitchinterval()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.setswitchinterval(600)
    threading.Thread(target=press).start()
    try:
        yield
    finally:
        is_over.set()
        sys.setswitchinterval(interval)
        signal.signal(signal.SIGINT, previous)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("search", [*SEARCHES, partial(brp_rs.beam_search, bound="prices")])
def test_ctrl_c_carries_the_best_plan(search):
    with pytest.raises(brp_rs.Interrupted) as caught, ctrl_c_once_in_the_core():
        search(HARD, time_limit=600)
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert result.stopped == "interrupted"
    assert brp_rs.check(HARD, moves=result) == result.relocations


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("yard", [HARD, brp_rs.generate(3, 3)])
def test_an_exception_in_the_callback_propagates(search, yard):
    with pytest.raises(ZeroDivisionError):
        search(yard, time_limit=600, progress=lambda _: 1 / 0)


@pytest.mark.parametrize("search", SEARCHES)
def test_a_callback_can_stop_the_search_and_keep_the_plan(search):
    def enough(_):
        raise StopIteration

    result = search(HARD, time_limit=600, progress=enough)
    assert (result.stopped, brp_rs.check(HARD, moves=result)) == ("interrupted", result.relocations)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
@pytest.mark.parametrize("search", SEARCHES)
def test_many_threads_in_little_address_space(search):
    call = f"{search.__name__}(generate(10, 12), threads=64, time_limit=1)"
    code = f"from brp_rs import *; print({call})"
    command = ["bash", "-c", 'ulimit -v 1000000; exec "$@"', "-", sys.executable, "-c", code]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    assert subprocess.check_output(command, env=environment).startswith(b"Result(")


def test_progress_ends_with_the_result(capsys):
    seen = []
    result = brp_rs.solve(HARD, time_limit=0.2, progress=seen.append)
    assert seen[-1] == (result.seconds, result.relocations, result.lower_bound)
    result = brp_rs.solve(HARD, time_limit=0.1, progress=True)
    output = capsys.readouterr()
    assert output.err.rstrip().endswith(f"best {result.relocations}, bound {result.lower_bound}")
    assert not output.out


def beam_plan(seed):
    return list(
        brp_rs.beam_search(brp_rs.generate(8, 8, seed=seed), time_limit=None, threads=2).moves
    )


def test_calls_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(beam_plan, range(8))) == list(map(beam_plan, range(8)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_use_threads():
    expected = beam_plan(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(beam_plan, [1]).get(120) == expected
