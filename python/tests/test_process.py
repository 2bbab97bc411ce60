"""The life of the child process."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import scsolve
from conftest import idle_children, is_running, small_lp, wait_for_end
from scsolve import _child

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals, fork and /proc")


def optimum(limit):
    return round(scsolve.solve(*small_lp(limit), eps=1e-7)["info"]["pobj"], 2)


def script(body, *args):
    """Starts Python in a process group of its own, and returns it with the id of its solver."""
    start = """
import os, signal, sys, threading, scsolve
from scsolve import _child
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs begin with it ignored
def optimum():
    return round(scsolve.solve({"A": [[-1]], "b": [-3], "c": [1]}, {"l": 1})["info"]["pobj"])
optimum()
print(_child.shared._idle[0].process.pid, flush=True)
"""
    process = subprocess.Popen(
        [sys.executable, "-c", start + body, *args], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, process_group=0
    )
    return process, int(process.stdout.readline())


def output(process):
    with process:
        process.stdin.close()
        return process.stdout.read()


def test_one_child_serves_every_call():
    assert optimum(1) == 1
    first = idle_children()
    with pytest.raises(scsolve.ProblemError):
        scsolve.solve(*small_lp(), eps=-1)
    assert optimum(2) == 2
    assert idle_children() == first and len(first) == 1


def test_a_death_while_idle_costs_nothing():
    optimum(1)
    os.kill(idle_children()[0], signal.SIGKILL)
    assert optimum(2) == 2


def test_a_death_in_a_solve_is_reported(endless):
    optimum(1)
    (pid,) = idle_children()
    with ThreadPoolExecutor() as threads:
        solving = threads.submit(scsolve.solve_file, endless)
        with endless.open("w"):
            assert optimum(2) == 2  # another thread is not held up
            os.kill(pid, signal.SIGKILL)
            with pytest.raises(scsolve.SolverDied, match="signal 9"):
                solving.result()
    assert optimum(3) == 3


@pytest.mark.parametrize(
    ("program", "message"),
    [
        (None, "cannot start"),
        ("echo trouble >&2; exit 7", "code 7:\ntrouble"),
        ("echo this is not a frame at all; exec cat", "does not speak"),
    ],
)
def test_a_wrong_binary(program, message, tmp_path, monkeypatch):
    import cvxpy as cp

    path = tmp_path / "solver"
    if program:
        path.write_text("#!/bin/sh\n" + program)
        path.chmod(0o755)
    monkeypatch.setenv("SCSOLVE_BINARY", str(path))
    _child.shared.rest()
    with pytest.raises(scsolve.SolverDied, match=message):
        optimum(1)
    with pytest.raises(cp.SolverError, match=message):
        cp.Problem(cp.Minimize(cp.Variable(nonneg=True))).solve(solver=scsolve.SCSOLVE())


INTERRUPTED = """
try:
    {}
except KeyboardInterrupt:
    print("stopped", optimum(), len(open(f"/proc/self/task/{{os.getpid()}}/children").read().split()))
"""


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["python alone", "as a terminal does"])
@pytest.mark.parametrize("call", ["scsolve.solve_file(sys.argv[1])", "list(scsolve.solve_many([sys.argv[1]], progress=False))"])
def test_ctrl_c(send, call, endless):
    process, _ = script(INTERRUPTED.format(call), endless)
    with endless.open("w"):
        send(process.pid, signal.SIGINT)
        assert output(process) == "stopped 3 1\n"


def test_ctrl_c_reaches_a_thread(endless):
    body = """
def solve():
    try:
        scsolve.solve_file(sys.argv[1])
    except KeyboardInterrupt:
        print("stopped")
signal.signal(signal.SIGINT, lambda *_: None)
thread = threading.Thread(target=solve)
thread.start()
thread.join()
"""
    process, _ = script(body, endless)
    with endless.open("w"):
        os.killpg(process.pid, signal.SIGINT)
        assert output(process) == "stopped\n"


def test_the_child_ends_with_its_parent():
    process, child = script("")
    assert output(process) == ""
    assert not is_running(child)


def test_the_child_ends_with_a_killed_parent_whose_fork_lives_on(endless):
    body = """
if os.fork() == 0:
    sys.stdin.read()
    print("fork", optimum())
else:
    scsolve.solve_file(sys.argv[1])
"""
    process, child = script(body, endless)
    with endless.open("w"):
        process.kill()
        wait_for_end(child)
    assert output(process) == "fork 3\n"


def test_fork_while_another_thread_solves(endless):
    body = """
thread = threading.Thread(target=lambda: print(scsolve.solve_file(sys.argv[1]).status))
thread.start()
with open(sys.argv[1], "w") as pipe:
    if os.fork() == 0:
        print("fork", optimum())
        sys.exit()
    os.wait()
    pipe.write(open(sys.argv[2]).read())
thread.join()
"""
    process, _ = script(body, endless, Path(__file__).parents[2] / "problems" / "lp.toml")
    assert output(process) == "fork 3\noptimal\n"


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(optimum, range(60))) == list(range(60))
    assert len(idle_children()) == 1


def test_cvxpy_and_dask_are_not_imported():
    process, _ = script("print({'cvxpy', 'distributed'} & set(sys.modules))")
    assert output(process) == "set()\n"
