"""What the commands do differently for molecules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import graphiso
from graphiso.cli.facts import mapping_facts, reading_facts
from graphiso.cli.options import PairOptions, each_of
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import ReadOptions
    from graphiso.chemistry import Comparison, Molecule


def as_molecules(
    inputs: Sequence[str],
    reading: PairOptions,
    *,
    smiles: bool = False,
    ignore: Sequence[str] = (),
    method: str = "auto",
    **for_graphs: object,
) -> list[Molecule] | None:
    """The inputs as molecules if they are such, and None for graphs. Options for the other kind are refused.

    `for_graphs` are the values of the options that molecules do not take, each under the name of its flag.
    """
    each = (each_of(reading) * 2)[: len(inputs)]
    in_files = [graphiso.holds_molecules(path, reading=own) for path, own in zip(inputs, each, strict=True)]
    if not smiles and not any(in_files):
        if ignore:
            raise InputError("--ignore is for molecules; attributes of graphs are ignored unless they are named")
        return None
    if not smiles and not all(in_files):
        graph = inputs[in_files.index(False)]
        raise InputError(f"{graph}: a molecule can be compared only with a molecule (see --smiles)")
    for name, value in for_graphs.items():
        if value:
            raise InputError(f"--{name.replace('_', '-')} is for graphs; for molecules, see --ignore")
    for options in each:
        refuse_graph_columns(options)
    if method not in ("auto", "search"):
        raise InputError("molecules are always compared by the method search")
    return [
        read_molecule(text, options) if is_file else graphiso.chemistry.read(text)
        for text, is_file, options in zip(inputs, in_files, each, strict=True)
    ]


def read_molecule(path: str, options: ReadOptions) -> Molecule:
    return graphiso.chemistry.read(path, **options_for_molecules(options))


def options_for_molecules(options: ReadOptions) -> dict[str, Any]:
    return {name: value for name, value in vars(options).items() if name != "source"}


def refuse_graph_columns(options: ReadOptions) -> None:
    if options.source is not None or options.nodes is not None:
        raise InputError("--source, --target and --nodes are for tables of edges, not for molecules")


def refuse_salts_of_graphs(molecules: list[Molecule] | None, salts: Sequence[str], chiral_flag: bool) -> None:
    if molecules is None and (salts or chiral_flag):
        raise InputError("--salt and --chiral-flag are for molecules")


def readings_of(molecules: Sequence[Molecule]) -> list[dict[str, Any] | None]:
    """For the JSON."""
    return [None if molecule.reading is None else molecule.reading.to_dict() for molecule in molecules]


def comparison_facts(result: Comparison, verbose: bool) -> Iterator[tuple[str, str]]:
    first, second = result.molecules
    yield "reason", result.reason
    for label, elements in (("differing", result.differing), ("left open", result.unspecified)):
        if elements:
            names = ("=".join(atom_name(first, atom) for atom in atoms) for atoms in elements)
            yield label, f"{', '.join(names)} in A"
    if result.mapping is not None:
        mapping = {atom_name(first, v): atom_name(second, w) for v, w in result.mapping.items()}
        yield from mapping_facts(mapping, verbose)
        yield "mapping", "(atoms count from 0)"
    for side, molecule, formula in zip("AB", result.molecules, result.formulas, strict=True):
        yield side, f"{molecule.name}: {formula}"
    yield from reading_facts([molecule.reading for molecule in result.molecules])
    for side, gone in zip("AB", result.stripped, strict=True):
        if gone:
            counted = (name if count == 1 else f"{count} x {name}" for name, count in Counter(gone).items())
            yield "stripped", f"{', '.join(counted)} from {side}"
    if result.ignore:
        yield "ignored", ", ".join(result.ignore)


def atom_name(molecule: Molecule, atom: int) -> str:
    return f"{molecule.mol.GetAtomWithIdx(atom).GetSymbol()}{atom}"
