"""What to look for, read and compiled once."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

from rdkit import Chem, rdBase

from graphiso._base import counted, printable
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import is_path, read
from graphiso.chemistry.substructure.conditions import Column, equal
from graphiso.chemistry.substructure.features import needs_of
from graphiso.chemistry.substructure.planning import Manner, Plan, plan_of
from graphiso.chemistry.substructure.sketch import (
    PLAIN_HYDROGEN,
    Sketch,
    conditions_in,
    countable_hydrogens,
    with_counts,
    with_recursions,
)
from graphiso.chemistry.substructure.snapshots import ByContent
from graphiso.chemistry.substructure.stereo import Stereo, stereo_of
from graphiso.chemistry.substructure.stereo_logic import mark_under_logic
from graphiso.chemistry.substructure.target import as_given, perceived
from graphiso.chemistry.substructure.translation import sketch_of, tagged_marks
from graphiso.errors import InputError
from graphiso.graph import Node

QueryLike: TypeAlias = "Query | MoleculeLike"
"""A `Query`, or anything that it is made from."""

_REMEMBERED = 4096  # more than the usual lists of alerts hold together
_ONE_LINE = re.compile(r"([!-~]+([ \t].*)?)?")  # RDKit would stop without a word at anything else
_ATTACHMENT = "_MolFileBondAttach"
_NAMED = re.compile(r"(\S+)\s+[^\s|]")  # a bar would start the extensions of CXSMILES
_SLASH = re.compile(r"[/\\]")
_SLASHES = (Chem.BondDir.ENDUPRIGHT, Chem.BondDir.ENDDOWNRIGHT)


class Query:
    """A substructure to look for, compiled once for any number of molecules.

    In a SMILES, an atom asks for its element, and for its charge, isotope and unpaired electrons if it has any. A bond
    asks for its order, where aromatic is an order. Hydrogens count only if they are written as atoms.

    Parameters
    ----------
    source : str, path, Molecule or rdkit.Chem.Mol
        Anything that `read` takes, or a SMARTS. An RDKit molecule or a MOL file may have query atoms and bonds.
    smarts : bool
        Whether a text is a SMARTS. It is never guessed, since "C" means any carbon as a SMILES, and an aliphatic one
        as a SMARTS.
    name : str, optional
        For reports. By default, the text or the file's name.

    Attributes
    ----------
    name : str
    mol : rdkit.Chem.Mol
        With the atoms in the order given.
    molecule : Molecule or None
        As it was read; None for a SMARTS and for an RDKit molecule.
    smarts : bool
        Whether it was read as a SMARTS.

    Raises
    ------
    InputError
        If it cannot be parsed.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.Query("[CX3](=O)[OX2H1]", smarts=True, name="acid")
    <Query 'acid': 3 atoms>
    """

    def __init__(self, source: MoleculeLike, *, smarts: bool = False, name: str = "") -> None:
        if smarts and isinstance(source, os.PathLike):
            raise InputError(f"{os.fspath(source)}: a file of SMARTS is read by read_queries")
        self.smarts = smarts and isinstance(source, str)
        self.molecule: Molecule | None = None
        self._text = source.strip() if isinstance(source, str) and (smarts or not is_path(source)) else ""
        if isinstance(source, str) and (smarts or not source.strip()):
            self._source: Any = source
            self.mol = _parsed_smarts(source.strip())
            self.name = name or source.strip()
        elif isinstance(source, Chem.Mol):
            self._source = Chem.Mol(source)
            self.mol = self._source if source.HasQuery() else as_given(self._source)
            self.name = name or (source.HasProp("_Name") and source.GetProp("_Name")) or "the query"
        else:
            self._source = self.molecule = _parsed_molecule(source)
            self.mol = perceived(Chem.Mol(self.molecule.mol))
            self.name = name or self.molecule.name
        try:
            self._sketch = sketch_of(self.mol)
        except RecursionError:
            raise InputError(f'"{printable(self.name, 60)}": its conditions nest too deeply') from None
        except InputError as error:
            raise InputError(f'"{printable(self.name, 60)}": {error}') from None
        self._needs = needs_of(with_counts(self._sketch, countable_hydrogens(self._sketch)))
        self._plans: dict[tuple[bool, bool], Plan] = {}

    def __repr__(self) -> str:
        return f"<Query {self.name!r}: {counted(self.mol.GetNumAtoms(), 'atom')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self._source, self.smarts, self.name)

    def notes(self, *, stereo: bool = False) -> tuple[str, ...]:
        """What a user might not expect of the way that the query is read.

        Parameters
        ----------
        stereo : bool
            Whether the search compares stereo.

        Returns
        -------
        tuple of str

        Examples
        --------
        >>> from graphiso import chemistry
        >>> chemistry.Query("C/C=C/C").notes()
        ('the query has stereo, which counts only on request',)
        """
        warnings = self.molecule.warnings if self.molecule else ()
        return (*warnings, *self._notes_on_what_is_unread(), *self._notes_on_atoms(), *self._notes_on_stereo(stereo))

    def _id(self, atom: int) -> Node:
        return self.molecule._id(atom) if self.molecule else atom

    def _plan(self, stereo: bool, counts_hydrogens: bool) -> Plan:
        plan = self._plans.get((stereo, counts_hydrogens))
        if plan is None:
            sketch = self._with_marks if stereo else self._sketch
            plan = self._plans[stereo, counts_hydrogens] = plan_of(sketch, Manner(stereo, counts_hydrogens))
        return plan

    @cached_property
    def _mark_under_logic(self) -> str | None:
        return mark_under_logic(self._text.split()[0]) if self.smarts and self._text else None

    @cached_property
    def _stereo(self) -> Stereo | None:
        """As that of any molecule. None if it has query atoms or bonds, so that only its tags can tell."""
        return None if self.mol.HasQuery() or not self._sketch.atoms else stereo_of(read(self._source))

    @cached_property
    def _with_marks(self) -> Sketch:
        marks = tagged_marks(self.mol, self._sketch) if self._stereo is None else self._stereo.marks.values()
        return self._sketch._replace(marks=tuple(marks))

    def _notes_on_what_is_unread(self) -> Iterator[str]:
        if named := _NAMED.match(self._text):
            yield f'the query is only "{printable(named[1], 60)}"; what follows the space is taken for its name'
        if self.mol.HasProp("_molLinkNodes"):
            yield "the query's link nodes are not repeated: it is searched as drawn"
        if any(bond.HasProp(_ATTACHMENT) and bond.GetProp(_ATTACHMENT) == "ANY" for bond in self.mol.GetBonds()):
            yield "the query's bond to one of several atoms is not tried at each; search for each position by itself"

    def _notes_on_atoms(self) -> Iterator[str]:
        if not self._sketch.atoms:
            yield "the query is empty, so every molecule holds it"
        bearers = countable_hydrogens(self._sketch)
        if bearers and not self.mol.HasQuery():
            yield f"the query has {counted(len(bearers), 'hydrogen')} written as atoms, which a match must have too"
        if PLAIN_HYDROGEN in conditions_in(with_counts(self._sketch, bearers), negated=False):
            yield (
                "a hydrogen that stands alone or among alternatives matches only hydrogens that are atoms, such as "
                "deuterium; to ask for any, write a count as in [C;!H0]"
            )
        if equal(Column.ELEMENT, 0) in self._sketch.atoms and not self.mol.HasQuery():
            yield "in a SMILES, * matches only a dummy atom; in a SMARTS it matches any"
        if any(own.subject is Column.RADICALS for own in conditions_in(self._sketch)):
            yield "an atom of the query is a radical as written, and matches only such; a SMARTS leaves that open"

    def _notes_on_stereo(self, stereo: bool) -> Iterator[str]:
        has_marks = any(sketch.marks for sketch in with_recursions(self._with_marks))
        if not stereo:
            if has_marks:
                yield "the query has stereo, which counts only on request"
            return
        if self._stereo is not None:
            yield from self._stereo.notes
            if not has_marks:
                yield "the query has no stereo mark that says anything, so stereo makes no difference"
            return
        centres = {mark.atoms for mark in self._with_marks.marks}
        for atom in self.mol.GetAtoms():
            if atom.GetChiralTag() and (atom.GetIdx(),) not in centres:
                yield (
                    f"the mark at the query's atom {atom.GetIdx()} does not count: "
                    "a SMARTS can ask only for a tetrahedral centre"
                )
            elif atom.GetChiralTag() and atom.GetDegree() < 3:
                yield f"the query's atom {atom.GetIdx()} has under three neighbours, so its mark fits @ and @@ alike"
            if atom.HasQuery() and _SLASH.search(atom.GetSmarts()):
                yield f"the slashes in the recursive SMARTS of the query's atom {atom.GetIdx()} do not count"
        ends = {v for atoms in centres if len(atoms) == 2 for v in atoms}
        for bond in self.mol.GetBonds():
            v, w = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
            if bond.GetBondDir() in _SLASHES and ends.isdisjoint((v, w)):
                yield (
                    f"the slash between the query's atoms {v} and {w} does not count: "
                    "it takes a bond that starts with =, and a slash at each end"
                )


def as_query(source: QueryLike, smarts: bool, stereo: bool) -> Query:
    query = _compiled(source, smarts)
    if stereo and query._mark_under_logic is not None:
        raise InputError(
            f'"{printable(query.name, 60)}": a stereo mark cannot be negated or differ between alternatives, as in '
            f'"{printable(query._mark_under_logic, 30)}"; search for each form by itself'
        )
    return query


def _compiled(source: QueryLike, smarts: bool) -> Query:
    """A text or an RDKit molecule is compiled only once."""
    if isinstance(source, Query):
        return source
    if isinstance(source, str) and (smarts or not is_path(source)):
        return _of_text(source, smarts)
    if isinstance(source, Chem.Mol):
        return _of_mol(source)
    return Query(source, smarts=smarts)


_of_mol = ByContent(Query, _REMEMBERED)


@lru_cache(_REMEMBERED)
def _of_text(text: str, smarts: bool) -> Query:
    return Query(text, smarts=smarts)


def _rebuilt(source: MoleculeLike, smarts: bool, name: str) -> Query:
    return Query(source, smarts=smarts, name=name)


def _smarts_or_none(text: str) -> Chem.Mol | None:
    return Chem.MolFromSmarts(text) if _ONE_LINE.fullmatch(text) else None


def _parsed_smarts(text: str) -> Chem.Mol:
    with rdBase.BlockLogs(), rdBase.CaptureErrorLog() as log:
        mol = _smarts_or_none(text)
    if mol is not None:
        return mol
    messages = log.messages if text.isascii() else ""
    cause = re.search(r"SMARTS Parse Error: (.*?)(?: while parsing| for input|$)", messages, re.MULTILINE)
    place = re.search(r"around position (\d+)", messages)
    detail = f": {cause[1].strip()}" if cause else ""
    if place:
        detail += f" near character {place[1]}"
    raise InputError(f'"{printable(text, 60)}": this is not valid SMARTS{detail}')


def _parsed_molecule(source: MoleculeLike) -> Molecule:
    try:
        return read(source)
    except InputError as error:
        with rdBase.BlockLogs():
            if isinstance(source, str) and _smarts_or_none(source) is not None:
                raise InputError(f"{error} (it would do as a SMARTS: give smarts=True, or --smarts)") from None
        raise
