"""Which atoms correspond: within one molecule by symmetry, and between two by their closest match."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from graphiso import matching
from graphiso._base import Monitor, PathLike, Progress
from graphiso.chemistry.identity import symmetry_of
from graphiso.chemistry.networks import as_graph
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import read
from graphiso.chemistry.standardising import rules_of
from graphiso.graph import Node


@dataclass(frozen=True, eq=False)
class Symmetry:
    """The automorphism group of a molecule. Atoms count from 0, or keep the ids of a NetworkX graph.

    Attributes
    ----------
    molecule : Molecule
        As it was read.
    order : int
        The number of automorphisms. Swapping the hydrogens of one atom does not count.
    orbits : list of list
        The classes of atoms that some automorphism exchanges.
    cycles : list of list of tuple
        The group's generators, each in cycle notation.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.automorphisms("Cc1ccccc1").cycles
    [[(2, 6), (3, 5)]]
    """

    molecule: Molecule
    order: int
    orbits: list[list[Node]] = field(repr=False)
    cycles: list[list[tuple[Node, ...]]] = field(repr=False)


@dataclass(frozen=True, eq=False)
class MoleculeMatch(matching.Match):
    """A `graphiso.Match` whose nodes are atoms, counted from 0.

    Attributes
    ----------
    molecules : (Molecule, Molecule)
        As they were read.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.match("CCO", "NCC").mapping
    {0: 2, 1: 1, 2: 0}
    """

    molecules: tuple[Molecule, Molecule] = field(repr=False, kw_only=True)


def automorphisms(
    molecule: MoleculeLike,
    ignore: str | Iterable[str] = (),
    *,
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Symmetry:
    """Find the permutations of a molecule's atoms that keep its bonds and its stereo.

    Parameters
    ----------
    molecule
        Anything that `read` takes.
    ignore, salts, chiral_flag
        As for `compare`.
    timeout : float, optional
        In seconds.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    Symmetry
        `graphiso.plot` draws it.

    Raises
    ------
    InputError
        If the molecule cannot be read.
    TimedOutError
        Past the timeout.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> propanol = chemistry.automorphisms("CC(C)O")
    >>> propanol.order, propanol.orbits
    (2, [[0, 2], [1], [3]])
    """
    monitor = Monitor(timeout, progress)
    parsed = read(molecule)
    order, orbits, cycles = symmetry_of(parsed, rules_of(ignore, salts, chiral_flag), monitor)
    return Symmetry(parsed, order, orbits, cycles)


def match(
    a: MoleculeLike,
    b: MoleculeLike,
    seeds: Mapping[int, int] | Iterable[tuple[int, int]] | PathLike | None = None,
    *,
    norm: str = "fro",
    effort: float = 1.0,
    seed: int = 0,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> MoleculeMatch:
    """Find the mapping of atoms under which two molecules differ least, by element and bond order.

    Parameters
    ----------
    a, b
        Anything that `read` takes.
    seeds : mapping, pairs or path, optional
        Atoms of `a`, and the atoms of `b` that they must keep.
    norm, effort, seed, timeout, progress
        As for `graphiso.match`.

    Returns
    -------
    MoleculeMatch
        At the timeout or Ctrl-C, the best so far. `graphiso.plot` draws it.

    Raises
    ------
    InputError
        If a molecule cannot be read, or a seed names no atom.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> [edit.kind for edit in chemistry.match("CCO", "CCN").edits]
    ['relabel']
    """
    first = read(a)
    second = read(b)
    found = matching.match(
        as_graph(first),
        as_graph(second),
        seeds,
        norm=norm,
        node_attrs="element",
        edge_attrs="order",
        effort=effort,
        seed=seed,
        timeout=timeout,
        progress=progress,
    )
    return MoleculeMatch(**vars(found), molecules=(first, second))


def atom_indices(molecule: Molecule) -> dict[Any, int]:
    """From the name that results give an atom to its index in `molecule.mol`."""
    return {molecule._id(index): index for index in range(molecule.mol.GetNumAtoms())}


def is_from_smiles(molecule: Molecule) -> bool:
    return molecule._text is not None
