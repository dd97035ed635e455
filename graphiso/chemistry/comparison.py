"""`compare`: the closest relation that holds between two molecules."""

from __future__ import annotations

import enum
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from graphiso._base import JsonObject, Monitor, Progress
from graphiso.certificates import Certificate, sealed
from graphiso.chemistry.contrasts import contrast, telling_images
from graphiso.chemistry.encoding import ATTRIBUTES, Encoder
from graphiso.chemistry.pairs import Pair, pair_of
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.proofs import stated_rules
from graphiso.chemistry.reading import read
from graphiso.chemistry.remarks import warnings_on
from graphiso.chemistry.standardising import Rules, rules_of
from graphiso.chemistry.structure import Structure
from graphiso.errors import TimedOutError
from graphiso.graph import Node
from graphiso.isomorphism import CheckResult, Verdict, check


class Relation(enum.StrEnum):
    """How two molecules relate. Each member equals its text, such as "stereo-unspecified".

    Attributes
    ----------
    IDENTICAL
        Atoms, bonds and stereo all correspond.
    ENANTIOMERS
        Each is the mirror image of the other.
    DIASTEREOMERS
        They are stereoisomers, and not mirror images.
    STEREO_UNSPECIFIED
        They have one constitution, but the stereo that is given does not settle how they relate.
    ISOTOPIC_VARIANTS
        They differ in their isotopes.
    CONSTITUTIONAL_ISOMERS
        They have one formula, with the atoms bonded or charged differently.
    DIFFERENT
        None of these holds.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.compare("CCO", "COC").relation is chemistry.Relation.CONSTITUTIONAL_ISOMERS
    True
    """

    IDENTICAL = "identical"
    ENANTIOMERS = "enantiomers"
    DIASTEREOMERS = "diastereomers"
    STEREO_UNSPECIFIED = "stereo-unspecified"
    ISOTOPIC_VARIANTS = "isotopic-variants"
    CONSTITUTIONAL_ISOMERS = "constitutional-isomers"
    DIFFERENT = "different"


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """What `compare` found. It is true exactly for identical molecules.

    Atoms count from 0 in the order of the input, or keep the ids of a NetworkX graph.

    Attributes
    ----------
    relation : Relation
        The closest relation that holds.
    reason : str
        The same in a sentence.
    mapping : dict or None
        From atoms of the first molecule to atoms of the second, wherever their constitution agrees.
    differing : tuple of tuple
        The first molecule's centres (one atom) and double bonds (two) that the second has the other way round.
    unspecified : tuple of tuple
        Likewise, those that only one of the molecules specifies.
    molecules : (Molecule, Molecule)
        As they were read.
    formulas : (str, str)
        Their molecular formulas.
    ignore : tuple of str
        What did not count.
    warnings : tuple of str
        What was in doubt about the input.
    decided_by : str or None
        The step that decided whether they are identical.
    seconds : float
        How long the comparison took.
    stripped : (tuple of str, tuple of str)
        For each molecule, the names of the counter-ions and solvents that were taken off.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> result = chemistry.compare("C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O")
    >>> print(bool(result), result.relation, result.differing)
    False enantiomers ((1,),)
    """

    relation: Relation
    reason: str
    mapping: dict[Node, Node] | None = field(repr=False)
    differing: tuple[tuple[Node, ...], ...] = field(repr=False)
    unspecified: tuple[tuple[Node, ...], ...] = field(repr=False)
    molecules: tuple[Molecule, Molecule] = field(repr=False)
    formulas: tuple[str, str] = field(repr=False)
    ignore: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    decided_by: str | None = field(repr=False)
    seconds: float = field(repr=False)
    stripped: tuple[tuple[str, ...], tuple[str, ...]] = field(default=((), ()), repr=False)
    _identity: CheckResult = field(repr=False)
    _rules: Rules = field(default_factory=Rules, repr=False)

    @cached_property
    def certificate(self) -> Certificate:
        """The proof that the molecules are identical, or that they are not."""
        return self.prove()

    def prove(self, *, timeout: float | None = None, progress: Progress | None = None) -> Certificate:
        """Make the certificate, within a time limit.

        Parameters
        ----------
        timeout : float, optional
            In seconds.
        progress : callable, optional
            Called now and then with the step and a detail.

        Returns
        -------
        Certificate
            For `graphiso.verify`.

        Raises
        ------
        TimedOutError
            Past the timeout.
        """
        proof: dict[str, Any] = self._identity.prove(timeout=timeout, progress=progress) or {}
        return sealed({**proof, "molecules": stated_rules(self._rules)})

    def __bool__(self) -> bool:
        return self.relation is Relation.IDENTICAL

    def to_dict(self) -> JsonObject:
        """As JSON data, with the keys of `CheckResult.to_dict` that apply."""
        return {
            "verdict": self._identity.verdict.value,
            "relation": self.relation.value,
            "decided_by": self.decided_by,
            "reason": self.reason,
            "mapping": None if self.mapping is None else {str(v): str(w) for v, w in self.mapping.items()},
            "differing": [list(map(str, atoms)) for atoms in self.differing],
            "unspecified": [list(map(str, atoms)) for atoms in self.unspecified],
            "formulas": list(self.formulas),
            "ignore": list(self.ignore),
            "stripped": list(map(list, self.stripped)),
            "notes": list(self.warnings),
            "seconds": self.seconds,
        }

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        return as_html(self, self.relation, self.reason)


