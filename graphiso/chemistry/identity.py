"""A molecule's identity under some choice of what to ignore: its structure, its key and its symmetry."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

from graphiso._base import Monitor, Progress
from graphiso.chemistry.encoding import ATTRIBUTES, Encoder
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.perception import plain_structure
from graphiso.chemistry.reading import read
from graphiso.chemistry.remarks import own_warnings
from graphiso.chemistry.standardising import Rules, rules_of, standardised, structure_of
from graphiso.chemistry.structure import Structure
from graphiso.errors import InputError
from graphiso.formats import molecule_format
from graphiso.graph import Node

SCHEME = "graphiso-mol1"
EXTENDED_SCHEME = "graphiso-mol2"  # starts the keys of molecules with something that the first scheme cannot hold


def canonical_key(
    molecule: MoleculeLike,
    ignore: str | Iterable[str] = (),
    *,
    scheme: str | None = None,
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> str:
    """Text that is equal exactly for molecules that `compare` calls identical. It is safe to store.

    The exception is an InChI with mobile hydrogens, which is identical to several tautomers, and has the key of one.
    So is an ion that can be neutralised at several atoms, if charges or salts are ignored.

    Parameters
    ----------
    molecule
        Anything that `read` takes.
    ignore, salts, chiral_flag
        As for `compare`. Keys made with different `ignore` never agree.
    scheme
        "graphiso-mol1" gives the key of that scheme, right or wrong, so that a stored collection can be migrated.
        By default a molecule has that same key wherever it is right.
    timeout, progress
        As for `compare`.

    Returns
    -------
    str
        A scheme's name, a colon and 64 hexadecimal digits.

    Raises
    ------
    TimedOutError
        Past `timeout`.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.canonical_key("CS(C)=O") == chemistry.canonical_key("C[S+](C)[O-]")
    True
    """
    monitor = Monitor(timeout, progress)
    rules = rules_of(ignore, salts, chiral_flag)
    monitor.begin("standardising")
    if scheme is None or scheme == EXTENDED_SCHEME:
        structure = _structure_from(molecule, rules, monitor)
    elif scheme != SCHEME:
        raise InputError(f'there is no scheme "{scheme}"; choose from {SCHEME}, {EXTENDED_SCHEME}')
    elif rules.salts or rules.chiral_flag:
        raise InputError(f"the scheme {SCHEME} has neither a list of salts nor the chiral flag")
    else:
        from graphiso.chemistry import mol1

        structure = mol1.structure_of(read(molecule), rules.ignore, monitor)
    monitor.begin("canonical form")
    encoder = Encoder(structure)
    digest = hashlib.sha256(_header(rules.ignore) + encoder.form(monitor)).hexdigest()
    return f"{EXTENDED_SCHEME if encoder.is_extended else SCHEME}:{digest}"


def _structure_from(source: MoleculeLike, rules: Rules, monitor: Monitor) -> Structure:
    """A key needs no RDKit molecule, so a plain SMILES gets none. With a dot, the text might name a file."""
    if isinstance(source, str) and ("." not in source or molecule_format(source) is None):
        written = plain_structure(source, with_stereo="stereo" not in rules.ignore)
        if written is not None:
            return standardised(written, rules, monitor)
    return structure_of(read(source), rules, monitor)


def form_and_warnings(
    molecule: Molecule, ignore: frozenset[str], salts: tuple[str, ...], chiral_flag: bool, monitor: Monitor | None
) -> tuple[bytes, Iterator[str]]:
    """What the key is the digest of; and the warnings, which are worked out only if they are read."""
    structure = structure_of(molecule, Rules(ignore, salts, chiral_flag), monitor or Monitor())
    return _header(ignore) + Encoder(structure).form(monitor), own_warnings(molecule, structure)


def _header(ignore: frozenset[str]) -> bytes:
    return ",".join(sorted(ignore)).encode()


def equivalent_atoms(molecule: MoleculeLike, ignore: str | Iterable[str] = ()) -> list[list[Node]]:
    """Group the atoms that a symmetry of the molecule exchanges.

    Parameters
    ----------
    molecule : MoleculeLike
        Anything that `read` takes.
    ignore : str or iterable of str
        As for `compare`.

    Returns
    -------
    list of list
        The classes of atoms. Hydrogens that were written out are grouped as their neighbours are.

    Raises
    ------
    InputError
        If the molecule cannot be read.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.equivalent_atoms("CC(C)O")
    [[0, 2], [1], [3]]
    """
    return symmetry_of(read(molecule), rules_of(ignore), Monitor())[1]


def symmetry_of(
    molecule: Molecule, rules: Rules, monitor: Monitor
) -> tuple[int, list[list[Node]], list[list[tuple[Node, ...]]]]:
    """The order, orbits and generators. Swapping the hydrogens of one atom does not count."""
    from graphiso.isomorphism import Automorphisms

    monitor.begin("standardising")
    structure = replace(structure_of(molecule, rules, monitor), mixture=())
    group = Automorphisms(Encoder(structure).graph(molecule.name), ATTRIBUTES, monitor)
    orbits = [[structure.origins[v] for v in orbit] for orbit in group.orbits if orbit[0] < len(structure.atoms)]
    orbits += [[h for atom in orbit for h in structure.folded.get(atom, ())] for orbit in orbits]
    atoms = list(map(molecule._id, structure.origins))
    cycles = [[tuple(map(atoms.__getitem__, c)) for c in own if c[0] < len(atoms)] for own in group.cycles]
    return group.order, [list(map(molecule._id, orbit)) for orbit in sorted(map(sorted, orbits)) if orbit], cycles
