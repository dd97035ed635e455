import itertools
import random
import subprocess
import sys
from contextlib import closing

import networkx as nx
import numpy as np
import pytest
from rdkit import Chem, rdBase
from rdkit.Chem import AllChem, rdMolAlign
from rdkit.Chem.EnumerateStereoisomers import EnumerateStereoisomers, StereoEnumerationOptions
from scipy.spatial.transform import Rotation

import graphiso
from graphiso import InputError, ReadOptions, chemistry
from graphiso.chemistry import canonical_key, compare
from graphiso.chemistry.parsing import from_record
from graphiso.formats.molecules import molecule_records
from graphiso.formats.source import Source

RELATIONS = [
    ("CCO", "OCC", "identical"),
    ("[CH3:1][OH:2]", "CO", "identical"),
    ("[H]OC([H])([H])[H]", "InChI=1S/CH4O/c1-2/h2H,1H3", "identical"),
    ("C1=CC=CC=C1", "c1ccccc1", "identical"),
    ("CC1=C(C)C=CC=C1", "CC1=CC=CC=C1C", "identical"),
    ("CN(=O)=O", "C[N+](=O)[O-]", "identical"),
    ("[Na+].[Cl-]", "[Cl-].[Na+]", "identical"),
    ("OC(=O)[C@H](O)[C@H](O)C(=O)O", "OC(=O)[C@@H](O)[C@@H](O)C(=O)O", "identical"),
    ("C[C@H](C)O", "CC(C)O", "identical"),
    ("C/C(C)=C/F", "CC(C)=CF", "identical"),
    ("C1[C@H]2CC[C@@H]1CC2", "C1C2CCC1CC2", "identical"),
    ("C[C@H](N)C(=O)O", "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m0/s1", "identical"),
    ("[H][C@](C)(N)O", "[C@H](C)(N)O", "identical"),
    ("CC/C=C1\\C[C@H](O)C1", "CC/C=C1\\C[C@@H](O)C1", "enantiomers"),
    ("C[S@](=O)CC", "C[S@@](=O)CC", "enantiomers"),
    ("[2H][C@H](C)O", "[2H][C@@H](C)O", "enantiomers"),
    ("C[P@H]CC", "C[P@@H]CC", "enantiomers"),
    ("C[C@H]1CC[C@H](C)CC1", "C[C@H]1CC[C@@H](C)CC1", "diastereomers"),
    ("OC[C@H](O)[C@H](O)[C@H](O)CO", "OC[C@H](O)[C@@H](O)[C@H](O)CO", "diastereomers"),
    ("C1CC[C@H]2CCCC[C@H]2C1", "C1CC[C@H]2CCCC[C@@H]2C1", "diastereomers"),
    ("F/C=C/F", "F/C=C\\F", "diastereomers"),
    ("[H]/N=C(/C)F", "[H]/N=C(\\C)F", "diastereomers"),
    ("C[C@H](N)O", "CC(N)O", "stereo-unspecified"),
    ("C[C@H](O)[C@H](N)C", "C[C@@H](O)C(N)C", "stereo-unspecified"),
    ("CC=[C@]=CC", "CC=[C@@]=CC", "stereo-unspecified"),
    ("C/C=C=C=C/C", "C/C=C=C=C\\C", "stereo-unspecified"),
    ("Cl[Pt@SP1](Cl)([NH3])[NH3]", "Cl[Pt@SP2](Cl)([NH3])[NH3]", "stereo-unspecified"),
    ("C[C@H](N)O |&1:1|", "C[C@H](N)O", "stereo-unspecified"),
    ("[13CH3]CO", "C[13CH2]O", "isotopic-variants"),
    ("[2H]O[2H]", "O", "isotopic-variants"),
    ("CCO", "COC", "constitutional-isomers"),
    ("CC=O", "C=CO", "constitutional-isomers"),
    ("C[CH]C", "[CH2]CC", "constitutional-isomers"),
    ("[CH3]", "[CH3+]", "different"),
    ("[H][H]", "[H].[H]", "constitutional-isomers"),
    ("[13CH3][C@H](N)O", "C[C@@H](N)O", "different"),
]


def renumbered(mol, rng):
    return Chem.RenumberAtoms(mol, rng.sample(range(mol.GetNumAtoms()), mol.GetNumAtoms()))


@pytest.mark.parametrize(("a", "b", "relation"), RELATIONS)
def test_relations(a, b, relation):
    result = compare(a, b)
    assert (result.relation, compare(b, a).relation) == (relation, relation)
    assert bool(result) == (canonical_key(a) == canonical_key(b)) == (relation == "identical")
    outcome = graphiso.verify(result.certificate, a, b)
    assert outcome.verdict == ("isomorphic" if result else "not-isomorphic"), outcome.reason
    assert not graphiso.verify(result.certificate, a, "CCCCCCCl")


