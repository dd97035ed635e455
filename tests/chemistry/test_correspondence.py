import pytest
from rdkit import Chem

from graphiso import chemistry


@pytest.mark.parametrize("smiles", ["CCO", "CC(C)(C)C", "c1ccccc1", "Cc1ccc(C)cc1", "C12C3C4C1C5C2C3C45"])
def test_the_order_is_that_of_rdkits_matches(smiles):
    mol = Chem.MolFromSmiles(smiles)
    group = chemistry.automorphisms(smiles, "stereo")
    assert group.order == len(mol.GetSubstructMatches(mol, uniquify=False))
    assert group.orbits == chemistry.equivalent_atoms(smiles, "stereo")


def test_a_match_goes_by_element_and_keeps_its_seeds():
    result = chemistry.match("CCO", "OCC")
    assert (result.value, result.mapping) == (0, {0: 2, 1: 1, 2: 0})
    assert [molecule.name for molecule in result.molecules] == ["CCO", "OCC"]
    seeded = chemistry.match("CCO", "OCC", {0: 0})
    assert seeded.mapping[0] == 0
    assert seeded.value > 0
