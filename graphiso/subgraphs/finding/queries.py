"""The three questions about a pattern: one mapping, all of them, and their number."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import takewhile

from graphiso._base import Monitor, Progress, processes, whole
from graphiso.errors import InputError, TimedOutError
from graphiso.formats import PairOptions, load, load_pair, warn
from graphiso.graph import Attributes, Graph, GraphLike, Node, name_attributes, require_attributes
from graphiso.subgraphs.finding.counting import count_placements, without_isolated
from graphiso.subgraphs.finding.instance import Instance
from graphiso.subgraphs.finding.racing import LONGEST_TURN, Race, route_of
from graphiso.subgraphs.finding.result import SubgraphResult, SubgraphVerdict
from graphiso.subgraphs.finding.symmetry import Symmetry
from graphiso.subgraphs.finding.targets import PreparedTarget

_BATCH = 16_384  # the most nodes in the mappings that are made ahead of their use
_OBSTACLES = {
    "degrees": "the target has too few nodes, or too few with the labels and degrees that the pattern needs",
    "odd cycles": "the pattern has a cycle of odd length, and the target has none",
}


def find_subgraph(
    pattern: GraphLike,
    target: GraphLike | PreparedTarget,
    induced: bool = False,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    *,
    reading: PairOptions = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> SubgraphResult:
    """Find one place where `pattern` occurs in `target`, or show that there is none.

    Distinct nodes go to distinct nodes. Each edge needs an edge of its own between the images of its ends, with the
    same direction, or likewise none. That holds for loops and parallel edges too. The empty pattern is found in every
    graph, and one with more nodes than the target is absent.

    Parameters
    ----------
    pattern, target
        Each a `Graph`, a path, or any graph or matrix that `check` takes. The target may come from `prepare_target`.
    induced
        If true, the target must have no further edges or loops among the matched nodes.
    node_attrs, edge_attrs
        The attributes whose values must be equal. A missing value matches only a missing value.
    timeout
        A limit in seconds, after which the verdict is "undecided".
    reading
        How to read files: one `ReadOptions`, or one for each.
    seed
        For the random choices after a restart. Another seed may find another mapping.
    workers
        How many cores a long search may use; by default all. The result does not depend on it.
    progress
        Called now and then with the name of the current step and a few words on how far it is.

    Returns
    -------
    SubgraphResult
        With the `verdict`, the `mapping` from the pattern's nodes to the target's, and a `certificate` on demand.

    Raises
    ------
    InputError
        If a graph cannot be read or has hyperedges, or neither has a named attribute.

    Examples
    --------
    >>> import graphiso
    >>> path = graphiso.Graph.from_edges([("a", "b"), ("b", "c")])
    >>> triangle = graphiso.Graph.from_edges([(1, 2), (2, 3), (3, 1)])
    >>> graphiso.find_subgraph(path, triangle).mapping
    {'a': 3, 'b': 1, 'c': 2}
    >>> bool(graphiso.find_subgraph(path, triangle, induced=True))
    False
    """
    monitor = Monitor(timeout, progress)
    attributes = _attributes(target, node_attrs, edge_attrs)
    seed, workers = whole(seed, "the seed"), _workers(workers)
    result = partial(SubgraphResult, induced=_flag(induced), node_attrs=attributes.node, edge_attrs=attributes.edge)
    notes: tuple[str, ...] = ()
    try:
        instance = _instance(pattern, target, induced, attributes, reading, monitor)
        result = partial(result, pattern=instance.pattern, target=instance.target, _seed=seed)
        notes = (*_notes(instance), *_molecule_notes(instance, pattern))
        step, mapping = _decide(instance, monitor, seed, workers)
    except TimedOutError as error:
        return result(verdict=SubgraphVerdict.UNDECIDED, reason=str(error), notes=notes, seconds=monitor.elapsed)
    if mapping is None:
        verdict, notes = SubgraphVerdict.ABSENT, (*notes, *instance.hints())
    else:
        verdict = SubgraphVerdict.FOUND
    reason = _reason(verdict, step, induced)
    method = "counting" if step in _OBSTACLES else step
    return result(verdict=verdict, reason=reason, mapping=mapping, method=method, notes=notes, seconds=monitor.elapsed)


def subgraph_mappings(
    pattern: GraphLike,
    target: GraphLike | PreparedTarget,
    induced: bool = False,
    unique: bool = False,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    reading: PairOptions = None,
    progress: Progress | None = None,
) -> Iterator[dict[Node, Node]]:
    """Give every mapping of `pattern` into `target`, once each, made as it is asked for.

    Parameters
    ----------
    pattern, target, induced, node_attrs, edge_attrs, reading, progress
        As for `find_subgraph`.
    unique
        Give one mapping for each placement: of those that differ only by an automorphism of the pattern, just one.
    timeout
        A limit in seconds from this call, which includes the time that the caller spends between mappings.

    Returns
    -------
    Iterator of dict
        Each from the pattern's nodes to the target's, in an order that is the same in every run.

    Raises
    ------
    InputError
        At once, as for `find_subgraph`.
    TimedOutError
        If the time runs out. So an iterator that ends has given all the mappings.

    Examples
    --------
    >>> import graphiso
    >>> edge = graphiso.Graph.from_edges([("a", "b")])
    >>> path = graphiso.Graph.from_edges([(1, 2), (2, 3)])
    >>> len(list(graphiso.subgraph_mappings(edge, path)))
    4
    >>> sorted(sorted(mapping.values()) for mapping in graphiso.subgraph_mappings(edge, path, unique=True))
    [[1, 2], [2, 3]]
    """
    monitor = Monitor(timeout, progress)
    instance = _instance(pattern, target, induced, _attributes(target, node_attrs, edge_attrs), reading, monitor)
    _warn_of_reading(instance, pattern, target)
    return _mappings(instance, _flag(unique, "unique"), monitor)


def count_subgraphs(
    pattern: GraphLike,
    target: GraphLike | PreparedTarget,
    induced: bool = False,
    unique: bool = False,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    limit: int | None = None,
    timeout: float | None = None,
    reading: PairOptions = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> int:
    """Count the mappings of `pattern` into `target`, far faster than by listing them.

    A mapping is of nodes: parallel edges in the target do not multiply it.

    Parameters
    ----------
    pattern, target, induced, node_attrs, edge_attrs, reading, workers, progress
        As for `find_subgraph`.
    unique
        Count placements: mappings that differ only by an automorphism of the pattern count as one.
    limit
        Stop counting at this number.
    timeout
        A limit in seconds.

    Returns
    -------
    int
        The exact number, or `limit` if there are at least so many.

    Raises
    ------
    InputError
        As for `find_subgraph`.
    TimedOutError
        If the time runs out.

    Examples
    --------
    >>> import graphiso
    >>> import networkx as nx
    >>> graphiso.count_subgraphs(nx.complete_graph(3), nx.karate_club_graph())
    270
    >>> graphiso.count_subgraphs(nx.complete_graph(3), nx.karate_club_graph(), unique=True)
    45
    """
    monitor = Monitor(timeout, progress)
    unique, workers = _flag(unique, "unique"), _workers(workers)
    limit = None if limit is None else whole(limit, "limit")
    instance = _instance(pattern, target, induced, _attributes(target, node_attrs, edge_attrs), reading, monitor)
    _warn_of_reading(instance, pattern, target)
    count = _count(instance, unique, limit, monitor, workers)
    return count if limit is None else min(count, limit)


def _decide(instance: Instance, monitor: Monitor, seed: int, workers: int) -> tuple[str, dict[Node, Node] | None]:
    if instance.pattern.node_count == 0:
        return "counting", {}
    problem = instance.problem()
    if obstacle := instance.obstacle(problem):
        return obstacle, None
    engine = Race(instance, problem, monitor, deciding=True, seed=seed, workers=workers).run(1)
    if engine is None or engine.count == 0:
        return route_of(engine), None
    return route_of(engine), engine.mappings(tuple(instance.pattern.nodes), instance.target.nodes)[0]


def _mappings(instance: Instance, unique: bool, monitor: Monitor) -> Iterator[dict[Node, Node]]:
    if unique:
        yield from _enumerate(instance, True, monitor)
        return
    # A search for one mapping may restart and skip symmetric cases, so it is far quicker to the first or to "none".
    _, first = _decide(instance, monitor, 0, 1)
    if first is not None:
        yield dict(first)
        rest = _enumerate(instance, False, monitor)
        yield from takewhile(first.__ne__, rest)
        yield from rest


def _enumerate(instance: Instance, unique: bool, monitor: Monitor) -> Iterator[dict[Node, Node]]:
    keys = tuple(instance.pattern.nodes)
    if not keys:
        yield {}
        return
    problem = instance.problem()
    if instance.obstacle(problem):
        return
    if unique:
        problem.break_symmetry(Symmetry(instance, monitor).anchors())
    engine = Race(instance, problem, monitor, deciding=False).run(1)
    while engine is not None:
        yield from engine.mappings(keys, instance.target.nodes)
        if engine.exhausted:
            return
        monitor.poll(f"{engine.count:,} so far")
        engine.advance(min(engine.work, LONGEST_TURN), min(engine.count, _BATCH // len(keys) + 1))


def _count(instance: Instance, unique: bool, limit: int | None, monitor: Monitor, workers: int) -> int:
    if instance.pattern.node_count == 0:
        return 1
    problem = instance.problem()
    if instance.obstacle(problem):
        return 0
    rest, ways = without_isolated(instance, unique)
    if rest is not instance:
        return ways * _count(rest, unique, None if limit is None else -(-limit // ways), monitor, workers)
    symmetry = Symmetry(instance, monitor)
    problem.break_symmetry(symmetry.anchors())
    if not instance.induced:
        problem.set_tail(symmetry.tail())
    mappings_each = 1 if unique else symmetry.order
    enough = None if limit is None else -(-limit // mappings_each)
    return mappings_each * count_placements(Race(instance, problem, monitor, deciding=False, workers=workers), enough)


def _attributes(target: object, node_attrs: str | Iterable[str], edge_attrs: str | Iterable[str]) -> Attributes:
    named = name_attributes(node_attrs, edge_attrs)
    if not isinstance(target, PreparedTarget):
        return named
    prepared = name_attributes(target.node_attrs, target.edge_attrs)
    for kind, own, other in zip(("node", "edge"), named, prepared, strict=True):
        if own and own != other:
            raise InputError(f"the target was prepared with the {kind} attributes {list(other)}, not {list(own)}")
    return prepared


def _instance(
    pattern: GraphLike,
    target: GraphLike | PreparedTarget,
    induced: bool,
    attributes: Attributes,
    reading: PairOptions,
    monitor: Monitor,
) -> Instance:
    if isinstance(target, PreparedTarget):
        graphs = load(pattern, reading[0] if isinstance(reading, tuple | list) else reading, monitor), target.graph
    else:
        graphs = load_pair(pattern, target, reading, monitor)
    if any(attributes):
        require_attributes(attributes, *graphs)
    instance = Instance(*graphs, attributes, _flag(induced))
    monitor.begin("search")
    return instance


def _flag(value: bool, name: str = "induced") -> bool:
    """These come by position too, where a name of an attribute would pass for True."""
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _workers(workers: int | None) -> int:
    if workers is None:
        return processes.core_count()
    if whole(workers, "workers") == 0:
        raise InputError("workers must be at least 1")
    return int(workers)


def _notes(instance: Instance) -> tuple[str, ...]:
    return (
        *(f"pattern: {note}" for note in instance.pattern.notes),
        *(f"target: {note}" for note in instance.target.notes),
    )


def _molecule_notes(instance: Instance, pattern: object) -> tuple[str, ...]:
    if any(instance.attributes) or not hasattr(pattern, "GetBonds"):
        return ()
    return ("only the molecules' skeletons were compared, not elements or bonds; see chemistry.find_substructure",)


def _warn_of_reading(instance: Instance, pattern: object, target: object) -> None:
    """These results have no place for notes. Whoever passes a graph that is read already has had them."""
    for graph, given in ((instance.pattern, pattern), (instance.target, target)):
        if not isinstance(given, Graph | PreparedTarget):
            for note in graph.notes:
                warn(f"{graph.name}: {note}")
    for note in _molecule_notes(instance, pattern):
        warn(note)


def _reason(verdict: SubgraphVerdict, step: str, induced: bool) -> str:
    if verdict is SubgraphVerdict.FOUND:
        if induced:
            return "the matched nodes have the pattern's edges and no others"
        return "the matched nodes have the pattern's edges, and may have others"
    if step in _OBSTACLES:
        return _OBSTACLES[step]
    if step == "filtering":
        return "a node of the pattern has no place in the target with room for its surroundings"
    if induced:
        return "no nodes of the target have the pattern's edges and no others"
    return "no nodes of the target have all the pattern's edges"