@pytest.mark.parametrize(
    ("ignore", "a", "b", "other"),
    [
        ("stereo", "C[C@H](N)O", "C[C@@H](N)O", "NCCO"),
        ("isotopes", "[2H][C@H](C)O", "CCO", "COC"),
        ("charges", "CC(=O)[O-]", "CC(=O)O", "CC=O"),
        ("hydrogens", "[CH2]C", "CC", "C=C"),
        ("bond-orders", "c1ccccc1", "C1CCCCC1", "CC1CCCC1"),
        ("salts", "CC(=O)[O-].CC(=O)[O-].[Ca+2]", "CC(=O)O.O", "COC=O"),
        ("tautomers", "Oc1ccccn1", "O=c1cccc[nH]1", "Oc1cccnc1"),
        ("tautomers", "C[C@H](F)CC(C)=O", "C[C@H](F)CC(=C)O", "C[C@@H](F)CC(C)=O"),
    ],
)
def test_ignore(ignore, a, b, other):
    assert not compare(a, b)
    result = compare(a, b, [ignore])
    assert result
    assert not compare(a, other, ignore)
    assert graphiso.verify(result.certificate, a, b).ignore == (ignore,)
    assert not graphiso.verify(result.certificate, a, b, ignore=())


def test_mapping_and_differing_centres_use_the_users_indices():
    assert compare("[H]OCC", "CCO[H]").mapping == {0: 3, 1: 2, 2: 1, 3: 0}
    result = compare("[H]O[C@H](C)[C@H](F)/C=C/Cl", "Cl/C=C\\[C@H](F)[C@H](C)O")
    assert result.relation == "diastereomers"
    assert (6, 7) in result.differing
    assert compare("C[C@H](O)[C@H](N)C", "C[C@H](O)[C@@H](N)C").differing == ((3,),)
    assert compare("C[C@H](O)C(N)C", "C[C@H](O)[C@@H](N)C").unspecified == ((3,),)


def test_networkx_graphs():
    graph = nx.Graph([("a", "b", {"order": 1}), ("b", "c", {"order": 2})])
    nx.set_node_attributes(graph, {"a": "C", "b": "C", "c": "O"}, "element")
    assert compare(graph, "O=CC").mapping == {"a": 2, "b": 1, "c": 0}
    with pytest.raises(InputError, match="element"):
        compare(nx.path_graph(2), "CC")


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


@pytest.mark.parametrize(
    ("text", "cause"),
    [("C1CC", "unclosed ring"), ("C(C", "parenthes"), ("c1cccc1", "kekulize"), ("", "not valid"), ("Cé", "not valid")],
)
def test_errors_name_the_cause_quietly(text, cause, capfd):
    with pytest.raises(InputError, match=cause):
        compare(text, "C")
    assert capfd.readouterr().err == ""


def test_refused_valences_are_compared_with_a_warning():
    result = compare("[H]1[BH2][H][BH2]1", "[BH2]1[H][BH2][H]1")
    assert result
    assert "valence" in result.warnings[0]


def test_without_rdkit_the_error_gives_the_command():
    script = "import sys; sys.modules['rdkit'] = None; from graphiso.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "check", "--smiles", "C", "C"], capture_output=True, text=True)
    assert (done.returncode, "pip install rdkit" in done.stderr) == (2, True)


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


def test_public_molecules_equal_their_renumberings_and_their_smiles(data):
    rng, held = random.Random(0), 0
    for record in public_records(data):
        molecule = from_record(record)
        key = canonical_key(molecule)
        if record.kind == "smiles" and any("allene" in note for note in compare(molecule, molecule).warnings):
            continue  # its sense is known only from the text, which a renumbering does not have
        for _ in range(20):
            assert canonical_key(renumbered(molecule.mol, rng)) == key, record.name
        with rdBase.BlockLogs():
            mol = {"mol": Chem.MolFromMolBlock, "mol2": Chem.MolFromMol2Block, "smiles": Chem.MolFromSmiles}[
                record.kind
            ](record.text)
            for smiles in Chem.MolToRandomSmilesVect(mol, 2, randomSeed=1) if mol else ():
                # RDKit's writer loses axes and hydrogens at metals, and mirrors some rings; InChI shows when.
                back, result = "cages" in record.name or Chem.MolFromSmiles(smiles), compare(mol, smiles)
                if not result.warnings and back and (back is True or Chem.MolToInchi(back) == Chem.MolToInchi(mol)):
                    assert result, (record.name, smiles)
                    held += 1
    assert held > 3500


def test_a_ring_without_a_kekule_form_stays_as_written_beside_one_that_has():
    first, second, other = (
        Chem.MolFromSmiles(smiles, sanitize=False)
        for smiles in ("c1cccc1-c1ccccc1.c1cccc1", "c1cccc1.C1=CC=CC=C1-c1cccc1", "C1CCCC1-c1ccccc1.c1cccc1")
    )
    result = compare(first, second)
    assert result
    assert "no Kekulé form" in result.warnings[0]
    assert not compare(first, other)