class _Finding(NamedTuple):
    relation: Relation
    reason: str
    structures: tuple[Structure, Structure]
    image: Sequence[int] | None = None


def compare(
    m1: MoleculeLike,
    m2: MoleculeLike,
    ignore: str | Iterable[str] = (),
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
) -> Comparison:
    """Say how two molecules relate.

    Parameters
    ----------
    m1, m2
        Anything that `read` takes.
    ignore
        Any of "stereo", "isotopes", "charges", "hydrogens", "bond-orders", "salts" and "tautomers".
    timeout
        In seconds. Past it, `TimedOutError` is raised.
    progress
        Called now and then with the step and a detail.
    salts
        SMILES of further counter-ions and solvents for `ignore="salts"` to take off.
    chiral_flag
        Read a MOL file whose chiral flag is off as a racemate. By default the flag does not count.

    Returns
    -------
    Comparison
        True exactly if they are identical. Its `warnings` say what was in doubt, and `stripped` what was taken off.

    Raises
    ------
    InputError
        If a molecule cannot be read, or `ignore` names something unknown.
    TimedOutError
        Past the timeout.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.compare("NCC(=O)O.Cl", "NCC(=O)[O-].[Na+]", "salts").stripped
    (('chloride',), ('sodium',))
    """
    monitor = Monitor(timeout, progress)
    rules = rules_of(ignore, salts, chiral_flag)
    molecules = read(m1), read(m2)
    monitor.begin("standardising")
    return compare_pair(molecules, pair_of(*molecules, rules, monitor), rules, monitor)


def compare_pair(molecules: tuple[Molecule, Molecule], pair: Pair, rules: Rules, monitor: Monitor) -> Comparison:
    """For molecules that are standardised already."""
    a, b = pair.compared
    formulas = (pair.own[0].formula(), pair.own[1].formula())
    identity = _check(a, b, monitor)
    if identity:
        finding = _Finding(Relation.IDENTICAL, "atoms, bonds and stereo all correspond", (a, b), _image(identity, a))
    else:
        finding = _stereoisomers(a, b, monitor) or _other_isomers(molecules, pair.own, rules, monitor)
    first, second = finding.structures
    differing, unspecified = ([], []) if identity or finding.image is None else contrast(first, second, finding.image)

    def named(elements: list[tuple[int, ...]]) -> tuple[tuple[Node, ...], ...]:
        return tuple(tuple(molecules[0]._id(first.origins[v]) for v in sorted(atoms)) for atoms in sorted(elements))

    return Comparison(
        relation=finding.relation,
        reason=finding.reason,
        mapping=None
        if finding.image is None
        else {molecules[0]._id(v): molecules[1]._id(w) for v, w in sorted(_atom_pairs(first, second, finding.image))},
        differing=named(differing),
        unspecified=named(unspecified),
        molecules=molecules,
        formulas=formulas,
        ignore=tuple(sorted(rules.ignore)),
        warnings=tuple(dict.fromkeys(warnings_on(molecules, pair, rules))),
        decided_by=identity.decided_by,
        seconds=monitor.elapsed,
        stripped=(pair.own[0].stripped, pair.own[1].stripped),
        _identity=identity,
        _rules=rules,
    )


