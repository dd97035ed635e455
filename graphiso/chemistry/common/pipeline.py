"""`common_substructure`."""

from __future__ import annotations

import enum
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from rdkit import Chem

from graphiso._base import Monitor, Progress, choice, whole
from graphiso.chemistry.common.outlines import Likeness, Outline, outline_of
from graphiso.chemistry.common.result import CommonSubstructure
from graphiso.chemistry.common.stereo import Senses, senses_of
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import read
from graphiso.errors import InputError
from graphiso.graph import Indices
from graphiso.subgraphs import largest_common_edges

_BETWEEN_POLLS = 200  # molecules; fewer are always read, so that there is an answer to return


class _Measure(enum.StrEnum):
    BONDS = "bonds"
    ATOMS = "atoms"


def common_substructure(
    *molecules: MoleculeLike | Iterable[MoleculeLike],
    stereo: bool = False,
    maximise: str = "bonds",
    connected: bool = True,
    ring_matches_ring: bool = False,
    whole_rings: bool = False,
    any_element: bool = False,
    any_bond: bool = False,
    aromatic_as_single: bool = False,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> CommonSubstructure:
    """Find the largest substructure that two or more molecules share. Its size does not depend on their order.

    Atoms match by element, whatever their charge, isotope and hydrogens. Bonds match by type, and aromatic is a type
    of its own. A hydrogen on another atom is never part of the answer, whether it is written out or not.

    Parameters
    ----------
    *molecules
        Each is anything that `read` takes. Or give one list of them.
    stereo : bool
        Whether tetrahedral centres and double bonds must agree in space, wherever enough of their bonds are shared to
        show it. One that is unspecified agrees with either form.
    maximise : {"bonds", "atoms"}
        What the size counts. The other breaks ties, except that lone atoms are not added to the most bonds.
    connected : bool
        Whether it must be in one piece. If not, the most atoms are all that have a counterpart, with the most bonds.
    ring_matches_ring : bool
        Atoms and bonds in rings match only those in rings.
    whole_rings : bool
        A ring bond is shared only as part of a cycle that is shared whole.
    any_element, any_bond : bool
        Any atom matches any other, or any bond any other.
    aromatic_as_single : bool
        Aromatic bonds match single ones too, as by default in RDKit's FindMCS.
    seed : int
        For the random choices. It may change the mapping, but never a proved size.
    timeout : float, optional
        In seconds.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    CommonSubstructure
        At the timeout or Ctrl-C, the best so far, with a proved bound.

    Raises
    ------
    InputError
        If a molecule cannot be read, or there are fewer than two.
    TimedOutError
        If the time runs out while hundreds of molecules are still being read.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.common_substructure("Cc1ccccc1O", "CCc1ccccc1", "Cc1ccccc1N")
    CommonSubstructure(size=7, upper_bound=7, optimal=True, maximise='bonds')
    >>> alanines = "C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O"
    >>> [chemistry.common_substructure(*alanines, stereo=stereo).size for stereo in (False, True)]
    [5, 4]
    """
    monitor = Monitor(timeout, progress)
    measure = choice(_Measure, maximise, "measure to maximise")
    flags = any_element, any_bond, aromatic_as_single, ring_matches_ring, whole_rings, stereo
    likeness = Likeness(*map(bool, flags))
    parsed, outlines, marks = zip(*_prepared(molecules, likeness, monitor), strict=True)
    senses = [own for own, _ in marks]
    ranking = ("nodes", "edges") if measure is _Measure.ATOMS else ("edges", "nodes")
    part = largest_common_edges(
        [outline.side for outline in outlines],
        monitor,
        connected=bool(connected),
        ranking=ranking if connected else ("edges",),
        cyclic=[outline.is_ring_bond for outline in outlines] if whole_rings else None,
        senses=senses,
        seed=whole(seed, "the seed"),
    )
    if measure is _Measure.ATOMS and not connected:
        paired = _with_lone_atoms(part.nodes, outlines)
        part = part._replace(nodes=paired, size=paired.shape[1], upper_bound=paired.shape[1])
    nodes, edges = _in_order(part.nodes), _in_order(part.edges)
    notes = [note for _, own in marks for note in own]
    optimal = part.size == part.upper_bound
    if optimal and part.stopped and (connected or measure is _Measure.ATOMS):
        other = "bonds" if measure is _Measure.ATOMS else "atoms"
        notes.append(f"the search was stopped: the size is proved, but a part of this size may have more {other}")
    return CommonSubstructure(
        size=part.size,
        upper_bound=part.upper_bound,
        optimal=optimal,
        maximise=measure.value,
        connected=bool(connected),
        atoms=tuple(tuple([outline.atoms[v] for v in own]) for outline, own in zip(outlines, nodes, strict=True)),
        bonds=tuple(tuple([outline.bonds[i] for i in own]) for outline, own in zip(outlines, edges, strict=True)),
        molecules=parsed,
        method=part.method,
        stopped=None if optimal else part.stopped,
        notes=tuple(notes),
        seconds=monitor.elapsed,
        _likeness=likeness,
        _senses=_shared_senses(senses, edges) if senses[0] else {},
    )


def _prepared(
    given: Sequence[Any], likeness: Likeness, monitor: Monitor
) -> list[tuple[Molecule, Outline, tuple[Senses, list[str]]]]:
    """Each molecule with its outline, and with its senses and the notes on them."""
    prepared = []
    for count, source in enumerate(given[0] if len(given) == 1 and _is_collection(given[0]) else given, 1):
        if count % _BETWEEN_POLLS == 0:
            monitor.relay("reading", f"{count:,} molecules")
        molecule = read(source)
        outline = outline_of(molecule, likeness)
        prepared.append((molecule, outline, senses_of(molecule, outline) if likeness.stereo else ({}, [])))
    if len(prepared) < 2:
        raise InputError(f"two or more molecules are needed, not {len(prepared)} (read_all gives those of a file)")
    return prepared


def _with_lone_atoms(nodes: Indices, outlines: Sequence[Outline]) -> Indices:
    """Shared bonds pair only like atoms, so they never stand in the way of pairing all that can be paired."""
    spare: list[defaultdict[int, list[int]]] = [defaultdict(list) for _ in outlines]
    for by_label, outline, taken in zip(spare, outlines, map(set, nodes.tolist()), strict=True):
        for node, label in enumerate(outline.side.node_labels.tolist()):
            if node not in taken:
                by_label[label].append(node)
    added = [column for label in spare[0] for column in zip(*(own[label] for own in spare), strict=False)]
    return np.hstack([nodes, np.array(added, np.int32).reshape(-1, len(outlines)).T])


def _in_order(columns: Indices) -> list[list[int]]:
    """As rows, sorted by the first."""
    rows = columns.tolist()
    order = sorted(range(len(rows[0])), key=rows[0].__getitem__)
    return [[row[place] for place in order] for row in rows]


def _is_collection(item: object) -> bool:
    is_molecule = isinstance(item, str | os.PathLike | Chem.Mol) or hasattr(item, "is_multigraph")
    return not is_molecule and (isinstance(item, Iterable) or hasattr(item, "__getitem__"))


def _shared_senses(senses: Sequence[Senses], edges: Sequence[Sequence[int]]) -> Senses:
    """Those that every molecule has, by the places of the shared edges."""
    place = {edge: i for i, edge in enumerate(edges[0])}
    shared = {}
    for (a, b, c), sense in senses[0].items():
        if {a, b, c} <= place.keys():
            i, j, k = place[a], place[b], place[c]
            if all((row[i], row[j], row[k]) in own for own, row in zip(senses, edges, strict=True)):
                shared[i, j, k] = sense
    return shared
