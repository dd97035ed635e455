"""Runs a cone program on Clarabel, SCS or MOSEK, again and again with other vectors, falling back on failure."""

from __future__ import annotations

import math
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from graphiso._base import Monitor, Vector
from graphiso.errors import SolverError
from graphiso.procrustes.conic.cones import ConeProgram, triangle

_QUICK_SIZE = 5000  # a program with fewer rows and entries is done before anyone could want to stop it
# On a program that is only just infeasible, Clarabel may miss that and let its iterate grow up to 100-fold a step.
# After 154 steps or more it overflows, and Rust prints a panic on stderr. The default is 200, and 30 is usual.
_MAX_CLARABEL_STEPS = 140


class Answer(NamedTuple):
    """A solver's word, unchecked. Without x, it says that y shows the program to be infeasible."""

    x: Vector | None
    y: Vector


_Solve: TypeAlias = Callable[[Vector, Vector, float, bool], Answer]
"""Takes c, b, the seconds allowed, and whether a rough answer will do."""


class Backend:
    def __init__(self, program: ConeProgram, solvers: Sequence[str], monitor: Monitor) -> None:
        self.program, self.solvers, self.monitor = program, solvers, monitor
        self.last_solver = solvers[0]
        self._prepared: dict[str, _Solve] = {}

    def solve(self, c: Vector, b: Vector | None = None, *, fall_back: bool = True, rough: bool = False) -> Answer:
        """`rough` is for a heuristic's steps, whose multipliers prove nothing and need not be precise."""
        failures = []
        for name in self.solvers if fall_back else self.solvers[:1]:
            try:
                answer = self._run(name, c, self.program.b if b is None else b, rough)
            except SolverError as error:
                self.monitor.poll()
                failures.append(f"{name}: {error}")
            else:
                self.last_solver = name
                return answer
        raise SolverError(f"no solver could finish a subproblem ({'; '.join(failures)})")

    def _run(self, name: str, c: Vector, b: Vector, rough: bool) -> Answer:
        def call() -> Answer:
            if name not in self._prepared:
                self._prepared[name] = PREPARERS[name](self.program)
            return self._prepared[name](_steadied(c), _steadied(b), self.monitor.remaining, rough)

        self.monitor.poll()
        quick = name == "clarabel" and self.program.A.nnz + len(b) ** 2 // 20 < _QUICK_SIZE
        answer = call() if quick else self.monitor.wait_for(call)
        if answer.x is not None and not np.isfinite(answer.x).all():
            raise SolverError("its answer is not finite")
        return answer


def _steadied(values: Vector) -> Vector:
    """Without the last bits. They change with the scale of the data, and would pick among equally good answers."""
    fractions, exponents = np.frexp(np.where(np.abs(values) < 1e-14, 0.0, values))
    return np.ldexp(np.round(np.ldexp(fractions, 34)), exponents - 34)


def _steadied_matrix(A: Any) -> Any:
    copy = sparse.csc_matrix(A, copy=True)
    copy.data = _steadied(copy.data)
    copy.eliminate_zeros()
    copy.sort_indices()
    return copy


def _clarabel(program: ConeProgram) -> _Solve:
    import clarabel

    order = np.arange(len(program.b))
    cones = []
    for cone, rows in program.spans():
        if cone.kind == "semidefinite":  # Clarabel reads the triangle by columns
            order[rows] = order[rows][np.lexsort(triangle(cone.side)[:2])]
            cones.append(clarabel.PSDTriangleConeT(cone.side))
        elif cone.kind == "exponential":
            cones.append(clarabel.ExponentialConeT())
        elif cone.kind == "power":
            cones.append(clarabel.PowerConeT(cone.exponent))
        else:
            kinds = {"zero": clarabel.ZeroConeT, "nonnegative": clarabel.NonnegativeConeT}
            cones.append(kinds.get(cone.kind, clarabel.SecondOrderConeT)(len(cone.b)))
    A = _steadied_matrix(program.A[order])
    back = np.argsort(order)
    P = sparse.csc_matrix((A.shape[1], A.shape[1]))
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    settings.max_threads = 1
    settings.max_iter = _MAX_CLARABEL_STEPS
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-9
    # Refining each linear solve takes a third of the time, but the other cones stall without it.
    forgiving = all(cone.kind in ("zero", "nonnegative", "semidefinite") for cone in program.cones)

    def solve(c: Vector, b: Vector, seconds: float, rough: bool) -> Answer:
        rough = rough and forgiving
        settings.time_limit, settings.iterative_refinement_enable = seconds, not rough
        try:
            result = clarabel.DefaultSolver(P, c, A, b[order], cones, settings).solve()
        except BaseException as error:  # a panic in Rust is no Exception
            if type(error).__name__ != "PanicException":
                raise
            raise SolverError(str(error)) from None
        status, y = str(result.status), np.array(result.z)[back]
        if status in ("Solved", "AlmostSolved"):
            return Answer(np.array(result.x), y)
        if status.endswith("PrimalInfeasible"):
            return Answer(None, y)
        if rough and status != "MaxTime":
            return solve(c, b, seconds, False)
        raise SolverError(status)

    return solve


