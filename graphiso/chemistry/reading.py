"""Opens whatever a user gives as a molecule: files and their records, text, and objects."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from rdkit import Chem

from graphiso._base import PathLike
from graphiso.chemistry.parsing import Molecule, finished, from_rdkit, from_record, from_text
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, Source, molecule_format, molecule_records, pick, split_number


def read(source: Any, **options: Any) -> Molecule:
    """From a SMILES, an InChI, a path, an RDKit molecule or a NetworkX graph. "many.sdf#3" is the third record."""
    if isinstance(source, Molecule):
        return source
    if isinstance(source, os.PathLike) or (isinstance(source, str) and (options or _is_path(source))):
        return load(os.fspath(source), ReadOptions(**options))
    if isinstance(source, str):
        return from_text(source)
    if isinstance(source, Chem.Mol):
        return from_rdkit(source)
    if hasattr(source, "is_multigraph"):
        from graphiso.chemistry.networks import as_rdkit

        return finished(as_rdkit(source), "the graph", ids=list(source))
    if source is None:
        raise InputError("the molecule is None, which is what RDKit returns when it cannot parse one")
    raise InputError(f"cannot make a molecule of a {type(source).__name__}")


def read_all(path: PathLike, **options: Any) -> Iterator[Molecule]:
    """Each molecule in an SDF, MOL2, SMILES or InChI file."""
    with closing(Source(path, ReadOptions(**options))) as source:
        yield from map(from_record, molecule_records(source))


def load(path: str, options: ReadOptions) -> Molecule:
    file, number = split_number(path)
    with closing(Source(file, options)) as source:
        record = pick(molecule_records(source), number, source, "molecule")
    return from_record(record if number else record._replace(name=source.name))


def _is_path(text: str) -> bool:
    return text == "-" or ("." in text and "\n" not in text and molecule_format(text) is not None)
