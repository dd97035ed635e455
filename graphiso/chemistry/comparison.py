"""`compare`: the closest relation that holds between two molecules."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from graphiso._base import Monitor, Progress
from graphiso.certificates import Certificate, sealed
from graphiso.chemistry.encoding import ATTRIBUTES, Encoder
from graphiso.chemistry.identity import structure_of
from graphiso.chemistry.parities import Parity
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.reading import read
from graphiso.chemistry.structure import Structure, ignored
from graphiso.errors import TimedOutError
from graphiso.isomorphism import Automorphisms, CheckResult, Verdict, check

_MAX_ARRANGEMENTS = 20_000  # of the stereo marks under the skeleton's symmetry


class Relation(enum.StrEnum):
    IDENTICAL = "identical"
    ENANTIOMERS = "enantiomers"
    DIASTEREOMERS = "diastereomers"
    STEREO_UNSPECIFIED = "stereo-unspecified"
    ISOTOPIC_VARIANTS = "isotopic-variants"
    CONSTITUTIONAL_ISOMERS = "constitutional-isomers"
    DIFFERENT = "different"


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """True exactly for identical molecules. Atoms are numbered from 0, in the order of the input."""

    relation: Relation
    reason: str
    mapping: dict[Any, Any] | None = field(repr=False)
    """From atoms of the first molecule to atoms of the second, wherever their constitution agrees."""
    differing: tuple[tuple[Any, ...], ...] = field(repr=False)
    """The first molecule's centres (one atom) and double bonds (two) that the second has the other way round."""
    unspecified: tuple[tuple[Any, ...], ...] = field(repr=False)
    """Likewise, those that only one of the molecules specifies."""
    molecules: tuple[Molecule, Molecule] = field(repr=False)
    formulas: tuple[str, str] = field(repr=False)
    ignore: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    decided_by: str | None = field(repr=False)
    seconds: float = field(repr=False)
    _identity: CheckResult = field(repr=False)

    @cached_property
    def certificate(self) -> Certificate:
        """The proof that the molecules are identical, or that they are not."""
        return self.prove()

    def prove(self, *, timeout: float | None = None, progress: Progress | None = None) -> Certificate:
        proof: dict[str, Any] = self._identity.prove(timeout=timeout, progress=progress) or {}
        return sealed({**proof, "molecules": {"ignore": list(self.ignore)}})

    def __bool__(self) -> bool:
        return self.relation is Relation.IDENTICAL

    def to_dict(self) -> dict[str, Any]:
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
    m1: Any,
    m2: Any,
    ignore: str | Iterable[str] = (),
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Say how two molecules relate. Each is anything that `read` takes. Past `timeout`, raises `TimedOutError`.

    `ignore` takes "stereo", "isotopes", "charges", "hydrogens", "bond-orders", "salts" and "tautomers".
    """
    monitor, names, molecules = Monitor(timeout, progress), ignored(ignore), (read(m1), read(m2))
    a, b = (structure_of(molecule, names) for molecule in molecules)
    identity = _check(a, b, monitor)
    if identity:
        finding = _Finding(Relation.IDENTICAL, "atoms, bonds and stereo all correspond", (a, b), _image(identity, a))
    else:
        finding = _stereoisomers(a, b, monitor) or _other_isomers(molecules, (a, b), names, monitor)
    first, second = finding.structures
    differing, unspecified = ([], []) if finding.image is None else _contrast(first, second, finding.image)

    def named(elements: list[tuple[int, ...]]) -> tuple[tuple[Any, ...], ...]:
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
        formulas=(a.formula(), b.formula()),
        ignore=tuple(sorted(names)),
        warnings=tuple(_warnings(molecules, (a, b))),
        decided_by=identity.decided_by,
        seconds=monitor.elapsed,
        _identity=identity,
    )


def _check(a: Structure, b: Structure, monitor: Monitor) -> CheckResult:
    result = check(Encoder(a).graph(), Encoder(b).graph(), "search", *ATTRIBUTES, timeout=monitor.remaining)
    if result.verdict is Verdict.UNDECIDED:
        raise TimedOutError("the time limit ran out")
    return result


def _image(result: CheckResult, a: Structure) -> list[int] | None:
    return None if result.mapping is None else [result.mapping[v] for v in range(len(a.atoms))]


def _stereoisomers(a: Structure, b: Structure, monitor: Monitor) -> _Finding | None:
    image = _image(_check(a.flat, b.flat, monitor), a)
    if image is None:
        return None
    if not (a.unrepresented or b.unrepresented) and (mirror := _check(a.mirrored, b, monitor)):
        return _Finding(Relation.ENANTIOMERS, "each is the mirror image of the other", (a, b), _image(mirror, a))
    images = list(_arrangements(a, b, image, monitor))
    contrasts = [tuple(map(len, _contrast(a, b, other))) for other in images]
    (conflicts, open_ones), image = min(zip(contrasts, images, strict=True))
    if a.unrepresented or b.unrepresented:
        kinds = " and ".join(a.unrepresented | b.unrepresented)
        return _Finding(
            Relation.STEREO_UNSPECIFIED, f"the constitution agrees, but {kinds} cannot be compared", (a, b), image
        )
    if not conflicts:
        reason = "they agree wherever both give the stereo, but one leaves some open that the other gives"
    elif open_ones and any(not _contrast(a.mirrored, b, other)[0] for other in images):
        reason = "they are stereoisomers, but what one leaves open would decide whether they are mirror images"
    elif len(images) == _MAX_ARRANGEMENTS and len(a.parities) != len(b.parities):
        reason = "one leaves some stereo open, and there are too many symmetric ways to fill it in to try them all"
    else:
        return _Finding(Relation.DIASTEREOMERS, "they are stereoisomers, and not mirror images", (a, b), image)
    return _Finding(Relation.STEREO_UNSPECIFIED, reason, (a, b), image)


def _arrangements(a: Structure, b: Structure, image: list[int], monitor: Monitor) -> Iterator[list[int]]:
    """One isomorphism of the skeletons for each way in which a's stereo marks can fall on b."""
    generators = list(Automorphisms(Encoder(b.flat).graph(), ATTRIBUTES, monitor).generators)
    seen, waiting = set[frozenset[Parity]](), [image]
    for current in waiting:
        marks = frozenset(parity.renamed(current.__getitem__) for parity in a.parities)
        if marks not in seen and len(seen) < _MAX_ARRANGEMENTS:
            monitor.poll()
            seen.add(marks)
            waiting += [[generator[v] for v in current] for generator in generators]
            yield current


