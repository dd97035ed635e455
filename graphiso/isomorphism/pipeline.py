"""`check` and `is_isomorphic`."""

from __future__ import annotations

from collections.abc import Iterable

from graphiso._base import Monitor, Progress, choice, nonnegative, whole
from graphiso.errors import TimedOutError
from graphiso.formats import PairOptions, load_and_warn, load_pair
from graphiso.graph import NO_ATTRIBUTES, GraphLike, name_attributes, require_attributes
from graphiso.isomorphism.comparison import Comparison, Settings
from graphiso.isomorphism.result import CheckResult, Method, Verdict
from graphiso.search import are_isomorphic

_NO_NAMES = ()  # tested by identity, since the name 0 is false and an array of names has no truth value


def is_isomorphic(
    a: GraphLike,
    b: GraphLike,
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
        The exact verdict.

    Raises
    ------
    TimedOutError
        Past `timeout`.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.is_isomorphic([[0, 1], [0, 0]], [[0, 0], [1, 0]])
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
    a: GraphLike,
    b: GraphLike,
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

    Parameters
    ----------
    a, b : GraphLike
        Anything that `as_graph` takes.
    method : str
        "auto" and "search" always decide, given time. "convex-iteration", "log-det" and "relaxation" never branch,
        and leave the verdict undecided where they stall.
    node_attrs, edge_attrs : str or iterable of str
        The attributes that count. No others do.
    weight : str, optional
        An edge attribute that holds numbers, 1 where it is missing. The edges must then correspond, and in each
        column of the adjacency matrix the differences must add up to at most `gamma`: ||PA - BP||_1 <= gamma.
    gamma : float
        That tolerance. Sums are exact.
    solver : str, optional
        For the methods that never branch: "structured" (the default), "clarabel", "scs" or "mosek".
    seed : int
        Of the random choices. It can change the time, and which of several mappings is found.
    timeout : float, optional
        In seconds. When it runs out, the verdict is undecided.
    reading : ReadOptions or a pair of them, optional
        For a graph that is given by its path or as a data frame.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    CheckResult
        With the verdict, its reason, any mapping, and the certificate.

    Raises
    ------
    InputError
        If a graph cannot be read, if neither has a named attribute, or if a weight is no finite number.

    Examples
    --------
    >>> import graphiso
    >>> a = graphiso.Graph.from_edges(["xy", "yz"], edge_attrs={"km": [1.0, 5.0]})
    >>> b = graphiso.Graph.from_edges(["uv", "vw"], edge_attrs={"km": [5.25, 1.0]})
    >>> graphiso.check(a, b, weight="km", gamma=0.5).mapping
    {'x': 'w', 'y': 'v', 'z': 'u'}
    >>> graphiso.check(a, b, weight="km").reason
    'no mapping keeps every km to within gamma = 1e-06'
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
    edge_keys = attributes.edge if weight is None else (*attributes.edge, weight)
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
