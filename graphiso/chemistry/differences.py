"""`diff`: the atoms and bonds that change between two molecules.

An atom's label is its element, isotope and charge, and a bond's is its order. Hydrogens follow from those, so they
are no edits of their own. Where that finds nothing but `compare` tells the molecules apart, what it sees is edited.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

from rdkit import Chem

from graphiso import matching
from graphiso._base import JsonObject, Monitor, PathLike, Progress
from graphiso.chemistry.bond_orders import bond_orders
from graphiso.chemistry.comparison import Comparison, Relation, compare_pair
from graphiso.chemistry.correspondence import atom_indices
from graphiso.chemistry.pairs import Pair, pair_of
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.perception import as_written
from graphiso.chemistry.reading import read
from graphiso.chemistry.standardising import Rules, rules_of
from graphiso.chemistry.stereo_edits import Marks, stereo_edits
from graphiso.chemistry.structure import Structure, without
from graphiso.errors import InputError, TimedOutError
from graphiso.formats import ReadOptions, read_seeds
from graphiso.graph import Graph, GraphLike, Node

_ATOM = ("element", "isotope", "charge")
_WHOLE_ATOM = (*_ATOM, "hydrogens", "pi bonds")
_SPARE_SECONDS = 0.5  # to standardise and to find an isomorphism, even when the time is up; most need milliseconds
_SIGNS = {"delete": "-", "insert": "+", "relabel": "~"}
_ONE_CONSTITUTION = (Relation.IDENTICAL, Relation.ENANTIOMERS, Relation.DIASTEREOMERS, Relation.STEREO_UNSPECIFIED)


@dataclass(frozen=True, eq=False, kw_only=True)
class MoleculeDiff(matching.Diff):
    """A `graphiso.Diff` whose nodes are atoms, counted from 0, and whose edges are bonds.

    Attributes
    ----------
    molecules : (Molecule, Molecule)
        As they were read.
    relation : Relation or None
        What `compare` says, or None if the time ran out first. `same` is true only if it says identical.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> found = chemistry.diff("CCO", "CCN")
    >>> print(found.summary(), found.relation, sep="; ")
    1 atom relabelled; different
    """

    molecules: tuple[Molecule, Molecule] = field(repr=False)
    relation: Relation | None = field(repr=False)

    def apply(self, a: GraphLike | MoleculeLike | None = None, *, reading: ReadOptions | None = None) -> Graph:
        """Make the edits.

        Parameters
        ----------
        a : molecule or Graph, optional
            The first molecule, with its atoms in the order that was given, or `graphs[0]`, which is the default.
        reading : ReadOptions, optional
            Not used for molecules.

        Returns
        -------
        Graph
            Isomorphic to `graphs[1]`.

        Raises
        ------
        InputError
            If it is another molecule.
        """
        if a is None or isinstance(a, Graph):
            return super().apply(a)
        return super().apply(self._graph_of(read(cast(MoleculeLike, a))))

    def lines(self, limit: int | None = None) -> list[str]:
        """The edits, or the first `limit` of them, with atoms named as in C3."""
        symbols = [dict(zip(graph.nodes, graph.node_attrs["element"], strict=True)) for graph in self.graphs]
        return [_line(change, symbols) for change in self.edits[:limit]]

    def to_dict(self) -> JsonObject:
        """As JSON data, with ids as text."""
        readings = [None if molecule.reading is None else molecule.reading.to_dict() for molecule in self.molecules]
        return super().to_dict() | {"relation": self.relation and self.relation.value, "reading": readings}

    def _noun(self, part: str) -> str:
        return "atom" if part == "node" else "bond"

    def _graph_of(self, molecule: Molecule) -> Graph:
        if Chem.MolToSmiles(molecule.mol, canonical=False) != Chem.MolToSmiles(self.molecules[0].mol, canonical=False):
            raise InputError("the edits are for the first molecule, with its atoms in the order that was given")
        return self.graphs[0]


def diff(
    m1: MoleculeLike,
    m2: MoleculeLike,
    ignore: str | Iterable[str] = (),
    *,
    costs: matching.EditCosts | Mapping[str, float] | None = None,
    seeds: Mapping[Node, Node] | Iterable[tuple[Node, Node]] | PathLike | None = None,
    by_id: bool = False,
    timeout: float | None = None,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
) -> MoleculeDiff:
    """Find the fewest atoms and bonds to delete, insert or change to turn one molecule into another.

    Atoms differ by element, isotope and charge, and bonds by order. A bond whose order depends on the Kekulé form is
    "aromatic". Hydrogens and stereo are edits only if nothing else differs.

    Parameters
    ----------
    m1, m2 : molecule, text or path
        Anything that `read` takes.
    ignore, salts, chiral_flag
        As for `compare`.
    costs, seeds, by_id, timeout, effort, seed, progress
        As for `graphiso.diff`. An atom's id is its number. To read the molecules is not cut short.

    Returns
    -------
    MoleculeDiff
        At the timeout or Ctrl-C, the best so far. `graphiso.plot` draws it.

    Raises
    ------
    InputError
        If a molecule cannot be read, a cost is bad, or seeds clash or name no atom.

    Examples
    --------
    >>> from graphiso.chemistry import diff
    >>> caffeine, theobromine = "CN1C=NC2=C1C(=O)N(C)C(=O)N2C", "Cn1cnc2c1c(=O)[nH]c(=O)n2C"
    >>> diff(caffeine, theobromine).lines()
    ['- bond N8-C9  single', '- atom C9']
    >>> diff("C[C@H](N)O", "C[C@@H](N)O").lines()
    ['~ atom C1  stereo: as given => reversed']
    """
    monitor = Monitor(timeout, progress)
    molecules = read(m1), read(m2)
    rules = rules_of(ignore, salts, chiral_flag)
    pair, comparison, stopped = _compared(molecules, rules, Monitor(_time_left(monitor, _SPARE_SECONDS), progress))
    if stopped == "interrupted":
        monitor.timeout = 0
    is_one_constitution = comparison is not None and comparison.relation in _ONE_CONSTITUTION
    if pair is None:
        structures = _unstandardised(molecules[0], rules), _unstandardised(molecules[1], rules)
    else:
        structures = pair.compared if is_one_constitution else pair.own
    a, b = map(_as_graph, molecules, structures)
    notes: list[str] = []
    if isinstance(seeds, str | os.PathLike):
        seeds, notes = read_seeds(seeds, a, b)
    elif isinstance(seeds, Iterable):
        seeds = list(seeds.items() if isinstance(seeds, Mapping) else seeds)

    search = partial(matching.diff, a, b, costs=costs, seeds=seeds, by_id=by_id, effort=effort, seed=seed)
    for keys in (_ATOM, _WHOLE_ATOM):
        limit = _time_left(monitor, _SPARE_SECONDS if is_one_constitution else 0)
        found = search(keys, "order", timeout=limit, progress=progress)
        if found.edits:
            break
    else:
        found = _with_stereo(found, structures, found.mapping.items() if by_id else seeds or (), monitor)
    if pair is None:  # standardising might have made them the same, so nothing is proved
        notes.append("standardising was cut short, so the edits are between the molecules as they are written")
        found = replace(found, lower_bound=0.0, bound_method="counts", optimal=False, same=None, stopped=stopped)
    elif comparison is None:
        found = replace(found, same=found.same if found.edits else None, stopped=stopped)
    elif not comparison:
        found = replace(found, same=False)
    notes += [*found.notes, *_remarks(found, structures, comparison)]
    return MoleculeDiff(
        **vars(replace(found, notes=tuple(notes), seconds=monitor.elapsed)),
        molecules=molecules,
        relation=None if comparison is None else comparison.relation,
    )


def _compared(
    molecules: tuple[Molecule, Molecule], rules: Rules, monitor: Monitor
) -> tuple[Pair | None, Comparison | None, str | None]:
    """The standardised pair and its comparison, as far as they got; and what stopped them, if anything."""
    pair = None
    try:
        monitor.begin("standardising")
        pair = pair_of(*molecules, rules, monitor)
        return pair, compare_pair(molecules, pair, rules, monitor), None
    except TimedOutError:
        return pair, None, "timed-out"
    except KeyboardInterrupt:
        return pair, None, "interrupted"


def _unstandardised(molecule: Molecule, rules: Rules) -> Structure:
    return without(as_written(molecule, with_stereo=False), rules.ignore)


def _time_left(monitor: Monitor, at_least: float) -> float | None:
    return None if monitor.timeout is None else max(monitor.remaining, at_least)


def _as_graph(molecule: Molecule, structure: Structure) -> Graph:
    names = list(atom_indices(molecule))
    symbol = Chem.GetPeriodicTable().GetElementSymbol
    atoms = structure.atoms
    return Graph(
        [names[origin] for origin in structure.origins],
        [v for v, _ in structure.bonds],
        [w for _, w in structure.bonds],
        node_attrs={
            "element": [symbol(atom.element) for atom in atoms],
            "isotope": [atom.isotope or None for atom in atoms],
            "charge": [atom.charge for atom in atoms],
            "hydrogens": [atom.hydrogens for atom in atoms],
            "pi bonds": [atom.pi_bonds for atom in atoms],
        },
        edge_attrs={"order": bond_orders(structure)},
        name=molecule.name,
    )


def _with_stereo(
    found: matching.Diff, structures: tuple[Structure, Structure], seeds: Iterable[tuple[Node, Node]], monitor: Monitor
) -> matching.Diff:
    """For molecules whose atoms and bonds agree: each stereo element that differs is one relabelling."""
    a, b = found.graphs
    costs = found.costs
    bonds = {frozenset(bond): number for number, bond in enumerate(structures[0].bonds)}

    def cost(marks: Marks) -> float:
        return sum(costs.relabel_edge if frozenset(atoms) in bonds else costs.relabel_node for atoms in marks)

    pinned = [(a.nodes.index(v), b.nodes.index(w)) for v, w in dict(seeds).items()]
    edits = stereo_edits(*structures, pinned, cost, monitor)
    if edits is None:
        return found
    their_bonds = {frozenset(bond): number for number, bond in enumerate(structures[1].bonds)}
    on_atoms: list[list[str | None]] = [[None] * a.node_count, [None] * b.node_count]
    on_bonds: list[list[str | None]] = [[None] * a.edge_count, [None] * b.edge_count]
    for atoms, (old, new) in edits.marks.items():
        images = [edits.image[v] for v in atoms]
        if frozenset(atoms) in bonds:
            on_bonds[0][bonds[frozenset(atoms)]] = old
            on_bonds[1][their_bonds[frozenset(images)]] = new
        else:
            on_atoms[0][atoms[0]] = old
            on_atoms[1][images[0]] = new
    a, b = (
        graph.replace(
            node_attrs={**graph.node_attrs, "stereo": nodes}, edge_attrs={**graph.edge_attrs, "stereo": edges}
        )
        for graph, nodes, edges in zip((a, b), on_atoms, on_bonds, strict=True)
    )
    mapping = {v: b.nodes[w] for v, w in zip(a.nodes, edits.image, strict=True)}
    marked = matching.diff(a, b, (*_WHOLE_ATOM, "stereo"), ("order", "stereo"), costs, mapping)
    bound = marked.distance if edits.is_least else min(marked.distance, costs.relabel_node, costs.relabel_edge)
    return replace(
        marked,
        lower_bound=float(bound),
        optimal=bound == marked.distance,
        method="isomorphism",
        bound_method="isomorphism",
        stopped=edits.stopped,
        notes=found.notes,
    )


def _remarks(
    found: matching.Diff, structures: tuple[Structure, Structure], comparison: Comparison | None
) -> Iterator[str]:
    if "stereo" not in found.node_attrs and found.edits and any(own.parities for own in structures):
        yield "stereo was not compared, since the atoms or bonds differ"
    if comparison is None:
        return
    if not comparison and not found.edits:
        yield f"no edit of an atom or a bond describes the difference: {comparison.reason}"
    for side, gone in zip("AB", comparison.stripped, strict=True):
        if gone:
            yield f"stripped from {side}: {', '.join(gone)}"
    yield from comparison.warnings


def _line(change: matching.Change, symbols: list[dict[Node, str]]) -> str:
    def named(side: int, atoms: tuple[Node, ...] | None) -> str:
        return "-".join(f"{symbols[side][atom]}{atom}" for atom in atoms or ())

    side = int(change.kind == "insert")
    own, other = (change.b, change.a) if side else (change.a, change.b)
    line = f"{_SIGNS[change.kind]} {'atom' if change.part == 'node' else 'bond'} {named(side, own)}"
    if other is not None and other != own:
        line += f" (in {'BA'[side]}: {named(1 - side, other)})"
    if change.old is not None and change.new is not None:
        pairs = ((key, old, change.new[key]) for key, old in change.old.items())
        words = [f"{key}: {_shown(old)} => {_shown(new)}" for key, old, new in pairs if old != new]
    else:
        values = change.old or change.new or {}
        words = [values["order"]] if "order" in values else []
        words += [f"{key}: {values[key]}" for key in ("isotope", "charge") if values.get(key)]
    return f"{line}  {', '.join(words)}" if words else line


def _shown(value: object) -> str:
    return "none" if value is None else str(value)