def test_public_families(data):
    folder = data / "molecules"
    inositols = [compare(a, b).relation for a, b in itertools.combinations(folder.glob("stereo/inositol*"), 2)]
    assert sorted(inositols) == ["diastereomers"] * 35 + ["enantiomers"]
    naphthalenes = itertools.combinations([p for p in folder.glob("v3000/*") if "dimethylnaph" in p.name.lower()], 2)
    assert [compare(a, b).relation for a, b in naphthalenes] == ["constitutional-isomers"] * 45
    assert compare(folder / "cages/C60.mol", folder / "cages/C60_C13.mol").relation == "isotopic-variants"
    for path in folder.glob("v2000/*"):
        assert compare(path, folder / "v3000" / path.name)
    for path in folder.glob("mol2/*.mol2"):
        assert compare(path, path.with_suffix(".mol")), path


def poses(smiles, hydrogens):
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMultipleConfs(mol, 2, randomSeed=1)
    mol = mol if hydrogens else Chem.RemoveHs(mol)
    return [renumbered(Chem.Mol(mol, confId=number), random.Random(number)) for number in (0, 1)]


@pytest.mark.parametrize("listed", [0, 10**6])
@pytest.mark.parametrize(
    ("smiles", "hydrogens"),
    [
        ("CC(C)(C)c1ccc(C(F)(F)F)cc1", False),
        ("CC(C)(C)O", True),
        ("OC(=O)C1CCC1", True),
        ("C1CCCCC1", False),
        ("O." * 5 + "O", False),
    ],
)
def test_rmsd_agrees_with_rdkit(smiles, hydrogens, listed, monkeypatch):
    monkeypatch.setattr("graphiso.chemistry.conformers._LISTED", listed)
    a, b = poses(smiles, hydrogens)
    for align, peer in ((False, rdMolAlign.CalcRMS), (True, rdMolAlign.GetBestRMS)):
        overlay = chemistry.rmsd(a, b, align=align, hydrogens=hydrogens)
        assert overlay.value == pytest.approx(peer(Chem.Mol(a), b), abs=1e-4)
        X, Y = (
            m.GetConformer().GetPositions()[list(atoms)]
            for m, atoms in ((a, overlay.mapping), (b, overlay.mapping.values()))
        )
        assert np.sqrt(((X @ overlay.rotation.T + overlay.translation - Y) ** 2).sum(1).mean()) == pytest.approx(
            overlay.value
        )


def test_rmsd_of_swapped_fluorines_and_of_countless_mappings():
    a = poses("FC(F)(F)CO", False)[0]
    b, (i, j, _) = Chem.Mol(a), [atom.GetIdx() for atom in a.GetAtoms() if atom.GetSymbol() == "F"]
    positions = a.GetConformer().GetPositions()
    positions[[i, j]] = positions[[j, i]]
    b.GetConformer().SetPositions(positions)
    overlay = chemistry.rmsd(a, b)
    assert (overlay.value, overlay.mapping[i], overlay.mapping[j]) == (pytest.approx(0, abs=1e-9), j, i)

    a = poses("[Si]" + "(OC(C)(C)C)" * 3 + "OC(C)(C)C", True)[0]  # about 7e13 mappings
    b = renumbered(a, random.Random(1))
    b.GetConformer().SetPositions(Rotation.random(random_state=1).apply(b.GetConformer().GetPositions()) + 3)
    assert chemistry.rmsd(a, b, align=True, hydrogens=True).value < 1e-6
    with pytest.raises(InputError, match="no coordinates"):
        chemistry.rmsd("CC", "CC")


def test_commands(cli, file, tmp_path):
    a = file("a.mol", Chem.MolToMolBlock(Chem.MolFromSmiles("C[C@H](N)O")))
    b = file("b.smi", "SMILES name\nO[C@@H](N)C same\nO[C@H](N)C mirror\nC1CC broken\n")
    proof = tmp_path / "proof.json"
    assert cli("check", a, f"{b}#1").status == cli("check", "--smiles", "CCO", "OCC").status == 0
    done = cli("check", a, f"{b}#2", "--certificate", proof)
    assert (done.status, done.out.splitlines()[0]) == (1, "enantiomers")
    assert cli("verify", proof, a, f"{b}#2").status == 0
    assert cli("verify", proof, a, f"{b}#1").status == 1
    assert cli("check", a, f"{b}#2", "--ignore", "stereo", "--json").json["relation"] == "identical"
    assert "record 3 (line 4): this is not valid SMILES: unclosed ring" in cli("check", a, f"{b}#3").err
    assert cli("symmetry", "--smiles", "c1ccccc1", "--json").json["order"] == 12
    assert cli("check", a, file("g.g6", "Dhc\n")).status == 2
