"""Many queries over many molecules."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias, Unpack

from rdkit import Chem

from graphiso._base import Monitor, PathLike, Progress
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import is_path, parse_record, read
from graphiso.chemistry.substructure.features import Sieve
from graphiso.chemistry.substructure.finding import first_mapping
from graphiso.chemistry.substructure.query import Query, QueryLike, as_query
from graphiso.chemistry.substructure.result import SubstructureResult
from graphiso.chemistry.substructure.target import Source, Target, prepared, target_of, target_of_mol
from graphiso.errors import InputError
from graphiso.formats import FileKeywords, MoleculeRecord, ReadOptions, records_of

_Prepared: TypeAlias = tuple[int, Source, Target, tuple[str, ...]]
"""The index, the molecule, its target, and notes on its stereo."""
_BATCH = 64  # molecules


@dataclass(frozen=True, eq=False)
class Screened:
    """One molecule of a `screen`. It is true if the molecule holds some query.

    Attributes
    ----------
    index : int
        Its place in the list or the file, from 0. Bad records have places too.
    hits : dict of int to SubstructureResult
        For each query that it holds, by the query's place from 0. The other queries are absent.
    molecule : Molecule
        As it was read. From a file it has a `name` such as "many.sdf#3", a `title` and `fields`.
    notes : tuple of str
        What is in doubt about the molecule, and how it was read.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> (screened,) = chemistry.screen(["N", "O"], ["CCO"])
    >>> screened.hits[1].mapping
    {0: 2}
    """

    index: int
    hits: dict[int, SubstructureResult]
    _source: Source = field(repr=False)
    _stereo_notes: tuple[str, ...] = field(repr=False)

    @cached_property
    def molecule(self) -> Molecule:
        """The molecule that was searched, as it was read."""
        return read(self._source)

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on how the input was read."""
        return (*self.molecule.warnings, *self._stereo_notes)

    def __bool__(self) -> bool:
        return bool(self.hits)


def screen(
    queries: QueryLike | Iterable[QueryLike],
    molecules: PathLike | Iterable[MoleculeLike],
    *,
    smarts: bool = False,
    stereo: bool = False,
    induced: bool = False,
    on_error: Callable[[InputError], object] | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    **options: Unpack[FileKeywords],
) -> Iterator[Screened]:
    """Look for one query or many in every molecule of a file or a list.

    Parameters
    ----------
    queries : query or iterable of queries
        Each as for `find_substructure`. `read_queries` gives those of a file.
    molecules : path or iterable
        A file that `read_all` takes, which is read as the screen goes on; or anything that `read` takes, one by one.
    smarts, stereo, induced
        As for `find_substructure`.
    on_error : callable, optional
        Gets the `InputError` of each molecule that cannot be read, and the screen goes on. Without it, that raises.
    timeout : float, optional
        For the whole screen, in seconds from the call.
    progress : callable, optional
        Called now and then with the step and a detail.
    **options
        For a file: the fields of `ReadOptions`, such as `format`, `structure` and `header`.

    Returns
    -------
    iterator of Screened
        One for each molecule that could be read, with hits or without, in their order.

    Raises
    ------
    InputError
        At the call, if a query cannot be read. From the iterator, if the file or a molecule cannot.
    TimedOutError
        From the iterator, past the timeout. What it has yielded stands.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> for screened in chemistry.screen(["[OH]", "[NH2]"], ["CCO", "CCC", "NCCO"], smarts=True):
    ...     print(screened.index, list(screened.hits))
    0 [0]
    1 []
    2 [0, 1]
    """
    monitor = Monitor(timeout, progress)
    monitor.step = "screening"
    compiled = [as_query(query, smarts, stereo) for query in _listed(queries)]
    if is_path(molecules) or (isinstance(molecules, str) and options):
        items: Iterable[Any] = records_of(os.fspath(molecules), ReadOptions(**options))
    elif options:
        raise InputError(f'"{min(options)}" is no argument of a screen of a list; options for reading need a file')
    else:
        items = _listed(molecules)
    return _screened(compiled, _in_batches(_targets(items, stereo, on_error, monitor)), stereo, induced, monitor)


def _listed(given: Any) -> Iterable[Any]:
    is_one = isinstance(given, str | Chem.Mol) or hasattr(given, "is_multigraph") or not hasattr(given, "__iter__")
    return [given] if is_one else given


def _targets(
    items: Iterable[Any], stereo: bool, on_error: Callable[[InputError], object] | None, monitor: Monitor
) -> Iterator[_Prepared]:
    for index, item in enumerate(items):
        monitor.poll(f"{index:,} molecules")
        is_record = isinstance(item, MoleculeRecord)
        try:
            if is_record or isinstance(item, str):  # it is seen once, so there is no use in remembering it
                source = parse_record(item) if is_record else read(item)
                target = target_of(source)
            elif isinstance(item, Chem.Mol):
                target = target_of_mol(item)
                source = target.source
            else:
                source, target = prepared(item)
            notes = target.stereo(monitor).notes if stereo else ()
        except InputError as error:
            placed = error if is_record else InputError(f"the molecule at index {index}: {error}")
            if on_error is None:
                raise placed from None
            on_error(placed)
        else:
            yield index, source, target, notes


def _in_batches(targets: Iterable[_Prepared]) -> Iterator[_Prepared]:
    """The same, made a few ahead: taking turns molecule by molecule, RDKit and the search evict each other's caches."""
    batch = []
    try:
        for target in targets:
            batch.append(target)
            if len(batch) == _BATCH:
                yield from batch
                batch.clear()
    except InputError:
        yield from batch  # what comes before a bad record is still due
        raise
    yield from batch


def _screened(
    queries: list[Query],
    targets: Iterable[_Prepared],
    stereo: bool,
    induced: bool,
    monitor: Monitor,
) -> Iterator[Screened]:
    sieve = Sieve([query._needs for query in queries])
    limit = None if monitor.timeout is None else monitor
    for index, source, target, notes in targets:
        hits = {}
        for place in sieve.passing(target.features):
            start = time.monotonic()
            mapping = first_mapping(queries[place], target, stereo, induced, limit)
            if mapping is not None:
                seconds = time.monotonic() - start
                hits[place] = SubstructureResult("found", mapping, queries[place], induced, stereo, seconds, source)
        yield Screened(index, hits, source, notes)
