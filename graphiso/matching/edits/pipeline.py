"""`diff`: read the arguments, search, and check the edits."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from graphiso._base import Monitor, PathLike, Progress, counted, whole
from graphiso.errors import TimedOutError
from graphiso.formats import PairOptions, load_pair, read_seeds
from graphiso.graph import GraphLike, Node, name_attributes, notes_of, require_attributes
from graphiso.matching.arguments import as_effort, seeded_pairs
from graphiso.matching.edit_model import EditCosts
from graphiso.matching.edits.checking import checked_edits
from graphiso.matching.edits.incumbent import Incumbent
from graphiso.matching.edits.prices import as_costs
from graphiso.matching.edits.question import Partners, Question, pairs_by_id
from graphiso.matching.edits.result import Diff
from graphiso.matching.edits.routes import Search
from graphiso.matching.edits.script import completed


def diff(
    a: GraphLike,
    b: GraphLike,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    costs: EditCosts | Mapping[str, float] | None = None,
    seeds: Mapping[Node, Node] | Iterable[tuple[Node, Node]] | PathLike | None = None,
    by_id: bool = False,
    timeout: float | None = None,
    *,
    effort: float = 1.0,
    seed: int = 0,
    reading: PairOptions = None,
    progress: Progress | None = None,
) -> Diff:
    """Find the cheapest edits that turn one graph into another: the graph edit distance.

    Nodes, edges and hyperedges are inserted, deleted and relabelled. Direction, loops and parallel edges always
    count. Small graphs are solved exactly. For larger ones the edits may not be the cheapest, and `lower_bound`
    says by how much at most.

    Parameters
    ----------
    a, b : graph or path
        Anything that `as_graph` takes: a `Graph`, a file, a NetworkX graph, a matrix and so on.
    node_attrs, edge_attrs : str or iterable of str
        The attributes that make up the labels. Others are ignored.
    costs : EditCosts or dict, optional
        Of each kind of edit, as in ``{"relabel_node": 0.5}``. By default each costs 1.
    seeds : dict, pairs or path, optional
        Nodes of `a`, and the nodes of `b` that they must become. A file has one pair in each row.
    by_id : bool
        Take nodes with the same id to be the same node. A node that has neither such a partner nor a seed is
        deleted or inserted. By default shared ids are only a hint.
    timeout : float, optional
        In seconds. The search ends sooner after a fixed amount of work, unless the graphs are small and a proof is
        within reach: then it may use all the time.
    effort : float
        Scales that amount of work.
    seed : int
        For the random choices. The same seed repeats a run.
    reading : ReadOptions or a pair of them, optional
        How to read files.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    Diff
        At the timeout or Ctrl-C, the best so far. Its edits have been applied to `a`, and seen to give `b`.

    Raises
    ------
    InputError
        If a graph cannot be read, neither has a named attribute, a cost is bad, or seeds clash or name no node.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphiso import diff
    >>> found = diff(nx.cycle_graph("wxyz"), nx.path_graph("wxy"))
    >>> found.distance, found.optimal
    (3.0, True)
    >>> print(*found.edits, sep="\\n")
    - edge w -- z
    - edge y -- z
    - node z
    >>> found.apply(nx.cycle_graph("wxyz"))
    <Graph: 3 nodes, 2 edges>
    """
    monitor = Monitor(timeout, progress)
    costs = as_costs(costs)
    effort = as_effort(effort)
    seed = whole(seed, "the seed")
    graphs = load_pair(a, b, reading)
    attributes = name_attributes(node_attrs, edge_attrs)
    require_attributes(attributes, *graphs)
    notes = list(notes_of(graphs))
    if isinstance(seeds, str | os.PathLike):
        seeds, seed_notes = read_seeds(seeds, *graphs)
        notes += seed_notes
    shared = pairs_by_id(*graphs)
    question = Question(graphs, attributes, costs, seeded_pairs(graphs, seeds, shared if by_id else None))
    if by_id or not all(map(len, question.free)):
        best, stopped = _forced(question, shared), None
    else:
        best, stopped = _searched(question, shared, monitor, seed, effort)
    mapping, edits = checked_edits(question, best.script)
    differs = False if best.must_differ else None
    return Diff(
        distance=float(best.script.cost),
        lower_bound=float(best.bound),
        optimal=best.is_optimal,
        method=best.method,
        bound_method=best.bound_method,
        same=differs if edits else True,
        edits=edits,
        mapping=mapping,
        stopped=stopped,
        graphs=graphs,
        node_attrs=attributes.node,
        edge_attrs=attributes.edge,
        costs=costs,
        seconds=monitor.elapsed,
        notes=(*notes, *_remarks(question, shared, by_id)),
    )


def _forced(question: Question, shared: Partners) -> Incumbent:
    """There is only one mapping."""
    is_by_id = len(question.seeds[0]) and np.array_equal(question.seeded, shared)
    method = "shared ids" if is_by_id else "seeds" if len(question.seeds[0]) else "given order"
    best = Incumbent(question, question.seeded, method)
    best.prove(best.script.cost, method if len(question.seeds[0]) else "counts")
    best.must_differ = best.script.total > 0
    return best


def _searched(
    question: Question, shared: Partners, monitor: Monitor, seed: int, effort: float
) -> tuple[Incumbent, str | None]:
    """The best mapping, and what stopped the search, if anything."""
    is_hinted = (shared >= 0) & (question.seeded < 0) & ~np.isin(shared, question.seeds[1])
    start = np.where(is_hinted, shared, question.seeded)
    best = Incumbent(question, completed(question, start), "shared ids" if is_hinted.any() else "given order")
    try:
        Search(question, best, monitor, seed, effort).run(start if is_hinted.any() else None)
    except TimedOutError:
        return best, "timed-out"
    except KeyboardInterrupt:
        return best, "interrupted"
    return best, None


def _remarks(question: Question, shared: Partners, by_id: bool) -> Iterator[str]:
    seeds = len(question.seeds[0])
    if by_id and not (shared >= 0).any() and all(graph.node_count for graph in question.graphs):
        yield "the graphs share no id"
    elif by_id:
        yield "nodes were paired by id; another pairing may need fewer edits"
    elif seeds:
        yield f"the distance and its bound are for mappings that keep the {counted(seeds, 'seed')}"