def _scs(program: ConeProgram) -> _Solve:
    import scs

    def sizes(kind: str) -> list[int]:
        return [len(cone.b) for cone in program.ordered if cone.kind == kind]

    cones = {
        "z": sum(sizes("zero")),
        "l": sum(sizes("nonnegative")),
        "q": sizes("second-order"),
        "s": [cone.side for cone in program.ordered if cone.kind == "semidefinite"],
        "ep": len(sizes("exponential")),
        "p": [cone.exponent for cone in program.ordered if cone.kind == "power"],
    }
    solver: Any = None

    def solve(c: Vector, b: Vector, seconds: float, _rough: bool) -> Answer:
        nonlocal solver
        if solver is None:  # kept for its factorisation and its warm start
            data = {"A": _steadied_matrix(program.A), "b": b, "c": c}
            limit = max(seconds, 1e-3) if math.isfinite(seconds) else 0
            solver = scs.SCS(
                data,
                cones,
                verbose=False,
                eps_abs=1e-8,
                eps_rel=1e-8,
                max_iters=10_000,
                time_limit_secs=limit,
            )
        solver.update(b=b, c=c)
        with _silenced():
            result = solver.solve()
        status = result["info"]["status_val"]
        if status in (scs.SOLVED, scs.SOLVED_INACCURATE):
            return Answer(result["x"], result["y"])
        solver = None  # its iterate is no start for the next solve
        if status == scs.SIGINT:
            raise KeyboardInterrupt
        if status in (scs.INFEASIBLE, scs.INFEASIBLE_INACCURATE):
            return Answer(None, result["y"])
        raise SolverError(result["info"]["status"])

    return solve


class _Muffled:
    """Standard output, but for what the thread that made this writes."""

    def __init__(self) -> None:
        self.stream = sys.stdout
        self.thread = threading.get_ident()

    def write(self, text: str) -> int:
        is_heard = threading.get_ident() != self.thread and self.stream is not None
        return self.stream.write(text) if is_heard else len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def _silenced() -> Iterator[None]:
    """SCS reports a failure on `sys.stdout` even when it is not verbose."""
    muffled: Any = _Muffled()
    sys.stdout = muffled
    try:
        yield
    finally:
        if sys.stdout is muffled:
            sys.stdout = muffled.stream


def through_cvxpy(program: ConeProgram, solver: str) -> _Solve:
    """Any solver that cvxpy knows. Each cone gets a slack, so all multipliers belong to one equation."""
    import cvxpy as cp

    x, slack = cp.Variable(len(program.c)), cp.Variable(len(program.b))
    cost, bound = cp.Parameter(len(program.c)), cp.Parameter(len(program.b))
    constraints = [_steadied_matrix(program.A) @ x + slack == bound]
    constraints += [_membership(cone, slack[rows]) for cone, rows in program.spans()]
    problem = cp.Problem(cp.Minimize(cost @ x), constraints)

    def solve(c: Vector, b: Vector, _seconds: float, _rough: bool) -> Answer:
        cost.value, bound.value = c, b
        try:
            with warnings.catch_warnings(action="ignore"):
                problem.solve(solver=solver)
        except Exception as error:  # MOSEK's errors are not cvxpy's
            raise SolverError(str(error)) from None
        if x.value is None or constraints[0].dual_value is None:
            raise SolverError(problem.status)  # the next solver will supply the multipliers that prove it
        return Answer(x.value, constraints[0].dual_value)

    return solve


def _membership(cone: Any, slack: Any) -> Any:
    import cvxpy as cp

    if cone.kind == "semidefinite":
        rows, columns, weights = triangle(cone.side)
        places = np.empty((cone.side, cone.side), int)
        places[rows, columns] = places[columns, rows] = np.arange(len(rows))
        return cp.reshape((slack / weights)[places.ravel()], places.shape, order="C") >> 0
    if cone.kind == "second-order":
        return cp.SOC(slack[0], slack[1:])
    if cone.kind == "exponential":
        return cp.ExpCone(slack[0], slack[1], slack[2])
    if cone.kind == "power":
        return cp.PowCone3D(slack[0], slack[1], slack[2], cone.exponent)
    return slack == 0 if cone.kind == "zero" else slack >= 0


PREPARERS: dict[str, Callable[[ConeProgram], _Solve]] = {
    "clarabel": _clarabel,
    "scs": _scs,
    "mosek": lambda program: through_cvxpy(program, "MOSEK"),
}
