"""One query in one molecule: a match, all of them, or their number."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Literal

from graphiso._base import Monitor
from graphiso.chemistry.parsing import MoleculeLike
from graphiso.chemistry.substructure._matcher import Search
from graphiso.chemistry.substructure.planning import Plan
from graphiso.chemistry.substructure.query import Query, QueryLike, as_query
from graphiso.chemistry.substructure.result import SubstructureResult
from graphiso.chemistry.substructure.target import Target, prepared
from graphiso.errors import TimedOutError
from graphiso.graph import Node


def find_substructure(
    query: QueryLike,
    molecule: MoleculeLike,
    *,
    smarts: bool = False,
    stereo: bool = False,
    induced: bool = False,
    timeout: float | None = None,
) -> SubstructureResult:
    """Find a query in a molecule.

    Parameters
    ----------
    query : str, Query, path, Molecule or rdkit.Chem.Mol
        A SMILES, a SMARTS, or anything else that `Query` takes. Its fragments may land in one fragment or in several.
        An empty query is found in every molecule.
    molecule : str, path, Molecule or rdkit.Chem.Mol
        Anything that `read` takes. Its plain hydrogens are counts on their neighbours, whether they are written or not.
        Only an RDKit molecule is searched as it is, with its own hydrogens and aromaticity.
    smarts : bool
        Whether a query that is text is a SMARTS.
    stereo : bool
        Whether each stereo mark of the query must land on the same mark. A centre or double bond that the molecule
        leaves open then fits no mark; one that the query leaves open fits any.
    induced : bool
        Whether the matched atoms may have no bonds between them but the query's.
    timeout : float, optional
        In seconds. Past it the verdict is "undecided".

    Returns
    -------
    SubstructureResult
        `graphiso.plot` draws it.

    Raises
    ------
    InputError
        If the query or the molecule cannot be read, or with `stereo` a mark is negated or among alternatives.

    See Also
    --------
    screen : For many queries or molecules, which it prepares only once.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.find_substructure("C(=O)O", "CC(=O)OC").mapping
    {0: 1, 1: 2, 2: 3}
    >>> chemistry.find_substructure("C(=O)[OH]", "CC(=O)OC", smarts=True).verdict
    'absent'
    >>> bool(chemistry.find_substructure("C/C=C/C", "CC/C=C\\\\C", stereo=True))
    False
    """
    start = time.monotonic()
    monitor = None if timeout is None else Monitor(timeout)
    compiled = as_query(query, smarts, stereo)
    source, target = prepared(molecule)
    verdict: Literal["found", "absent", "undecided"]
    try:
        mapping = first_mapping(compiled, target, stereo, induced, monitor)
        verdict = "absent" if mapping is None else "found"
    except TimedOutError:
        mapping, verdict = None, "undecided"
    return SubstructureResult(verdict, mapping, compiled, induced, stereo, time.monotonic() - start, source)


def substructure_mappings(
    query: QueryLike,
    molecule: MoleculeLike,
    *,
    smarts: bool = False,
    stereo: bool = False,
    induced: bool = False,
    unique: bool = False,
    timeout: float | None = None,
) -> Iterator[dict[Node, Node]]:
    """Yield the matches of a query in a molecule, as they are found.

    Parameters
    ----------
    query, molecule, smarts, stereo, induced
        As for `find_substructure`.
    unique : bool
        One match for each set of atoms, as with RDKit's `uniquify`.
    timeout : float, optional
        In seconds from the call.

    Returns
    -------
    iterator of dict
        Each as `SubstructureResult.mapping`. There is no limit on their number.

    Raises
    ------
    InputError
        At the call, if the query or the molecule cannot be read.
    TimedOutError
        From the iterator, past the timeout.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> list(chemistry.substructure_mappings("CO", "OCCO"))
    [{0: 1, 1: 0}, {0: 2, 1: 3}]
    """
    monitor = Monitor(timeout)
    compiled = as_query(query, smarts, stereo)
    _, target = prepared(molecule)
    plan = compiled._plan(stereo, target.has_implicit_hydrogens)
    images = _images(compiled, plan, target, induced, unique, monitor)
    return (_mapping(compiled, plan, target, image) for image in images)


def count_substructures(
    query: QueryLike,
    molecule: MoleculeLike,
    *,
    smarts: bool = False,
    stereo: bool = False,
    induced: bool = False,
    unique: bool = False,
    timeout: float | None = None,
) -> int:
    """Count the matches of a query in a molecule.

    Parameters
    ----------
    query, molecule, smarts, stereo, induced, unique, timeout
        As for `substructure_mappings`.

    Returns
    -------
    int
        The number of matches.

    Raises
    ------
    InputError
        If the query or the molecule cannot be read.
    TimedOutError
        Past the timeout.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.count_substructures("c1ccccc1", "c1ccc2ccccc2c1")
    24
    >>> chemistry.count_substructures("c1ccccc1", "c1ccc2ccccc2c1", unique=True)
    2
    """
    monitor = Monitor(timeout)
    compiled = as_query(query, smarts, stereo)
    _, target = prepared(molecule)
    plan = compiled._plan(stereo, target.has_implicit_hydrogens)
    if unique or not compiled._needs <= target.features:
        return sum(1 for _ in _images(compiled, plan, target, induced, unique, monitor))
    monitor.poll()
    return Search(plan.pattern, target, induced, True, monitor).count()


def first_mapping(
    query: Query, target: Target, stereo: bool, induced: bool, monitor: Monitor | None
) -> dict[Node, Node] | None:
    if monitor is not None:
        monitor.poll()
    if not query._needs <= target.features:
        return None
    plan = query._plan(stereo, target.has_implicit_hydrogens)
    image = next(Search(plan.pattern, target, induced, False, monitor), None)
    return None if image is None else _mapping(query, plan, target, image)


def _images(
    query: Query, plan: Plan, target: Target, induced: bool, unique: bool, monitor: Monitor
) -> Iterator[list[int]]:
    monitor.poll()
    if not query._needs <= target.features:
        return
    seen: set[tuple[int, ...]] = set()
    for image in Search(plan.pattern, target, induced, not unique, monitor):
        monitor.poll()
        if unique:
            atoms = tuple(sorted(image))
            if atoms in seen:
                continue
            seen.add(atoms)
        yield image


def _mapping(query: Query, plan: Plan, target: Target, image: list[int]) -> dict[Node, Node]:
    """In the user's numbers. The query's hydrogens go to written ones while there are any."""
    partners = {v: target.origins[w] for v, w in zip(plan.atoms, image, strict=True)}
    taken = set(partners.values())
    for hydrogen, bearer in plan.bearers.items():
        free = [w for w in target.written_hydrogens(partners[bearer]) if w not in taken]
        if free:
            partners[hydrogen] = free[0]
            taken.add(free[0])
    return {query._id(v): target.name(w) for v, w in sorted(partners.items())}
