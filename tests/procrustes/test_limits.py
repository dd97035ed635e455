"""Time limits, and what solvers may not do to the process."""

import itertools
import subprocess
import sys
import time

import numpy as np
import pytest
from procrustes_oracles import normal

from graphiso import InputError
from graphiso import procrustes as pp
from graphiso._base import processes
from graphiso.errors import TimedOutError
from graphiso.procrustes.conic import backends

needs_fork = pytest.mark.skipif(not processes.FORKS, reason="only Linux solves in a child process")


@needs_fork
def test_a_solver_that_never_returns_is_ended_and_the_best_point_kept(monkeypatch, tmp_path):
    stuck, looks = tmp_path / "stuck", itertools.count()

    def run_out(step, detail):
        """In place of the clock. Each look takes one message from the child, which has sent only a few."""
        if stuck.exists() and next(looks) == 20:
            raise TimedOutError("out of time")

    for name in ("clarabel", "scs"):
        monkeypatch.setitem(backends.PREPARERS, name, lambda program: (stuck.touch(), time.sleep(1e5)))
    A, C = normal(0, (12, 6), (12, 6))
    solution = pp.Problem(pp.standard(A, C), "l1", pp.Nonnegative()).solve(timeout=1e4, progress=run_out)
    assert solution.status == "timed-out"
    assert solution.X.min() >= 0
    assert solution.value == pytest.approx(np.linalg.norm(C - A @ solution.X, 1))


@needs_fork
def test_a_time_limit_that_is_not_reached_changes_nothing():
    A, C = normal(1, (12, 6), (12, 6))
    problem, steps = pp.Problem(pp.standard(A, C), "l1", pp.Nonnegative()), []
    free, limited = problem.solve(), problem.solve(timeout=1e4, progress=lambda step, detail: steps.append(step))
    assert (limited.status, limited.value, limited.history) == ("optimal", free.value, free.history)
    assert "relaxation" in steps
    with pytest.raises(InputError, match="leave the solver out"):
        problem.solve(solver="structured", timeout=1e4)


def test_the_interpreter_waits_for_a_call_that_was_given_up_on():
    program = """
import time
from graphiso._base import Monitor
from graphiso.errors import TimedOutError
try:
    Monitor(0).wait_for(lambda: (time.sleep(0.5), print("ended")))
except TimedOutError:
    pass
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "ended\n")


def test_scs_fails_without_a_word_on_stdout(monkeypatch, capfd):
    import scs

    solve = scs.SCS.solve
    monkeypatch.setattr(scs.SCS, "solve", lambda self: (print("Failure"), solve(self))[1])
    assert pp.Problem(pp.approximation([[1, -1]]), "l1", pp.Nonnegative()).solve(solver="scs").solver == "scs"
    print("mine")
    assert capfd.readouterr().out == "mine\n"
