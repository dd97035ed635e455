"""Keys and equivalent atoms, against InChI and under renumbering."""

import itertools
import random
import re
from contextlib import closing

from chemistry.renumbering import renumbered
from rdkit import Chem, rdBase
from rdkit.Chem.EnumerateStereoisomers import EnumerateStereoisomers, StereoEnumerationOptions

from graphiso import ReadOptions, chemistry
from graphiso.chemistry import canonical_key, compare
from graphiso.chemistry.parsing import from_record
from graphiso.formats import molecule_records
from graphiso.formats.source import Source


def test_equivalent_atoms():
    assert chemistry.equivalent_atoms("Cc1ccccc1") == [[0], [1], [2, 6], [3, 5], [4]]
    assert len(chemistry.equivalent_atoms("C[C@H](O)[C@H](O)C")) != len(
        chemistry.equivalent_atoms("C[C@H](O)[C@@H](O)C")
    )


def test_keys_are_frozen():
    assert (
        canonical_key("C[C@H](N)/C=C/c1ccccc1")
        == "graphiso-mol1:54118bc3bf67423379a2da3f3fb0b97682dab69fce0f3f6a1aa056ef96a1c9ac"
    )


def skeletons():
    """Chains and rings, most of them symmetric, with two to six stereo elements."""
    groups = ["O", "F", "C", "N"]
    for x, y in itertools.product(groups, repeat=2):
        for count in (1, 2, 3):
            yield f"CC({x}){f'C({y})' * count}C({x})C"
            yield f"C1({x})C{f'C({y})' * count}CC1{x}"
            yield f"C1({x}){f'C({y})' * (count + 1)}C1{x}"
            yield f"C1C({x}){'C' * count}C({y})CC1{x}"
            yield f"{x}C=C{f'C({y})' * count}C=C{x}"
        yield from (f"{x}C1CC2(C1)CC({y})C2", f"{x}C1CCC2CC({y})CCC2C1", f"{x}C=C1CCC({y})CC1", f"{x}C1CC({y})C1")


def test_stereoisomer_classes_equal_inchis():
    options, count = StereoEnumerationOptions(unique=False), 0
    for smiles in skeletons():
        mol = Chem.MolFromSmiles(smiles, sanitize=False)
        Chem.SanitizeMol(mol)
        isomers = list(EnumerateStereoisomers(mol, options))
        with rdBase.BlockLogs():
            pairs = {(canonical_key(isomer), Chem.MolToInchi(isomer)) for isomer in isomers}
        assert len(pairs) == len({key for key, _ in pairs}) == len({inchi for _, inchi in pairs}), smiles
        count += len(pairs)
    assert count > 1500


def public_records(data):
    for path in sorted((data / "molecules").glob("*/*")):
        with closing(Source(path, ReadOptions())) as source:
            yield from molecule_records(source)


def is_lost_in_smiles(mol, elements):
    """Whether all are cumulenes or nitrogen centres, which RDKit does not take from a file's coordinates."""
    lost = {v for (v,) in mol.GetSubstructMatches(Chem.MolFromSmarts("[$(C=C=C),NX3]"))}
    return bool(elements) and all(lost.issuperset(atoms) for atoms in elements)


def test_public_molecules_equal_their_renumberings_and_their_smiles(data):
    rng, held = random.Random(0), 0
    for record in public_records(data):
        molecule = from_record(record)
        key = canonical_key(molecule)
        if record.kind == "smiles" and re.search(r"\[C@+\]=|\[N@+\]", record.text):
            continue  # the sense of an allene or a cage's nitrogen can need the text, which a renumbering does not have
        for _ in range(4):
            assert canonical_key(renumbered(molecule.mol, rng)) == key, record.name
        with rdBase.BlockLogs():
            mol = {"mol": Chem.MolFromMolBlock, "mol2": Chem.MolFromMol2Block, "smiles": Chem.MolFromSmiles}[
                record.kind
            ](record.text)
            for smiles in Chem.MolToRandomSmilesVect(mol, 2, randomSeed=1) if mol else ():
                # RDKit's writer loses axes and hydrogens at metals, and mirrors some rings; InChI shows when.
                back, result = "cages" in record.name or Chem.MolFromSmiles(smiles), compare(mol, smiles)
                has_axis = any(bond.GetStereo().name.startswith("STEREOATROP") for bond in mol.GetBonds())
                if result.relation == "stereo-unspecified" and is_lost_in_smiles(mol, result.unspecified):
                    continue
                if (
                    not (result.warnings or has_axis)
                    and back
                    and (back is True or Chem.MolToInchi(back) == Chem.MolToInchi(mol))
                ):
                    assert result, (record.name, smiles)
                    held += 1
    assert held > 3500
