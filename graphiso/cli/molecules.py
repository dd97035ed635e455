"""What the commands do differently for molecules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import ReadOptions
    from graphiso.chemistry import Comparison, Molecule

_FOR_GRAPHS = {"node_attrs": "--node-attr", "edge_attrs": "--edge-attr", "weight": "--weight", "solver": "--solver"}


def as_molecules(inputs: Sequence[str], smiles: bool, options: dict[str, Any]) -> list[Molecule] | None:
    """The inputs as molecules if they are such, and None for graphs. Options for the other kind are refused."""
    from graphiso.formats import molecule_format

    reading: ReadOptions = options["reading"][0] if isinstance(options["reading"], tuple) else options["reading"]
    kinds = [molecule_format(path, reading.format) for path in inputs]
    if not smiles and not any(kinds):
        if options.get("ignore"):
            raise InputError("--ignore is for molecules; attributes of graphs are ignored unless they are named")
        return None
    if not smiles and not all(kinds):
        raise InputError(f"{inputs[kinds.index(None)]}: a molecule can be compared only with a molecule (see --smiles)")
    for key in (key for key in _FOR_GRAPHS if options.get(key)):
        raise InputError(f"{_FOR_GRAPHS[key]} is for graphs; for molecules, see --ignore")
    if reading.source is not None or reading.nodes is not None:
        raise InputError("--source, --target and --nodes are for tables of edges, not for molecules")
    if options.get("method", "auto") not in ("auto", "search"):
        raise InputError("molecules are always compared by the method search")
    from graphiso.chemistry import parsing

    return [
        parsing.load(text, reading) if kind else parsing.from_text(text)
        for text, kind in zip(inputs, kinds, strict=True)
    ]


def comparison_facts(result: Comparison, verbose: bool) -> Iterator[tuple[str, str]]:
    from graphiso.cli.facts import mapping_facts

    first, second = result.molecules
    yield "reason", result.reason
    for label, elements in (("differing", result.differing), ("left open", result.unspecified)):
        if elements:
            yield label, ", ".join("=".join(atom_name(first, atom) for atom in atoms) for atoms in elements) + " in A"
    if result.mapping is not None:
        yield from mapping_facts(
            {atom_name(first, v): atom_name(second, w) for v, w in result.mapping.items()}, verbose
        )
        yield "mapping", "(atoms count from 0)"
    yield from (
        (side, f"{m.name}: {formula}") for side, m, formula in zip("AB", result.molecules, result.formulas, strict=True)
    )
    if result.ignore:
        yield "ignored", ", ".join(result.ignore)


def atom_name(molecule: Molecule, atom: int) -> str:
    return f"{molecule.mol.GetAtomWithIdx(atom).GetSymbol()}{atom}"
