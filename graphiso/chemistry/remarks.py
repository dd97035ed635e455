"""The warnings that go with a molecule, and with a comparison."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from graphiso._base import Monitor, Progress
from graphiso.chemistry.cages import impossible_pairs
from graphiso.chemistry.pairs import Pair, has_open_hydrogens
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.perception import chiral_flag_of, inchi_of
from graphiso.chemistry.reading import read
from graphiso.chemistry.standardising import Rules, rules_of, structure_of
from graphiso.chemistry.structure import Structure


def warnings_of(
    molecule: MoleculeLike,
    ignore: str | Iterable[str] = (),
    *,
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> tuple[str, ...]:
    """What is in doubt about one molecule, and so about its key. `compare` gives the same warnings.

    Parameters
    ----------
    molecule
        Anything that `read` takes.
    ignore, salts, chiral_flag, timeout, progress
        As for `compare`.

    Returns
    -------
    tuple of str
        Each names the molecule, and says how it was read.

    Raises
    ------
    InputError
        If the molecule cannot be read.
    TimedOutError
        Past the timeout.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> chemistry.warnings_of("CN[*:1]")
    ('CN[*:1] has map numbers on dummy atoms, which do not count; R labels and isotopes do',)
    """
    monitor = Monitor(timeout, progress)
    rules = rules_of(ignore, salts, chiral_flag)
    parsed = read(molecule)
    monitor.begin("standardising")
    return tuple(own_warnings(parsed, structure_of(parsed, rules, monitor)))


def own_warnings(molecule: Molecule, structure: Structure) -> Iterator[str]:
    yield from dict.fromkeys(molecule.warnings)
    yield from (f"{molecule.name} {note}" for note in dict.fromkeys(structure.notes))
    if pairs := impossible_pairs(structure):
        first, second = (molecule._id(structure.origins[v]) for v in pairs[0])
        yield (
            f"{molecule.name} is an impossible cage: the marks at atoms {first} and {second} would turn "
            "a bridgehead inwards; it is compared as written"
        )


def warnings_on(molecules: tuple[Molecule, Molecule], pair: Pair, rules: Rules) -> Iterator[str]:
    for molecule, structure in zip(molecules, pair.own, strict=True):
        yield from own_warnings(molecule, structure)
        if has_open_hydrogens(molecule) and (pair.compared is not pair.own or "(H" in (inchi_of(molecule) or "")):
            yield (
                f"{molecule.name} is compared as a standard InChI is, which leaves mobile hydrogens, "
                "the places of charges and bonds to metals open"
            )
    if pair.compared is not pair.own and not any(map(has_open_hydrogens, molecules)):
        yield "they match with a proton at another atom that resonance charges than their keys have it; the keys differ"
    flags = list(map(chiral_flag_of, molecules))
    if set(flags) == {True, False} and not rules.chiral_flag:
        off = flags.index(False)
        if any(not parity.is_flat and not parity.group for parity in pair.own[off].parities):
            yield (
                f"{molecules[off].name} has its chiral flag off and the other has it on; both are read as absolute, "
                "unless the option for the chiral flag is given"
            )
