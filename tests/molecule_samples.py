"""Small files of molecules, for the tests and as seeds for the fuzzer."""

from rdkit import Chem
from rdkit.Chem import AllChem


def embedded(smiles, seed=1):
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMolecule(mol, randomSeed=seed)
    AllChem.MMFFOptimizeMolecule(mol)
    return mol


def pdbqt(mol, remarks=False):
    """As AutoDock has a rigid ligand: only polar hydrogens, and its own types. With `remarks`, as Meeko does."""
    kept = [a for a in mol.GetAtoms() if a.GetAtomicNum() > 1 or a.GetNeighbors()[0].GetAtomicNum() != 6][::-1]
    serial = {atom.GetIdx(): i for i, atom in enumerate(kept, 1)}
    lines = []
    if remarks:
        heavy = Chem.RemoveHs(mol)
        lines.append(f"REMARK SMILES {Chem.MolToSmiles(heavy)}")
        order = heavy.GetPropsAsDict(True, True)["_smilesAtomOutputOrder"]
        number = {atom: i for i, atom in enumerate(order, 1)}
        lines += [f"REMARK SMILES IDX {i} {serial[atom]}" for atom, i in number.items()]
        hydrogens = [atom for atom in kept if atom.GetAtomicNum() == 1]
        lines += [f"REMARK H PARENT {number[h.GetNeighbors()[0].GetIdx()]} {serial[h.GetIdx()]}" for h in hydrogens]
    lines.append("ROOT")
    for i, atom in enumerate(kept, 1):
        x, y, z = mol.GetConformer().GetAtomPosition(atom.GetIdx())
        symbol = atom.GetSymbol()
        kind = {"C": "A" if atom.GetIsAromatic() else "C", "O": "OA", "N": "NA", "S": "SA", "H": "HD"}.get(
            symbol, symbol
        )
        lines.append(f"ATOM  {i:5}  {symbol:<3} UNL     1    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00    +0.000 {kind}")
    return "\n".join([*lines, "ENDROOT", "TORSDOF 0", ""])


_ALANINE = embedded("C[C@H](N)C(=O)O")
_TEXTS = {
    "compounds.csv": '"ChEMBL ID";"Name";"Smiles"\n"CHEMBL1";"";"CCO"\n"CHEMBL2";"a; b";"c1ccccc1 |c:0|"\n',
    "bare.tsv": "1\tCC(=O)O\n2\tInChI=1S/CH4/h1H4\n",
    "library.smi": "id smiles mass\n702 CCO 46\nx C[C@H](N)O |&1:1| 61\n",
    "poses.sdf": Chem.MolToMolBlock(_ALANINE) + "> <score>\n-1.5\n\n$$$$\n",
    "ligand.pdb": Chem.MolToPDBBlock(_ALANINE),
    "heavy.pdb": f"MODEL 1\n{Chem.MolToPDBBlock(Chem.RemoveHs(embedded('Oc1ccccn1')), flavor=10)}",
    "docked.pdbqt": f"MODEL 1\n{pdbqt(_ALANINE)}ENDMDL\nMODEL 2\n{pdbqt(_ALANINE, remarks=True)}ENDMDL\n",
    "frames.xyz": Chem.MolToXYZBlock(embedded("CC#N")) + "2\ncharge=-1\nO 0 0 0\nH 0 0 0.96\n",
}
FILES = {name: text.encode() for name, text in _TEXTS.items()}