def _check(a: Structure, b: Structure, monitor: Monitor) -> CheckResult:
    graphs = Encoder(a).graph(), Encoder(b).graph()
    result = check(*graphs, "search", *ATTRIBUTES, timeout=monitor.remaining, progress=monitor.relay)
    if result.verdict is Verdict.UNDECIDED:
        raise TimedOutError("the time limit ran out")
    return result


def _image(result: CheckResult, a: Structure) -> list[int] | None:
    return None if result.mapping is None else [result.mapping[v] for v in range(len(a.atoms))]


def _stereoisomers(a: Structure, b: Structure, monitor: Monitor) -> _Finding | None:
    image = _image(_check(a.flat, b.flat, monitor), a)
    if image is None:
        return None
    if mirror := _check(a.mirrored, b, monitor):
        return _Finding(Relation.ENANTIOMERS, "each is the mirror image of the other", (a, b), _image(mirror, a))
    images, is_complete = telling_images(a, b, image, monitor)
    contrasts = [tuple(map(len, contrast(a, b, other))) for other in images]
    (conflicts, _), image = min(zip(contrasts, images, strict=True))
    mirrored = a.mirrored
    if not conflicts and any(parity.group for parity in a.parities + b.parities):
        reason = "they can hold the same stereoisomer, but differ in what is absolute, racemic, relative or open"
    elif not conflicts:
        reason = "they agree wherever both give the stereo, but one leaves some open that the other gives"
    elif any(not contrast(mirrored, b, other)[0] for other in images):
        reason = "they are stereoisomers, but what one leaves open would decide whether they are mirror images"
    elif not is_complete:
        reason = "one leaves some stereo open, and there are too many symmetric ways to fill it in to try them all"
    else:
        return _Finding(Relation.DIASTEREOMERS, "they are stereoisomers, and not mirror images", (a, b), image)
    return _Finding(Relation.STEREO_UNSPECIFIED, reason, (a, b), image)


def _other_isomers(
    molecules: tuple[Molecule, Molecule], structures: tuple[Structure, Structure], rules: Rules, monitor: Monitor
) -> _Finding:
    formulas = [structure.formula() for structure in structures]
    if any(atom.isotope and atom.element for structure in structures for atom in structure.atoms):
        a, b = pair_of(*molecules, rules._replace(ignore=rules.ignore | {"isotopes"}), monitor).compared
        if same := _check(a, b, monitor):
            return _Finding(Relation.ISOTOPIC_VARIANTS, "they differ only in their isotopes", (a, b), _image(same, a))
        if rest := _stereoisomers(a, b, monitor):
            relation = Relation.DIFFERENT if contrast(a, b, rest.image or ())[0] else Relation.ISOTOPIC_VARIANTS
            return _Finding(relation, f"they differ in their isotopes; besides, {rest.reason}", (a, b), rest.image)
    first, second = (Counter(text for text, _ in structure.annotations) for structure in structures)
    if kinds := sorted({text.partition(":")[0] for text in (first - second) + (second - first)}):
        reason = f"A is {formulas[0]}, B is {formulas[1]}; they differ in: {', '.join(kinds)}"
        return _Finding(Relation.DIFFERENT, reason, structures)
    if formulas[0] == formulas[1]:
        reason = f"both are {formulas[0]}, with the atoms bonded or charged differently"
        return _Finding(Relation.CONSTITUTIONAL_ISOMERS, reason, structures)
    return _Finding(Relation.DIFFERENT, f"A is {formulas[0]}, B is {formulas[1]}", structures)


def _atom_pairs(a: Structure, b: Structure, image: Sequence[int]) -> Iterator[tuple[int, int]]:
    for v, w in zip(a.origins, map(b.origins.__getitem__, image), strict=True):
        yield v, w
        yield from zip(a.folded.get(v, ()), b.folded.get(w, ()), strict=False)
