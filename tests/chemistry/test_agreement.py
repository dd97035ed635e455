"""A sample of scripts/chemistry_agreement.py, and the two readers of SMILES against each other."""

import random

import pytest
from chemistry import agreement

from graphiso.chemistry import read
from graphiso.chemistry.perception import as_rdkit_reads, plain_structure

pytestmark = pytest.mark.skipif(not agreement.NCI.exists(), reason="this RDKit comes without its NCI set")

STEREO = ["C[C@H](N)/C=C/c1cc[nH]c1", "[C@@H]1(F)CC[C@]12OC2/C(Cl)=N\\O", "F/C=C(/[2H])c1cc[n+](C)cc1.[Cl-]"]
EDITS = [*"cnosCNOSPB()=#/\\.12-% ", "", "[nH]", "[n+]", "[O-]", "[C@H]", "[H]", "[c-]", "[S+]", "[13C@@]"]


def sample(every):
    return [line.split()[0] for line in agreement.NCI.read_text().splitlines()[::every]]


@pytest.mark.parametrize("check", agreement.CHECKS)
def test_a_sample_agrees(check):
    outcomes = {smiles: agreement.CHECKS[check](smiles, random.Random(smiles)) for smiles in sample(331) + STEREO}
    assert not {smiles: outcome for smiles, outcome in outcomes.items() if outcome.startswith(agreement.FAULT)}
    assert list(outcomes.values()).count(agreement.AGREES) > 10


def test_the_quick_reader_of_smiles_answers_as_rdkit_does_or_not_at_all():
    def content(structure):
        marks = sorted(parity.renamed(int) for parity in structure.parities)
        return structure.atoms, sorted(map(sorted, structure.bonds)), marks, structure.notes

    rng, answered = random.Random(0), 0
    for smiles in sample(10) + STEREO * 500:
        place = rng.randrange(len(smiles))
        for text in (smiles, smiles[:place] + rng.choice(EDITS) + smiles[place + rng.randrange(2) :]):
            if (quick := plain_structure(text, with_stereo=True)) is not None:
                molecule = read(text)
                assert content(quick) == content(as_rdkit_reads(molecule, with_stereo=True)), text
                assert not molecule.warnings
                answered += 1
    assert answered > 2000
