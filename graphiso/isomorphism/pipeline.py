"""`check` and `is_isomorphic`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from graphiso._base import Monitor, Progress, choice, nonnegative, whole
from graphiso.errors import TimedOutError
from graphiso.formats import PairOptions, load_and_warn, load_pair
from graphiso.graph import NO_ATTRIBUTES, name_attributes, require_attributes
from graphiso.isomorphism.comparison import Comparison, Settings
from graphiso.isomorphism.result import CheckResult, Method, Verdict
from graphiso.search import are_isomorphic

_NO_NAMES = ()  # tested by identity, since the name 0 is false and an array of names has no truth value


def is_isomorphic(
    a: Any,
    b: Any,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    progress: Progress | None = None,
) -> bool:
    """Give the exact answer by the fastest route, without the mapping or the proof.

    Parameters
    ----------
    a, b
        Anything that `as_graph` takes. Notes on how a file was read become warnings.
    node_attrs, edge_attrs : str or iterable of str
        The attributes that count.
    timeout : float, optional
        In seconds.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    bool

    Raises
    ------
    TimedOutError
        Past `timeout`.

    Examples
    --------
    >>> is_isomorphic([[0, 1], [0, 0]], [[0, 0], [1, 0]])
    True
    """
    # Making a monitor would show in the time of a small comparison.
    monitor = None if timeout is None and progress is None else Monitor(timeout, progress)
    a, b = load_and_warn(a, monitor), load_and_warn(b, monitor)
    attributes = NO_ATTRIBUTES
    if node_attrs is not _NO_NAMES or edge_attrs is not _NO_NAMES:
        attributes = name_attributes(node_attrs, edge_attrs)
        require_attributes(attributes, a, b)
    if monitor is not None:
        monitor.begin("search")
    return are_isomorphic(a, b, attributes, monitor)


def check(
    a: Any,
    b: Any,
    method: str = "auto",
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    weight: str | None = None,
    gamma: float = 1e-6,
    solver: str | None = None,
    seed: int = 0,
    timeout: float | None = None,
    *,
    reading: PairOptions = None,
    progress: Progress | None = None,
) -> CheckResult:
    """Decide whether two graphs are isomorphic, and say why.

    With `weight`, the edges must correspond and ||PA - BP||_1 must be at most `gamma`.

    Attributes count only when named. "auto" and "search" always decide, given time; "convex-iteration", "log-det"
    and "relaxation" never branch, and leave the verdict undecided where they stall. `solver` is "structured" (the
    default), "clarabel", "scs" or "mosek". `reading` applies where a graph is given by its path or as a data frame:
    one `ReadOptions` for both, or a pair of them.
    """
    monitor = Monitor(timeout, progress)
    settings = Settings(
        choice(Method, method, "method"),
        _solver(solver),
        nonnegative(gamma, "gamma"),
        whole(seed, "the seed"),
    )
    attributes = name_attributes(node_attrs, edge_attrs)
    try:
        graphs = load_pair(a, b, reading, monitor)
    except TimedOutError as error:
        return CheckResult(verdict=Verdict.UNDECIDED, reason=f"{error} while reading", seconds=monitor.elapsed)
    weight = _weight(weight)
    edge_keys = (*attributes.edge, weight) if weight else attributes.edge
    require_attributes(name_attributes(attributes.node, edge_keys), *graphs)
    if weight is None:
        comparison = Comparison(*graphs, attributes, settings, monitor)
    else:
        from graphiso.isomorphism.weighted import WeightedComparison

        comparison = WeightedComparison(*graphs, attributes, weight, settings, monitor)
    try:
        return comparison.decide()
    except TimedOutError as error:
        return comparison.undecided(f"{error} during {monitor.step}")


def _weight(name: object) -> str | None:
    """A `Graph` keeps the names of attributes as text. False asks for no weight, as it does in `verify`."""
    return None if name is None or name is False else str(name)


def _solver(name: str | None) -> str:
    if name is None or name == "structured":
        return "structured"
    from graphiso.procrustes import require_solver

    return require_solver(name, also=["structured"])
