"""Opens whatever a user gives as a molecule: files and their records, text, and objects."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, TypeGuard, Unpack, cast

from rdkit import Chem

from graphiso._base import PathLike
from graphiso.chemistry.parsing import Molecule, MoleculeLike, finished, from_rdkit, from_record, from_text
from graphiso.errors import InputError
from graphiso.formats import (
    NO_STRUCTURE,
    FileKeywords,
    MoleculeRecord,
    ReadOptions,
    Source,
    molecule_format,
    picked_record,
    records_of,
    split_part,
    table_format,
)
from graphiso.graph import Node


def read(source: MoleculeLike, **options: Unpack[FileKeywords]) -> Molecule:
    """Make a molecule of text, a file or an object.

    Parameters
    ----------
    source
        A SMILES, an InChI, a MOL block, a path, an RDKit molecule or a NetworkX graph. "many.sdf#3" is the third
        record of a file, and "book.xlsx#Hits#3" that of a sheet.
    **options
        For a file: the fields of `ReadOptions`, such as `format`, `structure` and `header`.

    Returns
    -------
    Molecule
        From a file it has a `reading`, a `title` and `fields`. Its `warnings` name whatever was perceived.

    Raises
    ------
    InputError
        If it is no molecule, or the file holds none or several.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.read("InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3").mol.GetNumAtoms()
    3
    """
    if isinstance(source, Molecule):
        return source
    if is_path(source):
        return load(os.fspath(source), ReadOptions(**options))
    if isinstance(source, str) and options:
        return load(source, ReadOptions(**options))
    if isinstance(source, str):
        return from_text(source)
    if isinstance(source, Chem.Mol):
        return from_rdkit(source)
    if hasattr(source, "is_multigraph"):
        from graphiso.chemistry.networks import as_rdkit, stereo_attributes

        molecule = finished(as_rdkit(source), "the graph", ids=list(cast(Iterable[Node], source)))
        unread = [
            f'the graph: its attribute "{key}" is not read, so its stereo is open' for key in stereo_attributes(source)
        ]
        return replace(molecule, warnings=(*unread, *molecule.warnings))
    if source is None:
        raise InputError("the molecule is None, which is what RDKit returns when it cannot parse one")
    raise InputError(f"cannot make a molecule of a {type(source).__name__}")


def read_all(
    path: PathLike, *, on_error: Callable[[InputError], object] | None = None, **options: Unpack[FileKeywords]
) -> Iterator[Molecule]:
    """Yield each molecule in a file.

    Parameters
    ----------
    path
        An SDF, MOL2, SMILES, InChI, PDB, PDBQT or XYZ file, or a table with a column of structures.
    on_error : callable, optional
        Gets the `InputError` of each bad or empty record, and the reading goes on. Without it a bad record raises,
        and a MOL block without atoms gives a molecule without atoms.
    **options
        As for `read`.

    Yields
    ------
    Molecule
        In the file's order.

    Raises
    ------
    InputError
        If the file as a whole cannot be read.

    Examples
    --------
    >>> import pathlib
    >>> from graphiso import chemistry
    >>> _ = pathlib.Path("stock.smi").write_text("CCO ethanol\\nC1CC broken\\nCC=O ethanal\\n")
    >>> errors = []
    >>> [molecule.title for molecule in chemistry.read_all("stock.smi", on_error=errors.append)], len(errors)
    (['ethanol', 'ethanal'], 1)
    """
    for record in records_of(os.fspath(path), ReadOptions(**options)):
        try:
            molecule = parse_record(record, may_be_empty=on_error is None)
        except InputError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            yield molecule


def load(path: str, options: ReadOptions) -> Molecule:
    file, sheet, number = split_part(path)
    with closing(Source(file, options)) as source:
        record = picked_record(source, sheet, number)
    return parse_record(record)


def parse_record(record: MoleculeRecord, *, may_be_empty: bool = False) -> Molecule:
    """A record of any format. An empty one is refused, since it would be identical to every other such."""
    if record.problem is not None:
        raise InputError(f"{record.place}: {record.problem}")
    if record.kind in ("pdb", "pdbqt", "xyz"):
        from graphiso.chemistry.coordinates import from_coordinates

        molecule = from_coordinates(record)
    else:
        molecule = from_record(record)
    notes = record.notes
    if record.kind == "mol2" and record.reading and _lacks_hydrogens(molecule.mol):
        notes += ("it leaves hydrogens out, so their counts and its charges are unreliable (see --ignore)",)
        reading = replace(record.reading, perceived=("charges", "hydrogens"))
        molecule = replace(molecule, _record=record._replace(reading=reading))
    if not molecule.mol.GetNumAtoms():
        if not may_be_empty:
            raise InputError(f"{record.place}: {NO_STRUCTURE}")
        notes += (NO_STRUCTURE,)
    if not notes:
        return molecule
    return replace(molecule, warnings=(*(f"{record.name}: {note}" for note in notes), *molecule.warnings))


def _lacks_hydrogens(mol: Any) -> bool:
    """MOL2 has no counts of hydrogens, and RDKit may take a missing one for a charge or an unpaired electron."""
    return any(
        atom.GetTotalNumHs() or (atom.GetAtomicNum() == 6 and atom.GetTotalValence() < 4 and not atom.GetFormalCharge())
        for atom in mol.GetAtoms()
    )


def is_path(text: Any) -> TypeGuard[PathLike]:
    if not isinstance(text, str):
        return isinstance(text, os.PathLike)
    if text == "-":
        return True
    if "." not in text or "\n" in text:
        return False
    return molecule_format(text) is not None or table_format(split_part(text)[0], None) is not None or _is_file(text)


def _is_file(text: str) -> bool:
    """No SMILES ends in an extension such as .txt or .dat."""
    file = split_part(text)[0]
    return re.search(r"\.[a-z0-9]*[ad-mq-rt-z][a-z0-9]*$", file) is not None and os.path.isfile(file)