def _contrast(a: Structure, b: Structure, image: Sequence[int]) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """As vertices of a: the stereo elements that differ under `image`, and those that only one side gives."""
    back = {w: v for v, w in enumerate(image)}
    ours: dict[tuple[int, ...], Parity] = {parity.atoms: parity for parity in a.parities}
    theirs = {parity.atoms: parity for parity in (other.renamed(back.__getitem__) for other in b.parities)}
    return [atoms for atoms in ours.keys() & theirs if ours[atoms] != theirs[atoms]], list(ours.keys() ^ theirs)


def _other_isomers(
    molecules: tuple[Molecule, Molecule],
    structures: tuple[Structure, Structure],
    names: frozenset[str],
    monitor: Monitor,
) -> _Finding:
    formulas = [structure.formula() for structure in structures]
    if any(atom.isotope for structure in structures for atom in structure.atoms):
        a, b = (structure_of(molecule, names | {"isotopes"}) for molecule in molecules)
        if same := _check(a, b, monitor):
            return _Finding(Relation.ISOTOPIC_VARIANTS, "they differ only in their isotopes", (a, b), _image(same, a))
        if rest := _stereoisomers(a, b, monitor):
            relation = Relation.DIFFERENT if _contrast(a, b, rest.image or ())[0] else Relation.ISOTOPIC_VARIANTS
            return _Finding(relation, f"they differ in their isotopes; besides, {rest.reason}", (a, b), rest.image)
    if formulas[0] == formulas[1]:
        reason = f"both are {formulas[0]}, with the atoms bonded or charged differently"
        return _Finding(Relation.CONSTITUTIONAL_ISOMERS, reason, structures)
    return _Finding(Relation.DIFFERENT, f"A is {formulas[0]}, B is {formulas[1]}", structures)


def _atom_pairs(a: Structure, b: Structure, image: Sequence[int]) -> Iterator[tuple[int, int]]:
    for v, w in zip(a.origins, map(b.origins.__getitem__, image), strict=True):
        yield v, w
        yield from zip(a.folded.get(v, ()), b.folded.get(w, ()), strict=False)


def _warnings(molecules: Iterable[Molecule], structures: Iterable[Structure]) -> Iterator[str]:
    for molecule, structure in zip(molecules, structures, strict=True):
        yield from molecule.warnings
        for kind in structure.unrepresented:
            yield f"{molecule.name} has {kind}, which counts as equal only when written or drawn the same way"
