"""The picture of a diff: both graphs in one, as in a unified text diff. Of large graphs, only what is near an edit."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon

from graphiso._base import Matrix, Vector, counted, printable
from graphiso.matching import Change, Diff
from graphiso.reports.canvas import FAINT, INK, MARK, SECOND_MARK, caption
from graphiso.reports.geometry import Router, curve, disc_radius, layout, loop_side
from graphiso.reports.networks import loop

COLOURS = {"delete": MARK, "insert": SECOND_MARK, "relabel": "#009e73"}
_TINTS = {"delete": "#f7cfb0", "insert": "#b8dcf2", "relabel": "#b3e6d5"}
_DASHES = {"delete": (0, (2.5, 1.5)), "insert": "solid", "relabel": (0, (1, 1))}  # for print without colour
_WORDS = {"delete": "deleted", "insert": "inserted", "relabel": "relabelled"}
_KEPT = "#9a9a9a"

_MAX_WHOLE = 60  # nodes, up to which the whole graph is drawn
_MAX_WHOLE_EDGES = 300
_COLUMNS = (1, 2, 3, 2, 3, 3, 4, 4, 3, 4, 4, 4)  # for 1, 2, ... panels, so that the last row is nearly full
_MAX_PANELS = len(_COLUMNS)
_PANEL_INCHES = {1: 7, 2: 4.4, 3: 3.6, 4: 3.6}  # by the number of columns
_MAX_CHANGED = 12  # nodes of a panel that its edits bring in
_MAX_NODES = 26  # of a panel, with the surroundings
_MAX_NEIGHBOURS = 5  # that one node brings in, so that a hub leaves room for the others
_MAX_PARALLEL = 5
_CURVE_PIECES = 30
_LARGEST_RADIUS = 0.11  # of a node's disc


class _Link(NamedTuple):
    """An edge or a hyperedge between vertices. `kind` is None if it is kept as it is."""

    ends: tuple[int, ...]
    kind: str | None
    directed: bool = False
    is_hyperedge: bool = False


def draw_diff(figure: Any, result: Diff) -> None:
    if hasattr(result, "molecules"):
        from graphiso.reports.molecule_differences import draw_molecules  # it needs RDKit

        draw_molecules(figure, result, COLOURS)
        _headline(figure, result, "Atoms count from 0")
        return
    merged = _Merged(result)
    if len(merged.names) <= _MAX_WHOLE and result.graphs[0].edge_count + len(result.edits) <= _MAX_WHOLE_EDGES:
        panels, detail = [list(range(len(merged.names)))], "Ids are those of A; after +, those of B"
    else:
        panels, shown = merged.excerpts()
        share = "all" if shown == len(result.edits) else f"{shown:,} of the"
        detail = f"Shown are {share} edits and nodes near them, with ids of A" if shown else "Shown is a part"
    columns = _COLUMNS[len(panels) - 1]
    rows = math.ceil(len(panels) / columns)
    inches = _PANEL_INCHES[columns]
    figure.set_size_inches(max(9.5, inches * columns), inches * rows + 1)
    for number, vertices in enumerate(panels, 1):
        _draw_panel(figure.add_subplot(rows, columns, number), merged, vertices, inches, is_framed=len(panels) > 1)
    _headline(figure, result, detail)


def _headline(figure: Any, result: Diff, detail: str) -> None:
    """The title, the caption and the legend."""
    if not result.edits:
        title = {True: "same", False: "different", None: "undecided"}[result.same]
        caption(figure, title, f"No edits. {detail}")
        return
    proof = "proved least" if result.optimal else f"the least is {result.lower_bound:,.6g} or more"
    summary = f"{result.summary()}; distance {result.distance:,.6g}, {proof}"
    caption(figure, counted(len(result.edits), "edit"), f"{summary}. {detail}")
    kinds = dict.fromkeys(change.kind for change in result.edits)
    dashes = dict.fromkeys(kinds, "solid") if hasattr(result, "molecules") else _DASHES
    keys = [Line2D([], [], color=COLOURS[k], linestyle=dashes[k], linewidth=2.6, label=_WORDS[k]) for k in kinds]
    figure.legend(handles=keys, loc="upper right", ncols=3, frameon=False, fontsize=9, columnspacing=1)


class _Merged:
    """Vertex v is node v of A. The inserted nodes follow."""

    def __init__(self, result: Diff) -> None:
        graph = self.graph = result.graphs[0]
        inserted = [c.b[0] for c in result.edits if c.part == "node" and c.kind == "insert" and c.b]
        self.names = [*graph.nodes, *(f"+{node}" for node in inserted)]
        in_a = {node: v for v, node in enumerate(graph.nodes)}
        in_b = {w: in_a[v] for v, w in result.mapping.items()}
        in_b |= {node: graph.node_count + i for i, node in enumerate(inserted)}

        def vertices(change: Change) -> tuple[int, ...]:
            index, nodes = (in_b, change.b) if change.kind == "insert" else (in_a, change.a)
            return tuple(index[node] for node in nodes or ())

        self.edits = [(vertices(change), change) for change in result.edits]
        self.edits_at: defaultdict[int, list[int]] = defaultdict(list)
        for number, (ends, _) in enumerate(self.edits):
            for v in ends:
                self.edits_at[v].append(number)
        tails = np.r_[graph.sources, graph.targets]
        self._heads = np.r_[graph.targets, graph.sources][np.argsort(tails, kind="stable")]
        self._starts = np.r_[0, np.cumsum(np.bincount(tails, minlength=len(self.names)))]

    def excerpts(self) -> tuple[list[list[int]], int]:
        """The vertices of each panel, and the number of edits that they show. Each kind of edit gets its turn."""
        seen: Counter[tuple[str, str]] = Counter()
        turns = []
        for _, change in self.edits:
            seen[change.kind, change.part] += 1
            turns.append(seen[change.kind, change.part])
        panels: list[list[int]] = []
        shown: set[int] = set()
        for number in np.argsort(turns, kind="stable").tolist():
            if len(panels) == _MAX_PANELS:
                break
            if number not in shown and self.edits[number][0]:
                panels.append(self._around(self.edits[number][0]))
                shown.update(self.edits_within(panels[-1]))
        return panels or [self._around((0,) if self.names else ())], len(shown)

    def _around(self, start: tuple[int, ...]) -> list[int]:
        """These vertices, those that edits tie to them, and then their surroundings, nearest first."""
        chosen = list(dict.fromkeys(start))[:_MAX_NODES]
        for v in chosen:
            tied = (w for number in self.edits_at.get(v, ()) for w in self.edits[number][0] if w not in chosen)
            for w in islice(tied, max(0, _MAX_CHANGED - len(chosen))):
                chosen.append(w)
        rim = chosen
        for _ in range(2):
            size = len(chosen)
            for v in list(rim):
                around = dict.fromkeys(self._heads[self._starts[v] : self._starts[v + 1]].tolist())
                chosen += [w for w in around if w not in chosen][: min(_MAX_NEIGHBOURS, _MAX_NODES - len(chosen))]
            rim = chosen[size:]
        return chosen

    def edits_within(self, vertices: list[int]) -> list[int]:
        inside = set(vertices)
        near = {number for v in vertices for number in self.edits_at.get(v, ())}
        return sorted(number for number in near if inside.issuperset(self.edits[number][0]))

    def links_within(self, vertices: list[int]) -> Iterator[_Link]:
        """The edited ones first."""
        graph = self.graph
        edited: Counter[_Link] = Counter()
        for ends, change in map(self.edits.__getitem__, self.edits_within(vertices)):
            if change.part != "node":
                link = _Link(ends, change.kind, change.directed, change.part == "hyperedge")
                edited[link._replace(kind=None)] += change.kind != "insert"
                yield link
        rows = np.flatnonzero(np.isin(graph.sources, vertices) & np.isin(graph.targets, vertices)).tolist()
        links = [_Link((graph.sources.item(i), graph.targets.item(i)), None, graph.directed.item(i)) for i in rows]
        links += [_Link(tuple(v for v, _ in edge.ends), None, is_hyperedge=True) for edge in graph.hyperedges]
        inside = set(vertices)
        yield from (link for link in (Counter(links) - edited).elements() if link.ends and inside.issuperset(link.ends))


def _draw_panel(axes: Any, merged: _Merged, vertices: list[int], inches: float, *, is_framed: bool) -> None:
    links = list(merged.links_within(vertices))
    pairs = [(link.ends[0], w) for link in links for w in link.ends[1:]]
    places = layout(vertices, pairs)
    radius = disc_radius(places, min(0.6 / inches, _LARGEST_RADIUS))
    edits = (merged.edits[number] for number in merged.edits_within(vertices))
    kinds = {ends[0]: change.kind for ends, change in edits if change.part == "node"}
    discs = {}
    for v in vertices:
        discs[v] = axes.add_patch(Circle(places[v], radius, facecolor=FAINT, edgecolor=INK, linewidth=0.5, zorder=3))
        if v in kinds:
            discs[v].set(facecolor=_TINTS[kinds[v]], edgecolor=COLOURS[kinds[v]], linewidth=2.4)
        label = printable(merged.names[v], 16)
        size = max(5.5, min(9, 85 * inches * radius / max(len(label), 2)))
        weight = "bold" if v in merged.edits_at else "normal"
        axes.text(*places[v], label, ha="center", va="center", fontsize=size, fontweight=weight, zorder=4)
    router = Router(places, radius)
    drawn: Counter[frozenset[int]] = Counter()
    for link in links:
        turn = drawn[frozenset(link.ends)]
        drawn[frozenset(link.ends)] += 1
        if turn < _MAX_PARALLEL:
            _draw_link(axes, link, discs, turn, router, partial(loop_side, places, pairs))
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.3), aspect="equal", xticks=[], yticks=[], frame_on=is_framed)
    axes.spines[:].set_color(FAINT)


def _draw_link(
    axes: Any, link: _Link, discs: dict[int, Any], turn: int, router: Router, side_of: Callable[[int], Vector]
) -> None:
    """`turn` counts the links with these ends that are there already."""
    style: dict[str, Any] = {"color": _KEPT, "linewidth": 1.0, "zorder": 1}
    if link.kind is not None:
        style = {"color": COLOURS[link.kind], "linestyle": _DASHES[link.kind], "linewidth": 2.6, "zorder": 2}
    points = np.array([discs[v].center for v in link.ends])
    radius = discs[link.ends[0]].radius
    if link.is_hyperedge:
        hub = points.mean(axis=0) + radius * (1.5 + turn)
        for point in points:
            axes.plot(*np.stack([hub, point]).T, marker="s", markersize=5, markevery=[0], **style)
        return
    v, w = link.ends
    if v == w:
        axes.add_patch(loop(points[0], side_of(v), radius, turn, style))
    else:
        _draw_curve(axes, points, router.bend(v, w), radius if link.directed else None, style)


def _draw_curve(axes: Any, ends: Matrix, bend: float, arrow_gap: float | None, style: dict[str, Any]) -> None:
    """As plain shapes, which the discs cover: Matplotlib's arrows take seconds to clip, if there are hundreds."""
    path = curve(ends[0], ends[1], bend, _CURVE_PIECES)
    axes.add_artist(Line2D(*(path if bend else ends).T, **style))
    if arrow_gap is not None:
        last = path[np.linalg.norm(path - ends[1], axis=1) >= arrow_gap]
        away = (last[-1] if len(last) else ends[0]) - ends[1]
        away /= np.linalg.norm(away) or 1
        tip, back = ends[1] + arrow_gap * away, away * arrow_gap * (0.45 + 0.15 * style["linewidth"])
        side = back[::-1] * (0.4, -0.4)
        corners = [tip, tip + back + side, tip + back - side]
        axes.add_artist(Polygon(corners, facecolor=style["color"], linewidth=0, zorder=style["zorder"]))
